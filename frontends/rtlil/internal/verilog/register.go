package verilog

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A control is a signal with the level at which it is active.
type control struct {
	bit  netlist.Bit
	high bool
}

func activeHigh(b netlist.Bit) control { return control{bit: b, high: true} }

// never reports whether the control is tied off.
func (w writer) never(c control) bool {
	net := w.nets[w.Scope.Flat(c.bit)]
	return net.IsConstant() && (c.high && net != netlist.One || !c.high && net != netlist.Zero)
}

func (w writer) condition(c control) {
	if !c.high {
		w.Put("!")
	}
	w.signal(netlist.Signal{c.bit})
}

// when starts a statement that runs if all the conditions hold.
func (w writer) when(conditions ...control) {
	if len(conditions) == 0 {
		return
	}
	w.Put("if (")
	for i, c := range conditions {
		if i > 0 {
			w.Put(" && ")
		}
		w.condition(c)
	}
	w.Put(") ")
}

// always starts a block that runs on the edges of controls, or whenever an input changes if there are none.
func (w writer) always(edges ...control) {
	if len(edges) == 0 {
		w.Put("  always @*")
		return
	}
	w.Put("  always @(")
	for i, edge := range edges {
		if i > 0 {
			w.Put(", ")
		}
		w.Put(edgeKeyword(edge.high))
		w.signal(netlist.Signal{edge.bit})
	}
	w.Put(")")
}

func edgeKeyword(rising bool) string {
	if rising {
		return "posedge "
	}
	return "negedge "
}

// A branch gives a register a value while all its conditions hold and no earlier branch's do.
type branch struct {
	conditions   []control
	asynchronous bool
	value        func()
}

// register writes a flip-flop or a latch as a reg that drives Q.
func (w writer) register(c cell) {
	q := c.Port(`\Q`)
	w.attributes("  ", c.Attributes)
	w.template(c, "  reg `[Q` `.q`")
	if w.initial != nil {
		states := make([]logic.State, len(q))
		for i, b := range q {
			states[i] = w.initial[w.nets[w.Scope.Flat(b)]]
		}
		w.initialValue(logic.Vector(states), 0, len(q))
	}
	w.template(c, ";\n  assign `=Q` = `.q`;\n")

	if c.Spec.Register.Controls[library.Set].Port == "" {
		w.registerBlock(c, 0, len(q))
		return
	}
	for i := range q { // each bit has edges of its own
		w.registerBlock(c, i, 1)
	}
}

func (w writer) initialValue(c logic.Constant, low, width int) {
	if !isUnknown(c, low, width) {
		w.Put(" = ")
		w.constant(c, low, width)
	}
}

func isUnknown(c logic.Constant, low, width int) bool {
	for i := low; i < min(low+width, c.Width()); i++ {
		if c.Bit(i) != logic.Unknown {
			return false
		}
	}
	return true
}

// registerBlock writes the always block for width bits of a register from bit low.
func (w writer) registerBlock(c cell, low, width int) {
	spec := c.Spec.Register
	controlOf := func(role library.Role) []control {
		port := spec.Controls[role]
		if port.Port == "" {
			return nil
		}
		signal := c.Port(port.Port)
		bit := signal[min(low, len(signal)-1)] // Set and Clear have a bit for each of the register's, and the others have one
		high := port.ActiveHigh || !spec.Gate && c.Flag(port.Port+"_POLARITY")
		return []control{{bit: bit, high: high}}
	}
	data := func(port string) func() { return func() { w.signal(c.Port(port)[low : low+width]) } }
	fixed := func(value logic.Constant) func() { return func() { w.constant(value, 0, width) } }
	resetValue := func(role library.Role) func() {
		if spec.Gate {
			return fixed(logic.Flag(spec.ResetsTo))
		}
		return fixed(c.Parameters.Get(spec.Controls[role].Port + "_VALUE"))
	}

	var branches []branch
	add := func(role library.Role, value func()) {
		if conditions := controlOf(role); conditions != nil {
			if role == library.SyncReset && spec.EnableOverReset {
				conditions = append(conditions, controlOf(library.Enable)...)
			}
			branches = append(branches, branch{conditions: conditions, asynchronous: role != library.SyncReset, value: value})
		}
	}
	add(library.Clear, fixed(logic.Flag(false)))
	add(library.Set, fixed(logic.Flag(true)))
	add(library.AsyncReset, resetValue(library.AsyncReset))
	add(library.AsyncLoad, data(`\AD`))
	add(library.SyncReset, resetValue(library.SyncReset))
	if c.Spec.Port(`\D`) != nil {
		branches = append(branches, branch{conditions: controlOf(library.Enable), value: data(`\D`)})
	}
	w.block(controlOf(library.Clock), branches, func() {
		w.template(c, "`.q`")
		if width < len(c.Port(`\Q`)) {
			w.indices(low+width-1, low)
		}
	})
}

// block writes an always block that assigns to a target. Without a clock it is a latch.
func (w writer) block(clock []control, branches []branch, target func()) {
	branches = slices.DeleteFunc(branches, func(b branch) bool { return slices.ContainsFunc(b.conditions, w.never) })
	edges := clock
	for _, b := range branches {
		if b.asynchronous && clock != nil {
			edges = append(edges, b.conditions[0])
		}
	}
	if len(branches) == 0 {
		return
	}
	w.always(edges...)
	w.Put(" ")
	for i, b := range branches {
		if i > 0 {
			w.Put("\n    else ")
		}
		w.when(b.conditions...)
		target()
		w.Put(" <= ")
		b.value()
		w.Put(";")
	}
	w.Put("\n")
}
