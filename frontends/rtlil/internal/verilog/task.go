package verilog

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// flavor returns "print", "assert", "assume", "cover", "live" or "fair" for a cell that is a statement, or else "".
func flavor(c *netlist.Cell) string {
	name := c.Type[1:]
	switch {
	case c.Spec == nil:
		return ""
	case name == "print":
		return name
	case name == "check":
		name = c.Parameters.Get(`\FLAVOR`).Text
	}
	switch name {
	case "assert", "assume", "cover", "live", "fair":
		return name
	}
	return ""
}

// tasksByTrigger lists the tasks that share a trigger, in the order that they run, under the first of them.
func tasksByTrigger(m *netlist.Module) map[int][]int {
	groups := map[int][]int{}
	first := map[string]int{}
	for i := range m.Cells {
		if c := &m.Cells[i]; flavor(c) != "" {
			trigger := strconv.Itoa(i) // one without a trigger runs when its own inputs change
			if c.Flag(`\TRG_ENABLE`) {
				trigger = fmt.Sprint(c.Port(`\TRG`), c.Int(`\TRG_POLARITY`))
			}
			if _, seen := first[trigger]; !seen {
				first[trigger] = i
			}
			groups[first[trigger]] = append(groups[first[trigger]], i)
		}
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b int) int {
			return cmp.Compare(int32(m.Cells[b].Int(`\PRIORITY`)), int32(m.Cells[a].Int(`\PRIORITY`)))
		})
	}
	return groups
}

// tasks writes the block of the tasks that share a trigger.
func (w writer) tasks(group []int) {
	if len(group) == 0 {
		return
	}
	first := &w.Scope.Cells[group[0]]
	var edges []control
	for i, bit := range first.Port(`\TRG`) {
		rising := first.Parameters.Get(`\TRG_POLARITY`).Bit(i) == logic.One
		edges = append(edges, control{bit: bit, high: rising})
	}
	switch {
	case !first.Flag(`\TRG_ENABLE`):
		w.always()
	case len(edges) == 0:
		w.Put("  initial")
	default:
		w.always(edges...)
	}
	w.Put(" begin\n")
	for _, i := range group {
		w.task(cell{&w.Scope.Cells[i], i})
	}
	w.Put("  end\n")
}

func (w writer) task(c cell) {
	w.attributes("    ", placeOf(c.Attributes))
	w.template(c, "    if (`EN`) ")
	if flavor(c.Cell) == "print" {
		w.write(c)
		w.Put("\n")
		return
	}
	w.Put("begin\n")
	w.check(c)
	w.Put("    end\n")
}

// check writes a property. A condition that is x counts as false, as in SystemVerilog's assert.
func (w writer) check(c cell) {
	kind := flavor(c.Cell)
	statement := kind + " (`A`);"
	hasMessage := c.Parameters.Get(`\FORMAT`).Text != ""
	if hasMessage && (kind == "assert" || kind == "assume") {
		w.template(c, "      if (`A` !== 1'b1) ")
		w.write(c)
		w.Put("\n")
	}
	line := func(text string) { w.template(c, "      "+text+"\n") }
	switch {
	case kind == "live" || kind == "fair": // no simulator has these
		w.Put("`ifdef FORMAL\n")
		line(map[string]string{"live": "assert", "fair": "assume"}[kind] + " property (s_eventually `A`);")
		w.Put("`endif\n")
	case w.options.Yosys != nil:
		line(statement)
	case kind == "cover":
		w.Put("`ifndef SYNTHESIS\n")
		line(statement)
		w.Put("`endif\n")
	default: // a tool that has only Verilog-2005 can still take it
		w.Put("`ifdef FORMAL\n")
		line(statement)
		w.Put("`elsif SYNTHESIS\n`else\n")
		line("if (`A` !== 1'b1) $error(\"" + kind + ` failed");`)
		w.Put("`endif\n")
	}
}
