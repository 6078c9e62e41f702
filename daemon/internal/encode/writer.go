package encode

// The protobuf library is slow to write JSON and text, and it cannot know that a result
// shares its messages: one Field may be in ten thousand records. So the two text encodings are written here. The writer
// notes where each message's text lies in its buffer, and copies that when it meets the same message again.
//
// It knows only the plain cases. A field with anything else in it, such as a map, a float, a well-known type or a
// string outside ASCII, goes to the library. The library varies its spacing from build to build on purpose, so its text is
// laid out afresh.

import (
	"slices"
	"strconv"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A writer appends pieces to a buffer.
type writer struct {
	buf     []byte
	err     error // the first; nothing more is written after it
	written map[placedMessage]extent
	fields  map[protoreflect.MessageDescriptor][]fieldInfo
	limits  *source.Limits

	// unchecked is the piece under way, until its size has been checked. That is due when buf passes checkAt.
	unchecked proto.Message
	checkAt   int
}

// A placedMessage is a message with its depth of indentation, which in JSON is always 0.
type placedMessage struct {
	message proto.Message
	depth   int
}

type extent struct{ start, end int }

// A fieldInfo has what a descriptor would be slow to say again for each message.
type fieldInfo struct {
	descriptor         protoreflect.FieldDescriptor
	oneof              protoreflect.OneofDescriptor // or nil
	kind               protoreflect.Kind
	jsonName, textName string
	isList             bool
	hasPlainType       bool
}

func newWriter(limits *source.Limits) *writer {
	return &writer{
		written: map[placedMessage]extent{},
		fields:  map[protoreflect.MessageDescriptor][]fieldInfo{},
		limits:  limits,
	}
}

func (w *writer) reset() {
	w.discard(len(w.buf))
	w.err = nil
}

// discard drops the start of the buffer.
func (w *writer) discard(bytes int) {
	w.buf = slices.Delete(w.buf, 0, bytes)
	clear(w.written)
}

func (w *writer) put(text string) { w.buf = append(w.buf, text...) }

func (w *writer) piece(p piece, format frontdv1.Format) error {
	only := p.only()
	w.unchecked = only.Interface()
	w.checkAt = len(w.buf) + ChunkBytes
	switch format {
	case frontdv1.Format_FORMAT_JSON:
		w.jsonPiece(p, only)
	case frontdv1.Format_FORMAT_TEXTPROTO:
		w.textFields(only, 0)
	default:
		w.buf, w.err = proto.MarshalOptions{Deterministic: true}.MarshalAppend(w.buf, only.Interface())
	}
	return w.err
}

// mayGoOn reports whether all is well, before so many more bytes are written. It refuses one huge piece early,
// since its text would take many times its size. Measuring a piece is slow, so that waits until it proves to be large.
func (w *writer) mayGoOn(bytes int) bool {
	// This is about the most memory that a byte of the binary encoding takes while it is encoded as text.
	const textGrowth = 32
	if w.unchecked != nil && len(w.buf)+bytes > w.checkAt {
		if textGrowth*int64(proto.Size(w.unchecked)) > max(w.limits.Max(source.OutputBytes), 1<<30) {
			w.err = w.limits.OutputTooLarge()
		}
		w.unchecked = nil
	}
	return w.err == nil
}

// repeat copies a message's text, and reports whether it had been written before.
func (w *writer) repeat(m placedMessage) bool {
	at, found := w.written[m]
	if found {
		w.buf = append(w.buf, w.buf[at.start:at.end]...)
	}
	return found
}

// remember notes that a message's text runs from start to the end of the buffer.
func (w *writer) remember(m placedMessage, start int) {
	const mostMessages = 1 << 15 // which keeps the map in the processor's cache
	if len(w.written) == mostMessages {
		clear(w.written)
	}
	w.written[m] = extent{start: start, end: len(w.buf)}
}

// byLibrary returns the library's text for a message with nothing but one field of m, or nil after an error.
func (w *writer) byLibrary(marshal func(proto.Message) ([]byte, error), m protoreflect.Message, f *fieldInfo) (text []byte) {
	only := onlyField(m, f.descriptor).Interface()
	if w.mayGoOn(proto.Size(only)) {
		text, w.err = marshal(only)
	}
	return text
}

func (w *writer) fieldsOf(m protoreflect.Message) []fieldInfo {
	descriptor := m.Descriptor()
	infos, known := w.fields[descriptor]
	if known {
		return infos
	}
	for i := range descriptor.Fields().Len() {
		field := descriptor.Fields().Get(i)
		infos = append(infos, fieldInfo{
			descriptor:   field,
			oneof:        field.ContainingOneof(),
			kind:         field.Kind(),
			jsonName:     strconv.Quote(field.JSONName()),
			textName:     field.TextName(),
			isList:       field.IsList(),
			hasPlainType: hasPlainType(field),
		})
	}
	w.fields[descriptor] = infos
	return infos
}

// eachField calls do for each field that is set, in the order of declaration.
func (w *writer) eachField(m protoreflect.Message, do func(*fieldInfo)) {
	var oneof protoreflect.OneofDescriptor
	var chosen protoreflect.FieldDescriptor
	infos := w.fieldsOf(m)
	for i := range infos {
		f := &infos[i]
		if f.oneof != nil && f.oneof != oneof {
			oneof = f.oneof
			chosen = m.WhichOneof(oneof)
		}
		isSet := f.descriptor == chosen || f.oneof == nil && m.Has(f.descriptor)
		if isSet {
			do(f)
		}
	}
}

func hasPlainType(field protoreflect.FieldDescriptor) bool {
	// Well-known types have forms of their own, and only proto3 is sure to have no extensions.
	isPlain := func(d protoreflect.Descriptor) bool {
		return d.ParentFile().Package() != "google.protobuf" && d.Syntax() == protoreflect.Proto3
	}
	switch field.Kind() {
	case protoreflect.MessageKind:
		return !field.IsMap() && isPlain(field.Message())
	case protoreflect.EnumKind:
		return isPlain(field.Enum())
	case protoreflect.BoolKind, protoreflect.StringKind,
		protoreflect.Int32Kind, protoreflect.Int64Kind, protoreflect.Uint32Kind, protoreflect.Uint64Kind:
		return true
	default:
		return false
	}
}

// eachValue calls do for a field's value, or for each of its elements, until that returns false. It reports whether none did.
func eachValue(m protoreflect.Message, f *fieldInfo, do func(i int, v protoreflect.Value) bool) bool {
	whole := m.Get(f.descriptor)
	if !f.isList {
		return do(0, whole)
	}
	list := whole.List()
	for i := range list.Len() {
		if !do(i, list.Get(i)) {
			return false
		}
	}
	return true
}

// scalar writes a value that is no message, and reports whether it was plain. Quote goes around enums and 64-bit integers.
func (w *writer) scalar(f *fieldInfo, v protoreflect.Value, quote string) (isPlain bool) {
	switch f.kind {
	case protoreflect.StringKind:
		return w.plainString(v.String())
	case protoreflect.BoolKind:
		w.buf = strconv.AppendBool(w.buf, v.Bool())
	case protoreflect.Int32Kind:
		w.buf = strconv.AppendInt(w.buf, v.Int(), 10)
	case protoreflect.Uint32Kind:
		w.buf = strconv.AppendUint(w.buf, v.Uint(), 10)
	case protoreflect.Int64Kind:
		w.put(quote + strconv.FormatInt(v.Int(), 10) + quote)
	case protoreflect.Uint64Kind:
		w.put(quote + strconv.FormatUint(v.Uint(), 10) + quote)
	default:
		named := f.descriptor.Enum().Values().ByNumber(v.Enum())
		if named == nil {
			return false
		}
		w.put(quote + string(named.Name()) + quote)
	}
	return true
}

// plainString writes a string, and reports whether it had only the characters that both encodings write alike.
func (w *writer) plainString(s string) bool {
	if !w.mayGoOn(len(s)) {
		return false
	}
	buf := w.buf // a local variable stays in registers
	buf = append(buf, '"')
	for i := range len(s) {
		switch c := s[i]; {
		case c == '"' || c == '\\':
			buf = append(buf, '\\', c)
		case c == '\n':
			buf = append(buf, `\n`...)
		case ' ' <= c && c <= '~':
			buf = append(buf, c)
		default:
			return false
		}
	}
	buf = append(buf, '"')
	w.buf = buf
	return true
}

// tokenEnd returns the end of the quoted string at i, or else of the one byte there.
func tokenEnd(text []byte, i int) int {
	if text[i] == '"' {
		for i++; text[i] != '"'; i++ {
			if text[i] == '\\' {
				i++
			}
		}
	}
	return i + 1
}
