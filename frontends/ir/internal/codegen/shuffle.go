package codegen

import (
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A parallelMove is a set of moves that are to seem to happen at once.
type parallelMove struct {
	pending   []move
	leaves    []leafMove
	locations []locationState // by location; all zero between shuffles
}

type move struct{ to, from regalloc.Location }

type leafMove struct {
	to   regalloc.Location
	leaf ssa.Value
}

type locationState struct {
	readers int32 // moves that have yet to read the place
	from    regalloc.Location
	waiting bool // to be written from there
}

func (s *parallelMove) add(to, from regalloc.Location) {
	if to != from {
		s.pending = append(s.pending, move{to: to, from: from})
		s.locations[from].readers++
		s.locations[to].from = from
		s.locations[to].waiting = true
	}
}

// addMove adds the move of a value.
func (g *Generator) addMove(to regalloc.Location, v ssa.Value) {
	if held := g.holder(v); held != 0 {
		g.moves.add(to, g.allocator.Location(held))
	} else {
		g.moves.leaves = append(g.moves.leaves, leafMove{to: to, leaf: v})
	}
}

// emitMoves emits the planned moves. It breaks a cycle through one of the temporaries.
func (g *Generator) emitMoves(temporary, floatTemporary x86.Operand) {
	s := &g.moves
	// unblock writes a place that nothing needs any more, and then those that this frees.
	unblock := func(to, stop regalloc.Location) regalloc.Location {
		for p := &s.locations[to]; p.waiting && p.readers == 0 && p.from != stop; to, p = p.from, &s.locations[p.from] {
			g.move(g.operandAt(to), g.operandAt(p.from))
			p.waiting = false
			s.locations[p.from].readers--
		}
		return to
	}
	for _, m := range s.pending {
		unblock(m.to, regalloc.Nowhere)
	}
	for _, m := range s.pending {
		if !s.locations[m.to].waiting {
			continue
		}
		first := g.operandAt(m.to)
		through := temporary
		if first.IsReg() && first.Reg().IsVector() {
			through = floatTemporary
		}
		g.move(through, first)
		s.locations[m.to].readers--
		last := unblock(m.to, m.to)
		g.move(g.operandAt(last), through)
		s.locations[last].waiting = false
	}
	for _, m := range s.leaves {
		g.copyTo(g.operandAt(m.to), m.leaf)
	}
	s.pending = s.pending[:0]
	s.leaves = s.leaves[:0]
}
