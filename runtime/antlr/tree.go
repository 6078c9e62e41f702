package antlr

import (
	"iter"
	"strings"
)

// An AST is a node of a tree, and the start of the list of its later siblings.
type AST struct {
	Token
	FirstChild, NextSibling *AST
}

// NewNode is #[TYPE, "text"].
func NewNode(typ int, text string) *AST { return &AST{Token: Token{Type: typ, Text: text}} }

// NodeOf returns a new node like a token or another node, or nil for nil.
func NodeOf[T interface{ token() *Token }](from T) *AST {
	if t := from.token(); t != nil {
		return &AST{Token: *t}
	}
	return nil
}

func (t *Token) token() *Token { return t }

func (t *AST) token() *Token {
	if t == nil {
		return nil
	}
	return &t.Token
}

// MakeTree is #(root, children...). Each child may be a list or nil. With no root, the result is the list of the children.
func MakeTree(root *AST, children ...*AST) *AST {
	result := root
	end := &result // the link that the next child goes in
	if root != nil {
		root.FirstChild = nil
		end = &root.FirstChild
	}
	for _, child := range children {
		if child != nil {
			*end = child
			end = &child.last().NextSibling
		}
	}
	return result
}

func (t *AST) last() *AST {
	for t.NextSibling != nil {
		t = t.NextSibling
	}
	return t
}

// AddChild puts a list of nodes after the node's children.
func (t *AST) AddChild(child *AST) {
	if t.FirstChild == nil {
		t.FirstChild = child
	} else {
		t.FirstChild.last().NextSibling = child
	}
}

// Children yields the node's children in order. A nil node has none.
func (t *AST) Children() iter.Seq[*AST] {
	return func(yield func(*AST) bool) {
		if t == nil {
			return
		}
		for child := t.FirstChild; child != nil; child = child.NextSibling {
			if !yield(child) {
				return
			}
		}
	}
}

// TypeOrNull returns the node's type, or NullTree for nil.
func (t *AST) TypeOrNull() int {
	if t == nil {
		return NullTree
	}
	return t.Type
}

// String writes the node and its later siblings, as in "( + 1 ( * 2 3 ) )".
func (t *AST) String() string { return strings.Join(t.words(nil), " ") }

func (t *AST) words(words []string) []string {
	for ; t != nil; t = t.NextSibling {
		if t.FirstChild == nil {
			words = append(words, t.Text)
		} else {
			words = append(words, "(", t.Text)
			words = t.FirstChild.words(words)
			words = append(words, ")")
		}
	}
	return words
}

// A Builder is the tree of the rule at hand.
type Builder struct {
	Root *AST
	last *AST // what the next node is to follow
}

// AddChild adds a list of nodes, which may be nil.
func (b *Builder) AddChild(child *AST) {
	switch {
	case child == nil:
		return
	case b.Root == nil:
		b.Root = child
	case b.last == nil:
		b.Root.FirstChild = child
	default:
		b.last.NextSibling = child
	}
	b.last = child.last()
}

// MakeRoot puts all that there is so far under a node.
func (b *Builder) MakeRoot(root *AST) {
	if root == nil {
		return
	}
	b.last = nil
	if b.Root != nil {
		root.AddChild(b.Root)
		b.last = b.Root.last()
	}
	b.Root = root
}

// Reset goes on from a tree that an action has made.
func (b *Builder) Reset(root *AST) {
	b.Root = root
	b.last = nil
	if root == nil {
		return
	}
	if root.FirstChild != nil {
		b.last = root.FirstChild.last()
	} else {
		b.last = root.last()
	}
}

// Descend goes on under the last node, and returns the state to come back to.
func (b *Builder) Descend() Builder {
	outer := *b
	b.Root = b.last
	b.last = nil
	return outer
}

// A TreeParser is the base of a generated tree parser.
type TreeParser struct {
	Recognizer
	// AST is the tree that the last rule has built.
	AST *AST
	// Rest is the node after those that the last rule has matched.
	Rest *AST

	names tokenNames
}

// Init prepares the tree parser.
func (p *TreeParser) Init(names []string) { p.names = names }

func (p *TreeParser) errorAt(t *AST, message string) *Error {
	if t == nil {
		return &Error{Filename: p.Filename, Message: message}
	}
	return &Error{Filename: p.Filename, Line: t.Line, Column: t.Column, Message: message}
}

func (p *TreeParser) mismatch(t *AST, expecting string) *Error {
	if t == nil {
		return p.errorAt(t, expecting+", found '<empty tree>'")
	}
	return p.errorAt(t, expecting+", found '"+t.Text+"'")
}

// Match checks a node's type.
func (p *TreeParser) Match(t *AST, typ int) {
	if t == nil || t.Type != typ {
		panic(p.mismatch(t, "expecting "+p.names[typ]))
	}
}

// MatchNot checks that there is a node, of any type but one.
func (p *TreeParser) MatchNot(t *AST, typ int) {
	if t == nil || t.Type == typ {
		panic(p.errorAt(t, "expecting anything but "+p.names[typ]+"; got it anyway"))
	}
}

// MatchSet checks that a node's type is in a set.
func (p *TreeParser) MatchSet(t *AST, s Set) {
	if t == nil || !s.Has(t.Type) {
		panic(p.mismatch(t, p.names.expectingOneOf(s)))
	}
}

// MatchAny checks that there is a node.
func (p *TreeParser) MatchAny(t *AST) {
	if t == nil {
		panic(p.errorAt(t, "Mismatched Token: expecting any AST node"))
	}
}

// NoViableAlt returns the error for a node that no alternative starts with.
func (p *TreeParser) NoViableAlt(t *AST) *Error {
	if t == nil {
		return p.errorAt(t, "unexpected end of subtree")
	}
	return p.errorAt(t, "unexpected AST node: "+t.Text)
}

// Guess reports whether a syntactic predicate matches from a node on.
func (p *TreeParser) Guess(t *AST, body func(*AST)) bool { return p.guess(func() { body(t) }) }

// Trace prints a rule's start, and returns the function that prints its end.
func (p *TreeParser) Trace(rule string, t *AST) func() {
	text := "null"
	if t != nil {
		text = t.Text
	}
	return p.trace(func() string { return rule + "(" + text + ")" + p.guessingMark() })
}
