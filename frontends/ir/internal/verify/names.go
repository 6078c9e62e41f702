package verify

import (
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// A name is what one word stands for in the function.
type name struct {
	prefix   uint64
	token    syntax.Token
	variable operand // its at is the definition
	scope    int32   // which of the written blocks has the variable, from 1; or 0 if there is none
	label    ssa.BlockID
	labelAt  uint32 // 0 unless a block has the label
}

// names is a hash table that costs a function no more to empty than to fill.
type names struct {
	text    string
	list    []name
	entries []int32 // indexes in list, from 1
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

func (t *names) entry(token syntax.Token, prefix uint64) *int32 {
	const golden = 0x9e3779b97f4a7c15
	hash := prefix * golden
	for rest := token; rest.End-rest.At > 8; {
		rest.At += 8
		hash = (hash ^ hash>>32 ^ rest.Prefix(t.text)) * golden
	}
	for i := (hash ^ hash>>32) * golden >> 32; ; i++ {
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

// get returns a word's record, which is good until the next call.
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

func (t *names) closest(to *name, eligible func(*name) bool) string {
	return source.Closest(t.spelling(to), func(yield func(string) bool) {
		for i := range t.list {
			if eligible(&t.list[i]) && !yield(t.spelling(&t.list[i])) {
				return
			}
		}
	})
}
