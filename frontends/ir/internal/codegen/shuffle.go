package codegen

import (
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// A shuffle is a set of moves that are to seem to happen at once.
type shuffle struct {
	moves  []transfer
	leaves []leafTransfer
	places []traffic // by location; all zero between shuffles
}

type transfer struct{ to, from regalloc.Location }

type leafTransfer struct {
	to   regalloc.Location
	leaf ssa.Value
}

type traffic struct {
	readers int32 // moves that have yet to read the place
	from    regalloc.Location
	waiting bool // to be written from there
}

func (s *shuffle) add(to, from regalloc.Location) {
	if to != from {
		s.moves = append(s.moves, transfer{to, from})
		s.places[from].readers++
		s.places[to].from, s.places[to].waiting = from, true
	}
}

// plan adds the move of a value.
func (g *Generator) plan(to regalloc.Location, v ssa.Value) {
	if held := g.held(v); held != 0 {
		g.shuffle.add(to, g.allocator.Location(held))
	} else {
		g.shuffle.leaves = append(g.shuffle.leaves, leafTransfer{to, v})
	}
}

// runMoves emits the planned moves. It breaks a cycle through one of the temporaries.
func (g *Generator) runMoves(temporary, floatTemporary x86.Operand) {
	s := &g.shuffle
	// unblock writes a place that nothing needs any more, and then those that this frees.
	unblock := func(to, stop regalloc.Location) regalloc.Location {
		for p := &s.places[to]; p.waiting && p.readers == 0 && p.from != stop; to, p = p.from, &s.places[p.from] {
			g.move(g.located(to), g.located(p.from))
			p.waiting = false
			s.places[p.from].readers--
		}
		return to
	}
	for _, m := range s.moves {
		unblock(m.to, regalloc.Nowhere)
	}
	for _, m := range s.moves {
		if !s.places[m.to].waiting {
			continue
		}
		first, through := g.located(m.to), temporary
		if first.IsReg() && first.Reg().IsVector() {
			through = floatTemporary
		}
		g.move(through, first)
		s.places[m.to].readers--
		last := unblock(m.to, m.to)
		g.move(g.located(last), through)
		s.places[last].waiting = false
	}
	for _, m := range s.leaves {
		g.copyTo(g.located(m.to), m.leaf)
	}
	s.moves, s.leaves = s.moves[:0], s.leaves[:0]
}
