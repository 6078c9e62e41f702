package lower

import (
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file tells which cases of a switch can be taken, whether they overlap, and whether they leave
// any value out. A pattern such as 3'1-0 is a cube: the set of values in which some bits are fixed and
// the others are free. The values that no case has taken yet are a list of cubes, from which each pattern
// is subtracted. That list can grow exponentially, so it has a bound. Patterns with no free bit (points)
// are also counted by themselves, which keeps the answer exact for the usual large switch.

// A coverage follows which values of a selector the cases so far have taken.
// Where that is too hard to tell, it errs towards values being left and cases overlapping.
type coverage struct {
	job       *netlist.Job
	nets      netlist.Nets
	variables map[bit]uint64 // the bit of each of the selector's nets in a cube; nil if there are too many

	points   map[uint64]bool // the patterns with no don't-care
	earlier  []cube          // the patterns of the earlier cases, up to maxCubes
	current  []cube
	left     []cube // disjoint; exact until it outgrows maxCubes
	gaveUp   bool
	hasCubes bool // some pattern has a don't-care
	disjoint bool // no two cases overlap
}

// A cube is the values that agree with ones in the bits of mask.
type cube struct{ mask, ones uint64 }

const maxCubes = 512

func (a cube) meets(b cube) bool { return (a.ones^b.ones)&a.mask&b.mask == 0 }

func newCoverage(job *netlist.Job, nets netlist.Nets, selector signal) *coverage {
	c := &coverage{
		job:       job,
		nets:      nets,
		variables: map[bit]uint64{},
		points:    map[uint64]bool{},
		left:      []cube{{}}, // one cube with no bit fixed
		disjoint:  true,
	}
	for _, b := range selector {
		if net := nets.Of(b); !b.IsConstant() && c.variables[net] == 0 {
			if len(c.variables) == 64 {
				c.variables = nil
				break
			}
			c.variables[net] = 1 << len(c.variables)
		}
	}
	return c
}

// add takes a test's values, and reports whether any of them may be new.
func (c *coverage) add(t test) bool {
	var q cube
	for i, p := range t.pattern {
		variable := c.variables[c.nets.Of(t.selector[i])]
		if variable == 0 || !isKnown(p) {
			c.disjoint = false
			return true
		}
		literal := cube{mask: variable}
		if p == netlist.One {
			literal.ones = variable
		}
		if !q.meets(literal) {
			return false // a net that stands twice in the selector would need both values
		}
		q.mask |= literal.mask
		q.ones |= literal.ones
	}

	isPoint := bits.OnesCount64(q.mask) == len(c.variables)
	if isPoint && c.points[q.ones] {
		return false
	}
	if !c.gaveUp && !c.subtract(q) {
		return false
	}
	if isPoint {
		c.points[q.ones] = true
	}
	c.hasCubes = c.hasCubes || !isPoint
	if c.hasCubes && c.disjoint {
		c.disjoint = len(c.earlier) < maxCubes && !slices.ContainsFunc(c.earlier, q.meets)
	}
	c.current = append(c.current, q)
	return true
}

// subtract takes a cube from what is left, and reports whether any of it was there.
func (c *coverage) subtract(q cube) (met bool) {
	c.job.Spend(len(c.left))
	var pieces []cube
	c.left = slices.DeleteFunc(c.left, func(r cube) bool {
		if !r.meets(q) {
			return false
		}
		// Each variable that q fixes and r leaves free splits r in two. The half that
		// disagrees with q is left over, and the other half is split further.
		free := q.mask &^ r.mask
		for free != 0 {
			variable := uint64(1) << bits.TrailingZeros64(free)
			free &^= variable
			r.mask |= variable
			pieces = append(pieces, cube{mask: r.mask, ones: r.ones | variable&^q.ones})
			r.ones |= variable & q.ones
		}
		met = true
		return true
	})
	c.left = append(c.left, pieces...)
	c.gaveUp = len(c.left) > maxCubes
	return met
}

func (c *coverage) endCase() {
	if len(c.earlier) < maxCubes {
		c.earlier = append(c.earlier, c.current...)
	}
	c.current = c.current[:0]
}

// complete reports whether the cases so far are known to take every value.
func (c *coverage) complete() bool {
	hasEveryPoint := c.variables != nil && len(c.variables) < 32 && len(c.points) == 1<<len(c.variables)
	return len(c.left) == 0 || hasEveryPoint
}
