package verilog

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// write turns a cell's FORMAT into a $write.
func (w writer) write(c cell) {
	var format strings.Builder
	var arguments []func()
	rest := c.Port(`\ARGS`)
	text := c.Parameters.Get(`\FORMAT`).Text
	for text != "" {
		if text[0] != '{' || strings.HasPrefix(text, "{{") {
			format.WriteByte(text[0])
			if text[0] == '%' {
				format.WriteByte('%')
			} else if strings.HasPrefix(text, "{{") || strings.HasPrefix(text, "}}") {
				text = text[1:]
			}
			text = text[1:]
			continue
		}
		written, after, closed := strings.Cut(text[1:], "}")
		s, ok := parseSpecifier(written)
		text = after
		if !closed || !ok || s.bits > len(rest) {
			w.fail(c.At, "the FORMAT of this cell has {%.40s, which is malformed or takes more bits than ARGS has", written)
		}
		value := rest[:s.bits]
		rest = rest[s.bits:]
		if s.plus && s.width == "" && s.base == 'd' { // Verilator refuses %+d
			format.WriteString("%0s")
			arguments = append(arguments, func() { w.plusSign(value, s.signed) })
		}
		format.WriteString(s.verilog())
		arguments = append(arguments, func() {
			switch s.base {
			case 't':
				w.Put("$time")
			case 'r':
				w.Put("$realtime")
			default:
				w.operand(value, s.signed)
			}
		})
	}
	w.Put("$write(")
	w.Buf = backend.AppendString(w.Buf, format.String())
	for _, argument := range arguments {
		w.Put(", ")
		argument()
	}
	w.Put(");")
}

// plusSign writes a string that is "+" unless a value is negative, and then empty.
func (w writer) plusSign(value netlist.Signal, isSigned bool) {
	if isSigned && len(value) > 0 {
		w.signal(value[len(value)-1:])
		w.Put(" ? 8'h00 : ")
	}
	w.Put(`"+"`)
}

// A specifier is what stands between braces in a FORMAT, such as "8:>02hu".
type specifier struct {
	bits                   int
	left, zeros            bool
	width                  string
	base                   byte
	signed, prefixed, plus bool
}

func parseSpecifier(text string) (s specifier, ok bool) {
	size, text, _ := strings.Cut(text, ":")
	bits, err := strconv.ParseUint(size, 10, 31)
	s.bits = int(bits)
	if text == "U" { // a code point
		s.base = 'U'
		return s, err == nil
	}
	if err != nil || len(text) < 3 {
		return s, false
	}
	s.left = text[0] == '<'
	s.zeros = text[1] == '0'
	options := strings.TrimLeft(text[2:], "0123456789")
	if options == "" {
		return s, false
	}
	s.width = strings.TrimLeft(text[2:len(text)-len(options)], "0")
	s.base = options[0]
	s.signed = strings.HasSuffix(options, "s")
	s.plus = strings.Contains(options, "+")
	s.prefixed = strings.Contains(options, "#")
	return s, strings.IndexByte("bodhHctr", s.base) >= 0
}

// verilog returns the nearest that $write has.
func (s specifier) verilog() string {
	if s.base == 'U' {
		return "%c"
	}
	flags := cmp.Or(s.width, "0")
	if s.width != "" && s.left {
		flags = "-" + flags
	} else if s.width != "" && s.zeros {
		flags = "0" + flags
	}
	letter := strings.NewReplacer("H", "h", "c", "s", "r", "t").Replace(string(s.base))
	if s.prefixed {
		return "0" + strings.Replace(letter, "h", "x", 1) + "%" + flags + letter
	}
	return "%" + flags + letter
}
