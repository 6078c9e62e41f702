package syntax

import "strings"

// Skim returns the Includes of the tree that Parse would return, in a fraction of the time.
// It searches for the word "include". Parse lists the real directives of a file that parses, and all that look like
// one in a file that does not. So Skim is sure only if those two lists are the same: each is a plain, real directive.
func Skim(src string) (includes []string, sure bool) {
	l := lexer{literals: newLiterals(), src: src}
	for from := 0; ; {
		i := strings.Index(src[from:], spellings[tInclude])
		if i < 0 {
			return includes, true
		}
		word := from + i
		from = word + len(spellings[tInclude])
		name := len(src) - len(strings.TrimLeft(src[from:], " \t\r\n"))
		if l.at(name) != '"' && l.at(name) != '/' {
			continue // neither a name nor a comment follows
		}
		startsWord := word == 0 || src[word-1] <= ' '
		nameFollows := l.at(name) == '"' && name <= from+1
		if !l.skipTo(word) || !startsWord || !nameFollows {
			return nil, false
		}
		t := l.next()
		if t.kind != tInclude || t.end > uint32(from+includeWindow) {
			return nil, false
		}
		includes = append(includes, l.symbols[t.data])
	}
}

// skipTo moves to an offset, unless that is behind, or within a comment or a literal.
func (l *lexer) skipTo(offset int) bool {
	for l.pos < offset {
		i := strings.IndexAny(l.src[l.pos:offset], `/"[`)
		if i < 0 {
			l.pos = offset
			break
		}
		l.pos += i
		start := l.pos
		l.skipBlanks()
		if l.pos == start && l.next().kind == tError {
			return false
		}
	}
	return l.pos == offset
}

// includeWindow is how far after the word a name may end. It keeps the search linear in a file made of nothing but unclosed comments.
const includeWindow = 1 << 14

// possibleIncludes lists every quoted name that follows the word "include",
// for a file that cannot be split into tokens without preprocessing it.
func possibleIncludes(src string) []string {
	l := lexer{literals: newLiterals(), src: src}
	var names []string
	for from := 0; ; {
		i := strings.Index(src[from:], spellings[tInclude])
		if i < 0 {
			return names
		}
		from += i + len(spellings[tInclude])
		l.src = src[:min(len(src), from+includeWindow)]
		l.pos = from
		if t := l.include(); t.kind == tInclude {
			names = append(names, l.symbols[t.data])
		}
	}
}
