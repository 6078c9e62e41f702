package elaborate

import "github.com/frontd/frontd/frontends/rtlil/internal/netlist"

// A TopRule says which module is the top if the options name none.
type TopRule uint8

// The rules.
const (
	MarkedOrOnlyRoot TopRule = iota // the one with the attribute top, or else the only one that nothing instantiates
	MarkedOrDeepest                 // likewise, or else the one with the most levels under it
	MarkedOnly
	NoTop
)

// guessTop returns the top of a design in which none is named or marked, or nil.
func (e *elaborator) guessTop(rule TopRule) *netlist.Module {
	switch rule {
	case MarkedOrOnlyRoot:
		return e.onlyRoot()
	case MarkedOrDeepest:
		return e.deepest()
	}
	return nil
}

// deepest counts an instance of an undeclared module as a level too. Of several that are as deep, it takes the last.
func (e *elaborator) deepest() *netlist.Module {
	order, _ := netlist.BottomUp(e.design.Modules) // the caller reports a cycle
	depths := map[*netlist.Module]int{}
	for _, m := range order {
		for i := range m.Cells {
			if c := &m.Cells[i]; c.IsInstance() {
				depths[m] = max(depths[m], depths[c.Module]+1)
			}
		}
	}
	var top *netlist.Module
	for _, m := range e.design.Modules {
		if !m.IsBox() && depths[m] >= depths[top] {
			top = m
		}
	}
	return top
}

// A Redefinition says which of two modules with one name is used.
type Redefinition uint8

// The choices.
const (
	OnlyOfBlackBoxes Redefinition = iota // the one that is not a black box, and it is an error if neither is
	KeepFirst
	KeepLast
)
