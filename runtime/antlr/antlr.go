// Package antlr is the runtime of the Go code that frontd generates from ANTLR 2 grammars.
// It depends on the standard library alone.
//
// Messages and recovery are those of ANTLR 2.7.7's Java runtime. Within the generated code an
// error is a panic, so that rules can be called as they are in Java; each exported method
// of a recognizer recovers it and returns it.
package antlr

import (
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"os"
)

// The token types that every vocabulary has.
const (
	Skip     = -1 // a lexer drops a token of this type
	EOF      = 1
	NullTree = 3 // what a tree parser sees after the last child
)

// A Token is a piece of the input. Lines and columns count from 1.
type Token struct {
	Type         int
	Text         string
	Line, Column int
}

// A TokenStream is a lexer. At the end it returns tokens of type EOF.
type TokenStream interface {
	NextToken() (*Token, error)
}

// An Error is input that the grammar does not describe. Its place is zero if it has none.
type Error struct {
	Filename     string
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	switch {
	case e.Line == 0 && e.Filename == "":
		return e.Message
	case e.Line == 0:
		return e.Filename + ": " + e.Message
	case e.Filename == "":
		return fmt.Sprintf("line %d:%d: %s", e.Line, e.Column, e.Message)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.Filename, e.Line, e.Column, e.Message)
}

// Failed returns the error of a predicate that does not hold. An action may panic with one too.
func Failed(message string) *Error { return &Error{Message: message} }

// errGuess stands for every error of a syntactic predicate, because no one sees those.
var errGuess = &Error{Message: "wrong guess"}

// A fatal error is one that no handler of the grammar's catches, such as a lexer's in a parser.
type fatal struct{ error }

// Catch turns a recognizer's panic into an error. It must be deferred.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	case fatal:
		*err = r.error
	default:
		panic(r)
	}
}

// attempt returns the error that a rule panics with, if it is one that the grammar can handle.
func attempt(body func()) (err *Error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			err = r
		default:
			panic(r)
		}
	}()
	body()
	return nil
}

// A Recognizer is what lexers, parsers and tree parsers have in common.
type Recognizer struct {
	// Filename is for messages.
	Filename string
	// OnError is told of each error that is recovered from. By default it is printed on standard error.
	OnError func(*Error)

	guessing, traceDepth int
	reported             []error
}

// Err returns all the errors that have been recovered from, or nil. A rule that recovers does not return its error.
func (r *Recognizer) Err() error { return errors.Join(r.reported...) }

func (r *Recognizer) recovered() []error { return r.reported }

// Guessing reports whether a syntactic predicate is being tried.
func (r *Recognizer) Guessing() bool { return r.guessing > 0 }

// Report keeps an error for Err, and tells OnError of it.
func (r *Recognizer) Report(err *Error) {
	r.reported = append(r.reported, err)
	if r.OnError != nil {
		r.OnError(err)
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
}

// Try runs a body and, unless it is guessing, hands its error to a handler.
func (r *Recognizer) Try(body func(), handler func(*Error)) {
	if r.Guessing() {
		body()
	} else if err := attempt(body); err != nil {
		handler(err)
	}
}

func (r *Recognizer) guess(body func()) bool {
	r.guessing++
	defer func() { r.guessing-- }()
	return attempt(body) == nil
}

// trace prints a rule's start, and returns the function that prints its end.
func (r *Recognizer) trace(describe func() string) func() {
	r.traceDepth++
	fmt.Printf("%*s> %s\n", r.traceDepth, "", describe())
	return func() {
		fmt.Printf("%*s< %s\n", r.traceDepth, "", describe())
		r.traceDepth--
	}
}

func (r *Recognizer) guessingMark() string {
	if r.Guessing() {
		return " [guessing]"
	}
	return ""
}

// A Set has characters or token types.
type Set []uint64

// NewSet returns the set of some ranges, each of which is given by its first and its last member.
func NewSet(ends ...int) (s Set) {
	for i := 0; i < len(ends); i += 2 {
		for n := ends[i]; n <= ends[i+1]; n++ {
			for len(s) <= n/64 {
				s = append(s, 0)
			}
			s[n/64] |= 1 << (n % 64)
		}
	}
	return s
}

// Has reports whether n is in the set.
func (s Set) Has(n int) bool {
	word := uint(n) / 64 // a negative n, such as EOFChar, becomes too large
	bit := uint(n) % 64
	return word < uint(len(s)) && s[word]>>bit&1 != 0
}

func (s Set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 { // each round clears the lowest bit that is set
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
