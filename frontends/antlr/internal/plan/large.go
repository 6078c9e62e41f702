package plan

// Java allows a method 64 KB of code, which a rule that lists thousands of keywords or ranges would pass. So in a large
// choice, alternatives that differ only in the one symbol that they match become one alternative, which tests for
// the union of their sets. That is faster too, in every language. A small choice stays as the grammar has it.

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

const (
	// A choice is large if it has more alternatives than this, or more labels in its switch.
	manyAlternatives = 128
	manyLabels       = 1024
	// fewLabels take no more room than a test of a set.
	fewLabels = 4
)

func (c *Choice) labels() (n int) {
	for _, alt := range c.Cases {
		n += alt.Set.Len()
	}
	return n
}

func (c *Choice) isLarge() bool {
	return len(c.Cases)+len(c.Tests) > manyAlternatives || c.labels() > manyLabels
}

// shrink must wait until the whole file is planned, since a later action may yet give a node a variable.
func (c *Choice) shrink() {
	// No other alternative starts as a case does. So as a test it may come first, and next to any other.
	keepsFew := c.labels() > manyLabels
	var cases []Case
	var tests []Test
	for _, alt := range c.Cases {
		t := Test{Looks: []set.Set{alt.Set}, Body: alt.Body}
		if _, plain := shapeOf(t); plain || keepsFew && alt.Set.Len() > fewLabels {
			tests = append(tests, t)
		} else {
			cases = append(cases, alt)
		}
	}
	slices.SortStableFunc(tests, func(a, b Test) int { return rank(a) - rank(b) })
	c.Cases = cases
	c.Tests = mergeNeighbours(append(tests, c.Tests...))
}

// A shape is all that an alternative of one symbol does, besides matching that.
type shape struct {
	link           Link
	drop, finishes bool
}

// shapeOf also reports whether an alternative is plain: it only matches the symbol that its test has seen.
func shapeOf(t Test) (s shape, plain bool) {
	if t.Guard != nil || t.Guess != nil || len(t.Looks[0]) == 0 || len(t.Body) == 0 {
		return s, false
	}
	m, isMatch := t.Body[0].(*Match)
	if !isMatch || m.Variable != "" || m.NodeClass != "" || m.Op != grammar.Symbol && m.Op != grammar.Between {
		return s, false
	}
	s = shape{link: m.Link, drop: m.Drop, finishes: len(t.Body) == 2 && t.Body[1] == Finish{}}
	return s, len(t.Body) == 1 || s.finishes
}

// rank brings the alternatives of one shape together.
func rank(t Test) int {
	s, plain := shapeOf(t)
	rank := int(s.link)
	for _, flag := range []bool{s.drop, s.finishes, !plain} {
		rank *= 2
		if flag {
			rank++
		}
	}
	return rank
}

// alike reports whether two plain alternatives differ only in their first symbol.
func alike(a, b Test) bool {
	shapeA, plainA := shapeOf(a)
	shapeB, plainB := shapeOf(b)
	return plainA && plainB && shapeA == shapeB && slices.EqualFunc(a.Looks[1:], b.Looks[1:], slices.Equal)
}

// mergeNeighbours makes one test of each run of tests that are alike.
func mergeNeighbours(tests []Test) (merged []Test) {
	for len(tests) > 0 {
		n := 1
		for n < len(tests) && alike(tests[0], tests[n]) {
			n++
		}
		merged = append(merged, merge(tests[:n]))
		tests = tests[n:]
	}
	return merged
}

func merge(tests []Test) Test {
	first := tests[0]
	if len(tests) == 1 {
		return first
	}
	var ranges []set.Range
	for _, t := range tests {
		ranges = append(ranges, t.Looks[0]...)
	}
	union := set.New(ranges...)
	m := *first.Body[0].(*Match)
	m.Element = &grammar.Element{Op: grammar.Tested, At: m.At}
	m.Set = union
	return Test{Looks: slices.Concat([]set.Set{union}, first.Looks[1:]), Body: slices.Concat([]Step{&m}, first.Body[1:])}
}
