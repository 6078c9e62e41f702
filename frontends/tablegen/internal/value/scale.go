package value

import (
	"math"

	"github.com/frontd/frontd/frontends/source"
)

// A Scale says about how long values are in print, in time that depends only
// on their size in the store. It only reads its store.
type Scale struct {
	store *Store
	known []uint32 // by a node's address / headWords, or 0
	depth int64
	// TooDeep says that a value was nested past the limit on recursion.
	TooDeep bool
}

// NewScale returns a scale for the values that the store has now.
func (s *Store) NewScale() *Scale { return &Scale{store: s, known: make([]uint32, s.free/headWords+1)} }

// Record returns about the fewest bytes that a record's fields print as.
func (w *Scale) Record(r *Record, parameters []Parameter) (size int64) {
	const declaration = len("  int x = ;\n")
	for _, v := range r.Values {
		size += int64(declaration) + w.value(v)
	}
	for _, p := range parameters {
		size += w.value(p.Default)
	}
	return size
}

func (w *Scale) value(v Value) int64 {
	s := w.store
	switch kind := v.Kind(); {
	case v.IsString():
		return int64(len(s.TextOf(v))) + 2
	case kind == KindDef && s.Def(v).Name.IsString():
		return int64(len(s.TextOf(s.Def(v).Name))) + 1
	case kind < KindBits || kind == KindAnonymous:
		return 1
	}
	known := &w.known[v.payload()/headWords]
	if *known != 0 {
		return int64(*known)
	}
	if w.TooDeep = w.TooDeep || w.depth == s.limits.Max(source.Recursion); w.TooDeep {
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
