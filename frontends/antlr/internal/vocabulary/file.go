package vocabulary

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// FileName returns the name of the file that holds a vocabulary.
func FileName(vocabulary string) string { return vocabulary + "TokenTypes.txt" }

// Text returns the content of the vocabulary's file. The origin is the grammar's file name.
func (v *Vocabulary) Text(origin string) []byte {
	origin = strings.NewReplacer("\n", " ", "\r", " ").Replace(origin)
	out := fmt.Appendf(nil, "// $ANTLR 2.7.7 (frontd): %s -> %s$\n%s    // output token vocab name\n", origin, FileName(v.Name), v.Name)
	for _, t := range v.User() {
		switch {
		case t.Literal != "" && t.Name != "":
			out = fmt.Appendf(out, "%s=%s", t.Name, t.Literal)
		case t.Literal != "" || t.Paraphrase == "":
			out = append(out, t.Spelling()...)
		default:
			out = fmt.Appendf(out, "%s(%s)", t.Name, t.Paraphrase)
		}
		out = fmt.Appendf(out, "=%d\n", t.Type)
	}
	return out
}

// Read parses a vocabulary's file, and gives the result a name of its own.
func Read(text, name string) (*Vocabulary, *syntax.Problem) {
	v := New(name)
	r := &reader{text: text}
	if r.word() == "" {
		r.expected("the vocabulary's name")
	}
	for r.skipSpace(); r.problem == nil && r.at < len(text); r.skipSpace() {
		t := r.token()
		if r.problem == nil {
			v.Put(t)
		}
	}
	return v, r.problem
}

type reader struct {
	text    string
	at      int
	problem *syntax.Problem
}

func (r *reader) expected(what string) {
	if r.problem == nil {
		r.problem = &syntax.Problem{At: uint32(r.at), Message: "expected " + what}
	}
}

func (r *reader) skipSpace() {
	for {
		rest := strings.TrimLeft(r.text[r.at:], " \t\r\n\f")
		comment := syntax.CommentLength(rest)
		r.at = len(r.text) - len(rest) + comment
		if comment == 0 {
			return
		}
	}
}

// take reads as much as a function measures.
func (r *reader) take(length func(string) int) string {
	r.skipSpace()
	start := r.at
	r.at += length(r.text[start:])
	return r.text[start:r.at]
}

// word reads a name. A name that was made from a literal may have letters outside ASCII.
func (r *reader) word() string {
	return r.take(func(rest string) (n int) {
		n = syntax.NameLength(rest)
		for n > 0 && n < len(rest) && rest[n] >= 0x80 {
			n += 1 + syntax.NameLength(rest[n+1:])
		}
		return n
	})
}

func (r *reader) literal() string {
	return r.take(func(rest string) int {
		if !strings.HasPrefix(rest, `"`) {
			return 0
		}
		return syntax.LiteralLength(rest)
	})
}

func (r *reader) accept(mark string) bool {
	r.skipSpace()
	if !strings.HasPrefix(r.text[r.at:], mark) {
		return false
	}
	r.at++
	return true
}

func (r *reader) expect(mark string) {
	if !r.accept(mark) {
		r.expected("'" + mark + "'")
	}
}

// token reads NAME=4, NAME("paraphrase")=4, NAME="literal"=4 or "literal"=4.
func (r *reader) token() *Token {
	t := &Token{Name: r.word()}
	if t.Name != "" {
		if r.accept("(") {
			t.Paraphrase = r.literal()
			if t.Paraphrase == "" {
				t.Paraphrase = r.word()
			}
			r.expect(")")
		}
		r.expect("=")
	}
	t.Literal = r.literal()
	if t.Literal != "" {
		r.expect("=")
	} else if t.Name == "" {
		r.expected("a token's name or a string")
	}
	digits := r.word()
	n, err := strconv.ParseUint(digits, 10, 16)
	t.Type = int32(n)
	if err != nil {
		r.at -= len(digits)
		r.expected(fmt.Sprintf("a token type from 0 to %d", MaxType))
	}
	return t
}
