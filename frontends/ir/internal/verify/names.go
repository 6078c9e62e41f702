package verify

import (
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// A name is what one word stands for in the function: a variable, a label, or nothing yet.
type name struct {
	prefix   uint64 // the token's Prefix
	token    syntax.Token
	variable operand // its position is that of the definition
	scope    int32   // which of the written blocks has the variable, from 1; or 0 if there is none
	label    ssa.BlockID
	labelAt  uint32 // 0 unless a block has the label
}

// names is a hash table with linear probing. A map would do, but clearing one takes time in proportion
// to the largest function so far, whereas reset takes time in proportion to the next function.
type names struct {
	text    string
	list    []name
	entries []int32 // one more than an index in list, or 0 for an empty entry; the length is a power of two
}

func (t *names) reset(expected int) {
	size := 64
	for size < 2*expected {
		size *= 2
	}
	t.list = ssa.Reserved(t.list, expected)
	t.entries = ssa.Zeroed(t.entries, size)
}

func (t *names) spelling(n *name) string { return t.text[n.token.At:n.token.End] }

// entry returns the entry for a word, or else the empty one in which it belongs.
func (t *names) entry(token syntax.Token, prefix uint64) *int32 {
	const golden = 0x9e3779b97f4a7c15 // multiplying by it mixes all bits into the top ones
	hash := prefix * golden
	for rest := token; rest.End-rest.At > 8; {
		rest.At += 8
		hash = (hash ^ hash>>32 ^ rest.Prefix(t.text)) * golden
	}
	hash = (hash ^ hash>>32) * golden >> 32
	for i := hash; ; i++ {
		entry := &t.entries[i&uint64(len(t.entries)-1)]
		if *entry == 0 {
			return entry
		}
		n := &t.list[*entry-1]
		if n.prefix == prefix && (token.End-token.At < 8 || t.spelling(n) == t.text[token.At:token.End]) {
			return entry
		}
	}
}

func (n *name) isLabel() bool { return n.labelAt != 0 }

// get returns a word's record, and adds an empty one for a new word. The pointer is valid until the next call.
func (t *names) get(token syntax.Token) *name {
	prefix := token.Prefix(t.text)
	entry := t.entry(token, prefix)
	if *entry != 0 {
		return &t.list[*entry-1]
	}
	t.list = append(t.list, name{prefix: prefix, token: token})
	*entry = int32(len(t.list))
	if 2*len(t.list) > len(t.entries) {
		t.entries = ssa.Zeroed(t.entries, 4*len(t.entries))
		for i, n := range t.list {
			*t.entry(n.token, n.prefix) = int32(i + 1)
		}
	}
	return &t.list[len(t.list)-1]
}

// closest returns the eligible name that a misspelled one most likely stands for, or "".
func (t *names) closest(to *name, eligible func(*name) bool) string {
	return source.Closest(t.spelling(to), func(yield func(string) bool) {
		for i := range t.list {
			if eligible(&t.list[i]) && !yield(t.spelling(&t.list[i])) {
				return
			}
		}
	})
}
