package lower

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A decision is a switch without the cases that can never be taken.
type decision struct {
	origin
	choices []choice
	// otherwise is the case that is taken if no choice is, or nil. A last case that leaves no value out is one too.
	otherwise *netlist.Case
	parallel  bool // no two choices match at once, or the designer says so
	full      bool // the designer says that some choice always matches
}

// A choice is a case that is taken if any of its tests passes and no earlier choice's does.
type choice struct {
	body  *netlist.Case
	tests []test
	match signal // its one bit, once there is a cell for it
}

// A test compares the bits of a selector and a pattern that are neither don't-cares nor known to be equal.
type test struct{ selector, pattern signal }

func isKnown(b bit) bool { return b == netlist.Zero || b == netlist.One }

// decide works out which cases of a switch can be taken, given the levels that the tree assumes.
func (t *tree) decide(s *netlist.Switch) *decision {
	d := &decision{
		origin: origin{at: s.At, attributes: sourceOf(s.Attributes)},
		full:   s.Attributes.Get(`\full_case`).True(),
	}
	selector := t.simplify(s.Signal)
	cover := newCoverage(t.Job, t.nets, selector)
	for i := 0; i < len(s.Cases) && d.otherwise == nil; i++ {
		c := choice{body: &s.Cases[i]}
		always := len(c.body.Patterns) == 0
		for _, pattern := range c.body.Patterns {
			t.Spend(len(pattern))
			if test, possible := narrow(selector, t.simplify(pattern)); possible && cover.add(test) {
				c.tests = append(c.tests, test)
				always = always || len(test.selector) == 0
			}
		}
		cover.endCase()
		if always || cover.complete() {
			d.otherwise = c.body
		} else if len(c.tests) > 0 {
			d.choices = append(d.choices, c)
		}
	}
	d.parallel = cover.disjoint || s.Attributes.Get(`\parallel_case`).True()
	return d
}

// sourceOf keeps the one attribute of a switch that means something on a multiplexer.
func sourceOf(attributes netlist.Properties) netlist.Properties {
	if i := slices.IndexFunc(attributes, func(p netlist.Property) bool { return p.Name == `\src` }); i >= 0 {
		return attributes[i : i+1 : i+1]
	}
	return nil
}

// narrow returns the bits that have to be compared at run time. It is not possible if two constants differ.
func narrow(selector, pattern signal) (t test, possible bool) {
	for i, p := range pattern {
		s := selector[i]
		alwaysEqual := p == s && (isKnown(p) || !p.IsConstant())
		if p == netlist.DontCare || alwaysEqual {
			continue
		}
		if isKnown(p) && isKnown(s) {
			return t, false
		}
		t.selector = append(t.selector, s)
		t.pattern = append(t.pattern, p)
	}
	return t, true
}

// match returns a bit that is 1 when one of a choice's tests passes. It makes the cells for that once.
func (l *lowerer) match(c *choice) bit {
	if c.match == nil {
		var passes signal
		for _, t := range c.tests {
			passes = append(passes, l.equal(t.selector, t.pattern))
		}
		c.match = signal{l.anyOf(passes)}
	}
	return c.match[0]
}
