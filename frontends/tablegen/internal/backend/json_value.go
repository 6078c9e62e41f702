package backend

import (
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

func (w *jsonWriter) value(v value.Value) {
	switch v.Kind() {
	case value.KindUnset:
		w.Put("null")
	case value.KindBit, value.KindSmallInt, value.KindLargeInt:
		w.Value(v)
	default:
		if w.Enter() {
			w.compound(v)
			w.Leave()
		}
	}
}

func (w *jsonWriter) compound(v value.Value) {
	switch kind := v.Kind(); {
	case v.IsString():
		w.Buf = appendQuoted(w.Buf, w.TextOf(v))
	case kind == value.KindBits || kind == value.KindList:
		w.Put("[")
		for i, element := range w.Operands(v) {
			if i > 0 {
				w.Buf = append(w.Buf, ',')
			}
			w.value(element)
		}
		w.Put("]")
	case kind == value.KindDef:
		w.Put(`{"def":`)
		start := len(w.Buf)
		w.Buf = appendQuoted(w.Buf, w.NameOf(w.Def(v)))
		name := w.Buf[start:]
		w.Put(`,"kind":"def","printable":`)
		w.Buf = append(w.Buf, name...)
		w.Put("}")
	case kind == value.KindDag:
		w.dag(v)
	case kind == value.KindVar:
		w.Put(`{"kind":"var"`)
		w.variable(v, v)
	case kind == value.KindBitOf && w.Operands(v)[0].Kind() == value.KindVar:
		w.Put(`{"index":`)
		w.Value(w.Operands(v)[1])
		w.Put(`,"kind":"varbit"`)
		w.variable(v, w.Operands(v)[0])
	default:
		w.Put(`{"kind":"complex"`)
		w.printable(v)
		w.Put("}")
	}
}

// variable ends the object for v, which refers to a variable.
func (w *jsonWriter) variable(v, variable value.Value) {
	w.printable(v)
	w.Put(`,"var":`)
	w.Buf = appendQuoted(w.Buf, w.Text(w.VarName(variable)))
	w.Put("}")
}

func (w *jsonWriter) dag(v value.Value) {
	operands := w.Operands(v)
	w.Put(`{"args":[`)
	for i := 2; i < len(operands); i += 2 {
		w.Put(comma(i - 2))
		w.Put("[")
		w.value(operands[i])
		w.Put(",")
		w.value(operands[i+1])
		w.Put("]")
	}
	w.Put(`],"kind":"dag"`)
	if name := operands[1]; name != value.Unset {
		w.Put(`,"name":`)
		w.value(name)
	}
	w.Put(`,"operator":`)
	w.value(operands[0])
	w.printable(v)
	w.Put("}")
}

func (w *jsonWriter) printable(v value.Value) {
	w.Put(`,"printable":`)
	start := len(w.Buf)
	w.Value(v)
	w.scratch = append(w.scratch[:0], w.Buf[start:]...)
	w.Buf = appendQuoted(w.Buf[:start], w.scratch)
}

// appendQuoted appends a JSON string with the escapes that LLVM uses.
func appendQuoted[T string | []byte](buf []byte, text T) []byte {
	buf = append(buf, '"')
	start := 0     // of what has yet to be appended
	valid := false // the rest of the text is known to be UTF-8
	for i := 0; i < len(text); i++ {
		c := text[i]
		if ' ' <= c && c < utf8.RuneSelf && c != '"' && c != '\\' {
			continue
		}
		if c >= utf8.RuneSelf {
			if !valid && !utf8.ValidString(string(text[i:])) {
				text = T(string(text[:i]) + repairUTF8(string(text[i:])))
			}
			valid = true
			continue
		}
		buf = append(buf, text[start:i]...)
		buf = append(buf, '\\')
		start = i + 1
		if short := strings.IndexByte("\"\\\t\n\r", c); short >= 0 {
			buf = append(buf, `"\tnr`[short])
		} else {
			buf = append(buf, 'u', '0', '0', '0'+c>>4, "0123456789abcdef"[c&15])
		}
	}
	buf = append(buf, text[start:]...)
	return append(buf, '"')
}

// repairUTF8 puts one U+FFFD for each longest start of a character that goes no further, as Unicode recommends.
func repairUTF8(text string) string {
	var repaired strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			for size < len(text) && !utf8.FullRuneInString(text[:size+1]) {
				size++
			}
		}
		repaired.WriteRune(r)
		text = text[size:]
	}
	return repaired.String()
}
