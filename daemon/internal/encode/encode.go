// Package encode writes a typed result in one of protobuf's encodings, in chunks and on all cores.
//
// A result is mostly a few long repeated fields, so it is cut into pieces: a piece is a field, or one element of a
// repeated field. Each piece is encoded as a message that holds nothing else. In the binary and the text format those
// just follow each other, and JSON needs commas and brackets between them. Batches of pieces are encoded in parallel,
// and the limit on the output's size is checked after every piece.
//
// A large result need not exist all at once. It may come in parts, each of which is dropped once it is encoded.
package encode

import (
	"context"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// ChunkBytes is the most that a chunk holds, unless it has a single element.
const ChunkBytes = 1 << 20

// A piece is a field of the result, or one element of a repeated field.
type piece struct {
	part  protoreflect.Message
	field protoreflect.FieldDescriptor
	index int // in a repeated field of the part
	// previous is the field of the piece before, or nil for the result's first.
	previous protoreflect.FieldDescriptor
}

// Parts encodes the result that merging the parts would give. They must go through its fields in order, and split only repeated ones.
// Equal results give equal bytes. In the binary encoding, which is also that of FORMAT_UNSPECIFIED, each chunk is a message by itself.
func Parts(ctx context.Context, parts iter.Seq[proto.Message], format frontdv1.Format, limits *source.Limits) ([][]byte, error) {
	e := encoder{format: format, limits: limits}
	e.writers.New = func() any { return newWriter(limits) }
	var chunks [][]byte
	for part := range parts {
		encoded, err := e.part(ctx, part.ProtoReflect())
		if err != nil {
			return nil, err
		}
		chunks = append(chunks, encoded...)
	}
	if format != frontdv1.Format_FORMAT_JSON {
		return chunks, nil
	}
	end := jsonFieldEnd(e.lastField)
	if err := e.count(len(end)); err != nil {
		return nil, err
	}
	return slices.Concat([][]byte{[]byte("{")}, chunks, [][]byte{[]byte(end + "}\n")}), nil
}

type encoder struct {
	format    frontdv1.Format
	limits    *source.Limits
	lastField protoreflect.FieldDescriptor
	size      atomic.Int64
	writers   sync.Pool // of *writer
}

func (e *encoder) part(ctx context.Context, part protoreflect.Message) ([][]byte, error) {
	const batchSize = 256
	batches := slices.Collect(slices.Chunk(e.pieces(part), batchSize))
	encoded := make([][][]byte, len(batches))
	err := parallel.For(ctx, len(batches), func(i int) (err error) {
		encoded[i], err = e.batch(batches[i])
		return err
	})
	return slices.Concat(encoded...), err
}

func (e *encoder) pieces(part protoreflect.Message) []piece {
	var all []piece
	fields := part.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		if !part.Has(field) {
			continue
		}
		count := 1
		if field.IsList() {
			count = part.Get(field).List().Len()
		}
		for index := range count {
			all = append(all, piece{part: part, field: field, index: index, previous: e.lastField})
			e.lastField = field
		}
	}
	return all
}

// only returns a message with nothing but the piece in it.
func (p piece) only() protoreflect.Message {
	if !p.field.IsList() {
		return onlyField(p.part, p.field)
	}
	m := p.part.New()
	element := p.part.Get(p.field).List().Get(p.index)
	m.Mutable(p.field).List().Append(element)
	return m
}

// onlyField returns a message with nothing but one field of m in it.
func onlyField(m protoreflect.Message, field protoreflect.FieldDescriptor) protoreflect.Message {
	only := m.New()
	only.Set(field, m.Get(field))
	return only
}

// count adds to the size of the output.
func (e *encoder) count(bytes int) error {
	if e.size.Add(int64(bytes)) > e.limits.Max(source.OutputBytes) {
		return e.limits.OutputTooLarge()
	}
	return nil
}

func (e *encoder) batch(batch []piece) (chunks [][]byte, err error) {
	// The writer copies from text that it has written, so it keeps a few chunks' worth.
	const keptBytes = 4 * ChunkBytes
	w := e.writers.Get().(*writer)
	defer e.writers.Put(w)
	w.reset()
	chunkStart := 0
	for _, p := range batch {
		start := len(w.buf)
		if err := w.piece(p, e.format); err != nil {
			return nil, err
		}
		if err := e.count(len(w.buf) - start); err != nil {
			return nil, err
		}
		if len(w.buf)-chunkStart > ChunkBytes && start > chunkStart {
			chunks = append(chunks, slices.Clone(w.buf[chunkStart:start]))
			chunkStart = start
		}
		if chunkStart > keptBytes {
			w.discard(chunkStart)
			chunkStart = 0
		}
	}
	return append(chunks, slices.Clone(w.buf[chunkStart:])), nil
}
