package antlr

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// tokenNames are what messages call the types.
type tokenNames []string

func (names tokenNames) expectingOneOf(s Set) string {
	var members strings.Builder
	for typ := range s.all() {
		members.WriteString(" " + names[typ])
	}
	return "expecting one of (" + members.String() + ")"
}

// A Parser is the base of a generated parser.
type Parser struct {
	Recognizer
	// AST is the tree that the last rule has built.
	AST *AST

	input  TokenStream
	k      int
	names  tokenNames
	tokens []*Token // those from at on are ahead; those before are kept only while guessing
	at     int
}

// Init prepares the parser to read tokens.
func (p *Parser) Init(input TokenStream, k int, names []string) {
	p.input = input
	p.k = k
	p.names = names
	p.tokens = nil
	p.at = 0
	p.reported = nil
}

// Err returns all the errors that the lexer and then the parser have recovered from, or nil.
// A rule that recovers does not return its error.
func (p *Parser) Err() error {
	if lexer, ok := p.input.(interface{ recovered() []error }); ok {
		return errors.Join(slices.Concat(lexer.recovered(), p.reported)...)
	}
	return p.Recognizer.Err()
}

// LT returns the kth token ahead.
func (p *Parser) LT(k int) *Token {
	if p.at+k > len(p.tokens) {
		p.fill(k)
	}
	return p.tokens[p.at+k-1]
}

func (p *Parser) fill(k int) {
	if !p.Guessing() && p.at <= len(p.tokens) {
		p.tokens = append(p.tokens[:0], p.tokens[p.at:]...)
		p.at = 0
	}
	for p.at+k > len(p.tokens) {
		t, err := p.input.NextToken()
		if err != nil {
			panic(fatal{err})
		}
		p.tokens = append(p.tokens, t)
	}
}

// LA returns the type of the kth token ahead.
func (p *Parser) LA(k int) int { return p.LT(k).Type }

// Consume takes the next token.
func (p *Parser) Consume() { p.at++ }

// errorHere words an error about the next token's text.
func (p *Parser) errorHere(message func(found string) string) *Error {
	if p.Guessing() {
		return errGuess
	}
	t := p.LT(1)
	return &Error{Filename: p.Filename, Line: t.Line, Column: t.Column, Message: message(t.display())}
}

func (t *Token) display() string {
	if t.Type == EOF && t.Text == "" {
		return "<EOF>"
	}
	return t.Text
}

// Match takes a token of a type.
func (p *Parser) Match(typ int) {
	if p.LA(1) != typ {
		panic(p.errorHere(func(found string) string { return "expecting " + p.names[typ] + ", found '" + found + "'" }))
	}
	p.Consume()
}

// MatchNot takes a token of any type but one.
func (p *Parser) MatchNot(typ int) {
	if p.LA(1) == typ {
		panic(p.errorHere(func(string) string { return "expecting anything but " + p.names[typ] + "; got it anyway" }))
	}
	p.Consume()
}

// MatchSet takes a token whose type is in a set.
func (p *Parser) MatchSet(s Set) {
	if !s.Has(p.LA(1)) {
		panic(p.errorHere(func(found string) string { return p.names.expectingOneOf(s) + ", found '" + found + "'" }))
	}
	p.Consume()
}

// NoViableAlt returns the error for a token that no alternative starts with.
func (p *Parser) NoViableAlt() *Error {
	return p.errorHere(func(found string) string { return "unexpected token: " + found })
}

// Recover skips a token, and then all up to one whose type is in a set.
func (p *Parser) Recover(follow Set) {
	p.Consume()
	for p.LA(1) != EOF && !follow.Has(p.LA(1)) {
		p.Consume()
	}
}

// Guess reports whether a syntactic predicate matches, and consumes nothing.
func (p *Parser) Guess(body func()) bool {
	start := p.at
	matched := p.guess(body)
	p.at = start
	return matched
}

// Trace prints a rule's start, and returns the function that prints its end.
func (p *Parser) Trace(rule string) func() {
	return p.trace(func() string {
		ahead := make([]string, p.k)
		for i := range ahead {
			ahead[i] = fmt.Sprintf("LA(%d)==%s", i+1, p.LT(i+1).display())
		}
		return rule + ";" + p.guessingMark() + " " + strings.Join(ahead, ", ")
	})
}
