package verilog

import (
	"slices"
	"strconv"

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
	net := w.netOf(c.bit)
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
		if c.high && len(conditions) == 1 {
			w.value(netlist.Signal{c.bit})
		} else {
			w.condition(c)
		}
	}
	w.Put(") ")
}

// always starts a block that runs on the edges of controls, or whenever an input changes if there are none.
func (w writer) always(edges ...control) {
	w.Put("  always ")
	w.events(edges)
}

// registerAlways is always for a flip-flop or a latch, which SystemVerilog has keywords for.
func (w writer) registerAlways(edges []control) {
	switch {
	case !w.options.Yosys.GetSv():
		w.always(edges...)
	case len(edges) == 0:
		w.Put("  always_latch")
	default:
		w.Put("  always_ff ")
		w.events(edges)
	}
}

func (w writer) events(edges []control) {
	if len(edges) == 0 {
		w.Put("@*")
		return
	}
	w.Put("@(")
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
	guard        string // a template that is written in the place of conditions
	asynchronous bool
	value        func()
}

// register writes a flip-flop or a latch. Its output is declared as a reg, with the initial value.
func (w writer) register(c cell) {
	q := c.Port(`\Q`)
	if c.Spec.Register.Controls[library.Set].Port == "" {
		w.registerBlock(c, 0, len(q))
		return
	}
	for i := range q { // each bit has edges of its own
		w.registerBlock(c, i, 1)
	}
}

// controlOf returns the control of a role for one bit of a register, or none if it lacks the role.
func controlOf(c *netlist.Cell, role library.Role, bit int) []control {
	spec := c.Spec.Register
	port := spec.Controls[role]
	if port.Port == "" {
		return nil
	}
	signal := c.Port(port.Port)
	high := port.ActiveHigh || !spec.Gate && c.Flag(port.Port+"_POLARITY")
	// Set and Clear have a bit for each of the register's, and the others have one.
	return []control{{bit: signal[min(bit, len(signal)-1)], high: high}}
}

// registerBlock writes the always block for width bits of a register from bit low.
func (w writer) registerBlock(c cell, low, width int) {
	spec := c.Spec.Register
	controlOf := func(role library.Role) []control { return controlOf(c.Cell, role, low) }
	data := func(port string) func() { return func() { w.value(c.Port(port)[low : low+width]) } }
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
	lastValue := branches[len(branches)-1].value
	branches = slices.DeleteFunc(branches, func(b branch) bool { return slices.ContainsFunc(b.conditions, w.never) })
	if len(branches) == 0 {
		branches = []branch{w.neverTaken(c, low, lastValue)}
	}
	clock := controlOf(library.Clock)
	if first := branches[0].conditions; clock == nil && len(first) == 1 && w.netOf(first[0].bit).IsConstant() {
		branches = []branch{w.alwaysTaken(c, low, branches[0].value)}
	}
	w.block(c, clock, branches, c.Port(`\Q`)[low:low+width])
}

// neverTaken returns a branch for the bits from low of a register that nothing can load. Without a block, synthesis would
// find them undriven. It does so under `if (1'b0)` too, so the condition is a wire, which is declared here.
func (w writer) neverTaken(c cell, low int, value func()) branch {
	wire := "`.never" + strconv.Itoa(low) + "`"
	w.template(c, "  wire "+wire+" = 1'b0;\n")
	return branch{value: value, guard: "if (" + wire + ") "}
}

// alwaysTaken is neverTaken for a latch that is always open. If its data is constant too,
// the wire is all that its block reads, and a simulator never runs a block that reads nothing.
func (w writer) alwaysTaken(c cell, low int, value func()) branch {
	wire := "`.open" + strconv.Itoa(low) + "`"
	w.template(c, "  wire "+wire+" = 1'b1;\n")
	return branch{value: value, guard: "if (" + wire + ") "}
}

// block writes a cell's always block, which assigns to a target. Without a clock it is a latch.
func (w writer) block(c cell, clock []control, branches []branch, target netlist.Signal) {
	edges := clock
	for _, b := range branches {
		if b.asynchronous && clock != nil {
			edges = append(edges, b.conditions[0])
		}
	}
	operator := " <= "
	if clock == nil {
		operator = " = "
	}
	w.attributes("  ", withoutStyle(c.Attributes))
	w.registerAlways(edges)
	w.Put("\n    ")
	for i, b := range branches {
		if i > 0 {
			w.Put("\n    else ")
		}
		w.template(c, b.guard)
		w.when(b.conditions...)
		w.target(target)
		w.Put(operator)
		b.value()
		w.Put(";")
	}
	w.Put("\n")
}
