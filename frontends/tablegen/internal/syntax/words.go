package syntax

import "strings"

// A Word is a token as it is written.
type Word struct {
	Text  string
	Start uint32
}

// IsName reports whether the word is an identifier or a keyword.
func (w Word) IsName() bool { return w.Text != "" && isWord(w.Text[0]) }

// NameAround returns where the identifier that touches an offset starts and ends. They are equal if there is none.
func NameAround(text string, offset uint32) (start, end uint32) {
	start = offset
	for start > 0 && isWord(text[start-1]) {
		start--
	}
	l := lexer{src: text}
	return start, uint32(l.span(int(offset), isWord))
}

// LastStatement returns the tokens of the statement that is under way at the end of a text, which need not parse.
// InText says that the end is inside a comment, a string or code.
func LastStatement(text string) (words []Word, inText bool) {
	l := lexer{literals: newLiterals(), src: text}
	for {
		previousEnd := l.pos
		t := l.next()
		switch {
		case t.kind == tEOF:
			blanks := text[previousEnd:]
			lastLine := blanks[strings.LastIndexAny(blanks, "\r\n")+1:]
			return words, strings.Contains(lastLine, "//")
		case t.kind == tError:
			if l.pos == len(text) && strings.ContainsAny(text[t.start:min(int(t.start)+1, len(text))], `"[/\`) {
				return words, true
			}
		case t.kind == tSemicolon, tInclude <= t.kind && t.kind <= tEndIf:
			words = words[:0]
		default:
			if t.kind.startsStatement() {
				words = words[:0]
			}
			words = append(words, Word{Text: text[t.start:t.end], Start: t.start})
		}
	}
}
