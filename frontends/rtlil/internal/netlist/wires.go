package netlist

// DropWires takes wires out of a module, and numbers the bits of the others again. None may be a port or come before one.
// It returns each old bit's new number, which the caller has to put into the signals that it concerns.
func (m *Module) DropWires(drop func(*Wire) bool) (renumbered []Bit) {
	renumbered = make([]Bit, m.BitCount())
	for b := range FirstWireBit {
		renumbered[b] = b
	}
	wires := m.Wires
	m.Wires = nil
	m.wireOf = nil
	for i := range wires {
		if old := &wires[i]; !drop(old) {
			first := m.AddWire(*old).First
			for offset := range Bit(old.Width) {
				renumbered[old.First+offset] = first + offset
			}
		}
	}
	return renumbered
}
