package outline

import "strings"

// A token is coarser than the language's own: "3-0" and "a#b" are each one word.
type token struct {
	kind kind
	text string
}

// A kind is one of these, or else a mark of punctuation.
type kind byte

const (
	word kind = iota
	quoted
	code
	end
)

const (
	punctuation = ",;:<>()={}[]"
	blanks      = " \t\r\n"
)

// A lexer does not follow #ifdef, so it also reads regions that are switched off, where any text may stand.
type lexer struct {
	text   string
	pos    int
	braces int // how many are open

	directives    []string // each line that has one, with its newline
	directivesEnd int      // the end of the last of them
	// isLost says that a comment or a literal may not be one to a tool, so that nothing after it can be trusted.
	isLost bool
}

func (l *lexer) atEnd() bool { return l.pos == len(l.text) }

// appendClause reads up to a ";", "{" or "}", or to the end of an include.
func (l *lexer) appendClause(clause []token) []token {
	for {
		t := l.next()
		if t.kind == end {
			return clause
		}
		clause = append(clause, t)
		switch t.kind {
		case '{':
			l.braces++
			return clause
		case '}':
			l.braces--
			return clause
		case ';':
			return clause
		}
		if t.kind == quoted && len(clause) == 2 && clause[0].text == "include" {
			return clause
		}
	}
}

func (l *lexer) next() token {
	for !l.atEnd() {
		rest := l.text[l.pos:]
		switch c := rest[0]; {
		case isBlank(c):
			l.pos++
		case strings.HasPrefix(rest, "//"):
			l.pos += lineLength(rest)
		case strings.HasPrefix(rest, "/*"):
			l.takeBlock(commentLength(rest))
		case c == '#' && directiveAt(rest) != "":
			l.skipDirective()
		case strings.HasPrefix(rest, "[{"):
			return token{code, l.takeBlock(codeLength(rest))}
		case c == '"':
			return token{quoted, l.take(quotedLength(rest))}
		case endsWord[c] && c != '/':
			return token{kind(c), l.take(1)}
		default:
			return token{word, l.take(wordLength(rest))}
		}
	}
	return token{kind: end}
}

func (l *lexer) take(n int) string {
	l.pos += n
	return l.text[l.pos-n : l.pos]
}

// takeBlock takes a comment or a code literal, whose length is negative if it has no end. In a region that is switched
// off, a tool sees neither, and obeys the directives inside. It still goes on from the same place if those are balanced.
func (l *lexer) takeBlock(n int) string {
	if n < 0 {
		l.isLost = true
		return l.take(len(l.text) - l.pos)
	}
	block := l.take(n)
	if !strings.Contains(block, "#") {
		return block
	}
	depth := 0
	for line := range strings.Lines(block) {
		_, afterHash, found := strings.Cut(line, "#")
		if !found {
			continue
		}
		directive := directiveAt(line[len(line)-len(afterHash)-1:])
		switch directive {
		case "":
			continue
		case "#ifdef", "#ifndef":
			depth++
		case "#else":
			l.isLost = l.isLost || depth == 0
		case "#endif":
			l.isLost = l.isLost || depth == 0
			depth--
		}
		l.directives = append(l.directives, line)
	}
	l.isLost = l.isLost || depth != 0
	return block
}

// directiveAt returns the directive that a text begins with, or "".
func directiveAt(text string) string {
	for _, directive := range [...]string{"#ifdef", "#ifndef", "#define", "#else", "#endif"} {
		if rest, found := strings.CutPrefix(text, directive); found && (rest == "" || !isNameByte(rest[0])) {
			return directive
		}
	}
	return ""
}

// skipDirective notes the whole line, and passes over the directive and its macro.
func (l *lexer) skipDirective() {
	if l.pos >= l.directivesEnd {
		start := strings.LastIndexByte(l.text[:l.pos], '\n') + 1
		l.directivesEnd = l.pos + lineLength(l.text[l.pos:])
		l.directives = append(l.directives, l.text[start:l.directivesEnd])
	}
	l.pos += len(directiveAt(l.text[l.pos:]))
	for !l.atEnd() && (l.text[l.pos] == ' ' || l.text[l.pos] == '\t' || isNameByte(l.text[l.pos])) {
		l.pos++
	}
}

// lineLength counts the newline too.
func lineLength(text string) int {
	if i := strings.IndexByte(text, '\n'); i >= 0 {
		return i + 1
	}
	return len(text)
}

func commentLength(text string) int {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			depth--
			i++
			if depth == 0 {
				return i + 1
			}
		}
	}
	return -1
}

func codeLength(text string) int {
	if i := strings.Index(text, "}]"); i >= 0 {
		return i + len("}]")
	}
	return -1
}

// quotedLength ends a string that has no closing quote with its line.
func quotedLength(text string) int {
	isEscaped := false
	for i := 1; i < len(text); i++ {
		if text[i] == '\n' || text[i] == '"' && !isEscaped {
			return i + 1
		}
		isEscaped = text[i] == '\\' && !isEscaped
	}
	return len(text)
}

func wordLength(text string) int {
	n := 1
	for n < len(text) && !endsWord[text[n]] {
		n++
	}
	return n
}

var endsWord = func() (set [256]bool) {
	for _, c := range punctuation + blanks + `"/` {
		set[c] = true
	}
	return set
}()

func isBlank(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || isDigit(c) || c == '_'
}
