package netlist

// A net is a set of bits that are connected to one another. It is named by its lowest bit, which
// is a constant if the net is tied to one. The nets are found by union-find over the connections.

// Nets maps each bit to its net.
type Nets []Bit

// OwnNets returns the nets of the module's own connections.
func (m *Module) OwnNets() Nets {
	nets := newNets(m.BitCount())
	for _, c := range m.Connections {
		for i, target := range c.Target {
			nets.join(target, c.Source[i])
		}
	}
	return nets.pointToRoots()
}

// FlatNets returns the nets of the module with all that is inlined in it.
func (m *Module) FlatNets() Nets {
	nets := newNets(m.FlatBitCount())
	for i := range m.Scopes {
		for j := range m.Scopes[i].LinkCount() {
			link := m.Scopes[i].Link(j)
			for k, target := range link.Target {
				nets.join(link.TargetScope.Flat(target), link.SourceScope.Flat(link.Source[k]))
			}
		}
	}
	return nets.pointToRoots()
}

func newNets(bits int) Nets {
	nets := make(Nets, bits)
	for i := range nets {
		nets[i] = Bit(i)
	}
	return nets
}

func (n Nets) root(b Bit) Bit {
	for n[b] != b {
		n[b] = n[n[b]] // halve the path for the next search
		b = n[b]
	}
	return b
}

// join makes the lower root stand for both, so a bit never points to a higher one. Two constants are never joined.
func (n Nets) join(a, b Bit) {
	a, b = n.root(a), n.root(b)
	if high := max(a, b); !high.IsConstant() {
		n[high] = min(a, b)
	}
}

// pointToRoots needs one pass only, since the lower bit that a bit points to has been done before it.
func (n Nets) pointToRoots() Nets {
	for i, b := range n {
		n[i] = n[b]
	}
	return n
}

// Of returns a bit's net. A bit that is newer than the nets is its own.
func (n Nets) Of(b Bit) Bit {
	if int(b) < len(n) {
		return n[b]
	}
	return b
}

// Map returns the net of each bit of a signal in a scope.
func (n Nets) Map(s *Scope, signal Signal) Signal {
	mapped := make(Signal, len(signal))
	for i, b := range signal {
		mapped[i] = n[s.Flat(b)]
	}
	return mapped
}
