package eval

import (
	"encoding/binary"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A traceIndex has the traces of a checkpoint that a run has yet to ask for.
// None is given twice, since its defs and its site can be in one place only.
type traceIndex struct {
	traces []*trace // nil where one has been given
	next   int      // the one after the last that was given, which is nearly always the one wanted

	// These are a hash table with chaining, which is built when next is first wrong. heads has the first trace
	// of each bucket, and links the one after each trace. Both hold an index into traces plus 1, or 0 for none.
	heads, links []int32
}

// take returns a trace with the key, or nil.
func (x *traceIndex) take(key traceKey) *trace {
	i := x.next
	if i == len(x.traces) || x.traces[i] == nil || x.traces[i].key != key {
		i = x.search(key)
		if i < 0 {
			return nil
		}
	}
	found := x.traces[i]
	x.traces[i] = nil
	x.next = i + 1
	return found
}

func (x *traceIndex) search(key traceKey) int {
	if x.heads == nil {
		x.index()
	}
	for link := x.head(&key); *link != 0; {
		switch i := int(*link) - 1; {
		case x.traces[i] == nil:
			*link = x.links[i] // it has been given, so it leaves the chain
		case x.traces[i].key == key:
			return i
		default:
			link = &x.links[i]
		}
	}
	return -1
}

func (x *traceIndex) index() {
	x.heads = make([]int32, len(x.traces)+1)
	x.links = make([]int32, len(x.traces))
	for i := len(x.traces) - 1; i >= 0; i-- {
		if t := x.traces[i]; t != nil {
			head := x.head(&t.key)
			x.links[i] = *head
			*head = int32(i + 1)
		}
	}
}

func (x *traceIndex) head(key *traceKey) *int32 {
	hash := binary.LittleEndian.Uint32(key.shape[:]) ^ binary.LittleEndian.Uint32(key.context[:]) ^ key.lastCompletion*value.HashFactor
	bucket := uint64(hash) * uint64(len(x.heads)) >> 32 // scales the hash to the table, faster than a remainder
	return &x.heads[bucket]
}
