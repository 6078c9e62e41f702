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
	origin []ssa.Value // what a parameter is supposed to be; itself once it is kept
}

// maxSuppositions bounds the rounds. Each settles one more level of nested loops.
const maxSuppositions = 12

func (p *pruner) run() (changed bool) {
	p.origin = ssa.Zeroed(p.origin, len(p.Insts))
	for round := 0; ; round++ {
		loops := p.forward()
		if round > maxSuppositions || !loops || !p.backward(round == maxSuppositions) {
			break
		}
	}
	for b := 1; b < len(p.Blocks); b++ {
		for _, param := range p.Blocks[b].Params {
			if p.origin[param] != param {
				p.Replace(param, p.origin[param])
				changed = true
			}
		}
		dropParams(p.Editor, ssa.BlockID(b), func(param ssa.Value) bool { return p.Insts[param].Op == op.Mov })
	}
	return changed
}

func (p *pruner) originOf(v ssa.Value) ssa.Value {
	if v = p.Resolve(v); p.origin[v] != 0 {
		return p.origin[v]
	}
	return v
}

// forward follows the edges that lead forward, and reports whether any other has arguments.
func (p *pruner) forward() (loops bool) {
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
				switch param := params[i]; {
				case p.origin[param] == param:
				case n == 0:
					p.origin[param] = p.originOf(arg)
				case p.origin[param] != p.originOf(arg):
					p.origin[param] = param
				}
			}
		}
	}
	return loops
}

// backward checks the other edges against one state of the suppositions, and reports whether any failed.
func (p *pruner) backward(giveUp bool) bool {
	failed := p.Pending[:0]
	for b := range p.Blocks {
		for _, edge := range p.Blocks[b].Successors() {
			if int(edge.To) > b {
				continue
			}
			for i, param := range p.Blocks[edge.To].Params {
				if p.origin[param] != param && (giveUp || p.origin[param] != p.originOf(edge.Args[i])) {
					failed = append(failed, param)
				}
			}
		}
	}
	for _, param := range failed {
		p.origin[param] = param
	}
	p.Pending = failed[:0]
	return len(failed) > 0
}

// dropParams removes some of a block's parameters with their arguments.
func dropParams(e *ssa.Editor, b ssa.BlockID, drop func(ssa.Value) bool) {
	params, first := e.Blocks[b].Params, 0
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
