package ctoir

import (
	"encoding/hex"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A line is a cursor over the tokens of one definition or instruction.
type line struct {
	module *module
	tokens []string
	at     int
}

func (m *module) newLine(text string) *line {
	l := &line{module: m}
	for {
		text = strings.TrimLeft(text, " \t\n")
		if text == "" || text[0] == ';' {
			return l
		}
		n := tokenLength(text)
		l.tokens = append(l.tokens, text[:n])
		text = text[n:]
	}
}

// tokenLength measures a quoted text or a word, each with its sigil, or else one character.
func tokenLength(text string) int {
	n := 0
	if strings.ContainsAny(text[:1], "%@!#") || strings.HasPrefix(text, `c"`) {
		n++
	}
	if strings.HasPrefix(text[n:], `"`) {
		return n + strings.IndexByte(text[n+1:], '"') + 2
	}
	for n < len(text) && isWordCharacter(text[n]) {
		n++
	}
	return max(n, 1)
}

func isWordCharacter(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || strings.IndexByte("-+_.$", c) >= 0
}

func (l *line) peek() string {
	if l.at == len(l.tokens) {
		return ""
	}
	return l.tokens[l.at]
}

func (l *line) next() string {
	if l.at == len(l.tokens) {
		panic(unsupportedf("the line %q", strings.Join(l.tokens, " ")))
	}
	l.at++
	return l.tokens[l.at-1]
}

func (l *line) accept(token string) bool {
	if l.peek() != token {
		return false
	}
	l.at++
	return true
}

func (l *line) expect(token string) {
	if !l.accept(token) {
		panic(unsupportedf("%q in the place of %q", l.peek(), token))
	}
}

func (l *line) number() int {
	word := l.next()
	n, err := strconv.Atoi(word)
	if err != nil {
		panic(unsupportedf("%q in the place of a number", word))
	}
	return n
}

// alignment returns what "align" says anywhere in the line, or else enough for any type.
func (l *line) alignment() string {
	if i := slices.Index(l.tokens, "align"); i >= 0 {
		return l.tokens[i+1]
	}
	return "16"
}

// list reads items and their commas, up to a closing token.
func list[T any](l *line, closing string, item func() T) (items []T) {
	for !l.accept(closing) {
		items = append(items, item())
		l.accept(",")
	}
	return items
}

// skipParentheses reads up to the parenthesis that closes one which was just read, and returns the tokens between.
func (l *line) skipParentheses() []string {
	start := l.at
	for !l.accept(")") {
		if l.next() == "(" {
			l.skipParentheses()
		}
	}
	return l.tokens[start : l.at-1]
}

// attributes are the flags and the like that stand before a type or a value.
type attributes struct {
	words   []string
	align   int
	byValue *irType // the pointer stands for a copy of this struct
}

func (a attributes) has(words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(a.words, word) })
}

// notAttributes look like attributes, but start a type or a value.
var notAttributes = strings.Fields(`ptr void float double half true false null undef poison asm
	zeroinitializer getelementptr inttoptr ptrtoint blockaddress`)

func isAttribute(word string) bool {
	return word != "" && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz_") == "" && !slices.Contains(notAttributes, word)
}

func (l *line) attributes() (a attributes) {
	for isAttribute(l.peek()) {
		word := l.next()
		a.words = append(a.words, word)
		switch {
		case word == "align":
			a.align = l.number()
		case word == "byval":
			l.expect("(")
			a.byValue = l.typ()
			l.expect(")")
		case l.accept("("):
			l.skipParentheses()
		}
	}
	return a
}

func (l *line) typ() *irType {
	word := l.next()
	switch word {
	case "ptr":
		return i64
	case "float":
		return f32
	case "double":
		return f64
	case "void":
		return void
	case "x86_fp80": // it can be laid out, but not computed with
		return integer(128)
	case "[":
		count := l.number()
		l.expect("x")
		element := l.typ()
		l.expect("]")
		return array(count, element)
	case "{":
		return structure(list(l, "}", l.typ), false)
	case "<":
		if !l.accept("{") {
			panic(unsupported("a vector"))
		}
		members := list(l, "}", l.typ)
		l.expect(">")
		return structure(members, true)
	}
	if width, err := strconv.Atoi(word[1:]); word[0] == 'i' && err == nil {
		return integer(width)
	}
	return l.module.namedType(word)
}

