// Package netlist is a design as wires, cells and processes.
//
// The bits of a module's wires are numbered from one end to the other, after
// the six constants, and a signal is a list of those numbers. In a module with
//
//	wire width 2 \a
//	wire \b
//
// \a has the bits 6 and 7, \b has the bit 8, and { \b 1'0 \a [1] } is the signal
// 7, 0, 8. So a phase that works something out for each bit keeps it in an array.
package netlist

import (
	"cmp"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/source"
)

// A Design is linked modules. It is immutable once it is elaborated.
type Design struct {
	Modules   []*Module
	Top       *Module // nil if there is no single one
	AutoIndex int32
	Limits    *source.Limits
}

// A Module is a module's own contents and, once it is flattened, the instances that are inlined in it.
type Module struct {
	Name       string
	File       source.FileID
	Text       Text
	At         uint32
	Attributes Properties
	Parameters Properties

	Wires       []Wire
	Memories    []Memory
	Cells       []Cell
	Processes   []Process
	Connections []Assignment
	// Ports has the indices of the wires that are ports, in their order.
	Ports []int32
	// wireOf has the index of each bit's wire.
	wireOf []int32
	// runs has the numbers of the bits in order, as far as NumberBits has come. Most signals are a part of it.
	runs Signal
	// LooseBytes is memory that Size cannot find: the names that lowering makes, old arrays of runs, and
	// the signals of processes, which outlast them since they share arrays with other signals.
	LooseBytes int64

	// Inlined has the instances that flattening has taken out of Cells.
	Inlined []Cell
	// Scopes starts with the module itself, and then has everything that is inlined in it at any depth.
	Scopes []Scope
}

// A Bit is a logic.State, or from FirstWireBit on a bit of a wire.
type Bit uint32

// The constant bits.
const (
	Zero     = Bit(logic.Zero)
	One      = Bit(logic.One)
	Unknown  = Bit(logic.Unknown)
	DontCare = Bit(logic.DontCare)

	FirstWireBit = Bit(logic.StateCount)
)

// IsConstant reports whether the bit is a logic.State.
func (b Bit) IsConstant() bool { return b < FirstWireBit }

// A Signal is bits, from the least significant up. Signals share their memory, so none may be changed.
type Signal []Bit

// IsConstant reports whether all the bits are.
func (s Signal) IsConstant() bool {
	return !slices.ContainsFunc(s, func(b Bit) bool { return !b.IsConstant() })
}

// Constant returns the value of a signal that IsConstant.
func (s Signal) Constant() logic.Constant {
	states := make([]logic.State, len(s))
	for i, b := range s {
		states[i] = logic.State(b)
	}
	return logic.Vector(states)
}

// A Property is an attribute or a parameter.
type Property struct {
	Name  string
	Value logic.Constant
}

// Properties have names that differ.
type Properties []Property

// Get returns the value with a name, which is Absent if there is none.
func (ps Properties) Get(name string) logic.Constant {
	for i := range ps {
		if ps[i].Name == name {
			return ps[i].Value
		}
	}
	return logic.Constant{}
}

// Without returns a copy that lacks a name.
func (ps Properties) Without(name string) Properties {
	return slices.DeleteFunc(slices.Clone(ps), func(p Property) bool { return p.Name == name })
}

// With returns a copy in which a name has the value.
func (ps Properties) With(name string, value logic.Constant) Properties {
	return append(ps.Without(name), Property{name, value})
}

// A Wire is a named run of bits.
type Wire struct {
	Name         string
	Attributes   Properties
	At           uint32
	First        Bit
	Width        int32
	Offset, Port int32
	Direction    logic.Direction
	Upto, Signed bool
}

// Signal returns all of the wire's bits.
func (w *Wire) Signal() Signal {
	s := make(Signal, w.Width)
	for i := range s {
		s[i] = w.First + Bit(i)
	}
	return s
}

// Index returns what the wire's declaration calls its i-th least significant bit.
func (w *Wire) Index(i int) int {
	if w.Upto {
		return int(w.Offset) + int(w.Width) - 1 - i
	}
	return int(w.Offset) + i
}

