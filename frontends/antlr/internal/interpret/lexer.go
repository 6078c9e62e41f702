package interpret

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

const (
	endOfInput = -1 // the character after the last
	skip       = -1 // the type of a token that is dropped
)

// nodeBytes is about what a token or a node takes, with its message.
const nodeBytes = 256

type lexer struct {
	machine
	chars    []rune
	offsets  []uint32 // of each character, and of the end
	literals map[string]int32
	effects  map[*plan.Action]effect
	text     []byte // of the token so far
	typ      int32  // that the rule at hand gives its token
}

func (s *session) newLexer(r *plan.Recognizer) *lexer {
	l := &lexer{literals: map[string]int32{}, effects: map[*plan.Action]effect{}}
	l.machine = machine{session: s, Recognizer: r, reader: l, end: endOfInput}
	text := s.input.Text.String()
	s.log.At(s.input.Place(0)).Charge(8 * len(text))
	// A grammar that knows only the first 256 characters reads bytes.
	wide := r.Chars[len(r.Chars)-1].Hi > 0xFF
	for at := 0; at < len(text); {
		c := rune(text[at])
		size := 1
		if wide {
			c, size = syntax.DecodeChar(text[at:])
		}
		if utf16.RuneLen(c) == 2 {
			// As in Java it is two surrogates, each of which gets half of its bytes.
			high, low := utf16.EncodeRune(c)
			l.chars = append(l.chars, high, low)
			l.offsets = append(l.offsets, uint32(at), uint32(at+size/2))
			at += size
			continue
		}
		if !r.CaseSensitive && (wide || c < utf8.RuneSelf) {
			c = unicode.ToLower(c)
		}
		l.chars = append(l.chars, c)
		l.offsets = append(l.offsets, uint32(at))
		at += size
	}
	l.offsets = append(l.offsets, uint32(len(text)))
	for _, t := range r.Vocabulary.Literals() {
		l.literals[l.key(syntax.Bytes(t.Literal))] = t.Type
	}
	return l
}

func (l *lexer) key(text string) string {
	if l.CaseSensitiveLiterals {
		return text
	}
	return strings.ToLower(text)
}

func (l *lexer) symbol(index int) int32 {
	if index >= len(l.chars) {
		return endOfInput
	}
	return l.chars[index]
}

func (l *lexer) offset(index int) uint32 { return l.offsets[index] }

func (l *lexer) describe(index int) string {
	if index >= len(l.chars) {
		return "end of input"
	}
	return "character " + lookahead.Quote(l.chars[index])
}

func (l *lexer) keep(m *plan.Match) {
	if !m.Drop && l.at < len(l.chars) {
		from, to := l.offsets[l.at], l.offsets[l.at+1]
		l.text = append(l.text, l.input.Text.String()[from:to]...)
	}
}

func (l *lexer) call(c *plan.Call) bool {
	outer := l.typ
	begin := len(l.text)
	ok := l.rule(c.Rule)
	l.typ = outer
	if c.Drop {
		l.text = l.text[:begin]
	}
	return ok
}

func (l *lexer) rule(r *grammar.Rule) bool {
	l.typ = r.Type
	ok := l.method(r)
	if r.TestLiterals {
		l.testLiterals()
	}
	return ok
}

func (l *lexer) testLiterals() {
	if typ, ok := l.literals[l.key(string(l.text))]; ok {
		l.typ = typ
	}
}

func (l *lexer) token(start int) *Token {
	l.log.At(l.here()).Charge(nodeBytes + len(l.text))
	return &Token{Type: l.typ, Text: string(l.text), Offset: l.offsets[start]}
}

// only matches one rule at the start of the input.
func (l *lexer) only(r *grammar.Rule) *Token {
	if !l.rule(r) {
		l.fail()
	}
	if l.typ == skip {
		l.typ = r.Type
	}
	return l.token(0)
}

func (l *lexer) next() *Token {
	for l.at < len(l.chars) && l.Dispatch != nil {
		start := l.at
		l.text = l.text[:0]
		l.expected = nil
		var rule *grammar.Rule
		body, ok := l.pick(l.Dispatch)
		if ok {
			rule = body[0].(*plan.Call).Rule // each alternative of nextToken is one call
			ok = l.rule(rule)
		}
		switch {
		case !ok && l.Filter:
			l.filter(start)
		case !ok:
			l.fail()
		case l.at == start:
			l.stop(l.offsets[start], "rule "+rule.Name+" matches nothing here, so the lexer would never go on")
		case l.typ != skip:
			if l.TestLiterals {
				l.testLiterals()
			}
			return l.token(start)
		}
	}
	return &Token{Type: vocabulary.EOF, Offset: l.offsets[l.at]}
}

// filter passes over what no rule matches.
func (l *lexer) filter(start int) {
	if l.FilterRule != nil {
		l.at = start
		if l.rule(l.FilterRule) && l.at > start {
			return
		}
	}
	l.at = min(l.at+1, len(l.chars))
}

// An effect is as much of an action as needs no target language.
type effect struct {
	typ   int32 // that it gives the token, or 0
	whole bool  // whether it does nothing else
}

// act follows an action as far as the token's type, for without that no white space would be skipped.
func (l *lexer) act(a *plan.Action) {
	e, known := l.effects[a]
	if !known {
		e = l.effectOf(a.Text)
		l.effects[a] = e
	}
	if e.typ != 0 {
		l.typ = e.typ
	}
	if !e.whole {
		l.passOver(a.Code.Code, actionCode)
	}
}

func (l *lexer) effectOf(code string) effect {
	e := effect{whole: true}
	for _, words := range statements(code) {
		if slices.ContainsFunc(words, isControl) {
			return effect{typ: e.typ} // what comes from here on may be conditional
		}
		last := words[len(words)-1]
		if strings.EqualFold(last, "newline") || last == "nl" {
			continue // the report counts lines by itself
		}
		setsType := words[0] == "setType" || words[0] == "_ttype"
		switch {
		case strings.EqualFold(last, "skip") && (len(words) == 1 || setsType):
			e.typ = skip
		case len(words) == 2 && setsType && l.Vocabulary.Constant(last) != nil:
			e.typ = l.Vocabulary.Constant(last).Type
		default:
			e.whole = false
		}
	}
	return e
}

func isControl(word string) bool {
	return word == "if" || word == "switch" || word == "for" || word == "while" || word == "try"
}

// statements returns the names in each statement of some code.
func statements(code string) (all [][]string) {
	var words []string
	code += ";"
	for code != "" {
		n := syntax.NameLength(code)
		if n > 0 {
			words = append(words, code[:n])
		} else if (code[0] == ';' || code[0] == '\n') && words != nil {
			all = append(all, words)
			words = nil
		}
		code = code[max(n, syntax.CommentLength(code), syntax.LiteralLength(code), 1):]
	}
	return all
}
