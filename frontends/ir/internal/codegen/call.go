package codegen

// This file has the steps of calls and returns that are the same in every convention. The back end says where
// each argument and result goes. Package lower has left only scalars, and aggregates that are copied onto the stack.

import (
	"iter"

	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A Place is where an argument goes: in a register or, if that is Nowhere, at an offset among the arguments on the stack.
type Place struct {
	Register regalloc.Location
	Offset   int32
}

// PlacesOf returns the places of a call's arguments, which last until it is asked again, and the bytes that they take on the stack.
func (g *Generator) PlacesOf(call ssa.Value) ([]Place, int64) {
	s := &g.callee
	s.Result = g.Type(call)
	s.Params = s.Params[:0]
	for _, arg := range g.Operands(call)[1:] {
		s.Params = append(s.Params, g.Type(arg))
	}
	g.argumentPlaces = ssa.Zeroed(g.argumentPlaces, len(s.Params))
	stack := g.backend.PlaceArguments(g.argumentPlaces, s, g.Insts[call].Flags)
	return g.argumentPlaces, stack
}

// moveParams moves the parameters to their locations: first from registers, which frees those, and then from the stack.
func (g *Generator) moveParams() {
	params := g.Blocks[0].Params
	for i, place := range g.paramPlaces {
		if place.Register != regalloc.Nowhere && g.Info[params[i]].Needed {
			g.moves.add(g.Allocator.Location(params[i]), place.Register)
		}
	}
	g.EmitMoves(g.backend.Temporaries())
	for i, place := range g.paramPlaces {
		if place.Register == regalloc.Nowhere && g.Info[params[i]].Needed {
			g.backend.LoadParam(params[i], g.Signature.Params[i], place.Offset)
		}
	}
}

// returnRegister returns the register for the ith of a Return's results.
func (g *Generator) returnRegister(results []ssa.Value, i int) regalloc.Location {
	g.resultTypes = g.resultTypes[:0]
	for _, v := range results {
		g.resultTypes = append(g.resultTypes, g.Type(v))
	}
	return g.backend.ResultRegister(g.resultTypes, i)
}

func (g *Generator) emitReturn(results []ssa.Value) {
	for i, v := range results {
		g.AddMove(g.returnRegister(results, i), v)
	}
	g.EmitMoves(g.backend.Temporaries())
	g.backend.Epilogue(results)
}

// SaveRegisters stores registers in the frame, before a call.
func (g *Generator) SaveRegisters(registers regalloc.Mask) {
	for r := range registers.All {
		g.backend.Move(g.savedAt(r), r)
	}
}

// RestoreRegisters loads them again.
func (g *Generator) RestoreRegisters(registers regalloc.Mask) {
	for r := range registers.All {
		g.backend.Move(r, g.savedAt(r))
	}
}

// TakeResults moves the results of a call or of machine code to their locations.
func (g *Generator) TakeResults(v ssa.Value, temporaries Temporaries) {
	for result, r := range g.results(v) {
		g.moves.add(g.Allocator.Location(result), r)
	}
	g.EmitMoves(temporaries)
}

// results yields the needed values that a call or machine code leaves in registers.
func (g *Generator) results(v ssa.Value) iter.Seq2[ssa.Value, regalloc.Location] {
	return func(yield func(ssa.Value, regalloc.Location) bool) {
		in := &g.Insts[v]
		if in.Op == op.Call && !in.Type.IsAggregate() {
			if g.Info[v].Needed {
				yield(v, g.returnRegister([]ssa.Value{v}, 0))
			}
			return
		}
		for result := g.Info[v].nextResult; result != 0; result = g.Info[result].nextResult {
			if !g.Info[result].Needed {
				continue
			}
			r := g.registerOfResult(in, g.Insts[result].ResultIndex())
			if !yield(result, r) {
				return
			}
		}
	}
}

// registerOfResult returns where a call or machine code leaves its ith result.
func (g *Generator) registerOfResult(of *ssa.Inst, i int) regalloc.Location {
	if of.Op == op.Inline {
		return g.backend.NamedRegister(g.Inlines[of.Index()].Outputs[i])
	}
	return g.backend.ResultRegister(lower.Parts(g.Module, of.Type), i)
}
