package fingerprint

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A Digest is a SHA-256.
type Digest = [sha256.Size]byte

// A stream is text to be hashed. Every part has a length or an end, so that two contents never make one stream.
type stream struct{ buf []byte }

func (s *stream) number(n int) { s.buf = binary.AppendVarint(s.buf, int64(n)) }

func (s *stream) flag(set bool) { s.number(value.Bit(set).BitNumber()) }

func (s *stream) digest(d *Digest) { s.buf = append(s.buf, d[:]...) }

func (s *stream) text(text string) {
	s.number(len(text))
	s.buf = append(s.buf, text...)
}

func (s *stream) texts(texts []string) {
	s.number(len(texts))
	for _, text := range texts {
		s.text(text)
	}
}

// cut takes back all that was written from an offset on, and returns its digest.
func (s *stream) cut(start int) Digest {
	sum := sha256.Sum256(s.buf[start:])
	s.buf = s.buf[:start]
	return sum
}
