package opt

// The ptralias operations give back an operand, with a hint about where it may point. After
//
//	q = ptralias_disjoint_left p r
//
// nothing that is reached through q is also reached through r. The verifier brings ptralias_disjoint_right into that form.
// The other hints let a pointer alias more than it seems to, so the analysis takes their results to point anywhere.
//
// A promise is about one run of the function that makes it: its caller may well reach the same memory through p before
// and through r afterwards. So the passes that read hints run on the function alone, and dropHints runs before it is inlined.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// maxPromises is how many hints in a row are followed.
const maxPromises = 8

// isPromisedApart reports whether a hint among those that made one origin keeps it apart from another.
func (a *aliasAnalysis) isPromisedApart(origin, other ssa.Value) bool {
	for range maxPromises {
		hint := &a.Insts[origin]
		if hint.Op != op.PtrDisjointLeft {
			break
		}
		if a.isMadeFrom(other, a.Resolve(hint.Args[1]), origin) {
			return true
		}
		origin = a.originOf(hint.Args[0])
	}
	return false
}

// isMadeFrom reports whether an origin is a pointer, or is made from it by promises other than the given one.
func (a *aliasAnalysis) isMadeFrom(origin, pointer, except ssa.Value) bool {
	for range maxPromises {
		if origin == pointer {
			return true
		}
		hint := &a.Insts[origin]
		if hint.Op != op.PtrDisjointLeft || origin == except {
			break
		}
		origin = a.originOf(hint.Args[0])
	}
	return false
}

// findHints reports whether the function has any hints, and sets LoosePointers if one is not a promise.
func (o *Optimizer) findHints() (found bool) {
	for v := range o.Insts {
		if code := o.Insts[v].Op; code.Rule() == op.Provenance {
			found = true
			o.LoosePointers = o.LoosePointers || code != op.PtrDisjointLeft
		}
	}
	return found
}

// dropHints replaces each hint by the pointer that it gives back.
func (o *Optimizer) dropHints() {
	for id := range o.Blocks {
		b := &o.Blocks[id]
		kept := b.Code[:0]
		for _, v := range b.Code {
			if in := &o.Insts[v]; in.Op.Rule() == op.Provenance {
				o.Replace(v, o.Resolve(in.Args[0]))
			} else {
				kept = append(kept, v)
			}
		}
		b.Code = kept
	}
}
