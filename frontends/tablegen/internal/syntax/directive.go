package syntax

import "strings"

// directiveAhead returns the kind of the directive whose "#" is at the current position, or tEOF.
func (l *lexer) directiveAhead() tokenKind {
	for kind := tDefine; kind <= tEndIf; kind++ {
		if rest, ok := strings.CutPrefix(l.src[l.pos:], spellings[kind]); ok {
			if rest == "" || strings.IndexByte(" \t\r\n", rest[0]) >= 0 ||
				strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*") {
				return kind
			}
		}
	}
	return tEOF
}

// directive reads the preprocessor directive at the current position.
func (l *lexer) directive(kind tokenKind) token {
	end := l.pos + len(spellings[kind])
	var macro Symbol
	if kind != tHashElse && kind != tEndIf {
		start := l.span(end, func(c byte) bool { return c == ' ' || c == '\t' })
		if !isLetter(l.at(start)) {
			return l.fail(start, l.lineEnd(start), "expected a macro's name after "+spellings[kind])
		}
		end = l.span(start, isWord)
		macro = l.intern(l.src[start:end])
	}
	if rest := l.skipInline(end); rest != l.lineEnd(rest) && !strings.HasPrefix(l.src[rest:], "//") {
		return l.fail(rest, l.lineEnd(rest), "only a comment may follow "+spellings[kind]+" on its line")
	}
	return l.emit(kind, uint32(macro), end)
}

// IsMacroName reports whether a directive could name this macro.
func IsMacroName(name string) bool {
	l := lexer{src: name}
	return isLetter(l.at(0)) && l.span(0, isWord) == len(name)
}

// skipRegion passes over a region that is switched off, from just after the
// directive that opens it, and returns the #else or #endif that ends it. Only
// the start of each line is looked at, since the text need not be TableGen.
func (l *lexer) skipRegion() token {
	var hasElse []bool // of each nested region
	l.pos = l.skipInline(l.pos)
	for {
		l.pos = l.lineEnd(l.pos)
		if l.pos == len(l.src) {
			return l.emit(tEOF, 0, l.pos)
		}
		l.pos = l.skipInline(l.pos + 1)
		if l.at(l.pos) == '/' && l.at(l.pos+1) == '*' {
			return l.stray()
		}
		if l.at(l.pos) != '#' {
			continue
		}
		kind := l.directiveAhead()
		if kind == tEOF || kind == tDefine {
			continue
		}
		t := l.directive(kind)
		last := len(hasElse) - 1
		switch {
		case t.kind == tIfDef || t.kind == tIfNDef:
			hasElse = append(hasElse, false)
		case t.kind == tError || last < 0:
			return t
		case t.kind == tEndIf:
			hasElse = hasElse[:last]
		case hasElse[last]:
			return l.errorToken(problem{offset: t.start, message: secondElse})
		default:
			hasElse[last] = true
		}
		l.pos = l.skipInline(l.pos)
	}
}

const secondElse = "this region already has an #else"
