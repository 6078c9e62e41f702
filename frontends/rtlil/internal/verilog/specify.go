package verilog

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// timingChecks are the types of $specrule. Those in the second list have two limits.
var (
	timingChecks         = []string{"$setup", "$hold", "$removal", "$recovery", "$skew", "$timeskew", "$nochange", "$period", "$width"}
	twoLimitTimingChecks = []string{"$setuphold", "$recrem", "$fullskew"}
)

// pathDelay writes a $specify2 or a $specify3, such as `if (e) (posedge c => (q +: d)) = (1:2:3, 4:5:6);`.
func (w writer) pathDelay(c cell) {
	w.Put("  specify\n    ")
	if !isOne(c.Port(`\EN`)) {
		w.template(c, "if (`=EN`) ")
	}
	w.Put("(")
	if c.Flag(`\EDGE_EN`) {
		w.Put(edgeKeyword(c.Flag(`\EDGE_POL`)))
	}
	w.template(c, "`=SRC` ")
	w.polarity(c, `\SRC_DST`)
	if c.Flag(`\FULL`) {
		w.Put("*> ")
	} else {
		w.Put("=> ")
	}
	if c.Type == "$specify3" {
		w.template(c, "(`=DST` ")
		w.polarity(c, `\DAT_DST`)
		w.template(c, ": `=DAT`)")
	} else {
		w.template(c, "`=DST`")
	}
	w.template(c, ") = (`#T_RISE_MIN`:`#T_RISE_TYP`:`#T_RISE_MAX`, `#T_FALL_MIN`:`#T_FALL_TYP`:`#T_FALL_MAX`);\n  endspecify\n")
}

func isOne(s netlist.Signal) bool { return slices.Equal(s, netlist.Signal{netlist.One}) }

func (w writer) polarity(c cell, path string) {
	switch {
	case !c.Flag(path + "_PEN"):
	case c.Flag(path + "_POL"):
		w.Put("+")
	default:
		w.Put("-")
	}
}

// timingCheck writes a $specrule, such as `$setup(d, posedge c &&& e, 1:2:3);`.
func (w writer) timingCheck(c cell) {
	name := c.Parameters.Get(`\TYPE`).Text
	hasTwoLimits := slices.Contains(twoLimitTimingChecks, name)
	if !hasTwoLimits && !slices.Contains(timingChecks, name) {
		w.fail(c.At, "the TYPE of this cell is not one of Verilog's timing checks")
	}
	w.Put("  specify\n    ", name, "(")
	w.timingEvent(c, `\SRC`)
	w.Put(", ")
	w.timingEvent(c, `\DST`)
	w.template(c, ", `#T_LIMIT_MIN`:`#T_LIMIT_TYP`:`#T_LIMIT_MAX`")
	if hasTwoLimits {
		w.template(c, ", `#T_LIMIT2_MIN`:`#T_LIMIT2_TYP`:`#T_LIMIT2_MAX`")
	}
	w.Put(");\n  endspecify\n")
}

func (w writer) timingEvent(c cell, port string) {
	if c.Flag(port + "_PEN") {
		w.Put(edgeKeyword(c.Flag(port + "_POL")))
	}
	w.signal(c.Port(port))
	if condition := c.Port(port + "_EN"); !isOne(condition) {
		w.Put(" &&& ")
		w.signal(condition)
	}
}
