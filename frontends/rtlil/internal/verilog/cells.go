package verilog

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// expressions has the template for Y of each cell that is one expression. See writer.template for the notation.
// Verilog extends operands to the widest of them and the target, just as these cells do.
var expressions = map[string]string{
	"$not": "~`A`", "$pos": "`A`", "$buf": "`A`", "$neg": "-`A`", "$logic_not": "!`A`",
	"$reduce_and": "&`A`", "$reduce_or": "|`A`", "$reduce_bool": "|`A`", "$reduce_xor": "^`A`", "$reduce_xnor": "~^`A`",
	"$and": "`A` & `B`", "$or": "`A` | `B`", "$xor": "`A` ^ `B`", "$xnor": "`A` ~^ `B`",
	"$logic_and": "`A` && `B`", "$logic_or": "`A` || `B`",
	"$lt": "`A` < `B`", "$le": "`A` <= `B`", "$ge": "`A` >= `B`", "$gt": "`A` > `B`",
	"$eq": "`A` == `B`", "$ne": "`A` != `B`", "$eqx": "`A` === `B`", "$nex": "`A` !== `B`",
	"$add": "`A` + `B`", "$sub": "`A` - `B`", "$mul": "`A` * `B`", "$pow": "`A` ** `B`",
	"$div": "`A` / `B`", "$mod": "`A` % `B`", "$divfloor": "`A` / `B`", "$modfloor": "`A` % `B`",
	"$shl": "`A` << `+B`", "$shr": "`A` >> `+B`", "$sshl": "`A` <<< `+B`", "$sshr": "`A` >>> `+B`", "$shift": "`A` >> `B`",
	"$mux": "`S` ? `B` : `A`", "$bwmux": "`A` & ~`S` | `B` & `S`", "$tribuf": "`EN` ? `A` : {`#WIDTH`{1'bz}}",
	"$demux": "`A` << `S` * `#WIDTH`", "$slice": "`A` >> `#OFFSET`",

	"$_BUF_": "`A`", "$_NOT_": "~`A`", "$_TBUF_": "`E` ? `A` : 1'bz",
	"$_AND_": "`A` & `B`", "$_OR_": "`A` | `B`", "$_XOR_": "`A` ^ `B`",
	"$_NAND_": "~(`A` & `B`)", "$_NOR_": "~(`A` | `B`)", "$_XNOR_": "~(`A` ^ `B`)",
	"$_ANDNOT_": "`A` & ~`B`", "$_ORNOT_": "`A` | ~`B`",
	"$_AOI3_": "~(`A` & `B` | `C`)", "$_OAI3_": "~((`A` | `B`) & `C`)",
	"$_AOI4_": "~(`A` & `B` | `C` & `D`)", "$_OAI4_": "~((`A` | `B`) & (`C` | `D`))",
	"$_MUX_": muxTree("AB", "S"), "$_NMUX_": "~" + muxTree("AB", "S"),
	"$_MUX4_": muxTree("ABCD", "ST"), "$_MUX8_": muxTree("ABCDEFGH", "STU"), "$_MUX16_": muxTree("ABCDEFGHIJKLMNOP", "STUV"),
}

// signedExpressions takes over where B is signed.
var signedExpressions = map[string]string{"$shift": "`B` < 0 ? `A` << -`B` : `A` >> `+B`"}

// muxTree returns the template that chooses between ports with one-letter names.
func muxTree(data, selects string) string {
	if selects == "" {
		return "`" + data + "`"
	}
	half := len(data) / 2
	last := len(selects) - 1
	ifOne := muxTree(data[half:], selects[:last])
	ifZero := muxTree(data[:half], selects[:last])
	return "(`" + selects[last:] + "` ? " + ifOne + " : " + ifZero + ")"
}

