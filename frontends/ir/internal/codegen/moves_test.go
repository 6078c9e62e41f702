package codegen

import (
	"math/rand/v2"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
)

// A simulator is a back end that only moves. It knows for each location whose first content that now holds.
type simulator struct {
	Backend
	holds map[regalloc.Location]regalloc.Location
}

func (s simulator) Move(to, from regalloc.Location) { s.holds[to] = s.holds[from] }
func (simulator) Registers() regalloc.Machine       { return regalloc.Machine{Floats: 1 << 6} }

func TestParallelMoves(t *testing.T) {
	locations := []regalloc.Location{1, 2, 3, 6, regalloc.FirstSpill, regalloc.FirstSpill + 1, regalloc.FirstSpill + 2}
	s := simulator{holds: map[regalloc.Location]regalloc.Location{}}
	g := &Generator{backend: s}
	g.moves.locations = make([]locationState, regalloc.FirstSpill+3)
	r := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		sources := r.Perm(len(locations)) // only cycles, until some are changed
		for range r.IntN(5) {
			sources[r.IntN(len(sources))] = r.IntN(len(sources))
		}
		for to, from := range sources {
			g.moves.add(locations[to], locations[from])
			s.holds[locations[to]] = locations[to]
		}
		g.EmitMoves(Temporaries{Integer: 10, Float: 11})
		for to, from := range sources {
			if got := s.holds[locations[to]]; got != locations[from] {
				t.Fatalf("with the sources %v, %d should get %d, but gets %d", sources, locations[to], locations[from], got)
			}
		}
	}
}
