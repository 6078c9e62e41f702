package netlist

import "unsafe"

// Size is the memory that a module without processes holds besides its text, in bytes.
func (m *Module) Size() int64 {
	const bytesPerRenaming = 48
	size := int64(unsafe.Sizeof(*m)) + m.LooseBytes + arrayBytes(m.Attributes) + arrayBytes(m.Parameters)
	size += arrayBytes(m.Wires) + arrayBytes(m.Ports) + arrayBytes(m.wireOf) + arrayBytes(m.runs)
	size += arrayBytes(m.Memories) + arrayBytes(m.Connections) + arrayBytes(m.Scopes)
	size += m.cellBytes(m.Cells) + m.cellBytes(m.Inlined)
	for i := range m.Wires {
		size += arrayBytes(m.Wires[i].Attributes)
	}
	for _, c := range m.Connections {
		size += m.signalBytes(c.Target) + m.signalBytes(c.Source)
	}
	for i := range m.Scopes {
		size += bytesPerRenaming * int64(len(m.Scopes[i].Renamed))
	}
	return size
}

// signalBytes is 0 for a signal that is one of the module's runs.
func (m *Module) signalBytes(s Signal) int64 {
	if len(s) > 0 && !s[0].IsConstant() && int(s[0]-FirstWireBit) < len(m.runs) && &s[0] == &m.runs[s[0]-FirstWireBit] {
		return 0
	}
	return arrayBytes(s)
}

func (m *Module) cellBytes(cells []Cell) int64 {
	size := arrayBytes(cells)
	counted := map[*Property]bool{} // cells that are alike share their parameters
	for i := range cells {
		c := &cells[i]
		size += arrayBytes(c.Attributes) + arrayBytes(c.Ports)
		if len(c.Parameters) > 0 && !counted[&c.Parameters[0]] {
			counted[&c.Parameters[0]] = true
			size += arrayBytes(c.Parameters)
		}
		for _, p := range c.Ports {
			size += m.signalBytes(p.Signal)
		}
	}
	return size
}

func arrayBytes[T any](slice []T) int64 {
	var element T
	return int64(cap(slice)) * int64(unsafe.Sizeof(element))
}
