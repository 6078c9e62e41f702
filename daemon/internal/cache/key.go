package cache

import (
	"crypto/sha256"
	"encoding/binary"
)

// A Key is the hash of everything that a value depends on.
type Key [sha256.Size]byte

// With returns the key for what depends on k and on the parts. Different sequences of parts give different keys.
func (k Key) With(parts ...string) Key {
	text := append(make([]byte, 0, 256), k[:]...)
	for _, part := range parts {
		text = binary.AppendUvarint(text, uint64(len(part)))
		text = append(text, part...)
	}
	return sha256.Sum256(text)
}
