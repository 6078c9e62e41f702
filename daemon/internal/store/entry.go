package store

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
)

// An Entry is all that a client is told. It is whole by itself, so that a hit needs no expansion.
type Entry struct {
	Files        []frontends.Output
	PartType     string // if set, the one file's chunks are parts of a typed result
	Diagnostics  []source.Diagnostic
	Dependencies []string
	Cost         time.Duration // of its expansion and of itself
}

// A blob is a checksum and then one zstd frame. The checksum covers the key, so that a blob under
// the wrong name is damaged too. The key covers the build, so the frame's layout is free to change.
func checksum(key cache.Key, frame []byte) []byte {
	hash := sha256.New()
	hash.Write(key[:])
	hash.Write(frame)
	return hash.Sum(nil)
}

func seal(compressor *zstd.Encoder, key cache.Key, e *Entry) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, sha256.Size))
	compressor.Reset(buffer)
	defer compressor.Reset(nil)
	c := &coder{w: bufio.NewWriter(compressor)}
	c.entry(e)
	err := errors.Join(c.w.Flush(), compressor.Close())
	blob := buffer.Bytes()
	copy(blob, checksum(key, blob[sha256.Size:]))
	return blob, err
}

var errDamaged = errors.New("an entry is damaged")

func open(key cache.Key, blob []byte) (*Entry, error) {
	if len(blob) < sha256.Size || !bytes.Equal(blob[:sha256.Size], checksum(key, blob[sha256.Size:])) {
		return nil, errDamaged
	}
	frame, err := zstd.NewReader(bytes.NewReader(blob[sha256.Size:]), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	defer frame.Close()
	c, e := &coder{r: bufio.NewReader(frame)}, &Entry{}
	c.entry(e)
	return e, c.err
}

// A coder writes what it is shown or reads into it, so that one description serves both ways. Writing changes nothing.
type coder struct {
	w   *bufio.Writer // it keeps its own error
	r   *bufio.Reader
	err error
}

func (c *coder) entry(e *Entry) {
	number(c, &e.Cost)
	text(c, &e.PartType)
	list(c, &e.Dependencies, text)
	list(c, &e.Diagnostics, diagnostic)
	list(c, &e.Files, func(c *coder, file *frontends.Output) {
		text(c, &file.Name)
		flag(c, &file.NeedsAssembler)
		list(c, &file.Chunks, data)
	})
}

func diagnostic(c *coder, d *source.Diagnostic) {
	number(c, &d.Severity)
	number(c, &d.At.File)
	number(c, &d.At.Line)
	number(c, &d.At.Column)
	number(c, &d.At.Caret)
	text(c, &d.At.Excerpt)
	text(c, &d.Message)
	list(c, &d.Notes, diagnostic)
}

func number[N ~int | ~int32 | ~int64 | ~uint8 | ~uint32](c *coder, n *N) {
	if c.w != nil {
		_, _ = c.w.Write(binary.AppendVarint(c.w.AvailableBuffer(), int64(*n)))
		return
	}
	read, err := binary.ReadVarint(c.r)
	*n, c.err = N(read), cmp.Or(c.err, err)
}

func flag(c *coder, set *bool) {
	n := 0
	if *set {
		n = 1
	}
	if number(c, &n); c.r != nil {
		*set = n != 0
	}
}

func data(c *coder, b *[]byte) {
	n := len(*b)
	switch number(c, &n); {
	case c.w != nil:
		_, _ = c.w.Write(*b)
	case c.err != nil || n < 0 || n >= 1<<31:
		c.err = cmp.Or(c.err, errDamaged)
	default:
		*b = make([]byte, n)
		_, c.err = io.ReadFull(c.r, *b)
	}
}

func text(c *coder, s *string) {
	b := []byte(*s)
	if data(c, &b); c.r != nil {
		*s = string(b)
	}
}

func list[E any](c *coder, elements *[]E, element func(*coder, *E)) {
	n := len(*elements)
	number(c, &n)
	for i := 0; i < n && c.err == nil; i++ {
		if c.r != nil {
			*elements = append(*elements, *new(E))
		}
		element(c, &(*elements)[i])
	}
}
