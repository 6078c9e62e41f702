// Package syntax parses TableGen.
//
// Parse reads one file by itself and keeps its includes and conditional regions
// as nodes, so that the tree depends on the file's bytes alone. The language
// allows those directives between any two tokens, though, and a region that is
// switched off may hold anything. For such a file Parse gives up, and Splice
// preprocesses the whole unit and parses the tokens that are left.
//
// A tree is one array of nodes, each followed by its descendants. With the number
// of its descendants after each node, `def a : C<1>;` is
//
//	File 6, Def 5, Identifier 0, Parents 2, Instance 1, Int 0, Block 0
package syntax

import (
	"sync"
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/internal/sharing"
)

// A Kind is the kind of a node. Each lists its children; "?" marks an optional one.
type Kind uint8

// The kinds of node.
const (
	// Bad is where a syntax error stands. It ends every node that is open around
	// it, so that an evaluator meets errors of both sorts in source order.
	Bad Kind = iota

	File       // statement...
	Block      // statement...; Flag: in braces
	Include    // Text: the file's name
	Define     // Text: the macro
	IfDef      // Block Block?; Text: the macro; Flag: #ifndef
	Class      // Identifier Parameters? Parents Block
	Def        // (value | Anonymous) Parents Block; Flag: the name starts with an identifier
	Multiclass // Identifier Parameters? Parents Block
	Defm       // (value | Anonymous) Parents
	Defset     // type Identifier Block
	Deftype    // Identifier type
	Defvar     // Identifier value
	Let        // Binding... Block
	Foreach    // Identifier (Ranges | Range | value) Block
	If         // value Block Block?
	Assert     // value value
	Dump       // value
	Field      // type Identifier value?; Flag: has the field keyword
	Override   // Binding

	Anonymous
	Parameters // Field...
	Parents    // Instance...
	Binding    // Ranges? value; Text: the field; Mode
	Ranges     // (Range | value)...; Flag: has a trailing comma
	Range      // value value
	Named      // value value: a template argument's name and value
	DagName    // Text: the $name of the value before it

	BitType
	IntType
	StringType
	CodeType
	DagType
	BitsType  // Int
	ListType  // type
	NamedType // Text: a class or a deftype

	Unset
	Int        // Int: the value
	Bool       // Flag: the value
	Binary     // Text: the digits
	String     // Text
	Code       // Text
	Identifier // Text; Flag: "=" follows, so it is a template argument's name
	Bits       // value...
	List       // value... type?
	Dag        // (value DagName?)...
	Instance   // (value | Named)...; Text: the class
	Operation  // type? value...; Op
	BitRange   // value Ranges
	Slice      // value Ranges
	Access     // value Identifier
	Paste      // value value?
)

// IsType reports whether the node is a type.
func (k Kind) IsType() bool { return BitType <= k && k <= NamedType }

// A LetMode says what a let does with the value that its field has so far.
type LetMode uint8

// The modes of `let x = ...`, `let append x = ...` and `let prepend x = ...`.
const (
	Replace LetMode = iota
	Append
	Prepend
)

// String returns the word that follows `let`.
func (m LetMode) String() string { return [...]string{"", "append", "prepend"}[m] }

// A Symbol is an index into Tree.Symbols.
type Symbol uint32

// A NodeID is an index into Tree.Nodes.
type NodeID uint32

// A Node is followed in Tree.Nodes by its descendants, in source order.
type Node struct {
	Kind Kind
	Op   bang.Op
	Flag bool
	Mode LetMode
	data uint32
	size uint32 // the node and its descendants
	// Start and End are byte offsets. No other field depends on the file's layout.
	Start, End uint32
}

// Symbol returns the node's text as an index into Tree.Symbols.
func (n *Node) Symbol() Symbol { return Symbol(n.data) }

// A problem is a syntax error, or a warning from the preprocessor.
type problem struct {
	offset  uint32
	message string
	hint    string
}

func (p *problem) Error() string { return p.message }

// A Tree is a parsed file, or a spliced unit. It is immutable. Its first node is a File.
type Tree struct {
	Nodes    []Node
	Symbols  []string
	errors   []problem
	warnings []problem
	ints     []int64

	// Text is the file. It is nil in a spliced tree, whose offsets point into its pieces.
	Text *source.Text
	// Includes holds the name in each include directive. A spliced tree has the ones that it reached.
	Includes []string
	// NeedsSplice says that the file does not parse by itself, and that it has no nodes.
	NeedsSplice bool

	pieces []piece

	shaped     sync.Once
	statements []Statement

	forEditors
}

// Spliced reports whether the tree comes from Splice.
func (t *Tree) Spliced() bool { return t.pieces != nil }

// TextOf returns a node's text.
func (t *Tree) TextOf(id NodeID) string { return t.Symbols[t.Nodes[id].data] }

// Int returns the value of an Int node.
func (t *Tree) Int(id NodeID) int64 { return t.ints[t.Nodes[id].data] }

// Descendants returns how many nodes follow a node as its own.
func (t *Tree) Descendants(id NodeID) int { return int(t.Nodes[id].size) - 1 }

// Size is the memory that the tree holds, in bytes.
func (t *Tree) Size() int64 {
	size := t.sizeWithoutText()
	if t.Text != nil {
		size += int64(len(t.Text.String()))
	}
	return size
}

func (t *Tree) sizeWithoutText() int64 {
	return int64(cap(t.Nodes)*int(unsafe.Sizeof(Node{})) + cap(t.Symbols)*int(unsafe.Sizeof("")) + cap(t.ints)*8)
}

// AddParts adds the memory that the tree holds, as sharing.Holder lists it. A text is a part by itself, since spliced trees hold it too.
func (t *Tree) AddParts(parts sharing.Parts) {
	parts[sharing.IDOf(t)] = t.sizeWithoutText()
	if t.Text != nil {
		parts[sharing.IDOf(t.Text)] = int64(len(t.Text.String()))
	}
	for _, p := range t.pieces {
		parts[sharing.IDOf(p.Text)] = int64(len(p.Text.String()))
	}
}

// Children is a cursor over a node's children.
type Children struct{ next, end NodeID }

// Children returns a cursor at the node's first child.
func (t *Tree) Children(id NodeID) Children {
	return Children{next: id + 1, end: id + NodeID(t.Nodes[id].size)}
}

// More reports whether any child is left.
func (c *Children) More() bool { return c.next < c.end }

// Peek returns the next child and stays at it.
func (c *Children) Peek() NodeID { return c.next }

// Next returns the next child and moves past it.
func (c *Children) Next(t *Tree) NodeID {
	id := c.next
	c.next += NodeID(t.Nodes[id].size)
	return id
}