// statements has the templates of the cells that need helpers, with a statement to a line.
var statements = map[string]string{
	"$shiftx": "wire `[A` `.a` = `A`;\n" + "assign `=Y` = `.a`[`B` +: `#Y_WIDTH`];",
	"$bmux":   "wire `[A` `.a` = `A`;\n" + "assign `=Y` = `.a`[`S` * `#WIDTH` +: `#WIDTH`];",
	"$fa":     "assign `=Y` = `A` ^ `B` ^ `C`;\n" + "assign `=X` = `A` & `B` | (`A` ^ `B`) & `C`;",
	// The carry into each bit is what the sum has besides the two addends.
	"$lcu": "wire `[CO` `.p` = `P` & ~`G`;\n" + "wire `[CO` `.s` = (`P` | `G`) + `G` + `CI`;\n" + "assign `=CO` = `G` | `.p` & ~`.s`;",
	"$alu": "wire `[Y` `.a` = `A`, `.b` = `B`;\n" + "wire `[Y` `.c` = `BI` ? ~`.b` : `.b`;\n" + "wire `[Y` `.s` = `.a` + `.c` + `CI`;\n" +
		"assign `=X` = `.a` ^ `.c`, `=Y` = `.s`, `=CO` = `.a` & `.c` | (`.a` ^ `.c`) & ~`.s`;",
}

func (w writer) cell(index int) {
	c := cell{Cell: &w.Scope.Cells[index], index: index}
	switch {
	case c.IsMemoryPort() || w.layout.TakenCells[index]:
		return // it is written with its memory or its process
	case c.Spec == nil:
		w.instance(c)
	case c.Type == "$mem" || c.Type == "$mem_v2":
		w.memory(w.packedMemory(c))
	case c.Type == "$scopeinfo": // it only records where flattening took an instance away
		w.Put("  // scope ")
		w.objectName(c.Name, "c", index)
		w.Put("\n")
	case c.Type == "$input_port":
		return // it only marks a port's wire as driven
	case w.isVoid(c):
		return // Verilog has no signal without bits
	case w.options.Yosys.GetNoexpr():
		w.instance(c)
	case flavor(c.Cell) != "":
		w.tasks(w.taskGroups[index])
	case c.Spec.Register != nil:
		w.register(c)
	case !w.isInlined(c):
		w.logic(c)
	}
}

func (w writer) isInlined(c cell) bool {
	y := c.Port(`\Y`)
	return len(y) > 0 && w.inlined[y[0]].Cell == c.Cell
}

// isVoid reports whether a cell has outputs, but with no bits. It fails if an output is a constant.
func (w writer) isVoid(c cell) (void bool) {
	w.checkOutputs(c)
	for _, port := range c.Ports {
		if port.Direction == logic.Output {
			void = len(port.Signal) == 0
		}
	}
	return void
}

func (w writer) checkOutputs(c cell) {
	for _, port := range c.Ports {
		if port.Direction == logic.Output && slices.ContainsFunc(port.Signal, netlist.Bit.IsConstant) {
			w.fail(port.At, "output %s of this cell is connected to a constant, which Verilog cannot say", port.Name)
		}
	}
}

func (w writer) fail(at uint32, format string, args ...any) {
	d := w.Scope.Describe(source.Error, at, format, args...)
	source.Abort(&d)
}

func (w writer) lines(c cell, template string) {
	for line := range strings.SplitSeq(template, "\n") {
		w.Put("  ")
		w.template(c, line)
		w.Put("\n")
	}
}

// assign writes an assignment to a cell's Y.
func (w writer) assign(c cell, value func()) {
	w.template(c, "  assign `=Y` = ")
	value()
	w.Put(";\n")
}

// expression writes the right side for a cell that is in expressions.
func (w writer) expression(c cell) {
	text := expressions[c.Type]
	if signed := signedExpressions[c.Type]; signed != "" && c.Flag(`\B_SIGNED`) {
		text = signed
	}
	if c.Type == "$not" && w.isInlined(c) && isTruth(c.Cell) {
		text = "!`A`" // "~" would turn the zeros that its surroundings add into ones
	}
	w.template(c, text)
}

func (w writer) logic(c cell) {
	a := c.Port(`\A`)
	switch {
	case c.Type == "$reduce_and" && len(a) == 0:
		w.assign(c, func() { w.Put("1'b1") })
	case strings.HasSuffix(c.Type, "floor") && c.Flag(`\A_SIGNED`):
		w.flooring(c)
	case expressions[c.Type] != "":
		w.assign(c, func() { w.expression(c) })
	case statements[c.Type] != "":
		w.lines(c, statements[c.Type])
	case c.Type == "$pmux":
		w.parallelMux(c)
	case c.Type == "$concat":
		w.assign(c, func() { w.signal(slices.Concat(a, c.Port(`\B`))) })
	case c.Type == "$lut":
		table := c.Parameters.Get(`\LUT`)
		w.assign(c, func() {
			w.constant(table, 0, max(table.Width(), 1))
			w.template(c, " >> `A`")
		})
	case c.Type == "$sop":
		w.assign(c, func() { w.sumOfProducts(c) })
	case c.Type == "$bweqx":
		w.bitwiseEqual(c)
	case strings.HasPrefix(c.Type, "$macc"):
		w.multiplyAccumulate(c)
	case c.Type == "$connect":
		w.twoWayConnection(c)
	case c.Type == "$specrule":
		w.timingCheck(c)
	case strings.HasPrefix(c.Type, "$specify"):
		w.pathDelay(c)
	default:
		w.instance(c)
	}
}

