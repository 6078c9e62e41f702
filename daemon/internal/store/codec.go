package store

// An entry is written as its fields in order. A number is a varint, and a string or a list is its length and then its
// content. Protobuf would need the whole entry as one message in memory, where this streams an output of hundreds of
// megabytes through the compressor a chunk at a time. Each method of the writer has its twin in the reader.

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"time"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
)

// A writer leaves its errors to be returned by out.Flush.
type writer struct{ out *bufio.Writer }

func (w writer) entry(e *Entry) {
	w.number(int64(e.Cost))
	w.text(e.PartType)
	writeList(w, e.Dependencies, w.text)
	writeList(w, e.Diagnostics, w.diagnostic)
	writeList(w, e.Files, w.file)
}

func (w writer) file(file frontends.Output) {
	w.text(file.Name)
	w.flag(file.NeedsAssembler)
	writeList(w, file.Chunks, w.bytes)
}

func (w writer) diagnostic(d source.Diagnostic) {
	w.number(int64(d.Severity))
	w.number(int64(d.At.File))
	w.number(int64(d.At.Line))
	w.number(int64(d.At.Column))
	w.number(int64(d.At.Caret))
	w.text(d.At.Excerpt)
	w.text(d.Message)
	writeList(w, d.Notes, w.diagnostic)
}

func (w writer) number(n int64) {
	_, _ = w.out.Write(binary.AppendVarint(w.out.AvailableBuffer(), n))
}

func (w writer) flag(set bool) {
	if set {
		w.number(1)
	} else {
		w.number(0)
	}
}

func (w writer) bytes(b []byte) {
	w.number(int64(len(b)))
	_, _ = w.out.Write(b)
}

func (w writer) text(s string) {
	w.number(int64(len(s)))
	_, _ = w.out.WriteString(s)
}

func writeList[E any](w writer, elements []E, writeElement func(E)) {
	w.number(int64(len(elements)))
	for _, element := range elements {
		writeElement(element)
	}
}

// A reader keeps its first error, and returns zero values from then on.
type reader struct {
	in  *bufio.Reader
	err error
}

func (r *reader) entry() *Entry {
	e := &Entry{}
	e.Cost = time.Duration(r.number())
	e.PartType = r.text()
	e.Dependencies = readList(r, r.text)
	e.Diagnostics = readList(r, r.diagnostic)
	e.Files = readList(r, r.file)
	return e
}

func (r *reader) file() (file frontends.Output) {
	file.Name = r.text()
	file.NeedsAssembler = r.flag()
	file.Chunks = readList(r, r.bytes)
	return file
}

func (r *reader) diagnostic() (d source.Diagnostic) {
	d.Severity = source.Severity(r.number())
	d.At.File = source.FileID(r.number())
	d.At.Line = uint32(r.number())
	d.At.Column = uint32(r.number())
	d.At.Caret = uint32(r.number())
	d.At.Excerpt = r.text()
	d.Message = r.text()
	d.Notes = readList(r, r.diagnostic)
	return d
}

func (r *reader) number() (n int64) {
	if r.err == nil {
		n, r.err = binary.ReadVarint(r.in)
	}
	return n
}

func (r *reader) flag() bool { return r.number() != 0 }

func (r *reader) bytes() []byte {
	length := r.number()
	if r.err != nil {
		return nil
	}
	if length < 0 || length > math.MaxInt32 {
		r.err = errDamaged
		return nil
	}
	b := make([]byte, length)
	_, r.err = io.ReadFull(r.in, b)
	return b
}

func (r *reader) text() string { return string(r.bytes()) }

func readList[E any](r *reader, readElement func() E) (elements []E) {
	length := r.number()
	for i := int64(0); i < length && r.err == nil; i++ {
		elements = append(elements, readElement())
	}
	return elements
}
