package verilog

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// declare writes a wire as a port, a wire or a reg. Its attributes stand before the first declaration that it gets.
func (w writer) declare(wire *netlist.Wire) {
	isPort := w.hasPort(wire)
	_, isInlined := w.inlined[wire.First]
	if !isPort && (wire.Width == 0 || isInlined || w.layout.TakenWires[wire]) {
		return
	}
	hasReg := w.hasReg(wire)
	hasShadow := w.shadows[wire] != ""
	w.attributes("  ", wire.Attributes)
	switch {
	case isPort:
		w.declareNet(wire.Direction.String(), wire)
	case !hasReg || hasShadow:
		w.declareNet("wire", wire)
	}
	if hasShadow {
		w.attributes("  ", wire.Attributes) // those such as ASYNC_REG are meant for the flip-flop
	}
	if hasReg {
		w.startDeclaration("reg", wire)
		w.regName(wire)
		w.initialValue(w.initialValueOf(wire), 0, int(wire.Width))
		w.Put(";\n")
	}
	if hasShadow {
		w.connectShadow(wire)
	}
}

func (w writer) declareNet(keyword string, wire *netlist.Wire) {
	w.startDeclaration(keyword, wire)
	w.wireName(w.Scope, wire)
	w.Put(";\n")
}

func (w writer) startDeclaration(keyword string, wire *netlist.Wire) {
	w.Put("  ", keyword, " ")
	if wire.Signed {
		w.Put("signed ")
	}
	if wire.Width != 1 || wire.Offset != 0 {
		w.indices(wire.Index(int(wire.Width)-1), wire.Index(0))
		w.Put(" ")
	}
}

func (w writer) connectShadow(wire *netlist.Wire) {
	bits := wire.Signal()
	for low, high := range runs(w.driversOf(wire)) {
		if part := bits[low : high+1]; isByBlock(w.drivers[part[0]]) {
			w.Put("  assign ")
			w.signal(part)
			w.Put(" = ")
			w.target(part)
			w.Put(";\n")
		}
	}
}

func (w writer) link(l netlist.Link) {
	// A constant cannot be assigned to, so such a bit's connection is turned around.
	for len(l.Target) > 0 {
		turned := l.Target[0].IsConstant()
		likeFirst := func(i int) bool {
			if !turned {
				return !l.Target[i].IsConstant()
			}
			return l.Target[i].IsConstant() && l.Source[i].IsConstant() == l.Source[0].IsConstant()
		}
		n := 1
		for n < len(l.Target) && likeFirst(n) {
			n++
		}
		if !turned {
			w.assignment(l.TargetScope, l.Target[:n], l.SourceScope, l.Source[:n])
		} else if !l.Source[0].IsConstant() {
			w.assignment(l.SourceScope, l.Source[:n], l.TargetScope, l.Target[:n])
		}
		l.Target = l.Target[n:]
		l.Source = l.Source[n:]
	}
}

func (w writer) assignment(targetScope *netlist.Scope, target netlist.Signal, sourceScope *netlist.Scope, from netlist.Signal) {
	for len(target) > 0 {
		var rest netlist.Signal
		if w.options.Yosys.GetSimpleLhs() {
			_, rest = targetScope.LastChunk(target)
		}
		w.Put("  assign ")
		w.signalIn(targetScope, target[len(rest):])
		w.Put(" = ")
		if sourceScope == w.Scope {
			w.value(from[len(rest):])
		} else {
			w.signalIn(sourceScope, from[len(rest):])
		}
		w.Put(";\n")
		target = rest
		from = from[:len(rest)]
	}
}

// twoWayConnection writes a $connect. Verilator has no tran, so it gets an assignment from the side that is driven.
func (w writer) twoWayConnection(c cell) {
	to, from := c.Port(`\A`), c.Port(`\B`)
	isDriven := func(b netlist.Bit) bool { return b.IsConstant() || w.drivers[b]&(byBlock|byAssignment) != 0 }
	for i := range to {
		a, b := to[i:i+1], from[i:i+1]
		if isDriven(a[0]) && !isDriven(b[0]) {
			a, b = b, a
		}
		link := netlist.Link{Target: a, TargetScope: w.Scope, Source: b, SourceScope: w.Scope}
		if a.IsConstant() || b.IsConstant() || slices.Equal(a, b) {
			w.link(link)
			continue
		}
		w.Put("`ifdef VERILATOR\n")
		w.link(link)
		w.Put("`else\n  tran(")
		w.signal(a)
		w.Put(", ")
		w.signal(b)
		w.Put(");\n`endif\n")
	}
}
