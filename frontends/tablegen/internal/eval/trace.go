package eval

import (
	"crypto/sha256"
	"encoding/binary"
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

	warnings  []resolve.Problem // with the dumps
	collected []value.Value     // the defs for the defsets around it
	completes *value.Class      // one that was declared forward
}

func (t *trace) size() int64 {
	return int64(unsafe.Sizeof(*t)) + int64(unsafe.Sizeof(value.Entry{}))*int64(cap(t.entries)) + 4*int64(cap(t.collected))
}

// A traceKey is all that a statement depends on besides what its entries read.
type traceKey struct {
	shape   syntax.Shape
	context [16]byte // a digest of the lets, defvars and defsets around it
	// epoch is the site that last completed a class which was declared forward.
	// That changes what the class's type means, to statements that never name it too.
	epoch uint32
}

// A tracer replays the traces of a checkpoint, and makes those of the next.
type tracer struct {
	shelf  Shelf
	base   *Checkpoint // nil if there is none
	unused unused      // the traces of base

	traces     []*trace
	traceBytes int64
	current    *trace // that of the statement being evaluated
	epoch      uint32
	tally      Tally
	hasPrefix  bool

	context, lastContext []byte // scratch space
	lastDigest           [16]byte
}

func newTracer(shelf Shelf, base *Checkpoint) *tracer {
	t := &tracer{shelf: shelf, base: base}
	if base != nil {
		t.traces = make([]*trace, 0, len(base.traces)+len(base.traces)/8)
		t.unused.traces = slices.Clone(base.traces)
	}
	return t
}

func (t *tracer) completed(class *value.Class, site uint32) {
	t.current.completes, t.epoch = class, site
}

// hasNews reports whether there is a trace that the base lacks.
func (t *tracer) hasNews() bool { return len(t.traces) > t.tally.Replayed }

func (t *tracer) keep(tr *trace) {
	t.traces = append(t.traces, tr)
	t.traceBytes += tr.size()
}

// traced replays a top-level statement if it can, or else evaluates it and keeps its trace.
func (e *evaluator) traced(id syntax.NodeID) {
	t := e.tracer
	context, traceable := e.contextDigest()
	key := traceKey{e.shapeOf(id), context, t.epoch}
	var conflict *value.Entry
	if old := t.unused.take(key); old != nil && traceable && !e.meetsDamage(old) {
		if conflict = e.Replay(old.entries); conflict == nil {
			e.replayed(old, id)
			return
		}
	}

	e.enterSite(e.newSite(), id)
	t.current = &trace{key: key, site: e.site, steps: -e.Steps()}
	problems, collected := len(e.Problems), len(e.collected())
	if traceable && t.traceBytes < e.Limits().Max(source.MemoryBytes)/4 {
		e.OpenJournal()
	}
	e.execute(id)
	tr := t.current
	tr.steps += e.Steps()
	if tr.entries, traceable = e.CloseJournal(); traceable {
		tr.warnings, tr.collected = slices.Clone(e.Problems[problems:]), slices.Clone(e.collected()[collected:])
		t.keep(tr)
	}
	e.tallyEvaluated(tr, conflict, traceable)
}

// shapeOf returns the shape of a statement that is further on in the file than the last.
func (e *evaluator) shapeOf(id syntax.NodeID) syntax.Shape {
	all := e.tree.Statements()
	for all[e.ordinal].Node != id {
		e.ordinal++
	}
	return all[e.ordinal].Shape
}

// meetsDamage reports whether a statement uses a class or multiclass that an error in this run has made doubtful.
func (e *evaluator) meetsDamage(tr *trace) bool {
	return len(e.damage.names) > 0 && e.Reads(tr.entries, func(name string) bool { return e.damage.names[name] })
}

// collected returns the defs so far of the outermost open defset, which gets all that the others do.
func (e *evaluator) collected() []value.Value {
	if len(e.defsets) == 0 {
		return nil
	}
	return e.defsets[0].defs
}

// replayed does what a statement did outside the store's symbols.
func (e *evaluator) replayed(tr *trace, id syntax.NodeID) {
	e.enterSite(tr.site, id)
	e.Spend(int(tr.steps))
	if tr.completes != nil {
		e.Restore(tr.completes)
		e.tracer.epoch = tr.site
	}
	for _, set := range e.defsets {
		set.defs = append(set.defs, tr.collected...)
	}
	e.Problems = append(e.Problems, tr.warnings...)
	e.tracer.keep(tr)
	e.tracer.tally.Replayed++
	e.tracer.tally.ReplayedSteps += tr.steps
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
		add(uint32(a.name), uint32(a.value), uint32(value.Bit(a.bits != nil)), uint32(len(a.bits)))
		for _, bit := range a.bits {
			add(uint32(bit))
		}
	}
	if t.context = buf; !slices.Equal(buf, t.lastContext) {
		sum := sha256.Sum256(buf)
		t.context, t.lastContext, t.lastDigest = t.lastContext, buf, [16]byte(sum[:])
	}
	return t.lastDigest, true
}
