package eval

// A trace lets a later run skip a top-level statement. It has the statement's journal,
// which lists the global names that it read and what it defined (see journal.go in package
// value), and its few other effects: warnings, and defs for the defsets around it.
//
// A trace is filed under a key with all else that the statement depends on: its shape,
// which is a digest of its syntax without layout or comments, and what encloses it. Given
//
//	def a : Box<1>;
//	def b : Box<a.n>;
//	def c : Box<3>;
//
// suppose that the 1 is edited to 2. The first statement has a new shape, so it has no
// trace and is evaluated. The second has a trace, but that read another def under the
// name a, so it is evaluated too. The third finds all as it was, and is replayed. Had the 1 become
// !add(0, 1), a would have come out the same and kept its handle, and b would be replayed too.

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A trace is what one top-level statement read and did. It is immutable.
type trace struct {
	key     traceKey
	site    uint32
	steps   int64
	entries []value.Entry
	batch   *traceBatch

	warnings  []resolve.Problem // and the output of dumps
	collected []value.Value     // the defs for the defsets around it
	completes *value.Class      // the class that it defined, if that was declared forward
}

func (t *trace) size() int64 {
	entries := cap(t.entries) * int(unsafe.Sizeof(value.Entry{}))
	collected := cap(t.collected) * int(unsafe.Sizeof(value.None))
	return int64(int(unsafe.Sizeof(*t)) + entries + collected)
}

// A traceBatch stands for the traces that a run made for one checkpoint. Later checkpoints
// take over nearly all of them, so a cache counts their memory together, while it holds any.
type traceBatch struct{ bytes int64 }

// A traceKey is all that a statement depends on besides what its entries read.
type traceKey struct {
	shape   syntax.Shape
	context [16]byte // a digest of the lets, defvars and defsets around it
	// lastCompletion is the site that last completed a class which was declared forward.
	// That changes what the class's type means, to statements that never name it too.
	lastCompletion uint32
}

// A tracer replays the traces of a checkpoint, and makes those of the next.
type tracer struct {
	catalog Catalog
	base    *Checkpoint // nil if there is none
	old     traceIndex  // the traces of base

	traces         []*trace
	traceBytes     int64
	batch          *traceBatch // for the new traces
	current        *trace      // that of the statement being evaluated
	lastCompletion uint32
	stats          Stats
	hasPrefix      bool // the run is past the place for a prefix checkpoint

	// Most statements have the context of the one before, so its bytes and its digest are kept.
	context, lastContext []byte
	lastDigest           [16]byte
}

func newTracer(catalog Catalog, base *Checkpoint) *tracer {
	t := &tracer{catalog: catalog, base: base, batch: &traceBatch{}}
	if base != nil {
		t.traces = make([]*trace, 0, len(base.traces)+len(base.traces)/8)
		t.old.traces = slices.Clone(base.traces)
	}
	return t
}

func (t *tracer) completed(class *value.Class, site uint32) {
	t.current.completes = class
	t.lastCompletion = site
}

// hasNewTraces reports whether there is a trace that the base lacks.
func (t *tracer) hasNewTraces() bool { return len(t.traces) > t.stats.Replayed }

func (t *tracer) keep(tr *trace) {
	t.traces = append(t.traces, tr)
	t.traceBytes += tr.size()
}

// endBatch returns the batches of all the traces so far, and starts another.
func (t *tracer) endBatch() []*traceBatch {
	t.batch = &traceBatch{}
	batches := map[*traceBatch]bool{}
	var last *traceBatch
	for _, tr := range t.traces {
		if tr.batch != last {
			last = tr.batch
			batches[last] = true
		}
	}
	return slices.Collect(maps.Keys(batches))
}

