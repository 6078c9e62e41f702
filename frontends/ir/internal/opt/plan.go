package opt

// Functions are inlined from the bottom of the call graph up, so that a callee is measured with its own calls inlined.
//
// A candidate is a function that may be worth inlining somewhere. Each belongs to a wave, which is later than those of
// the candidates that it mentions. The functions of one wave read only the bodies of earlier ones. So they can be worked on
// at the same time, and the result does not depend on the order. In a cycle of calls, one is simply not inlined.

import (
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A Plan is the order in which a module's functions have their calls inlined.
type Plan struct {
	// Waves has the candidates, and Others the rest, which come last.
	Waves  [][]ssa.SymbolID
	Others []ssa.SymbolID

	module    *ssa.Module
	functions []plannedFunction // by symbol
}

type plannedFunction struct {
	mentions  int32 // how often the module uses its address, to call it or otherwise
	wave      uint8 // from 1; 0 if it is no candidate
	isVisited bool
}

// maxWaves bounds through how many levels of calls code is copied.
const maxWaves = 12

// NewPlan returns the plan for a module whose functions have been through Prepare.
func NewPlan(m *ssa.Module) *Plan {
	p := &Plan{module: m, functions: make([]plannedFunction, len(m.Symbols))}
	for _, id := range m.Functions {
		p.countMentions(m.Symbols[id].Body)
	}
	for _, id := range m.Functions {
		p.visit(id, 0)
	}
	return p
}

func (p *Plan) countMentions(f *ssa.Func) {
	count := func(values []ssa.Value) {
		for _, v := range values {
			if in := &f.Insts[v]; in.Op == op.Symbol && int(in.Symbol()) < len(p.functions) {
				p.functions[in.Symbol()].mentions++
			}
		}
	}
	count(f.Lists)
	for i := range f.Blocks {
		count(f.Blocks[i].Edges[0].Args)
		count(f.Blocks[i].Edges[1].Args)
	}
	for v := range f.Insts {
		if in := &f.Insts[v]; in.Op == op.Store || in.Op == op.Ternary {
			count(in.Args[1:])
		}
	}
}

// mentionedBy yields the module's functions whose addresses a saved function has.
func mentionedBy(m *ssa.Module, f *ssa.Func) iter.Seq[ssa.SymbolID] {
	return func(yield func(ssa.SymbolID) bool) {
		for v := range f.Insts {
			if in := &f.Insts[v]; in.Op == op.Symbol && m.Function(in.Symbol()) != nil && !yield(in.Symbol()) {
				return
			}
		}
	}
}

// visit puts a function in its wave, after those that it mentions. Depth is that of the search.
func (p *Plan) visit(id ssa.SymbolID, depth int) {
	const maxDepth = 1000 // past it, a function waits for its own turn, and that call is not inlined
	if p.functions[id].isVisited || depth == maxDepth {
		return
	}
	p.functions[id].isVisited = true
	body := p.module.Symbols[id].Body
	wave := uint8(1)
	isRecursive := false
	for other := range mentionedBy(p.module, body) {
		p.visit(other, depth+1)
		wave = max(wave, p.functions[other].wave+1)
		isRecursive = isRecursive || other == id
	}
	if isRecursive || wave > maxWaves || !p.mayBeInlined(id) {
		p.Others = append(p.Others, id)
		return
	}
	p.functions[id].wave = wave
	if int(wave) > len(p.Waves) {
		p.Waves = append(p.Waves, nil)
	}
	p.Waves[wave-1] = append(p.Waves[wave-1], id)
}

// hasOneUse reports whether a function is not needed once its only call is inlined.
func (p *Plan) hasOneUse(id ssa.SymbolID) bool {
	return p.module.IsLocal(id) && p.functions[id].mentions == 1
}

func (p *Plan) mayBeInlined(id ssa.SymbolID) bool {
	s := &p.module.Symbols[id]
	if p.functions[id].mentions == 0 || !canBeCopied(s) {
		return false
	}
	if p.hasOneUse(id) {
		return s.Body.Length() <= maxMovedLength
	}
	return isWithin(s.Body, maxCost)
}

// isReady reports whether a callee is a candidate whose wave is over when a caller has its turn.
func (p *Plan) isReady(callee, caller ssa.SymbolID) bool {
	first, second := p.functions[callee].wave, p.functions[caller].wave
	return first != 0 && (second == 0 || first < second)
}

// HasCandidates reports whether a function mentions any that it might inline.
func (p *Plan) HasCandidates(f *ssa.Func) bool {
	for id := range mentionedBy(p.module, f) {
		if p.isReady(id, f.Symbol) {
			return true
		}
	}
	return false
}

// MarkUnused marks the candidates that are local and that no remaining function mentions, and returns the other candidates.
func (p *Plan) MarkUnused() (used []ssa.SymbolID) {
	m := p.module
	hasAssembly := m.HasAssembly() // which may name any function
	work := slices.Clone(p.Others)
	for _, id := range slices.Concat(p.Waves...) {
		if s := &m.Symbols[id]; s.Local && s.Name != ssa.Initializer && !hasAssembly {
			s.Unused = true
		} else {
			used = append(used, id)
			work = append(work, id)
		}
	}
	for i := 0; i < len(work); i++ {
		for id := range mentionedBy(m, m.Symbols[work[i]].Body) {
			if m.Symbols[id].Unused {
				m.Symbols[id].Unused = false
				used = append(used, id)
				work = append(work, id)
			}
		}
	}
	return used
}
