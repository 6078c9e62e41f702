package verilog

import (
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file writes a memory, as memory_ports.go has gathered it, in the form from which synthesis tools
// infer one: an array of regs, an initial block with its contents, an always block for each clock that
// writes to it, and for each read port an assignment, with a register before it if the port has a clock.

func (w writer) memory(m *memory) {
	if m.Width == 0 {
		return
	}
	w.attributes("  ", m.Attributes)
	w.Put("  reg ")
	w.indices(int(m.Width)-1, 0)
	w.Put(" ")
	w.objectName(m.Name, m.kind, m.index)
	w.indices(int(m.Offset), int(m.Offset)+max(int(m.Size), 1)-1)
	w.Put(";\n")
	w.contents(m)
	w.writePorts(m)
	for i := range m.reads {
		w.readPort(m, i)
	}
}

// runs yields the low and high end of each run of equal bits.
func runs(s netlist.Signal) iter.Seq2[int, int] {
	return func(yield func(low, high int) bool) {
		low := 0
		for high := range s {
			if high+1 == len(s) || s[high+1] != s[low] {
				if !yield(low, high) {
					return
				}
				low = high + 1
			}
		}
	}
}

// part selects bits of a word, unless they are all of it.
func (w writer) part(m *memory, low, high int) {
	if high-low+1 < int(m.Width) {
		w.indices(high, low)
	}
}

func (w writer) word(m *memory, address netlist.Signal) {
	w.objectName(m.Name, m.kind, m.index)
	w.Put("[")
	w.operand(address, false)
	w.Put("]")
}

// contents writes the initial block, and takes it back if no word turns out to have a value.
func (w writer) contents(m *memory) {
	start := len(w.Buf)
	w.Put("  initial begin\n")
	empty := len(w.Buf)
	for _, c := range m.contents {
		if c.enable == nil {
			c.enable = slices.Repeat(netlist.Signal{netlist.One}, int(m.Width))
		}
		for i := range c.words {
			for low, high := range runs(c.enable) {
				if first := i*int(m.Width) + low; c.enable[low] == netlist.One && !isUnknown(c.data, first, high-low+1) {
					w.Put("    ")
					w.objectName(m.Name, m.kind, m.index)
					w.Put("[")
					w.Int(c.address + i)
					w.Put("]")
					w.part(m, low, high)
					w.initialValue(c.data, first, high-low+1)
					w.Put(";\n")
				}
			}
		}
	}
	if len(w.Buf) == empty {
		w.Buf = w.Buf[:start]
	} else {
		w.Put("  end\n")
	}
}

// writePorts puts the ports that share a clock in one block, where a later write overrides an earlier one.
func (w writer) writePorts(m *memory) {
	left := slices.Clone(m.writes)
	for len(left) > 0 {
		first := left[0].port
		w.always(first.clock...)
		w.Put(" begin\n")
		var others []writePort
		for _, p := range left {
			if w.sameClock(p.port, first) {
				w.eachWrite(m, p, "", func() {}, func() { w.word(m, p.address) })
			} else {
				others = append(others, p)
			}
		}
		left = others
		w.Put("  end\n")
	}
}

// eachWrite writes an assignment to a target for each part of a write port that has an enable of its own.
func (w writer) eachWrite(m *memory, p writePort, indent string, moreConditions, target func()) {
	for low, high := range runs(w.nets.Map(w.Scope, p.enable)) {
		if enable := activeHigh(p.enable[low]); !w.never(enable) {
			w.Put(indent, "    if (")
			w.condition(enable)
			moreConditions()
			w.Put(") ")
			target()
			w.part(m, low, high)
			w.Put(" <= ")
			w.signal(p.data[low : high+1])
			w.Put(";\n")
		}
	}
}

func (w writer) readPort(m *memory, index int) {
	p := &m.reads[index]
	width := int(m.Width)
	source := func() { w.word(m, p.address) }
	if p.clock != nil {
		source = func() {
			w.madeUp(w.Scope, m.kind, m.index)
			w.Put("_r")
			w.Int(index)
		}
		w.Put("  reg ")
		w.indices(width-1, 0)
		w.Put(" ")
		source()
		w.initialValue(p.initial, p.low, width)
		w.Put(";\n")
		w.synchronousRead(m, p, source)
	}
	w.Put("  assign ")
	w.signal(p.data)
	w.Put(" = ")
	source()
	w.Put(";\n")
}

func (w writer) synchronousRead(m *memory, p *readPort, register func()) {
	enable := activeHigh(p.enable)
	asyncReset := activeHigh(p.asyncReset)
	syncReset := activeHigh(p.syncReset)
	if w.never(asyncReset) {
		w.always(p.clock...)
		w.Put("\n    ")
	} else {
		w.always(p.clock[0], asyncReset)
		w.Put("\n    ")
		w.when(asyncReset)
		register()
		w.Put(" <= ")
		w.constant(p.asyncValue, p.low, int(m.Width))
		w.Put(";\n    else ")
	}
	if !w.never(syncReset) {
		if p.enableOverReset {
			w.when(syncReset, enable)
		} else {
			w.when(syncReset)
		}
		register()
		w.Put(" <= ")
		w.constant(p.syncValue, p.low, int(m.Width))
		w.Put(";\n    else ")
	}
	w.when(enable)
	w.Put("begin\n      ")
	register()
	w.Put(" <= ")
	w.word(m, p.address)
	w.Put(";\n")
	for _, write := range m.writes {
		if p.sees(write) {
			w.eachWrite(m, write, "  ", func() {
				w.Put(" && ")
				w.operand(write.address, false)
				w.Put(" == ")
				w.operand(p.address, false)
			}, register)
		}
	}
	w.Put("    end\n")
}
