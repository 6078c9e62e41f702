package opt

// This pass removes the block parameters that always get the same value. The text is full of them, since a
// name reaches another block only as an argument. Here n is such a parameter, and can be replaced by a:
//
//	b0(a):     goto b1(0, a)
//	b1(i, n):  j = add i 1; ...; goto b1(j, n)
//
// Asking whether all arguments are equal would not find that, since they are a and n. So the pass is optimistic.
// It assumes that each parameter equals what its first edge passes: i is 0, and n is a. Then it checks the other edges
// under these assumptions, and keeps each parameter for which one disagrees, here i. That may disprove other
// assumptions, so it repeats until all that remain hold.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A pruner holds the tables of the pass.
type pruner struct {
	*ssa.Editor
	assumed []ssa.Value // by parameter: the value that it is assumed to equal, or itself once it must be kept
	failed  []ssa.Value
}

// maxPruneRounds bounds the rounds, each of which settles one more level of nested loops.
// The last one keeps every parameter that a back edge leads to.
const maxPruneRounds = 12

// run reports whether it replaced a parameter by a leaf, which gives the simplifier more to do.
func (p *pruner) run() (foundLeaf bool) {
	p.assumed = ssa.Zeroed(p.assumed, len(p.Insts))
	hasLoops := p.assumeFromForwardEdges()
	for round := 0; hasLoops && round <= maxPruneRounds; round++ {
		if !p.checkBackEdges(round == maxPruneRounds) {
			break
		}
		p.assumeFromForwardEdges()
	}
	isReplaced := func(param ssa.Value) bool { return p.Insts[param].Op == op.Mov }
	for b := ssa.BlockID(1); int(b) < len(p.Blocks); b++ {
		for _, param := range p.Blocks[b].Params {
			if !p.isKept(param) {
				p.Replace(param, p.assumed[param])
				foundLeaf = foundLeaf || p.Insts[p.assumed[param]].Op.IsLeaf()
			}
		}
		dropParams(p.Editor, b, isReplaced)
	}
	return foundLeaf
}

func (p *pruner) isKept(param ssa.Value) bool { return p.assumed[param] == param }

func (p *pruner) assumedValue(v ssa.Value) ssa.Value {
	v = p.Resolve(v)
	if p.assumed[v] != 0 {
		return p.assumed[v]
	}
	return v
}

// assumeFromForwardEdges makes the assumptions, and checks them against the edges that lead forward.
// It reports whether a back edge has arguments.
func (p *pruner) assumeFromForwardEdges() (hasLoops bool) {
	for b := ssa.BlockID(1); int(b) < len(p.Blocks); b++ {
		params := p.Blocks[b].Params
		if len(params) == 0 {
			continue
		}
		for n, pred := range p.Preds(b) {
			if pred.From >= b {
				hasLoops = true
				break
			}
			for i, arg := range p.Incoming(pred).Args {
				param := params[i]
				if p.isKept(param) {
					continue
				}
				if n == 0 {
					p.assumed[param] = p.assumedValue(arg)
				} else if p.assumed[param] != p.assumedValue(arg) {
					p.assumed[param] = param
				}
			}
		}
	}
	return hasLoops
}

// checkBackEdges keeps the parameters for which a back edge disagrees, or all that one leads to. It reports whether there were any.
func (p *pruner) checkBackEdges(keepAll bool) bool {
	// The assumptions must not change until all edges have been checked against them.
	p.failed = p.failed[:0]
	for b := range ssa.BlockID(len(p.Blocks)) {
		for _, edge := range p.Blocks[b].Successors() {
			if edge.To > b {
				continue
			}
			for i, param := range p.Blocks[edge.To].Params {
				if !p.isKept(param) && (keepAll || p.assumed[param] != p.assumedValue(edge.Args[i])) {
					p.failed = append(p.failed, param)
				}
			}
		}
	}
	for _, param := range p.failed {
		p.assumed[param] = param
	}
	return len(p.failed) > 0
}

// dropParams removes some of a block's parameters with their arguments.
func dropParams(e *ssa.Editor, b ssa.BlockID, drop func(ssa.Value) bool) {
	params := e.Blocks[b].Params
	first := 0
	for first < len(params) && !drop(params[first]) {
		first++
	}
	if first == len(params) {
		return
	}
	filter := func(values []ssa.Value) []ssa.Value {
		kept := values[:first]
		for i := first + 1; i < len(params); i++ {
			if !drop(params[i]) {
				kept = append(kept, values[i])
			}
		}
		return kept
	}
	for _, pred := range e.Preds(b) {
		edge := e.Incoming(pred)
		edge.Args = filter(edge.Args)
	}
	e.Blocks[b].Params = filter(params)
}
