// Package opt improves a function in SSA form. It has these passes:
//
//	prune     params.go                 removes block parameters that always get one value
//	promote   promote.go, rename.go     turns stack slots into values
//	simplify  simplify.go, rewrite.go   folds constants, applies identities, and shares equal values
//	dead      dead.go                   removes what nothing needs
//	flow      flow.go                   joins blocks, and turns short branches into ternaries
//	inline    inline.go                 replaces calls with the bodies of small functions
//	hoist     loops.go                  moves invariant code out of loops
//
// Each pass takes time in proportion to the function's length. Where an algorithm could take longer on
// an unusual function, it has a bound, and past that it does less, never anything wrong.
package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// An Optimizer works on the function in an editor. Each pass expects the blocks in order, with their Preds, and leaves them so.
// It keeps its tables from one function to the next, so as not to allocate.
type Optimizer struct {
	*ssa.Editor
	// AfterPass, if set, is called with each pass's name. Tests check the function there.
	AfterPass func(pass string)

	pruner     pruner
	promoter   promoter
	simplifier simplifier
	hoister    hoister

	live        []bool      // for dead, by value
	work        []ssa.Value // for dead
	predCounts  []int32     // for flow, by block
	inlineDepth []int32     // for inline, by block: through how many calls it came here
	copies      []ssa.Value // for inline, by the callee's value: its copy here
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
func (o *Optimizer) afterPass(pass string) {
	if o.AfterPass != nil {
		o.AfterPass(pass)
	}
}

// maxRounds bounds how often the passes feed each other. Most functions need one round or two.
const maxRounds = 6

// Clean runs the passes that look at no other function and move no code.
func (o *Optimizer) Clean() {
	o.pruner.run()
	o.afterPass("prune")
	o.promoter.done = len(o.Slots) == 0
	o.promoter.run()
	o.afterPass("promote")
	for range maxRounds {
		if !o.round() {
			break
		}
	}
}

// round runs each of Clean's passes, and reports whether the later ones may have left more to do for the earlier ones.
func (o *Optimizer) round() bool {
	o.simplifier.run()
	o.afterPass("simplify")
	pruned := o.pruner.run()
	o.afterPass("prune")
	o.removeDead()
	o.afterPass("dead")
	removedCondition := o.simplifyFlow()
	o.afterPass("flow")
	promoted := o.promoter.run()
	o.afterPass("promote")
	return pruned || removedCondition || promoted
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
func (o *Optimizer) Inline() bool {
	changed := o.inline()
	o.afterPass("inline")
	return changed
}

// Hoist moves invariant code out of loops, and orders the blocks so that each loop's are together.
func (o *Optimizer) Hoist() {
	o.hoister.run()
	o.afterPass("hoist")
}