// A Memory is an array of words, which cells refer to by its name.
type Memory struct {
	Name                string
	Attributes          Properties
	At                  uint32
	Width, Size, Offset int32
}

// A Cell is one of Yosys's own, or an instance of a module.
type Cell struct {
	Name, Type string
	Attributes Properties
	Parameters Properties
	Ports      []Port
	Spec       *library.Cell // of an internal cell
	Module     *Module       // of an instance, once the hierarchy is linked
	At         uint32
}

// A Port is a connection of a cell.
type Port struct {
	Name      string
	Signal    Signal
	At        uint32
	Direction logic.Direction
	// Wire is the port's index in the wires of the cell's Module.
	Wire int32
}

// Port returns what a port is connected to.
func (c *Cell) Port(name string) Signal {
	for i := range c.Ports {
		if c.Ports[i].Name == name {
			return c.Ports[i].Signal
		}
	}
	return nil
}

// Int returns a parameter as a number.
func (c *Cell) Int(name string) int { return c.Parameters.Get(name).Int() }

// Flag returns a parameter as a truth.
func (c *Cell) Flag(name string) bool { return c.Parameters.Get(name).True() }

// An Assignment is a connect, an assign or an update. Its two sides have the same width.
type Assignment struct {
	Target, Source Signal
	At             uint32
}

// A Process is a tree of cases, and the events on which its results take effect.
type Process struct {
	Name string
	Root Case // has the process's attributes and place
	Sync []Sync
}

// A Case makes its assignments in order, and then goes through its switches.
type Case struct {
	Attributes  Properties
	At          uint32
	Patterns    []Signal // none for the default
	Assignments []Assignment
	Switches    []Switch
}

// A Switch takes the first case that its signal matches.
type Switch struct {
	Attributes Properties
	At         uint32
	Signal     Signal
	Cases      []Case
}

// A Sync is what happens on an event.
type Sync struct {
	At      uint32
	Trigger logic.Trigger
	Signal  Signal
	Updates []Assignment
	Writes  []MemoryWrite
}

// A MemoryWrite is a memwr.
type MemoryWrite struct {
	Attributes            Properties
	At                    uint32
	Memory                string
	Address, Data, Enable Signal
	PriorityMask          logic.Constant
}

// BitCount is more than any of the module's own bits.
func (m *Module) BitCount() int { return int(FirstWireBit) + len(m.wireOf) }

// Fork returns a copy that shares the module's contents. Both can be added to, and the instances of each linked and inlined.
func (m *Module) Fork() *Module {
	fork := *m
	fork.Wires = slices.Clip(m.Wires)
	fork.wireOf = slices.Clip(m.wireOf)
	fork.Memories = slices.Clip(m.Memories)
	fork.Cells = slices.Clip(m.Cells)
	fork.Processes = slices.Clip(m.Processes)
	fork.Connections = slices.Clip(m.Connections)
	if m.HasInstances() {
		fork.Cells = slices.Clone(m.Cells)
	}
	return &fork
}

// HasInstances reports whether any of the module's cells is not one of Yosys's own.
func (m *Module) HasInstances() bool {
	for i := range m.Cells {
		if m.Cells[i].Spec == nil {
			return true
		}
	}
	return false
}

// AddWire gives a wire its bits and adds it. The result is valid until the next is added.
func (m *Module) AddWire(w Wire) *Wire {
	m.DeclareWire(w)
	for range w.Width {
		m.wireOf = append(m.wireOf, int32(len(m.Wires)-1))
	}
	return &m.Wires[len(m.Wires)-1]
}

// DeclareWire is AddWire for a new module with many wires. BitCount and WireOf know of them once NumberBits is called.
func (m *Module) DeclareWire(w Wire) {
	w.First = m.endOfWires()
	m.Wires = append(m.Wires, w)
}

func (m *Module) endOfWires() Bit {
	if len(m.Wires) == 0 {
		return FirstWireBit
	}
	last := &m.Wires[len(m.Wires)-1]
	return last.First + Bit(last.Width)
}

