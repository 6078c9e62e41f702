package encode

import (
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// indent starts a line. The indentation stops growing, or a deep message would take quadratic space.
func (w *writer) indent(depth int) {
	const indentation = "                                                                "
	w.put(indentation[:min(2*depth, len(indentation))])
}

// textFields puts each field of a message on a line of its own.
func (w *writer) textFields(m protoreflect.Message, depth int) {
	placed := placedMessage{message: m.Interface(), depth: depth}
	if !w.mayGoOn(0) || w.repeat(placed) {
		return
	}
	start := len(w.buf)
	w.eachField(m, func(f *fieldInfo) { w.textField(m, f, depth) })
	w.remember(placed, start)
}

func (w *writer) textField(m protoreflect.Message, f *fieldInfo, depth int) {
	start := len(w.buf)
	wasPlain := f.hasPlainType && eachValue(m, f, func(_ int, v protoreflect.Value) bool {
		if w.err != nil {
			return true
		}
		w.indent(depth)
		w.put(f.textName)
		w.put(": ")
		if f.kind != protoreflect.MessageKind {
			isPlain := w.scalar(f, v, "")
			w.put("\n")
			return isPlain
		}
		w.put("{\n")
		w.textFields(v.Message(), depth+1)
		w.indent(depth)
		w.put("}\n")
		return true
	})
	if !wasPlain {
		w.buf = w.buf[:start]
		w.layOut(w.byLibrary(prototext.Marshal, m, f), depth)
	}
}

// layOut breaks the library's single line into one for each field.
func (w *writer) layOut(text []byte, depth int) {
	midLine := false
	endLine := func() {
		if midLine {
			w.put("\n")
			midLine = false
		}
	}
	for i, end := 0, 0; i < len(text); i = end {
		end = tokenEnd(text, i)
		switch text[i] {
		case ' ':
			endLine()
			continue
		case '}':
			endLine()
			depth--
		}
		if !midLine {
			w.indent(depth)
			midLine = true
		}
		w.buf = append(w.buf, text[i:end]...)
		switch text[i] {
		case ':':
			w.put(" ")
		case '{':
			endLine()
			depth++
		}
	}
	endLine()
}
