package value

import (
	"math"

	"github.com/frontd/frontd/frontends/source"
)

// A SizeEstimator says about how long values are in print, in time that depends only
// on their size in the store. It only reads its store.
type SizeEstimator struct {
	store  *Store
	known  []uint32     // by a node's address / headWords, or 0
	recent []sizedValue // what each slot held last
	depth  int64
	// TooDeep says that a value was nested past the limit on recursion.
	TooDeep bool
}

type sizedValue struct {
	value Value
	size  int64
}

// NewSizeEstimator returns an estimator for the values that the store has now.
func (s *Store) NewSizeEstimator() *SizeEstimator {
	return &SizeEstimator{store: s, known: make([]uint32, s.free/headWords+1)}
}

// Record returns about the fewest bytes that a record's fields print as.
func (w *SizeEstimator) Record(r *Record, parameters []Parameter) (size int64) {
	const declaration = len("  int x = ;\n")
	size = int64(len(r.Values) * declaration)
	// Neighbouring records have most of their values in common.
	for len(w.recent) < len(r.Values) {
		w.recent = append(w.recent, sizedValue{})
	}
	for i, v := range r.Values {
		recent := &w.recent[i]
		if recent.value != v {
			*recent = sizedValue{value: v, size: w.value(v)}
		}
		size += recent.size
	}
	for _, p := range parameters {
		size += w.value(p.Default)
	}
	return size
}

func (w *SizeEstimator) value(v Value) int64 {
	s := w.store
	switch {
	case v.IsString():
		return int64(len(s.TextOf(v))) + 2
	case v.Kind() == KindDef && s.Def(v).Name.IsString():
		return int64(len(s.TextOf(s.Def(v).Name))) + 1
	case !v.isNode():
		return 1
	}
	known := &w.known[v.payload()/headWords]
	if *known != 0 {
		return int64(*known)
	}
	if w.depth == s.Limits().Max(source.Recursion) {
		w.TooDeep = true
	}
	if w.TooDeep {
		return 0
	}
	w.depth++
	size := int64(2)
	for _, operand := range s.Operands(v) {
		size += w.value(operand)
	}
	w.depth--
	*known = uint32(min(size, math.MaxUint32))
	return int64(*known)
}
