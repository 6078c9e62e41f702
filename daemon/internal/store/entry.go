package store

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"sync"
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
	Cost         time.Duration // of its expansion and of itself; zero if that is not known
}

// Size is the memory that the entry holds, in bytes.
func (e *Entry) Size() int64 {
	size := DiagnosticsSize(e.Diagnostics) + cache.StringsSize(e.Dependencies)
	for _, file := range e.Files {
		for _, chunk := range file.Chunks {
			size += int64(cap(chunk))
		}
	}
	return size
}

// DiagnosticsSize is the memory that diagnostics hold, in bytes.
func DiagnosticsSize(diagnostics []source.Diagnostic) (size int64) {
	const overhead = 96
	for _, d := range diagnostics {
		size += int64(overhead+len(d.Message)+len(d.At.Excerpt)) + DiagnosticsSize(d.Notes)
	}
	return size
}

// A blob is a checksum and then one zstd frame. The checksum covers the key, so that a blob under
// the wrong name is damaged too. The key covers the build, so the frame's layout is free to change.
func checksum(key cache.Key, frame []byte) []byte {
	hash := sha256.New()
	hash.Write(key[:])
	hash.Write(frame)
	return hash.Sum(nil)
}

func isIntact(key cache.Key, blob []byte) bool {
	return len(blob) >= sha256.Size && bytes.Equal(blob[:sha256.Size], checksum(key, blob[sha256.Size:]))
}

// A compressor turns entries into blobs. It does one at a time, since an encoder holds megabytes.
type compressor struct {
	mu      sync.Mutex
	encoder *zstd.Encoder
}

func newCompressor() (*compressor, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
	if err != nil {
		return nil, err
	}
	return &compressor{encoder: encoder}, nil
}

func (c *compressor) compress(key cache.Key, e *Entry) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	buffer := bytes.NewBuffer(make([]byte, sha256.Size)) // room for the checksum
	c.encoder.Reset(buffer)
	defer c.encoder.Reset(nil) // so that it does not keep the blob alive
	w := writer{bufio.NewWriter(c.encoder)}
	w.entry(e)
	if err := errors.Join(w.out.Flush(), c.encoder.Close()); err != nil {
		return nil, err
	}
	blob := buffer.Bytes()
	copy(blob, checksum(key, blob[sha256.Size:]))
	return blob, nil
}

var errDamaged = errors.New("an entry is damaged")

// A decompressor is kept between entries, since to set one up takes longer than to read a small entry.
type decompressor struct {
	frame *zstd.Decoder
	in    *bufio.Reader
}

var decompressors sync.Pool

func takeDecompressor() (*decompressor, error) {
	if d, ok := decompressors.Get().(*decompressor); ok {
		return d, nil
	}
	frame, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1)) // with no goroutine, it needs no Close
	return &decompressor{frame: frame, in: bufio.NewReader(nil)}, err
}

func decompress(key cache.Key, blob []byte) (*Entry, error) {
	if !isIntact(key, blob) {
		return nil, errDamaged
	}
	d, err := takeDecompressor()
	if err != nil {
		return nil, err
	}
	defer decompressors.Put(d)
	if err := d.frame.Reset(bytes.NewReader(blob[sha256.Size:])); err != nil {
		return nil, err
	}
	defer d.frame.Reset(nil) //nolint:errcheck // it only lets go of the blob
	d.in.Reset(d.frame)
	r := &reader{in: d.in}
	e := r.entry()
	return e, r.err
}
