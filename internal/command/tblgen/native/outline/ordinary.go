package outline

// This file is the grammar of the ordinary clauses. Each method takes what its name says, and reports whether that was
// there. To leave something out is always safe: it costs one run of the tool after an edit of such a clause.

import "strings"

// maxDepth bounds the nesting of an ordinary value.
const maxDepth = 64

type matcher struct {
	rest       []token
	isTopLevel bool
	depth      int
}

func isOrdinary(clause []token, isTopLevel bool) bool {
	m := matcher{rest: clause, isTopLevel: isTopLevel}
	return len(clause) == 0 || m.clause() && len(m.rest) == 0
}

func (m *matcher) peek() token {
	if len(m.rest) == 0 {
		return token{kind: end}
	}
	return m.rest[0]
}

func (m *matcher) takeIf(matches bool) bool {
	if matches {
		m.rest = m.rest[1:]
	}
	return matches
}

func (m *matcher) mark(k kind) bool         { return m.takeIf(m.peek().kind == k) }
func (m *matcher) keyword(text string) bool { return m.takeIf(m.peek().text == text) }
func (m *matcher) name() bool               { return m.takeIf(isName(m.peek().text)) }
func (m *matcher) number() bool             { return m.takeIf(isSmallNumber(m.peek().text)) }

// list takes one or more items with commas between them, and none after the last.
func (m *matcher) list(item func() bool) bool {
	for item() {
		if !m.mark(',') {
			return true
		}
	}
	return false
}

func (m *matcher) clause() bool {
	switch {
	case m.mark('}'):
		return true
	case m.keyword("include"):
		return m.mark(quoted)
	case m.keyword("defvar"):
		return m.isTopLevel && m.assignment() && m.mark(';') // releases differ on what one in a body can see
	case m.keyword("let"):
		return m.assignment() && (m.mark(';') || m.restOfOuterLet())
	case m.keyword("class"), m.keyword("multiclass"):
		return m.name() && m.parameters() && m.parentsAndEnd()
	case m.keyword("def"), m.keyword("defm"):
		return m.restOfDef()
	}
	m.keyword("field")
	return m.declaration() && m.mark(';')
}

// restOfOuterLet takes what follows the first assignment of a "let ... in".
func (m *matcher) restOfOuterLet() bool {
	if m.mark(',') && !m.list(m.assignment) || !m.keyword("in") {
		return false
	}
	if m.keyword("def") || m.keyword("defm") {
		return m.restOfDef()
	}
	return m.mark('{')
}

func (m *matcher) restOfDef() bool {
	m.name() // it may have none
	return m.parentsAndEnd()
}

func (m *matcher) assignment() bool { return m.name() && m.mark('=') && m.value() }

func (m *matcher) parameters() bool { return !m.mark('<') || m.list(m.declaration) && m.mark('>') }

func (m *matcher) declaration() bool { return m.typ() && m.name() && (!m.mark('=') || m.value()) }

func (m *matcher) parentsAndEnd() bool {
	if m.mark(':') && !m.list(m.record) {
		return false
	}
	return m.mark(';') || m.mark('{')
}

// record takes a name, with any template arguments.
func (m *matcher) record() bool { return m.name() && (!m.mark('<') || m.valuesUpTo('>')) }

func (m *matcher) valuesUpTo(closer kind) bool {
	return m.mark(closer) || m.list(m.value) && m.mark(closer)
}

func (m *matcher) typ() bool {
	if m.keyword("list") {
		return m.mark('<') && m.nested(m.typ) && m.mark('>')
	}
	if m.keyword("bits") {
		return m.mark('<') && m.number() && m.mark('>')
	}
	return m.keyword("bit") || m.keyword("int") || m.keyword("string") || m.keyword("code") || m.keyword("dag") || m.name()
}

func (m *matcher) nested(part func() bool) bool {
	m.depth++
	defer func() { m.depth-- }()
	return m.depth <= maxDepth && part()
}

func (m *matcher) value() bool { return m.nested(m.simpleValue) }

func (m *matcher) simpleValue() bool {
	next := m.peek()
	switch {
	case isName(next.text):
		return m.record()
	case m.mark('['):
		return m.valuesUpTo(']')
	case m.mark('('):
		return m.record() && m.label() && (m.mark(')') || m.list(m.dagArgument) && m.mark(')'))
	case next.kind == quoted:
		return m.takeIf(isPlainString(next.text))
	case m.takeIf(isPlainOperator(next.text)):
		return m.mark('(') && m.value() && m.mark(',') && m.value() && m.mark(')')
	}
	return m.number() || m.mark(code) || m.keyword("?") || m.keyword("true") || m.keyword("false") || m.takeIf(isField(next.text))
}

func (m *matcher) dagArgument() bool { return m.variable() || m.value() && m.label() }

func (m *matcher) label() bool { return !m.mark(':') || m.variable() }

func (m *matcher) variable() bool {
	name, found := strings.CutPrefix(m.peek().text, "$")
	return m.takeIf(found && isIdentifier(name))
}

func isIdentifier(text string) bool {
	for i := range len(text) {
		if !isNameByte(text[i]) {
			return false
		}
	}
	return text != "" && !isDigit(text[0])
}

func isName(text string) bool {
	switch text {
	case "assert", "bit", "bits", "class", "code", "dag", "def", "defm", "defset", "deftype", "defvar", "dump", "else",
		"false", "field", "foreach", "if", "in", "include", "int", "let", "list", "multiclass", "string", "then", "true":
		return false
	}
	return isIdentifier(text)
}

// isField reports whether a word is like "a.b".
func isField(text string) bool {
	record, field, _ := strings.Cut(text, ".")
	return isName(record) && isName(field)
}

// isSmallNumber reports whether a word is a number, in any base, that fits in 31 bits.
func isSmallNumber(text string) bool {
	has := func(digits, allowed string, most int) bool {
		return digits != "" && len(digits) <= most && strings.Trim(digits, allowed) == ""
	}
	if digits, found := strings.CutPrefix(text, "0x"); found {
		return has(digits, "0123456789abcdefABCDEF", 7)
	}
	if digits, found := strings.CutPrefix(text, "0b"); found {
		return has(digits, "01", 30)
	}
	return has(strings.TrimPrefix(text, "-"), "0123456789", 9)
}

// isPlainString reports whether a string is closed, and has only the escapes that every release knows.
func isPlainString(text string) bool {
	rest := text[1:]
	for {
		_, escaped, found := strings.Cut(rest, `\`)
		if !found {
			return strings.HasSuffix(rest, `"`)
		}
		if escaped == "" || !strings.ContainsAny(escaped[:1], `\'"tn`) {
			return false
		}
		rest = escaped[1:]
	}
}

// isPlainOperator reports whether a word is an old operator that takes any two values of one type.
func isPlainOperator(text string) bool {
	switch text {
	case "!add", "!sub", "!mul", "!and", "!or", "!xor", "!strconcat":
		return true
	}
	return false
}