// traced replays a top-level statement if it can, or else evaluates it and keeps its trace.
func (e *evaluator) traced(id syntax.NodeID) {
	t := e.tracer
	context, traceable := e.contextDigest()
	key := traceKey{shape: e.shapeOf(id), context: context, lastCompletion: t.lastCompletion}
	var conflict *value.Entry
	old := t.old.take(key)
	if old != nil && traceable && !e.readsFailedName(old) {
		conflict = e.Replay(old.entries)
		if conflict == nil {
			e.replayed(old, id)
			return
		}
	}

	e.enterSite(e.newSite(), id)
	tr := &trace{key: key, site: e.site, batch: t.batch}
	t.current = tr
	stepsBefore := e.Steps()
	problemsBefore := len(e.Problems)
	collectedBefore := len(e.collected())
	if traceable && t.traceBytes < e.Limits().Max(source.MemoryBytes)/4 {
		e.OpenJournal()
	}
	e.execute(id)
	tr.steps = e.Steps() - stepsBefore
	tr.entries, traceable = e.CloseJournal()
	if traceable {
		tr.warnings = slices.Clone(e.Problems[problemsBefore:])
		tr.collected = slices.Clone(e.collected()[collectedBefore:])
		t.batch.bytes += tr.size()
		t.keep(tr)
	}
	e.countEvaluated(tr, conflict, traceable)
}

// shapeOf returns the shape of a statement that is further on in the file than the last.
func (e *evaluator) shapeOf(id syntax.NodeID) syntax.Shape {
	all := e.tree.Statements()
	for all[e.ordinal].Node != id {
		e.ordinal++
	}
	return all[e.ordinal].Shape
}

// readsFailedName reports whether a statement uses a class or multiclass whose definition had an error in this run.
func (e *evaluator) readsFailedName(tr *trace) bool {
	return len(e.failed.names) > 0 && e.Reads(tr.entries, func(name string) bool { return e.failed.names[name] })
}

// collected returns the defs so far of the outermost open defset, which gets all that the others do.
func (e *evaluator) collected() []value.Value {
	if len(e.defsets) == 0 {
		return nil
	}
	return e.defsets[0].defs
}

// replayed follows a successful Replay, and does the rest of what the statement did.
func (e *evaluator) replayed(tr *trace, id syntax.NodeID) {
	e.enterSite(tr.site, id)
	e.Spend(int(tr.steps))
	if tr.completes != nil {
		e.Restore(tr.completes)
		e.tracer.lastCompletion = tr.site
	}
	for _, set := range e.defsets {
		set.defs = append(set.defs, tr.collected...)
	}
	e.Problems = append(e.Problems, tr.warnings...)
	e.tracer.keep(tr)
	e.tracer.stats.Replayed++
	e.tracer.stats.ReplayedSteps += tr.steps
}

// contextDigest digests what encloses a top-level statement, unless that is so much that it would cost more than it saves.
func (e *evaluator) contextDigest() (digest [16]byte, ok bool) {
	const most = 1 << 10
	t := e.tracer
	buf := t.context[:0]
	add := func(words ...uint32) {
		for _, word := range words {
			buf = binary.LittleEndian.AppendUint32(buf, word)
		}
	}
	if len(e.locals)+len(e.defsets)+len(e.lets) > most {
		return digest, false
	}
	add(uint32(value.Bit(e.in.WarnOfUnused)), uint32(len(e.locals)), uint32(len(e.defsets)))
	for _, l := range e.locals {
		add(uint32(l.name), uint32(l.value))
	}
	for _, set := range e.defsets {
		add(uint32(set.element))
	}
	for i := range e.lets {
		a := &e.lets[i]
		if len(a.bits) > most {
			return digest, false
		}
		add(uint32(a.name), uint32(a.value), uint32(a.mode), uint32(value.Bit(a.bits != nil)), uint32(len(a.bits)))
		for _, bit := range a.bits {
			add(uint32(bit))
		}
	}
	t.context = buf
	if !slices.Equal(t.context, t.lastContext) {
		sum := sha256.Sum256(t.context)
		t.lastDigest = [16]byte(sum[:])
		t.context, t.lastContext = t.lastContext, t.context
	}
	return t.lastDigest, true
}
