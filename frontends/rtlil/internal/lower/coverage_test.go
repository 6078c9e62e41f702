package lower

import (
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// For a selector of four bits, a coverage must agree with a table of all the values.
func TestCoverageAgreesWithEnumeration(t *testing.T) {
	selector := signal{6, 7, 8, 9}
	digits := signal{netlist.Zero, netlist.One, netlist.DontCare}
	r := rand.New(rand.NewPCG(1, 2))
	job := netlist.NewJob(t.Context(), nil, &source.Limits{}, &atomic.Int64{})
	for range 500 {
		cover := newCoverage(job, nil, selector)
		taken := map[int]bool{}
		disjoint := true
		var patterns []signal
		for len(taken) < 1<<len(selector) {
			var pattern signal
			for range selector {
				pattern = append(pattern, digits[r.IntN(len(digits))])
			}
			patterns = append(patterns, pattern)

			before := len(taken)
			values := valuesOf(pattern)
			for _, value := range values {
				taken[value] = true
			}
			added := len(taken) - before
			if added > 0 && added < len(values) { // a case that adds nothing is dropped, and so overlaps nothing
				disjoint = false
			}

			test, _ := narrow(selector, pattern)
			isNew := cover.add(test)
			cover.endCase()
			if isNew != (added > 0) || cover.disjoint != disjoint || cover.complete() != (len(taken) == 1<<len(selector)) {
				t.Fatalf("after %v: new %t, disjoint %t, complete %t", patterns, isNew, cover.disjoint, cover.complete())
			}
		}
	}
}

func valuesOf(pattern signal) (values []int) {
	for value := range 1 << len(pattern) {
		matches := true
		for i, p := range pattern {
			matches = matches && (p == netlist.DontCare || p == bit(value>>i&1))
		}
		if matches {
			values = append(values, value)
		}
	}
	return values
}
