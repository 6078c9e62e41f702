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
type sample [sampleSize]shapeHash

// A shapeHash is the first 64 bits of a shape.
type shapeHash uint64

func hashOf(shape syntax.Shape) shapeHash { return shapeHash(binary.LittleEndian.Uint64(shape[:])) }

// sampleOf cuts a checkpoint's steps into sampleSize equal parts, and takes the statement at the middle of each.
func sampleOf(c *eval.Checkpoint) (s sample) {
	next := 0
	var done int64
	for shape, steps := range c.Statements() {
		done += steps
		// The middle of part i is at (2i + 1) / (2 * sampleSize) of the whole.
		for next < sampleSize && done*2*sampleSize > c.Steps*int64(2*next+1) {
			s[next] = hashOf(shape)
			next++
		}
	}
	return s
}

// A shapeSet is a Bloom filter of the statements of a unit. Now and then it claims one that it lacks, which only skews an estimate.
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
			word, bits := set.find(hashOf(statement.Shape))
			*word |= bits
		}
	}
	return set
}

// find returns the three bits that stand for a statement. They are in one word, so that a lookup is one load.
func (s *shapeSet) find(m shapeHash) (word *uint64, bits uint64) {
	index := uint64(m>>32) * uint64(len(s.words)) >> 32 // scales the top half of the hash to the table
	bits = 1<<(m&63) | 1<<(m>>6&63) | 1<<(m>>12&63)
	return &s.words[index], bits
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
