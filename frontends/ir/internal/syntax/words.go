package syntax

import (
	"sync"

	"github.com/frontd/frontd/frontends/ir/internal/op"
)

// A keywordTable is a hash table of the language's words, quicker than a map since it hashes only a word's first bytes.
type keywordTable [512]keyword

type keyword struct {
	prefix uint64
	text   string
	code   op.Code
}

var keywords = sync.OnceValue(func() *keywordTable {
	var v keywordTable
	for text, code := range op.Words {
		prefix := Token{0, uint32(len(text))}.Prefix(text)
		*v.find(text, prefix) = keyword{prefix, text, code}
	}
	return &v
})

// find returns a word's entry, or else an empty one.
func (v *keywordTable) find(text string, prefix uint64) *keyword {
	for i := (prefix + uint64(len(text))) * 0x9e3779b97f4a7c15 >> 55; ; i++ {
		w := &v[i%uint64(len(v))]
		if w.code == op.None || w.prefix == prefix && (len(text) < 8 || w.text == text) {
			return w
		}
	}
}

func spellings(yield func(string) bool) {
	op.Words(func(text string, _ op.Code) bool { return yield(text) })
}
