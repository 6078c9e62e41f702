package codegen

// An edge sets all its target's parameters at once, and a call all its argument registers. The machine does one
// move at a time, so the order matters: for a <- b and b <- c, the move that reads b must come first.
//
// Each location is written by one move at most, so the moves form trees, whose roots may lie on a cycle.
// EmitMoves first does every move whose destination no other move has yet to read, which frees that move's source
// in turn. Then only cycles are left, such as a <- b and b <- a. Each is broken by setting one value aside:
//
//	temporary <- a;  a <- b;  b <- temporary
//
// Constants and addresses are loaded last, since they read no location.

import (
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A parallelMove is a set of moves that must have the effect of happening at once.
type parallelMove struct {
	pending   []move
	leaves    []leafMove
	locations []locationState // by location; between parallel moves, none is waiting or has readers
}

type move struct{ to, from regalloc.Location }

type leafMove struct {
	to   regalloc.Location
	leaf ssa.Value
}

type locationState struct {
	readers int32             // how many moves have yet to read the location
	waiting bool              // a move has yet to write it
	from    regalloc.Location // that move's source
}

func (s *parallelMove) add(to, from regalloc.Location) {
	if to != from {
		s.pending = append(s.pending, move{to: to, from: from})
		s.locations[from].readers++
		s.locations[to].from = from
		s.locations[to].waiting = true
	}
}

// AddMove adds the move of a value.
func (g *Generator) AddMove(to regalloc.Location, v ssa.Value) {
	if held := g.Holder(v); held != 0 {
		g.moves.add(to, g.Allocator.Location(held))
	} else {
		g.moves.leaves = append(g.moves.leaves, leafMove{to: to, leaf: v})
	}
}

// Temporaries are locations in which a value may be set aside.
type Temporaries struct{ Integer, Float regalloc.Location }

// EmitMoves emits the moves that were added. It breaks a cycle through one of the temporaries.
func (g *Generator) EmitMoves(temporaries Temporaries) {
	s := &g.moves
	for _, m := range s.pending {
		g.emitChain(m.to, regalloc.Nowhere)
	}
	for _, m := range s.pending {
		if !s.locations[m.to].waiting {
			continue
		}
		aside := temporaries.Integer
		if m.to < regalloc.FirstSpill && g.backend.Registers().Floats&(1<<m.to) != 0 {
			aside = temporaries.Float
		}
		g.backend.Move(aside, m.to)
		s.locations[m.to].readers--
		last := g.emitChain(m.to, m.to)
		g.backend.Move(last, aside)
		s.locations[last].waiting = false
	}
	for _, m := range s.leaves {
		g.backend.MoveLeaf(m.to, m.leaf)
	}
	s.pending = s.pending[:0]
	s.leaves = s.leaves[:0]
}

// emitChain emits the move into a location that nothing has yet to read, then the move into that move's source, and so on.
// It stops before a move that reads stop, and returns the first location that it did not write.
func (g *Generator) emitChain(to, stop regalloc.Location) regalloc.Location {
	locations := g.moves.locations
	for {
		state := &locations[to]
		if !state.waiting || state.readers > 0 || state.from == stop {
			return to
		}
		g.backend.Move(to, state.from)
		state.waiting = false
		locations[state.from].readers--
		to = state.from
	}
}
