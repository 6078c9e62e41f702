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
	// This is partition refinement. All bits start in class 0. Each assignment moves the bits that it
	// names from their class to a new one, which splits a class of which it names only a part.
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
				// The new class counts as moved to itself, so a bit that the assignment names twice stays there.
				classes = append(classes, class{movedBy: serial, movedTo: to})
				classes[from] = class{movedBy: serial, movedTo: to}
			}
			l.places[b].group = classes[from].movedTo
		}
	})

	slices.Sort(assigned)
	groups := make([]signal, 1)
	groupOf := make([]int32, len(classes))
	for _, b := range assigned {
		class := l.places[b].group
		if groupOf[class] == 0 {
			groupOf[class] = int32(len(groups))
			groups = append(groups, nil)
		}
		g := groupOf[class]
		l.places[b] = place{group: g, index: int32(len(groups[g]))}
		groups[g] = append(groups[g], b)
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
