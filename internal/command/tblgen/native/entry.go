package native

import (
	"context"
	"crypto/sha256"
	"encoding/binary"

	"google.golang.org/protobuf/encoding/protowire"
)

type key [sha256.Size]byte

// with returns the key that also covers a list of parts.
func (k key) with(parts ...string) key {
	data := k[:]
	for _, part := range parts {
		data = binary.AppendUvarint(data, uint64(len(part)))
		data = append(data, part...)
	}
	return sha256.Sum256(data)
}

// encode returns an entry, which is what the daemon keeps under a key: a list of byte strings, of which the first is its kind.
func encode(kind string, parts [][]byte) []byte {
	size := len(kind) + binary.MaxVarintLen64*(len(parts)+1)
	for _, part := range parts {
		size += len(part)
	}
	data := protowire.AppendString(make([]byte, 0, size), kind)
	for _, part := range parts {
		data = protowire.AppendBytes(data, part)
	}
	return data
}

// decode returns the kind "" if the entry is not sound.
func decode(data []byte) (kind string, parts [][]byte) {
	for len(data) > 0 {
		part, n := protowire.ConsumeBytes(data)
		if n < 0 {
			return "", nil
		}
		parts = append(parts, part)
		data = data[n:]
	}
	if len(parts) == 0 {
		return "", nil
	}
	return string(parts[0]), parts[1:]
}

func encodeStrings(kind string, texts []string) []byte {
	parts := make([][]byte, len(texts))
	for i, text := range texts {
		parts[i] = []byte(text)
	}
	return encode(kind, parts)
}

func asStrings(parts [][]byte) []string {
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = string(part)
	}
	return texts
}

// load returns the kind "" if there is no sound entry.
func (s *jobState) load(ctx context.Context, k key) (kind string, parts [][]byte) {
	data, _ := s.service.Recall(ctx, k)
	return decode(data)
}

func (s *jobState) has(ctx context.Context, k key) bool {
	_, found := s.service.Recall(ctx, k)
	return found
}

// mark stores an entry that says nothing but that it is there.
func (s *jobState) mark(ctx context.Context, k key) { s.service.Remember(ctx, k, []byte{1}) }
