// Package grammar is the model of a grammar whose inheritance, names and options are resolved.
package grammar

import (
	"iter"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
)

// A Source is a parsed file, with its place in the unit.
type Source struct {
	*syntax.File
	ID source.FileID
}

// Place returns the place of a byte offset.
func (s *Source) Place(offset uint32) Place { return Place{Source: s, Offset: offset} }

// Code returns an action or arguments with their place, or nil if they are absent.
func (s *Source) Code(t syntax.Token) *Code {
	if !t.Present() {
		return nil
	}
	return &Code{Text: t.Text, At: s.Place(t.Start)}
}

// A Place is where something is written.
type Place struct {
	Source *Source
	Offset uint32
}

// Position describes the place for a diagnostic.
func (p Place) Position() source.Position { return p.Source.Text.Position(p.Source.ID, p.Offset) }

// Line returns the line's number.
func (p Place) Line() uint32 {
	line, _ := p.Source.Text.LineColumn(p.Offset)
	return line
}

// Code is text in the target language.
type Code struct {
	Text string
	At   Place
}

// A Language is the value of the language option.
type Language string

// The languages that frontd generates.
const (
	Java Language = "Java"
	Cpp  Language = "Cpp"
	Go   Language = "Go"
)

// These values of the language option ask for a description of the grammar.
const (
	HTML       Language = "HTML"
	Diagnostic Language = "Diagnostic"
)

// Generated reports whether frontd has the target.
func (l Language) Generated() bool { return l == Java || l == Cpp || l == Go }

// A File is one input.
type File struct {
	Source       *Source
	Language     Language
	LanguageAt   Place
	Headers      map[string]*Code // the plain one is under ""
	Grammars     []*Grammar
	Vocabularies []*vocabulary.Vocabulary // those that it exports

	// These are for C++.
	Namespace, StdNamespace, AntlrNamespace string
	// HashLines has C++ and Go say which line of the grammar each action comes from.
	HashLines bool
}

// A Kind is what a grammar reads: characters, tokens or trees.
type Kind string

// The kinds of grammar.
const (
	Lexer      Kind = "Lexer"
	Parser     Kind = "Parser"
	TreeParser Kind = "TreeParser"
)

// A Grammar is one class.
type Grammar struct {
	*Flat
	Name              string
	Superclass        string
	Preamble, Members *Code
	Vocabulary        *vocabulary.Vocabulary
	// Rules are in the order of their first mention, which is the one that decisions are made in.
	Rules  []*Rule
	ByName map[string]*Rule
	// Guesses says whether there is any syntactic predicate.
	Guesses bool
	// Size counts the elements and the blocks as they are written, so that later phases can reserve their memory at once.
	Size   int
	Blocks int // how many there are

	K, SwitchThreshold       int
	BuildAST, DefaultHandler bool
	NodeType                 string // of ASTLabelType
	ClassPrefix, ClassSuffix string
	NoConstructors           bool

	// These are for lexers.
	Chars                                set.Set
	NextToken                            *Block // has an alternative for each public rule
	CaseSensitive, CaseSensitiveLiterals bool
	TestLiterals, Filter                 bool
	FilterRule                           *Rule
}

// NamePlace returns where the class has its name.
func (g *Grammar) NamePlace() Place { return g.Class.Source.Place(g.Class.Syntax.Name.Start) }

// MayOverride reports whether the class may have its own version of one of the runtime's methods.
func (g *Grammar) MayOverride(method string) bool {
	return g.Superclass != "" || g.Members != nil && strings.Contains(g.Members.Text, method)
}

// Universe returns the symbols that the wildcard matches.
func (g *Grammar) Universe() set.Set {
	if g.Kind == Lexer {
		return g.Chars
	}
	return set.New(set.Range{Lo: vocabulary.FirstUser, Hi: g.Vocabulary.Max()})
}

// Flat is a class as it would be written with all that it inherits.
type Flat struct {
	Kind        Kind
	Class       In[*syntax.Class]
	Options     []In[syntax.Option]
	MembersText In[syntax.Token]
	Definitions []In[*syntax.Rule]
	// Inherits says whether it extends another grammar.
	Inherits bool
}

// In is a piece of syntax and the file that it is in.
type In[T any] struct {
	Syntax T
	Source *Source
}

// A Rule is a rule of a grammar.
type Rule struct {
	Name          string
	Index         int // in Grammar.Rules
	At            Place
	Syntax        *syntax.Rule // nil if it is not defined
	Access        string
	Args, Returns *Code
	Block         *Block
	Type          int32 // of a lexer rule's token
	Labels        []*Element
	// Handlers has those of the rule itself under "", and the others under their labels.
	Handlers                     map[string][]Handler
	DefaultHandler, TestLiterals bool
}

// A Handler is a catch clause.
type Handler struct{ Parameter, Code *Code }

// A Repeat says how often a block is matched. An optional block is one with an empty last alternative.
type Repeat uint8

// The repetitions.
const (
	Once Repeat = iota
	ZeroOrMore
	OneOrMore
)

// A Greed is the value of the greedy option.
type Greed uint8

// Both Unspecified and Greedy consume all they can, but Greedy does so with no warning.
const (
	Unspecified Greed = iota
	Greedy
	NonGreedy
)

// A Block is a choice between alternatives.
type Block struct {
	At     Place
	Index  int // among the grammar's blocks
	Alts   []*Alt
	Init   *Code
	Repeat Repeat
	Greed  Greed
	// Inverted says that the block is the set of a ~(...), whose alternatives are never taken.
	Inverted bool
	// Quiet turns off all warnings of nondeterminism, and QuietFollow those about what follows the block.
	Quiet, QuietFollow bool
}

// Elements yields those of the block and of all the blocks within it, syntactic predicates included.
func (b *Block) Elements() iter.Seq[*Element] {
	return func(yield func(*Element) bool) { b.visit(yield) }
}

func (b *Block) visit(yield func(*Element) bool) bool {
	for _, alt := range b.Alts {
		if alt.Guess != nil && !alt.Guess.visit(yield) {
			return false
		}
		for _, e := range alt.Elements {
			if !yield(e) || e.Block != nil && !e.Block.visit(yield) {
				return false
			}
		}
	}
	return true
}

// An Alt is an alternative.
type Alt struct {
	Elements []*Element
	Guard    *Code  // the semantic predicate at its left edge
	Guess    *Block // the syntactic predicate
	Bang     bool
	Handlers []Handler
}

// An Op says what an Element does.
type Op uint8

// The operations.
const (
	Symbol    Op = iota // matches Range.Lo
	NotSymbol           // matches all but Range.Lo
	Between             // matches Range
	Wildcard
	Text   // matches the characters in Chars
	NotSet // matches all but what Block does
	Call
	Subrule
	Tree // Block has one alternative, which starts with the root
	Action
	Assert // a validating predicate
	// Tested matches the symbol that a decision has just seen. Only a plan has it, for several alternatives at once.
	Tested
)

// IsTerminal reports whether the element is one token, character, string or range, or the wildcard.
func (op Op) IsTerminal() bool {
	return op == Symbol || op == NotSymbol || op == Between || op == Wildcard || op == Text
}

// An Element is one step of an alternative.
type Element struct {
	Op         Op
	Bang, Root bool
	// Order counts the calls in the text. It is 0 for one that the ignore option implies.
	Order         int
	At            Place
	Label, Assign string
	Name          string // of the token, if the grammar calls it by name
	NodeClass     string
	Range         set.Range
	Chars         []rune
	Rule          *Rule
	Code          *Code // of an action or a predicate, or a call's arguments
	Block         *Block
}
