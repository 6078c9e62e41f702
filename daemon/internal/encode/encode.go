// Package encode writes a typed result in one of protobuf's encodings, in chunks and on all cores.
//
// A result is mostly a few long repeated fields, so it is cut into pieces: a piece is a field, or one element of a
// repeated field. The protobuf library encodes each piece as a message that holds nothing else. In the binary and the
// text format those just follow each other, and JSON needs commas and brackets between them. Batches of pieces are
// encoded in parallel, and the limit on the output's size is checked after every piece.
package encode

import (
	"context"
	"slices"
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
	field protoreflect.FieldDescriptor
	index int // in a repeated field
	// These say where the piece stands in its field, and the field in the message.
	lastOfField, firstField bool
}

// An encoding appends a piece, which is given as a message that holds nothing else.
type encoding func(buf []byte, p piece, only proto.Message) ([]byte, error)

// Message encodes a result. Equal results give equal bytes. In the binary
// encoding, which is also that of FORMAT_UNSPECIFIED, each chunk is a message by itself.
func Message(ctx context.Context, message proto.Message, format frontdv1.Format, limits *source.Limits) ([][]byte, error) {
	e := encoder{message: message.ProtoReflect(), encoding: appendBinary, limits: limits}
	switch format {
	case frontdv1.Format_FORMAT_TEXTPROTO:
		e.encoding = appendText
		e.growth = textGrowth
	case frontdv1.Format_FORMAT_JSON:
		e.encoding = appendJSON
		e.growth = textGrowth
	default:
	}

	const batchSize = 256
	batches := slices.Collect(slices.Chunk(pieces(e.message), batchSize))
	encoded := make([][][]byte, len(batches))
	err := parallel.For(ctx, len(batches), func(i int) (err error) {
		encoded[i], err = e.batch(batches[i])
		return err
	})
	chunks := slices.Concat(encoded...)
	if format == frontdv1.Format_FORMAT_JSON {
		chunks = slices.Concat([][]byte{[]byte("{")}, chunks, [][]byte{[]byte("}\n")})
	}
	return chunks, err
}

// textGrowth is about the most memory that a byte of the binary encoding takes while it is encoded as text.
const textGrowth = 32

type encoder struct {
	message  protoreflect.Message
	encoding encoding
	growth   int64 // zero for the binary encoding
	limits   *source.Limits
	size     atomic.Int64
}

func pieces(m protoreflect.Message) []piece {
	var all []piece
	fields := m.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		if !m.Has(field) {
			continue
		}
		firstField := len(all) == 0
		count := 1
		if field.IsList() {
			count = m.Get(field).List().Len()
		}
		for index := range count {
			all = append(all, piece{field: field, index: index, lastOfField: index == count-1, firstField: firstField})
		}
	}
	return all
}

// only returns a message with nothing but the piece in it.
func (e *encoder) only(p piece) proto.Message {
	m := e.message.New()
	whole := e.message.Get(p.field)
	if p.field.IsList() {
		element := whole.List().Get(p.index)
		m.Mutable(p.field).List().Append(element)
	} else {
		m.Set(p.field, whole)
	}
	return m.Interface()
}

func (e *encoder) batch(batch []piece) (chunks [][]byte, err error) {
	limit := e.limits.Max(source.OutputBytes)
	var buf []byte
	for _, p := range batch {
		only := e.only(p)
		// One huge piece is refused before it is encoded, which would take many times its size.
		if e.growth > 0 && e.growth*int64(proto.Size(only)) > max(limit, 1<<30) {
			return nil, e.limits.OutputTooLarge()
		}
		start := len(buf)
		buf, err = e.encoding(buf, p, only)
		if err != nil {
			return nil, err
		}
		if e.size.Add(int64(len(buf)-start)) > limit {
			return nil, e.limits.OutputTooLarge()
		}
		if len(buf) > ChunkBytes && start > 0 {
			chunks = append(chunks, slices.Clone(buf[:start]))
			buf = append(buf[:0], buf[start:]...)
		}
	}
	return append(chunks, slices.Clone(buf)), nil
}

func appendBinary(buf []byte, _ piece, only proto.Message) ([]byte, error) {
	return proto.MarshalOptions{Deterministic: true}.MarshalAppend(buf, only)
}
