// Package syntax reads a grammar file into a tree.
//
// The parser descends recursively, with two tokens of lookahead. Actions and
// arguments are single tokens, of which it only finds the ends. After an error it
// skips to the next rule or class, so that one run reports each independent error.
package syntax

import "github.com/frontd/frontd/frontends/source"

// A Span is a range of byte offsets.
type Span struct{ Start, End uint32 }

// A File is a grammar file as it is written.
type File struct {
	Text     *source.Text
	Headers  []Header
	Options  []Option
	Classes  []*Class
	Problems []Problem
	nodes    int64
}

// A Problem is a syntax error.
type Problem struct {
	At      uint32
	Message string
}

const (
	// bytesPerNode is about what a token takes while the tree is built, which is what the limit counts.
	bytesPerNode = 200
	// keptBytesPerNode is what it takes in the finished tree, on average over ANTLR's example grammars.
	keptBytesPerNode = 100
)

// Size is the memory that the file holds, in bytes.
func (f *File) Size() int64 { return int64(len(f.Text.String())) + f.nodes*keptBytesPerNode }

// Errors returns the syntax errors.
func (f *File) Errors(id source.FileID) []source.Diagnostic {
	var errors []source.Diagnostic
	for _, p := range f.Problems {
		errors = append(errors, source.Diagnostic{At: f.Text.Position(id, p.At), Message: p.Message})
	}
	return errors
}

// A Header is code for the top of the generated files. C++ has several, which it tells apart by name.
type Header struct {
	Name, Code Token
	Span
}

// An Option is a name and its value.
type Option struct {
	Name, Value Token
	Chars       [][2]Token // the ranges of charVocabulary, whose Value is their text
}

// A Class is one lexer, parser or tree parser.
type Class struct {
	Preamble, Doc Token
	Name          Token
	Extends       Token // Lexer, Parser, TreeParser or another grammar; absent means Parser
	Superclass    Token // of the generated class
	Options       []Option
	Tokens        []TokenDefinition
	Members       Token
	Rules         []*Rule
	Span
}

// Option returns the value that the class gives an option last.
func (c *Class) Option(name string) (value Token) {
	for _, o := range c.Options {
		if o.Name.Text == name {
			value = o.Value
		}
	}
	return value
}

// A TokenDefinition is an entry of a tokens section. It has a name, a literal or both.
type TokenDefinition struct {
	Name, Literal Token
	Options       []Option
	Span
}

// A Rule is a rule's definition.
type Rule struct {
	Doc, Access, Name Token
	Bang              bool
	Args, Returns     Token
	Throws            []Token
	Block             // with the rule's options and init-action
	Exceptions        []Exception
	Span
}

// An Exception is the handlers of a rule, an alternative or a labelled element.
type Exception struct {
	At       uint32
	Label    Token
	Handlers []Handler
}

// A Handler is one catch clause.
type Handler struct{ Parameter, Code Token }

// A Block is the alternatives of a rule or a subrule.
type Block struct {
	Options []Option
	Init    Token
	Alts    []Alt
}

// An Alt is an alternative.
type Alt struct {
	Bang      bool
	Elements  []*Element
	Exception *Exception
}

// An ElementKind says what an Element is.
type ElementKind uint8

// The kinds of element.
const (
	Atom      ElementKind = iota // Token is a name, a literal or the wildcard
	Range                        // from Token to Last
	Action                       // Token is the code
	Predicate                    // likewise
	Subrule                      // Block, and Repeat
	Guess                        // a syntactic predicate's Block
	Tree                         // Block has one alternative, which starts with the root
)

// An Element is one step of an alternative.
type Element struct {
	Kind   ElementKind
	Not    bool
	Repeat Kind // Question, Star, Plus or Absent
	Suffix Kind // Caret, Bang or Absent
	Token  Token
	Block  *Block
	*Details
	Span
}

// Details are what few elements have. The others share one that is empty, which keeps a tree small.
type Details struct {
	Assign, Label Token
	Last, Args    Token
	Options       []Option
}
