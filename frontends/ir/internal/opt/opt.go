// Package opt improves a function in SSA form. It has these passes:
//
//	prune     params.go                removes block parameters that always get one value
//	promote   promote.go, rename.go    turns stack slots into values
//	simplify  simplify.go and others   folds constants, applies identities, and shares equal values
//	dead      dead.go                  removes what nothing needs
//	flow      flow.go                  joins blocks, and turns short branches into ternaries
//	thread    thread.go                leads edges past branches whose outcome they decide
//	inline    inline.go, plan.go       replaces calls with the bodies of small functions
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
	copies     []ssa.Value // for inline, by the callee's value: its copy here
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

// maxRounds bounds how often the passes feed each other. Most functions need one round or two.
const maxRounds = 6

// Prepare is the first step for a function that has just been verified. It looks at no other function.
func (o *Optimizer) Prepare() {
	hasHints := o.findHints()
	o.Clean()
	if hasHints {
		o.improveLoopsAndMemory()
		o.dropHints()
		o.afterPass("hints")
		o.Clean()
	}
}

// Inline is the second step. It puts the bodies of other functions in the place of calls, and reports whether there were any.
func (o *Optimizer) Inline(plan *Plan) bool {
	changed := o.inline(plan)
	o.afterPass("inline")
	if changed {
		o.Clean()
	}
	return changed
}

// Finish is the last step, after which the function is not inlined any more.
func (o *Optimizer) Finish() {
	o.improveLoopsAndMemory()
	o.Hoist()
}

// Hoist leaves the function as the code generator wants it: with each loop's blocks together, and each block's Depth and Frequency set.
func (o *Optimizer) Hoist() {
	o.OrderLoops()
	o.estimateFrequencies()
}

// Clean runs the passes that look at no other function and move no code.
func (o *Optimizer) Clean() {
	o.pruner.run()
	o.afterPass("prune")
	o.promote()
	o.settle()
}

func (o *Optimizer) promote() {
	o.promoter.done = len(o.Slots) == 0
	o.promoter.run()
	o.afterPass("promote")
}

// settle runs rounds until there is nothing more to do.
func (o *Optimizer) settle() {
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
	slots := len(o.Slots)
	threaded := o.threadJumps()
	o.afterPass("thread")
	o.promoter.done = o.promoter.done && len(o.Slots) == slots
	promoted := o.promoter.run()
	o.afterPass("promote")
	return pruned || removedCondition || threaded || promoted
}

func (o *Optimizer) improveLoopsAndMemory() {
	o.promoter.done = true
	if o.findLoops() {
		widened := o.widenCounters()
		o.afterPass("widen")
		rotated := o.rotateLoops()
		o.afterPass("rotate")
		if rotated {
			o.promote()
		}
		if widened || rotated {
			o.settle()
		}
	}
	hasLoops := o.findLoops()
	o.aliases.run()
	changed := o.forwarder.run()
	o.afterPass("forward")
	if hasLoops {
		o.FindDominators()
		o.estimateFrequencies()
		o.hoister.run()
		o.afterPass("hoist")
		changed = o.reducer.run() || changed
		o.afterPass("reduce")
		carried := o.carrier.run()
		o.afterPass("carry")
		if carried {
			o.promote()
			changed = true
		}
	}
	if changed {
		o.settle()
	}
}

// ResolveCallees finds the symbols that reach calls through block arguments and slots, and removes no call.
func (o *Optimizer) ResolveCallees() {
	o.dropHints()
	o.pruner.run()
	o.promote()
	o.pruner.run()
	for i := range o.Blocks {
		for _, v := range o.Blocks[i].Code {
			o.ResolveAll(o.Operands(v))
		}
	}
}
