package reach

import "github.com/frontd/frontd/frontends/tablegen/internal/value"

// A valueSet has a bit for each value. Handles of one kind are small numbers apart from
// their top bits, so a few short arrays hold them, and are several times faster than a map.
type valueSet [1 << (32 - lowBits)][]uint64

const lowBits = 24

func (s *valueSet) has(x value.Value) bool {
	words := s[x>>lowBits]
	i := int(x % (1 << lowBits) / 64)
	return i < len(words) && words[i]&(1<<(x%64)) != 0
}

func (s *valueSet) add(x value.Value) {
	words := &s[x>>lowBits]
	i := int(x % (1 << lowBits) / 64)
	if missing := i + 1 - len(*words); missing > 0 {
		*words = append(*words, make([]uint64, missing)...)
	}
	(*words)[i] |= 1 << (x % 64)
}
