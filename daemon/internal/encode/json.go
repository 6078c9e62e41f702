package encode

import (
	"bytes"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// jsonPiece puts each element of a repeated field on a line of its own.
func (w *writer) jsonPiece(p piece, only protoreflect.Message) {
	f := &w.fieldsOf(only)[p.field.Index()]
	if p.previous == p.field {
		w.put(",\n")
		w.jsonValues(only, f)
		return
	}
	if p.previous != nil {
		w.put(jsonFieldEnd(p.previous) + ",\n")
	}
	w.put(f.jsonName + ":")
	if f.isList {
		w.put("[\n")
	}
	w.jsonValues(only, f)
}

// jsonFieldEnd returns what follows the last piece of a field, which may be nil.
func jsonFieldEnd(field protoreflect.FieldDescriptor) string {
	if field != nil && field.IsList() {
		return "\n]"
	}
	return ""
}

func (w *writer) jsonMessage(m protoreflect.Message) {
	placed := placedMessage{message: m.Interface()}
	if !w.mayGoOn(0) || w.repeat(placed) {
		return
	}
	start := len(w.buf)
	w.put("{")
	separator := ""
	w.eachField(m, func(f *fieldInfo) {
		w.put(separator)
		separator = ","
		w.put(f.jsonName)
		w.put(":")
		if f.isList {
			w.put("[")
		}
		w.jsonValues(m, f)
		if f.isList {
			w.put("]")
		}
	})
	w.put("}")
	w.remember(placed, start)
}

// jsonValues writes a field's value, or its elements with no brackets around them.
func (w *writer) jsonValues(m protoreflect.Message, f *fieldInfo) {
	start := len(w.buf)
	wasPlain := f.hasPlainType && eachValue(m, f, func(i int, v protoreflect.Value) bool {
		if i > 0 {
			w.put(",")
		}
		if f.kind != protoreflect.MessageKind {
			return w.scalar(f, v, `"`)
		}
		w.jsonMessage(v.Message())
		return true
	})
	if wasPlain {
		return
	}
	w.buf = w.buf[:start]
	text := w.byLibrary(protojson.Marshal, m, f)
	if w.err != nil {
		return
	}
	// The text is {"key":content}.
	_, content, _ := bytes.Cut(text[1:len(text)-1], []byte(":"))
	if f.isList {
		content = content[1 : len(content)-1]
	}
	for i := 0; i < len(content); {
		end := tokenEnd(content, i)
		if content[i] != ' ' {
			w.buf = append(w.buf, content[i:end]...)
		}
		i = end
	}
}
