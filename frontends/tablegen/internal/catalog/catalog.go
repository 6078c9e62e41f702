// Package catalog keeps the evaluator's checkpoints in the daemon's memo, and chooses the one that suits a unit.
//
// A unit has no paths, and any of its files may have been edited, so no key can lead to
// its checkpoint. Instead the memo holds a list of all the checkpoints, each with a sample
// of 64 of its statements. Costly statements are sampled more often, so if a unit has 48
// of the 64, it can replay about three quarters of that checkpoint's work.
//
// The rest of a checkpoint is a burden, since a fork of its store holds on to all of it.
// So a checkpoint's benefit is the steps that it would save, less the steps that went
// into what the unit does not need. If it stands for 1,000 steps, 48 of 64 gives
// 750 - 250 = 500. The unit starts from the checkpoint with the greatest benefit, or from nothing
// if none is above zero. Each edit leaves unneeded values in the store, so by the
// same rule a store is given up once those have doubled its size.
package catalog

import (
	"cmp"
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
	key    frontends.Key
	family frontends.Key
	sample sample
	// These are copies of the checkpoint's own fields.
	isPrefix           bool
	steps, storedSteps int64
}

// A list has the listings, newest first. Of two runs that add to it at the same instant one may lose, which costs only time.
type list []*listing

func (l list) Size() int64 { return int64(len(l)) * int64(unsafe.Sizeof(listing{})) }

// listKey is where the memo has the list. It is all zeros, which no digest is.
var listKey frontends.Key

const (
	mostListings = 1024
	mostInFamily = 4 // of prefixes, and as many again of whole runs
)

// A Catalog is one unit's view of the checkpoints. It implements eval.Catalog.
type Catalog struct {
	memo   frontends.Memo
	shapes *shapeSet
	// family digests the names of the includes and the macros, which most edits leave alone.
	// Checkpoints of one family are likely to be versions of one unit.
	family frontends.Key
}

// For returns the catalog for a unit, whose statements are in the trees.
func For(ctx context.Context, unit *frontends.Unit, macros []string, trees []*syntax.Tree) *Catalog {
	family := fmt.Appendf(nil, "%q %q", slices.Sorted(maps.Keys(unit.Includes)), macros)
	return &Catalog{memo: unit.Memo, shapes: shapesOf(ctx, trees), family: sha256.Sum256(family)}
}

func (c *Catalog) list() list {
	stored, _ := c.memo.Lookup(listKey)
	l, _ := stored.(list)
	return l
}

// benefit is the work that a checkpoint would save, less the work that went into the part of its store which the unit does not need.
func (c *Catalog) benefit(l *listing) int64 {
	saved := l.steps * int64(c.shapes.count(&l.sample)) / sampleSize
	unneeded := l.storedSteps - saved
	return saved - unneeded
}

// Choose returns the checkpoint with the greatest benefit that the memo still has, or nil if none has a benefit.
func (c *Catalog) Choose() *eval.Checkpoint {
	benefits := map[*listing]int64{}
	var candidates list
	for _, l := range c.list() {
		if benefit := c.benefit(l); benefit > 0 {
			candidates = append(candidates, l)
			benefits[l] = benefit
		}
	}
	slices.SortStableFunc(candidates, func(a, b *listing) int { return cmp.Compare(benefits[b], benefits[a]) })
	for _, l := range candidates {
		if stored, ok := c.memo.Lookup(l.key); ok {
			return stored.(*eval.Checkpoint)
		}
	}
	return nil
}

// Keep stores a checkpoint of this unit, and forgets those that it supersedes.
func (c *Catalog) Keep(checkpoint *eval.Checkpoint) {
	added := &listing{
		family:      c.family,
		sample:      sampleOf(checkpoint),
		isPrefix:    checkpoint.IsPrefix,
		steps:       checkpoint.Steps,
		storedSteps: checkpoint.StoredSteps,
	}
	// Any checkpoint is right for any unit, so a key need only be unlikely to repeat.
	identity, _ := binary.Append(c.family[:], binary.LittleEndian, &added.sample)
	added.key = sha256.Sum256(fmt.Append(identity, checkpoint.IsPrefix, checkpoint.Steps, checkpoint.StoredSteps))
	c.memo.Store(added.key, checkpoint)

	kept := list{added}
	inFamily := 1
	var dropped list
	for _, l := range c.list() {
		sameFamily := l.family == c.family && l.isPrefix == checkpoint.IsPrefix
		isFull := len(kept) == mostListings || sameFamily && inFamily == mostInFamily
		if isFull || c.supersedes(added, l) {
			dropped = append(dropped, l)
			continue
		}
		kept = append(kept, l)
		if sameFamily {
			inFamily++
		}
	}
	c.memo.Store(listKey, kept)
	for _, l := range dropped {
		if l.key != added.key {
			c.memo.Forget(l.key)
		}
	}
}

// supersedes reports whether an old checkpoint is likely to be of this unit before an edit.
func (c *Catalog) supersedes(added, old *listing) bool {
	if old.isPrefix != added.isPrefix {
		return false
	}
	shared := c.shapes.count(&old.sample)
	if old.family == added.family {
		return shared >= sampleSize/2
	}
	// An edit may add an include, which changes the family. Nearly all of the statements and of the work are then the same.
	return shared >= sampleSize-1 && old.steps > added.steps-added.steps/16
}

// Report explains a run to a user who asks.
func (c *Catalog) Report(t eval.Stats) {
	summary := fmt.Sprintf("evaluated all %d statements: no checkpoint has enough in common with them", t.Evaluated)
	switch {
	case t.Abandoned:
		summary = fmt.Sprintf("evaluated all %d statements: a run from a checkpoint came too near a limit", t.Evaluated)
	case t.Resumed:
		allSteps := max(t.EvaluatedSteps+t.ReplayedSteps, 1)
		percent := 100 * float64(t.EvaluatedSteps) / float64(allSteps)
		summary = fmt.Sprintf("replayed %d statements from a checkpoint and evaluated %d, which is %.1f%% of the work",
			t.Replayed, t.Evaluated, percent)
	}
	c.memo.Explain(source.Diagnostic{Message: summary})
	for _, reason := range t.Reasons {
		c.memo.Explain(reason)
	}
}