// NumberBits follows DeclareWire, for the wires from an index on.
func (m *Module) NumberBits(from int) {
	added := int(m.endOfWires()) - m.BitCount()
	m.wireOf = slices.Grow(m.wireOf, added)
	if len(m.runs)+added > cap(m.runs) {
		// Earlier signals keep the old array, so doubling bounds what all the old ones take.
		m.LooseBytes += arrayBytes(m.runs)
		m.runs = slices.Grow(m.runs, max(added, len(m.runs)))
	}
	for i := from; i < len(m.Wires); i++ {
		w := &m.Wires[i]
		for b := w.First; b < w.First+Bit(w.Width); b++ {
			m.wireOf = append(m.wireOf, int32(i))
			m.runs = append(m.runs, b)
		}
	}
}

// Run returns the signal of so many bits from the first on, which NumberBits has numbered. It takes no memory of its own.
func (m *Module) Run(first Bit, width int) Signal {
	return m.runs[first-FirstWireBit:][:width:width]
}

// WireOf returns the wire of a bit that is not constant.
func (m *Module) WireOf(b Bit) *Wire { return &m.Wires[m.wireOf[b-FirstWireBit]] }

// OrderPorts fills in Ports as Yosys orders them: by number and then by name, with those numbered 0 last.
func (m *Module) OrderPorts() {
	for i := range m.Wires {
		if m.Wires[i].Direction != 0 {
			m.Ports = append(m.Ports, int32(i))
		}
	}
	slices.SortFunc(m.Ports, func(i, j int32) int {
		a, b := &m.Wires[i], &m.Wires[j]
		// Subtracting 1 without a sign turns port 0 into the largest number.
		byNumber := cmp.Compare(uint32(a.Port)-1, uint32(b.Port)-1)
		return cmp.Or(byNumber, strings.Compare(a.Name, b.Name))
	})
}

// EachName visits the names of the module's own wires, memories and cells.
func (m *Module) EachName(visit func(string)) {
	for i := range m.Wires {
		visit(m.Wires[i].Name)
	}
	for i := range m.Memories {
		visit(m.Memories[i].Name)
	}
	for i := range m.Cells {
		visit(m.Cells[i].Name)
	}
}

// IsBox reports whether the module is a black or white box, which is neither inlined nor dropped.
func (m *Module) IsBox() bool { return m.IsBlackBox() || m.Attributes.Get(`\whitebox`).True() }

// IsBlackBox reports whether the module only declares its ports.
func (m *Module) IsBlackBox() bool { return m.Attributes.Get(`\blackbox`).True() }

// A Chunk is a run of constants, or of consecutive bits of one wire.
type Chunk struct {
	Wire *Wire // nil for constants
	Bits Signal
}

// Low returns the place of the chunk's first bit in its wire.
func (c Chunk) Low() int { return int(c.Bits[0] - c.Wire.First) }

// IsWhole reports whether the chunk is all of a wire.
func (c Chunk) IsWhole() bool { return c.Wire != nil && len(c.Bits) == int(c.Wire.Width) }

// LastChunk returns the most significant chunk of a signal that is not empty, and the rest.
func (m *Module) LastChunk(s Signal) (Chunk, Signal) {
	i := len(s) - 1
	if s[i].IsConstant() {
		for i > 0 && s[i-1].IsConstant() {
			i--
		}
		return Chunk{Bits: s[i:]}, s[:i]
	}
	w := m.WireOf(s[i])
	for i > 0 && s[i] > w.First && s[i-1] == s[i]-1 {
		i--
	}
	return Chunk{Wire: w, Bits: s[i:]}, s[:i]
}

// Plain returns a name as Yosys shows it: without its backslash, unless it would then pass for another kind.
func Plain[T string | []byte](name T) T {
	if len(name) < 2 || name[0] != '\\' || name[1] == '$' || name[1] == '\\' || '0' <= name[1] && name[1] <= '9' {
		return name
	}
	return name[1:]
}

// MatchesName reports whether a name that a user gave, with or without its backslash, is this one.
func MatchesName(given, name string) bool {
	return given == name || name[0] == '\\' && given == name[1:]
}
