// Package catalog keeps the evaluator's checkpoints in the daemon's memo, and chooses the one that suits a unit.
//
// A unit has no paths, and any of its files may have been edited, so no key leads
// to its checkpoint. Instead the memo holds a list with a sample of each one's statements.
package catalog

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

// A listing describes a checkpoint.
type listing struct {
	key           frontends.Key
	family        frontends.Key
	sample        sample
	isPrefix      bool
	steps, filled int64
}

// A list has the listings, newest first. Of two runs that add to it at the same instant one may lose, which costs only time.
type list []*listing

func (l list) Size() int64 { return int64(len(l)) * int64(unsafe.Sizeof(listing{})) }

var listKey frontends.Key

const (
	mostListings = 1024
	mostInFamily = 4
)

// A Shelf is one unit's view of the checkpoints. It implements eval.Shelf.
type Shelf struct {
	memo   frontends.Memo
	shapes *shapeSet
	// family digests the names of the includes and the macros, which most edits leave alone.
	family frontends.Key
}

// For returns the shelf for a unit, whose statements are in the trees.
func For(ctx context.Context, unit *frontends.Unit, macros []string, trees []*syntax.Tree) *Shelf {
	family := fmt.Appendf(nil, "%q %q", slices.Sorted(maps.Keys(unit.Includes)), macros)
	return &Shelf{memo: unit.Memo, shapes: shapesOf(ctx, trees), family: sha256.Sum256(family)}
}

func (s *Shelf) list() list {
	stored, _ := s.memo.Lookup(listKey)
	l, _ := stored.(list)
	return l
}

// worth is the work that a checkpoint would save, less that of what the unit would have to carry for nothing.
func (s *Shelf) worth(l *listing) int64 {
	saved := l.steps * int64(s.shapes.count(&l.sample)) / sampleSize
	return saved - (l.filled - saved)
}

// Choose returns the checkpoint that is worth most, if any is worth something.
func (s *Shelf) Choose() *eval.Checkpoint {
	worths := map[*listing]int64{}
	var candidates list
	for _, l := range s.list() {
		if worth := s.worth(l); worth > 0 {
			candidates, worths[l] = append(candidates, l), worth
		}
	}
	slices.SortStableFunc(candidates, func(a, b *listing) int { return int(worths[b] - worths[a]) })
	for _, l := range candidates {
		if stored, ok := s.memo.Lookup(l.key); ok {
			return stored.(*eval.Checkpoint)
		}
	}
	return nil
}

// Keep stores a checkpoint of this unit, and forgets those that it supersedes.
func (s *Shelf) Keep(c *eval.Checkpoint) {
	added := &listing{family: s.family, sample: sampleOf(c), isPrefix: c.IsPrefix, steps: c.Steps, filled: c.Filled}
	// Any checkpoint is right for any unit, so a key need only be unlikely to repeat.
	identity, _ := binary.Append(s.family[:], binary.LittleEndian, &added.sample)
	added.key = sha256.Sum256(fmt.Append(identity, c.IsPrefix, c.Steps, c.Filled))
	s.memo.Store(added.key, c)

	kept, kin := list{added}, 1
	var dropped list
	for _, l := range s.list() {
		isKin := l.family == s.family && l.isPrefix == c.IsPrefix
		if isKin && kin == mostInFamily || s.supersedes(added, l) || len(kept) == mostListings {
			dropped = append(dropped, l)
		} else if kept = append(kept, l); isKin {
			kin++
		}
	}
	s.memo.Store(listKey, kept)
	for _, l := range dropped {
		if l.key != added.key {
			s.memo.Forget(l.key)
		}
	}
}

// supersedes reports whether an old checkpoint is likely to be of this unit before an edit.
func (s *Shelf) supersedes(added, old *listing) bool {
	if old.isPrefix != added.isPrefix {
		return false
	}
	shared := s.shapes.count(&old.sample)
	if old.family == added.family {
		return shared >= sampleSize/2
	}
	return shared >= sampleSize-1 && old.steps > added.steps-added.steps/16
}

// Report explains a run to a user who asks.
func (s *Shelf) Report(t eval.Tally) {
	summary := fmt.Sprintf("evaluated all %d statements: no checkpoint has enough in common with them", t.Evaluated)
	switch {
	case t.Abandoned:
		summary = fmt.Sprintf("evaluated all %d statements: a run from a checkpoint came too near a limit", t.Evaluated)
	case t.Resumed:
		summary = fmt.Sprintf("replayed %d statements from a checkpoint and evaluated %d, which is %.1f%% of the work",
			t.Replayed, t.Evaluated, 100*float64(t.EvaluatedSteps)/float64(max(t.EvaluatedSteps+t.ReplayedSteps, 1)))
	}
	s.memo.Explain(source.Diagnostic{Message: summary})
	for _, reason := range t.Reasons {
		s.memo.Explain(reason)
	}
}
