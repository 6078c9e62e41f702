package verilog

// This file writes the blocks that package always has made of a process. A switch is a chain of `if` where each of
// its cases tests one bit, which is how Amaranth writes If and Elif and how Yosys writes `if`. Any other is a `case`.

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/always"
	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// indentation returns the blanks for a depth. They stop growing, or deep switches would take quadratic space.
func indentation(depth int) string {
	const spaces = "                                                                "
	return spaces[:min(2*depth, len(spaces))]
}

// declareStarter declares a constant wire that every `always @*` of a process reads. A simulator runs such a block only when
// something that it reads changes. A reg's initial value need not count as a change, but a wire's does.
func (w writer) declareStarter() {
	if w.hasCombinationalBlocks && !w.options.Yosys.GetSv() {
		w.Put("  wire ")
		w.starter()
		w.Put(" = 1'b0; // makes each always @* run at time 0\n")
	}
}

func (w writer) starter() {
	w.madeUpScope(w.Scope)
	w.Put("start")
}

func (w writer) process(p *always.Process) {
	for i := range p.Blocks {
		block := &p.Blocks[i]
		w.attributes("  ", withoutStyle(block.Body.Attributes))
		if block.Registers == nil {
			w.combinationalBlock(&block.Body)
		} else {
			w.clockedBlock(block)
		}
	}
	for _, c := range p.Connections {
		w.assignment(w.Scope, c.Target, w.Scope, c.Source)
	}
}

// withoutStyle drops the attributes in which Yosys records the keyword that a block was written with.
func withoutStyle(attributes netlist.Properties) netlist.Properties {
	if len(attributes) == 0 {
		return nil
	}
	return attributes.Without(`\always_comb`).Without(`\always_ff`).Without(`\always_latch`)
}

func (w writer) combinationalBlock(body *netlist.Case) {
	if w.options.Yosys.GetSv() {
		w.Put("  always_comb begin\n")
	} else {
		w.Put("  always @* begin\n    if (")
		w.starter()
		w.Put(") begin end\n")
	}
	blockWriter{writer: w, operator: " = "}.statements(2, body)
	w.Put("  end\n")
}

func (w writer) clockedBlock(block *always.Block) {
	first := block.Registers[0]
	edges := controlOf(first, library.Clock, 0)
	resets := slices.DeleteFunc(controlOf(first, library.AsyncReset, 0), w.never)
	w.registerAlways(append(edges, resets...))
	if len(resets) > 0 {
		w.Put("\n    ")
		w.when(resets...)
		w.Put("begin\n")
		for _, register := range block.Registers {
			q := register.Port(`\Q`)
			w.Put("      ")
			w.target(q)
			w.Put(" <= ")
			w.constant(register.Parameters.Get(`\ARST_VALUE`), 0, len(q))
			w.Put(";\n")
		}
		w.Put("    end else")
	}
	depth := 1 + len(resets)
	w.Put(" begin\n")
	blockWriter{writer: w, operator: " <= "}.statements(depth+1, &block.Body)
	w.Put(indentation(depth), "end\n")
}

type blockWriter struct {
	writer
	operator string
}

func (w blockWriter) statements(depth int, c *netlist.Case) {
	for _, a := range c.Assignments {
		w.Put(indentation(depth))
		w.assign(a)
	}
	for i := range c.Switches {
		s := &c.Switches[i]
		if len(s.Cases[0].Patterns) == 0 { // it is always taken
			w.statements(depth, &s.Cases[0])
			continue
		}
		if isChain(s) {
			w.attributes(indentation(depth), placeOf(s.Attributes))
			w.Put(indentation(depth))
			w.chain(depth, s)
		} else {
			w.caseStatement(depth, s)
		}
	}
}

func placeOf(attributes netlist.Properties) netlist.Properties {
	if place := attributes.Get(`\src`); place.Form != logic.Absent {
		return netlist.Properties{{Name: `\src`, Value: place}}
	}
	return nil
}

func (w blockWriter) assign(a netlist.Assignment) {
	w.target(a.Target)
	w.Put(w.operator)
	w.value(a.Source)
	w.Put(";\n")
}

