// Package opt improves a function in SSA form. It has these passes:
//
//	prune     params.go                removes block parameters that always get one value
//	promote   promote.go, rename.go    turns stack slots into values
//	simplify  simplify.go and others   folds constants, applies identities, and shares equal values
//	dead      dead.go                  removes what nothing needs
//	flow      flow.go                  joins blocks, and turns short branches into ternaries
//	thread    thread.go                leads edges past branches whose outcome they decide
//	inline    inline.go, plan.go       replaces calls with the bodies of small functions
//	unroll    unroll.go                writes out short loops with a constant number of rounds
//	widen     widen.go                 gives narrow counters 64 bits
//	rotate    loops.go                 moves a loop's test to its bottom
//	forward   forward.go               replaces loads by values that are known to be in memory
//	hoist     hoist.go                 moves invariant code out of loops
//	reduce    reduce.go                replaces multiples of counters by sums
//	carry     carry.go                 keeps in a register what a loop keeps loading and storing
//	hints     hints.go                 removes the ptralias operations, once they have been used
//
// Each pass takes time in proportion to the function's length. Where an algorithm could take longer on
// an unusual function, it has a bound, and past that it does less, never anything wrong.
package opt

import "github.com/frontd/frontd/frontends/ir/internal/ssa"

// An Optimizer works on the function in an editor. Each pass expects the blocks in order, with their Preds, and leaves them so.
// It keeps its tables from one function to the next, so as not to allocate.
type Optimizer struct {
	*ssa.Editor
	// AfterPass, if set, is called with each pass's name. Tests check the function there.
	AfterPass func(pass string)

	pruner     pruner
	promoter   promoter
	simplifier simplifier
	duplicator duplicator
	aliases    aliasAnalysis
	forwarder  forwarder
	hoister    hoister
	reducer    reducer
	carrier    carrier

	uses       []int32     // for dead, by value
	work       []ssa.Value // for dead
	predCounts []int32     // for flow, by block
	sites      []callSite  // for inline, by block
	copies     []ssa.Value // for inline and unroll, by value: its copy
	shares     []float32   // for estimateFrequencies, by block
	exitCounts []int32     // likewise, by header
}

// New returns an optimizer for an editor.
func New(e *ssa.Editor) *Optimizer {
	o := &Optimizer{Editor: e}
	o.pruner.Editor = e
	o.promoter.Editor = e
	o.simplifier.Editor = e
	o.duplicator.Editor = e
	o.aliases.Editor = e
	o.forwarder.aliasAnalysis = &o.aliases
	o.hoister.aliasAnalysis = &o.aliases
	o.reducer.hoister = &o.hoister
	o.carrier.hoister = &o.hoister
	return o
}

func (o *Optimizer) afterPass(pass string) {
	if o.AfterPass != nil {
		o.AfterPass(pass)
	}
}

// Prepare is the first step for a function that has just been verified. It looks at no other function.
func (o *Optimizer) Prepare() {
	hasHints := o.findHints()
	o.Clean()
	if hasHints {
		o.Finish()
		o.dropHints()
		o.afterPass("hints")
		o.Clean()
	}
}

// Inline is the second step. It puts the bodies of other functions in the place of calls.
func (o *Optimizer) Inline(plan *Plan) {
	changed := o.inline(plan)
	o.afterPass("inline")
	if changed {
		o.promoter.done = len(o.Slots) == 0
		o.settle()
	}
}

// Finish is the last step, after which the function is not inlined any more.
func (o *Optimizer) Finish() {
	changed := o.thread()
	o.findLoops()
	if o.unrollLoops() {
		o.afterPass("unroll")
		o.promoter.done = len(o.Slots) == 0
		o.settle()
		o.findLoops()
	}
	changed = o.reshapeLoops() || changed
	changed = o.improveMemoryAndLoops() || changed
	if changed {
		o.simplify()
		o.tidy()
	}
	o.Estimate()
}

// Estimate leaves the function as the code generator wants it: with each loop's blocks together, and each block's Depth and Frequency set.
func (o *Optimizer) Estimate() {
	o.OrderLoops()
	o.estimateFrequencies()
}

// Clean runs the passes that look at no other function and move no code.
func (o *Optimizer) Clean() {
	o.pruner.run()
	o.afterPass("prune")
	o.promoter.done = len(o.Slots) == 0
	o.promote()
	o.settle()
}

// maxRounds bounds how often the passes feed each other.
const maxRounds = 6

// settle simplifies the function, and does so again while that uncovers slots to promote. Further rounds gain little, and would take
// half of the optimiser's time. So only a small function gets them, since its exact size decides whether it is inlined.
func (o *Optimizer) settle() {
	for range maxRounds {
		o.simplify()
		changed := o.tidy()
		isSmall := o.Length() <= 2*maxCost
		if isSmall {
			changed = o.thread() || changed
		}
		if promoted := o.promote(); !promoted && (!isSmall || !changed) {
			break
		}
	}
}

func (o *Optimizer) simplify() {
	o.simplifier.run()
	o.afterPass("simplify")
}

func (o *Optimizer) promote() bool {
	promoted := o.promoter.run()
	o.afterPass("promote")
	return promoted
}

// promoteNewSlots promotes the slots that a pass has added to the function, which had so many before.
func (o *Optimizer) promoteNewSlots(before int) {
	if len(o.Slots) > before {
		o.promoter.done = false
		o.promote()
	}
}

// tidy removes what other passes have left behind, and reports whether that may have given them more to do.
func (o *Optimizer) tidy() bool {
	foundLeaf := o.pruner.run()
	o.afterPass("prune")
	o.removeDead()
	o.afterPass("dead")
	removedCondition := o.simplifyFlow()
	o.afterPass("flow")
	return foundLeaf || removedCondition
}

// thread threads jumps until no more can be, and reports whether there were any.
func (o *Optimizer) thread() (changed bool) {
	for range maxRounds {
		slots := len(o.Slots)
		if !o.threadJumps() {
			break
		}
		o.afterPass("thread")
		o.promoteNewSlots(slots)
		o.tidy()
		changed = true
	}
	return changed
}

// reshapeLoops expects findLoops to have run. It reports whether it changed any.
func (o *Optimizer) reshapeLoops() bool {
	widened := o.widenCounters()
	o.afterPass("widen")
	slots := len(o.Slots)
	if !o.rotateLoops() {
		return widened
	}
	o.afterPass("rotate")
	o.promoteNewSlots(slots)
	o.tidy()
	o.findLoops()
	return true
}

// improveMemoryAndLoops runs the passes that need alias analysis. It expects findLoops to have run, and reports whether the function needs simplifying.
func (o *Optimizer) improveMemoryAndLoops() bool {
	o.aliases.run()
	changed := o.forwarder.run()
	o.afterPass("forward")
	if len(o.Loops) == 0 {
		return changed
	}
	o.FindDominators()
	o.estimateFrequencies()
	o.hoister.run()
	o.afterPass("hoist")
	changed = o.reducer.run() || changed
	o.afterPass("reduce")
	slots := len(o.Slots)
	o.carrier.run()
	o.afterPass("carry")
	o.promoteNewSlots(slots)
	return changed || len(o.Slots) > slots
}

// ResolveCallees finds the symbols that reach calls through block arguments and slots, and removes no call.
func (o *Optimizer) ResolveCallees() {
	o.dropHints()
	o.pruner.run()
	o.promoter.done = false
	o.promote()
	o.pruner.run()
	for i := range o.Blocks {
		for _, v := range o.Blocks[i].Code {
			o.ResolveAll(o.Operands(v))
		}
	}
}
