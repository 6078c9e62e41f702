// Package interpret runs the steps of a plan on an input, with no code generated.
//
// A machine runs the steps, and is the same for a lexer and a parser. Each gives it
// a reader, which supplies the symbols and keeps the text or the tree.
//
// The user's code cannot be run. Without $setType no white space would be skipped,
// and without predicates such as {LA(2) != '/'}? no comment would end, so those two
// are recognised and followed. All other code is passed over, and listed in the
// result. There is no recovery: the run stops at the first error.
package interpret

import (
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
)

// A Token is a piece of the input.
type Token struct {
	Type   int32
	Text   string
	Offset uint32
}

// A Node has a rule's name or a token.
type Node struct {
	Rule     string
	Token    *Token
	Children []*Node
}

// A CodeKind says what some code is for, in the word that the report has.
type CodeKind string

const (
	actionCode    CodeKind = "action"
	predicateCode CodeKind = "predicate"
	argumentCode  CodeKind = "arguments"
)

// Passed is code that was reached and not run.
type Passed struct {
	*grammar.Code
	Kind  CodeKind
	Times uint64
}

// A Result is what a grammar makes of an input.
type Result struct {
	Tokens []*Token
	Tree   *Node
	AST    []*Node
	Unread *Token
	Passed []*Passed
}

// A session is one input.
type session struct {
	Result
	input      *grammar.Source
	log        *grammar.Log
	passed     map[*grammar.Code]*Passed
	predicates map[*grammar.Code]func() bool // nil for one that is passed over
}

// Run reads an input. Without a parser it lists the tokens, or with a start the one token of that rule.
// Without a lexer the input is the tokens' names and literals, with space between them.
func Run(lexer, parser *plan.Recognizer, start *grammar.Rule, input *grammar.Source, log *grammar.Log) *Result {
	s := &session{input: input, log: log, passed: map[*grammar.Code]*Passed{}, predicates: map[*grammar.Code]func() bool{}}
	switch {
	case lexer == nil:
		s.parse(parser, start, s.words(parser.Vocabulary))
	case parser != nil:
		s.parse(parser, start, s.newLexer(lexer).next)
	case start != nil:
		l := s.newLexer(lexer)
		s.Tokens = []*Token{l.only(start)}
	default:
		l := s.newLexer(lexer)
		for t := l.next(); t.Type != vocabulary.EOF; t = l.next() {
			s.Tokens = append(s.Tokens, t)
		}
	}
	return &s.Result
}

func (s *session) passOver(c *grammar.Code, kind CodeKind) {
	if c == nil {
		return
	}
	if s.passed[c] == nil {
		s.passed[c] = &Passed{Code: c, Kind: kind}
		s.Passed = append(s.Passed, s.passed[c])
	}
	s.passed[c].Times++
}

// stop ends the run with an error, and names the code whose absence may be the cause.
func (s *session) stop(offset uint32, message string) {
	const shown = 5
	d := source.Diagnostic{At: s.input.Place(offset).Position(), Message: message}
	for _, p := range s.Passed {
		if p.Kind == predicateCode && len(d.Notes) < shown {
			const note = "this predicate was passed over, and taken to hold"
			d.Notes = append(d.Notes, source.Diagnostic{Severity: source.Note, At: p.At.Position(), Message: note})
		}
	}
	s.log.Stop(d)
}

// A reader is the part of a machine that differs between characters and tokens.
type reader interface {
	// symbol returns the one at an index, or the end's.
	symbol(index int) int32
	offset(index int) uint32
	// describe words the symbol at an index for a message.
	describe(index int) string
	// keep is told of the symbol that is about to be consumed, except while guessing.
	keep(m *plan.Match)
	// call runs a rule.
	call(c *plan.Call) bool
	act(a *plan.Action)
}

// A machine runs steps. Its methods report whether the input fits.
type machine struct {
	*session
	*plan.Recognizer
	reader   reader
	end      int32 // the symbol after the last
	at       int
	guessing int
	// expected is what the last step that failed wanted, or nil if no alternative fitted.
	expected func() string
}

func (m *machine) here() grammar.Place { return m.input.Place(m.reader.offset(m.at)) }

