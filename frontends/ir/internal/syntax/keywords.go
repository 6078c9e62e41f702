package syntax

import (
	"sync"

	"github.com/frontd/frontd/frontends/ir/internal/op"
)

// A keywordTable is a hash table of the language's keywords, with linear probing.
// It is quicker than a map, since it hashes only a word's first 8 bytes and its length.
type keywordTable [1 << keywordTableBits]keyword

const keywordTableBits = 9

type keyword struct {
	prefix uint64
	text   string
	code   op.Code
}

var keywords = sync.OnceValue(func() *keywordTable {
	var v keywordTable
	for text, code := range op.Words {
		prefix := Token{End: uint32(len(text))}.Prefix(text)
		*v.find(text, prefix) = keyword{prefix: prefix, text: text, code: code}
	}
	return &v
})

// find returns a word's entry, or else the empty one in which it belongs. Prefix is the word's Token.Prefix.
func (v *keywordTable) find(text string, prefix uint64) *keyword {
	const golden = 0x9e3779b97f4a7c15 // multiplying by it mixes all bits into the top ones
	hash := (prefix + uint64(len(text))) * golden >> (64 - keywordTableBits)
	for i := hash; ; i++ {
		k := &v[i%uint64(len(v))]
		if k.code == op.None || k.prefix == prefix && (len(text) < 8 || k.text == text) {
			return k
		}
	}
}

func spellings(yield func(string) bool) {
	op.Words(func(text string, _ op.Code) bool { return yield(text) })
}
