package opt

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A pruner removes the parameters that always get one value. The text is full of them, since
// a name reaches another block only as an argument.
//
// It supposes that each parameter is what its first edge gives it, and keeps
// those for which another edge disagrees, until none does.
type pruner struct {
	*ssa.Editor
	assumed []ssa.Value // what a parameter is supposed to be; itself once it is kept
}

// maxPruneRounds bounds the rounds. Each settles one more level of nested loops.
const maxPruneRounds = 12

func (p *pruner) run() (changed bool) {
	p.assumed = ssa.Zeroed(p.assumed, len(p.Insts))
	for round := 0; ; round++ {
		loops := p.assumeFromForwardEdges()
		if round > maxPruneRounds || !loops || !p.checkBackEdges(round == maxPruneRounds) {
			break
		}
	}
	for b := 1; b < len(p.Blocks); b++ {
		for _, param := range p.Blocks[b].Params {
			if p.assumed[param] != param {
				p.Replace(param, p.assumed[param])
				changed = true
			}
		}
		dropParams(p.Editor, ssa.BlockID(b), func(param ssa.Value) bool { return p.Insts[param].Op == op.Mov })
	}
	return changed
}

func (p *pruner) assumedValue(v ssa.Value) ssa.Value {
	v = p.Resolve(v)
	if p.assumed[v] != 0 {
		return p.assumed[v]
	}
	return v
}

// assumeFromForwardEdges follows the edges that lead forward, and reports whether any other has arguments.
func (p *pruner) assumeFromForwardEdges() (loops bool) {
	for b := ssa.BlockID(1); int(b) < len(p.Blocks); b++ {
		params := p.Blocks[b].Params
		if len(params) == 0 {
			continue
		}
		for n, pred := range p.Preds(b) {
			if pred.From >= b {
				loops = true
				break
			}
			for i, arg := range p.Incoming(pred).Args {
				param := params[i]
				switch {
				case p.assumed[param] == param:
				case n == 0:
					p.assumed[param] = p.assumedValue(arg)
				case p.assumed[param] != p.assumedValue(arg):
					p.assumed[param] = param
				}
			}
		}
	}
	return loops
}

// checkBackEdges checks the other edges against one state of the suppositions, and reports whether any failed.
func (p *pruner) checkBackEdges(giveUp bool) bool {
	failed := p.Pending[:0]
	for b := range p.Blocks {
		for _, edge := range p.Blocks[b].Successors() {
			if int(edge.To) > b {
				continue
			}
			for i, param := range p.Blocks[edge.To].Params {
				if p.assumed[param] != param && (giveUp || p.assumed[param] != p.assumedValue(edge.Args[i])) {
					failed = append(failed, param)
				}
			}
		}
	}
	for _, param := range failed {
		p.assumed[param] = param
	}
	p.Pending = failed[:0]
	return len(failed) > 0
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