// fail reports the last step that failed.
func (m *machine) fail() {
	found := m.reader.describe(m.at)
	message := "unexpected " + found
	if m.expected != nil {
		message = fmt.Sprintf("expecting %s, found %s", m.expected(), found)
	}
	m.stop(m.reader.offset(m.at), message)
}

func (m *machine) method(r *grammar.Rule) bool {
	method := m.Methods[r.Index]
	if method.Init != nil {
		m.passOver(method.Init.Code, actionCode)
	}
	return m.steps(method.Body)
}

func (m *machine) steps(steps []plan.Step) bool {
	meter := m.log.At(m.here())
	meter.Enter("the input is nested too deeply")
	meter.Spend(len(steps) + 1)
	ok := true
	for i := 0; ok && i < len(steps); i++ {
		switch s := steps[i].(type) {
		case *plan.Match:
			ok = m.match(s)
		case *plan.Call:
			m.passOver(s.Code, argumentCode)
			ok = m.reader.call(s)
		case *plan.Choice:
			ok = m.choice(s)
		case *plan.Try:
			ok = m.steps(s.Body)
		case *plan.Assert:
			if ok = m.holds(s.Code); !ok {
				m.expected = func() string { return "what satisfies {" + strings.TrimSpace(s.Text) + "}?" }
			}
		case *plan.Action:
			if m.guessing == 0 {
				m.reader.act(s)
			}
		}
	}
	meter.Leave()
	return ok
}

func (m *machine) match(s *plan.Match) bool {
	next := m.reader.symbol(m.at)
	switch s.Op {
	case grammar.Text:
		for _, c := range s.Chars {
			if !m.take(s, m.reader.symbol(m.at) == c, "", set.Set{{Lo: c, Hi: c}}) {
				return false
			}
		}
		return true
	case grammar.Symbol:
		return m.take(s, next == s.Range.Lo, "", set.Set{s.Range})
	case grammar.NotSymbol:
		return m.take(s, next != s.Range.Lo, "anything but ", set.Set{s.Range})
	case grammar.Wildcard:
		return m.take(s, next != m.end, "anything", nil)
	}
	return m.take(s, s.Set.Has(next), "one of ", s.Set)
}

func (m *machine) take(s *plan.Match, fits bool, preface string, symbols set.Set) bool {
	if !fits {
		m.expected = func() string { return preface + strings.Join(lookahead.Names(m.Grammar, symbols), ", ") }
		return false
	}
	if m.guessing == 0 {
		m.reader.keep(s)
	}
	if m.reader.symbol(m.at) != m.end {
		m.at++
	}
	return true
}

func (m *machine) choice(c *plan.Choice) bool {
	for round := 0; ; round++ {
		if c.Init != nil {
			m.passOver(c.Init.Code, actionCode)
		}
		mayEnd := c.Repeat == grammar.ZeroOrMore || round > 0
		if mayEnd && c.Exit != nil && m.passes(c.Exit) {
			return true
		}
		start := m.at
		body, found := m.pick(c)
		switch {
		case !found:
			m.expected = nil
			return mayEnd
		case !m.steps(body):
			return false
		case c.Repeat == grammar.Once:
			return true
		case m.at == start && round > 0:
			m.stop(m.reader.offset(m.at), "a loop of the grammar would never end here: it matches nothing")
		}
	}
}

func (m *machine) pick(c *plan.Choice) (body []plan.Step, found bool) {
	m.log.At(m.here()).Spend((len(c.Cases) + len(c.Tests)) / 4)
	for _, alt := range c.Cases {
		if alt.Set.Has(m.reader.symbol(m.at)) {
			return alt.Body, true
		}
	}
	for i := range c.Tests {
		if m.passes(&c.Tests[i]) {
			return c.Tests[i].Body, true
		}
	}
	return c.Otherwise, c.HasDefault
}

func (m *machine) passes(t *plan.Test) bool {
	for k, s := range t.Looks {
		if len(s) > 0 && !s.Has(m.reader.symbol(m.at+k)) {
			return false
		}
	}
	if t.Guard != nil && !m.holds(t.Guard) {
		return false
	}
	if t.Guess == nil {
		return true
	}
	start := m.at
	m.guessing++
	fits := m.choice(t.Guess)
	m.guessing--
	m.at = start
	return fits
}
