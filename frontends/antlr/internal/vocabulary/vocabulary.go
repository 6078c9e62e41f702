// Package vocabulary numbers tokens, and reads and writes the TokenTypes.txt files.
package vocabulary

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The types that ANTLR reserves.
const (
	EOF       = 1
	NullTree  = 3 // what a tree parser sees after the last child
	FirstUser = 4
	// MaxType keeps a type within a Java char, as the generated sets need.
	MaxType = 0xFFFF
)

// A Token is a name or a string literal, with its type.
type Token struct {
	Type       int32
	Name       string // for a literal its label, which may be empty
	Literal    string // with its quotes
	Paraphrase string // as it is written
	NodeClass  string // of the AST option
}

// Spelling is what a grammar calls the token.
func (t *Token) Spelling() string {
	if t.Literal != "" {
		return t.Literal
	}
	return t.Name
}

func (t *Token) unquoted() string { return t.Literal[1 : len(t.Literal)-1] }

// A Vocabulary is the tokens that some grammars share.
type Vocabulary struct {
	Name string
	// Tokens is indexed by type, and has nil for a type that is not used.
	Tokens     []*Token
	bySpelling map[string]*Token
	byMadeName map[string]*Token // of NameLiterals
}

// New returns a vocabulary with only the reserved tokens.
func New(name string) *Vocabulary {
	v := &Vocabulary{Name: name, bySpelling: map[string]*Token{}}
	v.Put(&Token{Type: EOF, Name: "EOF"})
	v.Put(&Token{Type: NullTree, Name: "NULL_TREE_LOOKAHEAD"})
	return v
}

// Fork returns a vocabulary that starts as this one does. The two share the tokens that there are so far.
func (v *Vocabulary) Fork(name string) *Vocabulary {
	return &Vocabulary{Name: name, Tokens: slices.Clone(v.Tokens), bySpelling: maps.Clone(v.bySpelling)}
}

// Lookup finds a token by its name or its literal, and returns nil if there is none.
func (v *Vocabulary) Lookup(spelling string) *Token { return v.bySpelling[spelling] }

// Constant finds a token by the name that an action knows it by, and returns nil if there is none.
func (v *Vocabulary) Constant(name string) *Token {
	return cmp.Or(v.bySpelling[name], v.byMadeName[name])
}

// Max returns the highest type.
func (v *Vocabulary) Max() int32 { return int32(len(v.Tokens)) - 1 }

// Put enters a token that has its type, in the place of any other with that type.
func (v *Vocabulary) Put(t *Token) {
	for v.Max() < t.Type {
		v.Tokens = append(v.Tokens, nil)
	}
	v.Tokens[t.Type] = t
	for _, spelling := range []string{t.Name, t.Literal} {
		if spelling != "" {
			v.bySpelling[spelling] = t
		}
	}
}

// Define returns the token of a name or a literal, which gets the next type if it is new.
func (v *Vocabulary) Define(spelling string) *Token {
	t := v.Lookup(spelling)
	if t == nil {
		t = &Token{Type: v.Max() + 1, Name: spelling}
		if spelling[0] == '"' {
			t.Name = ""
			t.Literal = spelling
		}
		v.Put(t)
	}
	return t
}

// User returns the tokens that are not reserved, in order.
func (v *Vocabulary) User() []*Token {
	return slices.DeleteFunc(slices.Clone(v.Tokens[FirstUser:]), func(t *Token) bool { return t == nil })
}

// Literals returns the lexer's table of keywords, ordered by type.
func (v *Vocabulary) Literals() []*Token {
	var literals []*Token
	for spelling, t := range v.bySpelling {
		if spelling[0] == '"' {
			literals = append(literals, t)
		}
	}
	slices.SortFunc(literals, func(a, b *Token) int {
		return cmp.Or(cmp.Compare(a.Type, b.Type), strings.Compare(a.Literal, b.Literal))
	})
	return literals
}

// Spelling returns what a grammar calls a type.
func (v *Vocabulary) Spelling(typ int32) string {
	if t := v.Tokens[typ]; t != nil {
		return t.Spelling()
	}
	return "<" + strconv.Itoa(int(typ)) + ">"
}

// Display returns what the messages of a generated parser call a type.
func (v *Vocabulary) Display(typ int32) string {
	if t := v.Tokens[typ]; t != nil && t.Literal == "" && t.Paraphrase != "" {
		return strings.TrimSuffix(strings.TrimPrefix(t.Paraphrase, `"`), `"`)
	}
	return v.Spelling(typ)
}

// NameLiterals gives a name to each literal that has none and is all letters and underscores.
func (v *Vocabulary) NameLiterals(prefix string, upperCase bool) {
	v.byMadeName = map[string]*Token{}
	cannotBeInName := func(c rune) bool { return c != '_' && !unicode.IsLetter(c) }
	for _, t := range v.User() {
		if t.Name == "" && !strings.ContainsFunc(t.unquoted(), cannotBeInName) {
			t.Name = prefix + t.unquoted()
			if upperCase {
				t.Name = strings.ToUpper(t.Name)
			}
		}
		if t.Name != "" && v.bySpelling[t.Name] == nil {
			v.byMadeName[t.Name] = t
		}
	}
}
