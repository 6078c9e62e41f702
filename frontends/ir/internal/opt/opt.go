// Package opt improves a function. Each pass takes time in proportion to the function's length.
package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// An Optimizer works on the function in an editor, whose blocks it finds and leaves in order.
type Optimizer struct {
	*ssa.Editor
	// AfterPass, if set, is called with each pass's name.
	AfterPass func(pass string)

	pruner     pruner
	promoter   promoter
	simplifier simplifier
	hoister    hoister
	live       []bool      // by value
	predCounts []int32     // by block
	values     []ssa.Value // a work list, or a map from another function's values
}

// New returns an optimizer for an editor.
func New(e *ssa.Editor) *Optimizer {
	o := &Optimizer{Editor: e}
	o.pruner.Editor = e
	o.promoter.Editor = e
	o.simplifier.Editor = e
	o.hoister.Editor = e
	return o
}

// afterPass takes what a pass reported: whether it has given other passes more to do.
func (o *Optimizer) afterPass(pass string, changed bool) bool {
	if o.AfterPass != nil {
		o.AfterPass(pass)
	}
	return changed
}

// maxRounds bounds how often the passes feed each other. Most functions need one round or two.
const maxRounds = 6

// Clean runs the passes that look at no other function and move no code.
func (o *Optimizer) Clean() {
	o.afterPass("prune", o.pruner.run())
	o.promoter.done = len(o.Slots) == 0
	o.afterPass("promote", o.promoter.run())
	for round, again := 0, true; again && round < maxRounds; round++ {
		o.afterPass("simplify", o.simplifier.run())
		again = o.afterPass("prune", o.pruner.run())
		o.afterPass("dead", o.removeDead())
		again = o.afterPass("flow", o.simplifyFlow()) || again
		again = o.afterPass("promote", o.promoter.run()) || again
	}
}

// ResolveCallees finds the symbols that reach calls through block arguments and slots, and removes no call.
func (o *Optimizer) ResolveCallees() {
	o.pruner.run()
	o.promoter.done = false
	o.promoter.run()
	o.pruner.run()
	for i := range o.Blocks {
		for _, v := range o.Blocks[i].Code {
			o.ResolveAll(o.Operands(v))
		}
	}
}

// Inline puts the bodies of small functions in the place of calls, and reports whether there were any.
func (o *Optimizer) Inline() bool { return o.afterPass("inline", o.inline()) }

// Hoist moves invariant code out of loops, and orders the blocks so that each loop's are together.
func (o *Optimizer) Hoist() { o.afterPass("hoist", o.hoister.run()) }
