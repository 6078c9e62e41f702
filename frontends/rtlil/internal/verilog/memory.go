package verilog

import (
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file writes a memory, as memory_ports.go has gathered it, in the form from which synthesis tools
// infer one: an array of regs, an initial block with its contents, always blocks that
// write to it, and for each read port an assignment, or an always block if the port has a clock.

func (w writer) memory(m *memory) {
	if m.Width == 0 {
		return
	}
	w.attributes("  ", m.Attributes)
	w.Put("  reg ")
	w.indices(int(m.Width)-1, 0)
	w.Put(" ")
	w.objectName(m.Name, m.kind, m.index)
	w.Put(" ")
	w.indices(int(m.Offset), int(m.Offset)+max(int(m.Size), 1)-1)
	w.Put(";\n")
	w.contents(m)
	w.writePorts(m)
	for i := range m.reads {
		w.readPort(m, &m.reads[i])
	}
}

// runs yields the low and high end of each run of equal elements.
func runs[T comparable](s []T) iter.Seq2[int, int] {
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

// contents writes the initial block, if any word has a value.
func (w writer) contents(m *memory) {
	isOpen := false
	for _, c := range m.contents {
		if c.enable == nil {
			c.enable = slices.Repeat(netlist.Signal{netlist.One}, int(m.Width))
		}
		for i := range c.words {
			for low, high := range runs(c.enable) {
				first := i*int(m.Width) + low
				if c.enable[low] != netlist.One || isUnknown(c.data, first, high-low+1) {
					continue
				}
				if !isOpen {
					w.Put("  initial begin\n")
					isOpen = true
				}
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
	if isOpen {
		w.Put("  end\n")
	}
}

// writePorts puts the ports that share a clock in one block, where a later write overrides an earlier one. If none of
// them is meant to, each gets a block of its own: synthesis would add logic for a priority that block RAM does not have.
func (w writer) writePorts(m *memory) {
	left := slices.Clone(m.writes)
	for len(left) > 0 {
		var shared, others []writePort
		hasPriorities := false
		for _, p := range left {
			if w.sameClock(p.port, left[0].port) {
				hasPriorities = hasPriorities || slices.ContainsFunc(shared, p.overrides)
				shared = append(shared, p)
			} else {
				others = append(others, p)
			}
		}
		left = others
		for low, high := range runs(blockNumbers(shared, hasPriorities)) {
			w.writeBlock(m, shared[low:high+1])
		}
	}
}

// blockNumbers returns the same number for the ports that share a block. The words of a wide port always do.
func blockNumbers(ports []writePort, hasPriorities bool) []int {
	numbers := make([]int, len(ports))
	for i, p := range ports {
		if !hasPriorities {
			numbers[i] = p.id
		}
	}
	return numbers
}

func (w writer) writeBlock(m *memory, ports []writePort) {
	w.always(ports[0].clock...)
	w.Put(" begin\n")
	for _, p := range ports {
		for low, high := range w.enabledParts(p) {
			w.Put("    ")
			w.when(activeHigh(p.enable[low]))
			w.word(m, p.address)
			w.part(m, low, high)
			w.Put(" <= ")
			w.signal(p.data[low : high+1])
			w.Put(";\n")
		}
	}
	w.Put("  end\n")
}

// enabledParts yields the low and high end of each part of a write port that has an enable of its own, unless that is tied off.
func (w writer) enabledParts(p writePort) iter.Seq2[int, int] {
	return func(yield func(low, high int) bool) {
		nets := w.enableNets(p.enable)
		for low, high := range runs(nets) {
			isTiedOff := nets[low].IsConstant() && nets[low] != netlist.One
			if !isTiedOff && !yield(low, high) {
				return
			}
		}
	}
}

func (w writer) readPort(m *memory, p *readPort) {
	if p.clock != nil {
		w.synchronousRead(m, p)
		return
	}
	w.Put("  assign ")
	w.signal(p.data)
	w.Put(" = ")
	w.word(m, p.address)
	w.Put(";\n")
}

func (w writer) synchronousRead(m *memory, p *readPort) {
	enable := activeHigh(p.enable)
	asyncReset := activeHigh(p.asyncReset)
	syncReset := activeHigh(p.syncReset)
	reset := func(value logic.Constant, conditions ...control) {
		w.when(conditions...)
		w.target(p.data)
		w.Put(" <= ")
		w.constant(value, p.low, int(m.Width))
		w.Put(";\n    else ")
	}
	if w.never(asyncReset) {
		w.always(p.clock...)
		w.Put("\n    ")
	} else {
		w.always(p.clock[0], asyncReset)
		w.Put("\n    ")
		reset(p.asyncValue, asyncReset)
	}
	switch {
	case w.never(syncReset):
	case p.enableOverReset:
		reset(p.syncValue, syncReset, enable)
	default:
		reset(p.syncValue, syncReset)
	}
	if p.enable != netlist.One {
		w.when(enable)
	}
	w.Put("begin\n      ")
	w.target(p.data)
	w.Put(" <= ")
	w.word(m, p.address)
	w.Put(";\n")
	for _, write := range m.writes {
		if p.sees(write) {
			w.readDuringWrite(p, write, write.data)
		} else if p.collides(write) {
			w.readDuringWrite(p, write, slices.Repeat(netlist.Signal{netlist.Unknown}, len(write.data)))
		}
	}
	w.Put("    end\n")
}

// readDuringWrite gives a read port other data while a write port writes to the same word.
func (w writer) readDuringWrite(p *readPort, write writePort, data netlist.Signal) {
	for low, high := range w.enabledParts(write) {
		w.Put("      if (")
		w.condition(activeHigh(write.enable[low]))
		w.Put(" && ")
		w.operand(write.address, false)
		w.Put(" == ")
		w.operand(p.address, false)
		w.Put(") ")
		w.target(p.data[low : high+1])
		w.Put(" <= ")
		w.signal(data[low : high+1])
		w.Put(";\n")
	}
}
