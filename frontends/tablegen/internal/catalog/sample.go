package catalog

import (
	"context"
	"encoding/binary"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/internal/parallel"
)

const sampleSize = 64

// A sample has the statements at even intervals of a checkpoint's work. The
// share of them that a unit has is about the share of the work that it can replay.
type sample [sampleSize]mark

// A mark is as much of a shape as a shapeSet looks at.
type mark uint64

func markOf(shape syntax.Shape) mark { return mark(binary.LittleEndian.Uint64(shape[:])) }

func sampleOf(c *eval.Checkpoint) (s sample) {
	next, done := 0, int64(0)
	for shape, steps := range c.Statements() {
		for done += steps; next < sampleSize && done*2*sampleSize > c.Steps*int64(2*next+1); next++ {
			s[next] = markOf(shape)
		}
	}
	return s
}

// A shapeSet is a Bloom filter of the statements of a unit.
type shapeSet struct{ words []uint64 }

func shapesOf(ctx context.Context, trees []*syntax.Tree) *shapeSet {
	// This only spreads the work of the first look at a tree. If it is cut short, the loops below do the rest.
	_ = parallel.For(ctx, len(trees), func(i int) error {
		trees[i].Statements()
		return nil
	})
	count := 0
	for _, tree := range trees {
		count += len(tree.Statements())
	}
	set := &shapeSet{make([]uint64, count/2+1)}
	for _, tree := range trees {
		for _, statement := range tree.Statements() {
			word, bits := set.find(markOf(statement.Shape))
			*word |= bits
		}
	}
	return set
}

func (s *shapeSet) find(m mark) (word *uint64, bits uint64) {
	return &s.words[uint64(m>>32)*uint64(len(s.words))>>32], 1<<(m&63) | 1<<(m>>6&63) | 1<<(m>>12&63)
}

// count returns how many of a sample's statements are in the set.
func (s *shapeSet) count(sample *sample) (n int) {
	for _, m := range sample {
		if word, bits := s.find(m); *word&bits == bits {
			n++
		}
	}
	return n
}