// A value is an operand or an initialiser as LLVM writes it. It is a number, unless one of variable, symbol, text and parts is set.
type value struct {
	typ *irType
	attributes
	bits     uint64 // the number, or the offset from the symbol
	variable string
	symbol   string
	text     []byte
	parts    []value
}

func (v value) isNumber() bool { return v.variable == "" && v.symbol == "" }

// typedValue reads a type and a value, after the comma that may come first.
func (l *line) typedValue() value {
	l.accept(",")
	t := l.typ()
	a := l.attributes()
	v := l.value(t)
	v.attributes = a
	return v
}

func (l *line) value(t *irType) value {
	l.accept(",")
	v := value{typ: t}
	switch word := l.next(); {
	case word[0] == '%':
		v.variable = word
	case word[0] == '@':
		v.symbol = symbolName(word)
	case word == "true":
		v.bits = 1
	case word == "false", word == "null", word == "undef", word == "poison", word == "zeroinitializer":
	case strings.HasPrefix(word, `c"`):
		v.text = unescape(word[2 : len(word)-1])
	case word == "[":
		v.parts = list(l, "]", l.typedValue)
	case word == "{":
		v.parts = list(l, "}", l.typedValue)
	case word == "<":
		l.expect("{")
		v.parts = list(l, "}", l.typedValue)
		l.expect(">")
	case word == "inttoptr", word == "ptrtoint":
		l.expect("(")
		v = l.typedValue()
		l.expect("to")
		v.typ = l.typ()
		l.expect(")")
	case word == "getelementptr":
		for l.next() != "(" {
			continue // past the flags
		}
		p := l.elementPointer()
		l.expect(")")
		v = p.base
		v.bits += uint64(p.offset)
	default:
		v.bits = numberBits(word, t)
	}
	return v
}

// symbolName spells a global's name in BBAE, where one such as ".str" would be a number.
func symbolName(word string) string {
	name := strings.Trim(word[1:], `"`)
	if strings.ContainsAny(name[:1], "-.0123456789") {
		return "$" + name
	}
	return name
}

var escape = regexp.MustCompile(`\\(\\|[[:xdigit:]]{2})`)

func unescape(text string) []byte {
	return escape.ReplaceAllFunc([]byte(text), func(sequence []byte) []byte {
		if character, err := hex.DecodeString(string(sequence[1:])); err == nil {
			return character
		}
		return sequence[1:]
	})
}

func numberBits(word string, t *irType) uint64 {
	if n, err := strconv.ParseInt(word, 10, 64); err == nil && t.kind == integerKind {
		return lowBits(uint64(n), t.width)
	}
	f, err := strconv.ParseFloat(word, 64)
	if digits, ok := strings.CutPrefix(word, "0x"); ok { // the bits of a double, even for a float
		var bits uint64
		bits, err = strconv.ParseUint(digits, 16, 64)
		f = math.Float64frombits(bits)
	}
	if err != nil || t.kind != floatKind {
		panic(unsupportedf("the constant %s", word))
	}
	if t == f32 {
		return uint64(math.Float32bits(float32(f)))
	}
	return math.Float64bits(f)
}

// An elementPointer is what getelementptr computes: the base, plus the offset, plus each index times its scale.
type elementPointer struct {
	base    value
	offset  int
	indexes []scaledIndex
}

type scaledIndex struct {
	index value
	scale int
}

func (l *line) elementPointer() (p elementPointer) {
	t := array(0, l.typ())
	p.base = l.typedValue()
	for l.accept(",") && !strings.HasPrefix(l.peek(), "!") {
		index := l.typedValue()
		if index.isNumber() {
			part := t.part(signed(index.bits, index.typ.width))
			p.offset += part.offset
			t = part.typ
		} else {
			t = t.element
			p.indexes = append(p.indexes, scaledIndex{index: index, scale: t.size})
		}
	}
	return p
}