// bitwiseEqual compares one bit at a time, since Verilog's === gives one bit for a whole word.
func (w writer) bitwiseEqual(c cell) {
	a, b := c.Port(`\A`), c.Port(`\B`)
	y := c.Port(`\Y`)
	for i := range y {
		w.Put("  assign ")
		w.signal(y[i : i+1])
		w.Put(" = ")
		w.operand(a[i:i+1], false)
		w.Put(" === ")
		w.operand(b[i:i+1], false)
		w.Put(";\n")
	}
}

// flooring corrects a signed division that rounds towards zero, in enough bits that it cannot overflow.
func (w writer) flooring(c cell) {
	w.Put("  wire signed ")
	w.indices(max(len(c.Port(`\A`)), len(c.Port(`\B`)), len(c.Port(`\Y`))), 0)
	w.template(c, " `.a` = `A`, `.b` = `B`, `.r` = `.a` % `.b`")
	const isRoundedUp = "`.r` != 0 && (`.r` < 0) != (`.b` < 0)"
	if c.Type == "$divfloor" {
		w.template(c, ", `.q` = `.a` / `.b`;\n")
		w.lines(c, "assign `=Y` = "+isRoundedUp+" ? `.q``[Y` - 1'b1 : `.q``[Y`;")
	} else {
		w.Put(";\n")
		w.lines(c, "assign `=Y` = "+isRoundedUp+" ? `.r``[Y` + `.b``[Y` : `.r``[Y`;")
	}
}

// parallelMux is a case in a function, so that an unknown select takes the default as the designer's own case did.
func (w writer) parallelMux(c cell) {
	width := len(c.Port(`\A`))
	count := len(c.Port(`\S`))
	if count == 0 {
		w.lines(c, "assign `=Y` = `A`;")
		return
	}
	w.lines(c, "function `[Y` `.f`(input `[A` a, input `[B` b, input `[S` s);")
	if !w.options.Yosys.GetNoparallelcase() {
		w.Put("    (* parallel_case *)\n")
	}
	w.Put("    case (1'b1)\n")
	for i := count - 1; i >= 0; i-- {
		w.Put("      s[")
		w.Int(i)
		w.template(c, "]: `.f` = b")
		w.indices((i+1)*width-1, i*width)
		w.Put(";\n")
	}
	w.lines(c, "    default: `.f` = a;\n  endcase\nendfunction\nassign `=Y` = `.f`(`A`, `B`, `S`);")
}

// sumOfProducts reads TABLE, which has two bits for each input of each product: it must be 0, it must be 1.
func (w writer) sumOfProducts(c cell) {
	a := c.Port(`\A`)
	table := c.Parameters.Get(`\TABLE`)
	w.Put("1'b0")
	for product := range c.Int(`\DEPTH`) {
		w.Put(" | 1'b1")
		for i := range a {
			at := 2 * (len(a)*product + i)
			if table.Bit(at) == logic.One {
				w.Put(" & ~")
				w.operand(a[i:i+1], false)
			}
			if table.Bit(at+1) == logic.One {
				w.Put(" & ")
				w.operand(a[i:i+1], false)
			}
		}
	}
}

// multiplyAccumulate gives each term a wire, since one unsigned term would make a whole sum unsigned.
func (w writer) multiplyAccumulate(c cell) {
	addends, _ := c.Addends()
	for i, term := range addends {
		w.template(c, "  wire `[Y` `.t`")
		w.Int(i)
		w.Put(" = ")
		w.operand(term.A, term.Signed)
		if term.Product {
			w.Put(" * ")
			w.operand(term.B, term.Signed)
		}
		w.Put(";\n")
	}
	w.assign(c, func() {
		w.Put("1'b0")
		for i, term := range addends {
			if term.Subtracts {
				w.template(c, " - `.t`")
			} else {
				w.template(c, " + `.t`")
			}
			w.Int(i)
		}
	})
}
