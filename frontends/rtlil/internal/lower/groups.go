package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A place says where a bit that a process assigns is among its groups.
type place struct {
	group int32 // from 1; 0 for a bit that is not assigned
	index int32
}

// partition sorts the bits that a process assigns into groups that are always
// assigned together, so that each needs one multiplexer for a switch. It fills
// in l.places. Group 0 is empty.
func (l *lowerer) partition(root *netlist.Case) []signal {
	// Each assignment moves its bits from their classes to new ones.
	type class struct{ movedBy, movedTo int32 }
	classes := make([]class, 1)
	var assigned signal
	var serial int32
	eachAssignment(root, func(a *netlist.Assignment) {
		serial++
		l.Spend(len(a.Target))
		for _, b := range a.Target {
			if b.IsConstant() {
				continue
			}
			from := l.places[b].group
			if from == 0 {
				assigned = append(assigned, b)
			}
			if classes[from].movedBy != serial {
				to := int32(len(classes))
				classes = append(classes, class{serial, to}) // a bit that is named twice stays
				classes[from] = class{serial, to}
			}
			l.places[b].group = classes[from].movedTo
		}
	})

	slices.Sort(assigned)
	groups, groupOf := make([]signal, 1), make([]int32, len(classes))
	for _, b := range assigned {
		g := &groupOf[l.places[b].group]
		if *g == 0 {
			*g, groups = int32(len(groups)), append(groups, nil)
		}
		l.places[b], groups[*g] = place{*g, int32(len(groups[*g]))}, append(groups[*g], b)
	}
	return groups
}

func (l *lowerer) placeOf(b bit) place {
	if int(b) < len(l.places) {
		return l.places[b]
	}
	return place{}
}

func eachAssignment(c *netlist.Case, visit func(*netlist.Assignment)) {
	for i := range c.Assignments {
		visit(&c.Assignments[i])
	}
	for _, s := range c.Switches {
		for i := range s.Cases {
			eachAssignment(&s.Cases[i], visit)
		}
	}
}
