package netlist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
)

// Flattening copies nothing. It lists the inlined instances of a module as scopes,
// and each scope stands for the contents of the instance's module, with a prefix
// to the names and an offset to the bits. If \top has the instances \u and \v of
// \leaf, its scopes are \top itself, \u and \v. The last two share the one \leaf,
// and a backend that goes through them prints its wire \w as \u.w and then as \v.w.

// A Scope is one inlined instance in a flattened module, or that module itself.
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
		return Link{Target: c.Target, TargetScope: s, Source: c.Source, SourceScope: s, Origin: s.Module, At: c.At}
	}
	port := &s.Instance.Ports[i-len(s.Connections)]
	inner := s.Wires[port.Wire].Signal()[:len(port.Signal)]
	if port.Direction == logic.Input {
		return Link{Target: inner, TargetScope: s, Source: port.Signal, SourceScope: s.Parent, Origin: s.Parent.Module, At: port.At}
	}
	return Link{Target: port.Signal, TargetScope: s.Parent, Source: inner, SourceScope: s, Origin: s.Parent.Module, At: port.At}
}

// A Namer gives what is inlined the names that Yosys's flatten does. It is for one goroutine.
type Namer struct {
	// recent has the prefixes of the last two scopes, since printing a link goes back and forth between two.
	recent [2]prefixes
	oldest int // the index in recent to replace next
}

// prefixes are what goes before the names of a scope. The examples are for the instance \v inside the instance \u.
type prefixes struct {
	scope   *Scope
	public  []byte // for a name that starts with a backslash: `\u.v.`
	private []byte // for a name that starts with a dollar: `$flatten\u.\v.`
	path    []byte // for the attribute hdlname: `u v `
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
	p.setScope(s)
	return p
}

// setScope works out the prefixes of a scope, in the memory of the old ones.
func (p *prefixes) setScope(s *Scope) {
	var instances []*Cell
	for at := s; at.Parent != nil; at = at.Parent {
		instances = append(instances, at.Instance)
	}
	slices.Reverse(instances)
	p.scope = s
	p.public = p.public[:0]
	p.private = append(p.private[:0], privatePrefix...)
	p.path = p.path[:0]

	// Yosys inlines from the inside out. A public name stays public until it meets a private
	// instance, and from there outwards it gets the prefixes of a private name.
	lastPrivate := 0
	for i, instance := range instances {
		if instance.Name[0] == '$' {
			lastPrivate = i
		}
	}
	for i, instance := range instances {
		name := instance.Name
		switch {
		case i == lastPrivate && i > 0:
			p.public = append(p.public, p.private...)
			p.public = append(p.public, strings.TrimPrefix(name, privatePrefix)...)
		case i == lastPrivate:
			p.public = append(p.public, name...)
		case i > lastPrivate:
			p.public = append(p.public, '.')
			p.public = append(p.public, name[1:]...)
		}
		p.private = append(p.private, name...)
		p.private = append(p.private, '.')
		p.path = append(p.path, pathOf(name, instance.Attributes)...)
		p.path = append(p.path, ' ')
	}
	p.public = append(p.public, '.')
}

// Prefixes returns what goes before an inlined scope's public names, its private names, and the paths in its hdlname attributes.
// They are valid until the namer is used again.
func (n *Namer) Prefixes(s *Scope) (public, private, path []byte) {
	p := n.prefixesOf(s)
	return p.public, p.private, p.path
}

// Append appends the flat name of a wire, cell or memory of a scope.
func (n *Namer) Append(buf []byte, s *Scope, name string) []byte {
	switch {
	case s.Parent == nil:
		return append(buf, name...)
	case name[0] == '\\':
		buf = append(buf, n.prefixesOf(s).public...)
		buf = append(buf, name[1:]...)
	default:
		buf = append(buf, n.prefixesOf(s).private...)
		buf = append(buf, strings.TrimPrefix(name, privatePrefix)...)
	}
	if number := s.Renamed[name]; number > 0 {
		buf = append(buf, '_')
		buf = strconv.AppendInt(buf, int64(number), 10)
	}
	return buf
}

// Name returns the flat name of a wire, cell or memory of a scope.
func (n *Namer) Name(s *Scope, name string) string {
	if s.Parent == nil {
		return name
	}
	var buf [128]byte // on the stack, and enough for most names
	return string(n.Append(buf[:0], s, name))
}

// Attributes returns those of a wire, cell or memory of a scope. What is inlined has its path in hdlname.
func (n *Namer) Attributes(s *Scope, name string, own Properties) Properties {
	if s.Parent == nil || name[0] != '\\' || n.prefixesOf(s).public[0] != '\\' {
		return own
	}
	return own.With(hdlname, logic.Text(string(n.prefixesOf(s).path)+pathOf(name, own)))
}

const hdlname = `\hdlname`

// pathOf returns where an object stands in the hierarchy under its module, which an earlier flattening may have recorded.
func pathOf(name string, attributes Properties) string {
	if given := attributes.Get(hdlname); given.Form == logic.String {
		return given.Text
	}
	return name[1:]
}

// MemoryID is the parameter by which a cell names its memory.
const MemoryID = `\MEMID`

// Parameters returns those of a cell of a scope, in which a memory has its flat name.
func (n *Namer) Parameters(s *Scope, c *Cell) Properties {
	if s.Parent == nil || c.MemoryName() == "" {
		return c.Parameters
	}
	flatName := n.Name(s, c.MemoryName())
	return c.Parameters.With(MemoryID, logic.Text(flatName))
}
