package netlist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
)

// A Scope is one inlined instance in a flattened module, or that module itself.
//
// Flattening copies nothing. A scope stands for the contents of its module,
// with a prefix to the names and an offset to the bits, and backends print through it.
type Scope struct {
	*Module
	Parent   *Scope // nil for the module itself
	Instance *Cell  // in the parent's module
	Index    int    // in Scopes
	// Base is added to the module's wire bits to give their numbers in the flattened module.
	Base Bit
	// Renamed has a number for each name that would otherwise clash with another once it has its prefix.
	Renamed map[string]int
}

// Flat returns a bit's number in the flattened module.
func (s *Scope) Flat(b Bit) Bit {
	if b.IsConstant() {
		return b
	}
	return b + s.Base
}

// FlatBitCount is more than any bit's number in the flattened module.
func (m *Module) FlatBitCount() int {
	last := &m.Scopes[len(m.Scopes)-1]
	return int(last.Base) + last.BitCount()
}

// A Link joins two signals, which may be in different scopes.
type Link struct {
	Target, Source           Signal
	TargetScope, SourceScope *Scope
	Origin                   *Module // where it is written
	At                       uint32
}

// LinkCount is the number of the scope's connections and connected ports.
func (s *Scope) LinkCount() int {
	if s.Parent == nil {
		return len(s.Connections)
	}
	return len(s.Connections) + len(s.Instance.Ports)
}

// Link returns one of the scope's connections, or what has become of one of its ports.
func (s *Scope) Link(i int) Link {
	if i < len(s.Connections) {
		c := &s.Connections[i]
		return Link{c.Target, c.Source, s, s, s.Module, c.At}
	}
	port := &s.Instance.Ports[i-len(s.Connections)]
	inner := s.Wires[port.Wire].Signal()[:len(port.Signal)]
	if port.Direction == logic.Input {
		return Link{inner, port.Signal, s, s.Parent, s.Parent.Module, port.At}
	}
	return Link{port.Signal, inner, s.Parent, s, s.Parent.Module, port.At}
}

// A Namer gives what is inlined the names that Yosys's flatten does. It is for one goroutine.
type Namer struct {
	recent [2]prefixes // a link has two scopes
	oldest int
}

type prefixes struct {
	scope                 *Scope
	public, private, path []byte
}

const privatePrefix = "$flatten"

func (n *Namer) prefixesOf(s *Scope) *prefixes {
	for i := range n.recent {
		if n.recent[i].scope == s {
			n.oldest = 1 - i
			return &n.recent[i]
		}
	}
	p := &n.recent[n.oldest]
	n.oldest = 1 - n.oldest

	var instances []string
	for at := s; at.Parent != nil; at = at.Parent {
		instances = append(instances, at.Instance.Name)
	}
	slices.Reverse(instances)
	*p = prefixes{s, p.public[:0], append(p.private[:0], privatePrefix...), p.path[:0]}
	// A public name loses its backslash to the instance before it, and is private from the first private instance outwards.
	lastPrivate := 0
	for i, name := range instances {
		if name[0] == '$' {
			lastPrivate = i
		}
	}
	for i, name := range instances {
		switch {
		case i == lastPrivate && i > 0:
			p.public = append(append(p.public, p.private...), strings.TrimPrefix(name, privatePrefix)...)
		case i == lastPrivate:
			p.public = append(p.public, name...)
		case i > lastPrivate:
			p.public = append(append(p.public, '.'), name[1:]...)
		}
		p.private = append(append(p.private, name...), '.')
		p.path = append(append(p.path, name[1:]...), ' ')
	}
	p.public = append(p.public, '.')
	return p
}

// Append appends the flat name of a wire, cell or memory of a scope.
func (n *Namer) Append(buf []byte, s *Scope, name string) []byte {
	switch {
	case s.Parent == nil:
		return append(buf, name...)
	case name[0] == '\\':
		buf = append(append(buf, n.prefixesOf(s).public...), name[1:]...)
	default:
		buf = append(append(buf, n.prefixesOf(s).private...), strings.TrimPrefix(name, privatePrefix)...)
	}
	if number := s.Renamed[name]; number > 0 {
		buf = strconv.AppendInt(append(buf, '_'), int64(number), 10)
	}
	return buf
}

// Name returns the flat name of a wire, cell or memory of a scope.
func (n *Namer) Name(s *Scope, name string) string {
	if s.Parent == nil {
		return name
	}
	var room [128]byte
	return string(n.Append(room[:0], s, name))
}

// Attributes returns those of a wire, cell or memory of a scope. What is inlined has its path in hdlname.
func (n *Namer) Attributes(s *Scope, name string, own Properties) Properties {
	const hdlname = `\hdlname`
	if s.Parent == nil || name[0] != '\\' || n.prefixesOf(s).public[0] != '\\' {
		return own
	}
	leaf := name[1:]
	if given := own.Get(hdlname); given.Form == logic.String {
		leaf = given.Text
	}
	return own.With(hdlname, logic.Text(string(n.prefixesOf(s).path)+leaf))
}

// MemoryID is the parameter by which a cell names its memory.
const MemoryID = `\MEMID`

// Parameters returns those of a cell of a scope, in which a memory has its flat name.
func (n *Namer) Parameters(s *Scope, c *Cell) Properties {
	if s.Parent == nil || c.Spec == nil || c.Parameters.Get(MemoryID).Text == "" {
		return c.Parameters
	}
	return c.Parameters.With(MemoryID, logic.Text(n.Name(s, c.Parameters.Get(MemoryID).Text)))
}