// testedBit returns the index of the one bit that a case compares, with 0 or 1, or else -1.
func testedBit(c *netlist.Case) int {
	if len(c.Patterns) != 1 {
		return -1
	}
	tested := -1
	for i, b := range c.Patterns[0] {
		if b == netlist.DontCare {
			continue
		}
		if tested >= 0 || b != netlist.Zero && b != netlist.One {
			return -1
		}
		tested = i
	}
	return tested
}

// isChain reports whether each case but a default tests one bit, which is higher than that of the case before.
func isChain(s *netlist.Switch) bool {
	previous := -1
	for i := range s.Cases {
		if len(s.Cases[i].Patterns) == 0 {
			break
		}
		tested := testedBit(&s.Cases[i])
		if tested <= previous {
			return false
		}
		previous = tested
	}
	return true
}

func (w blockWriter) chain(depth int, s *netlist.Switch) {
	for i := range s.Cases {
		c := &s.Cases[i]
		if i > 0 {
			w.Put(" else ")
		}
		if inner := onlySwitch(c); len(c.Patterns) == 0 && inner != nil && isChain(inner) {
			w.chain(depth, inner)
			return
		}
		if len(c.Patterns) > 0 {
			tested := testedBit(c)
			w.when(control{bit: s.Signal[tested], high: c.Patterns[0][tested] == netlist.One})
		}
		w.Put("begin\n")
		w.statements(depth+1, c)
		w.Put(indentation(depth), "end")
	}
	w.Put("\n")
}

func onlySwitch(c *netlist.Case) *netlist.Switch {
	if len(c.Assignments) == 0 && len(c.Switches) == 1 {
		return &c.Switches[0]
	}
	return nil
}

func (w blockWriter) caseStatement(depth int, s *netlist.Switch) {
	hasDontCare := func(pattern netlist.Signal) bool { return slices.Contains(pattern, netlist.DontCare) }
	keyword := "case ("
	if slices.ContainsFunc(s.Cases, func(c netlist.Case) bool { return slices.ContainsFunc(c.Patterns, hasDontCare) }) {
		keyword = "casez ("
	}
	w.attributes(indentation(depth), s.Attributes)
	w.Put(indentation(depth), keyword)
	w.signal(s.Signal)
	w.Put(")\n")
	for i := range s.Cases {
		w.caseItem(depth+1, &s.Cases[i])
	}
	if len(s.Cases[len(s.Cases)-1].Patterns) > 0 && !s.Attributes.Get(`\full_case`).True() {
		w.Put(indentation(depth+1), "default: ;\n")
	}
	w.Put(indentation(depth), "endcase\n")
}

func (w blockWriter) caseItem(depth int, c *netlist.Case) {
	w.Put(indentation(depth))
	if len(c.Patterns) == 0 {
		w.Put("default")
	}
	for i, pattern := range c.Patterns {
		if i > 0 {
			w.Put(", ")
		}
		w.pattern(pattern)
	}
	w.Put(": ")
	switch {
	case len(c.Assignments)+len(c.Switches) == 0:
		w.Put(";\n")
	case len(c.Assignments) == 1 && len(c.Switches) == 0:
		w.assign(c.Assignments[0])
	default:
		w.Put("begin\n")
		w.statements(depth+1, c)
		w.Put(indentation(depth), "end\n")
	}
}

// pattern writes a don't-care as "?". A z would match anything in a casez, so it becomes an x, which matches no level either.
func (w blockWriter) pattern(pattern netlist.Signal) {
	w.concatenation(w.Scope, pattern, func(chunk netlist.Chunk) {
		isNumber := !slices.ContainsFunc(chunk.Bits, func(b netlist.Bit) bool { return b > netlist.One })
		if chunk.Wire != nil || isNumber {
			w.chunk(w.Scope, chunk)
			return
		}
		w.Int(len(chunk.Bits))
		w.Put("'b")
		for _, b := range slices.Backward(chunk.Bits) {
			w.Buf = append(w.Buf, "01xxx?"[b])
		}
	})
}
