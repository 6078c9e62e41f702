// Package bang names TableGen's operators, for both the syntax and the values.
package bang

import (
	"iter"
	"slices"
)

// An Op is an operator.
type Op uint8

// The bang operators, in the order of their names.
const (
	Add Op = iota
	And
	Cast
	Con
	Cond
	Dag
	Div
	Empty
	Eq
	Exists
	Filter
	Find
	Foldl
	Foreach
	Ge
	GetDagArg
	GetDagName
	GetDagOp
	GetDagOpName
	Gt
	Head
	If
	Initialized
	Instances
	Interleave
	IsA
	Le
	ListConcat
	ListFlatten
	ListRemove
	ListSplat
	LogTwo
	Lt
	Match
	Mul
	Ne
	Not
	Or
	Range
	Repr
	SetDagArg
	SetDagName
	SetDagOp
	SetDagOpName
	Shl
	Size
	Sort
	Sra
	Srl
	StrConcat
	Sub
	Subst
	Substr
	Switch
	Tail
	ToLower
	ToUpper
	Xor

	// The rest have syntax of their own and no bang.

	Element // list[i]
	Slice   // list[i, j]
	Span    // i...j inside a slice
)

var names = [...]string{
	"add", "and", "cast", "con", "cond", "dag", "div", "empty", "eq", "exists", "filter", "find", "foldl",
	"foreach", "ge", "getdagarg", "getdagname", "getdagop", "getdagopname", "gt", "head", "if", "initialized",
	"instances", "interleave", "isa", "le", "listconcat", "listflatten", "listremove", "listsplat", "logtwo",
	"lt", "match", "mul", "ne", "not", "or", "range", "repr", "setdagarg", "setdagname", "setdagop",
	"setdagopname", "shl", "size", "sort", "sra", "srl", "strconcat", "sub", "subst", "substr", "switch",
	"tail", "tolower", "toupper", "xor",
	"element", "slice", "span",
}

// String returns the operator's name without its bang.
func (op Op) String() string { return names[op] }

// Names yields the name of each bang operator.
func Names() iter.Seq[string] { return slices.Values(names[:Element]) }

// Lookup finds a bang operator by its present or its former name.
func Lookup(name string) (Op, bool) {
	switch name {
	case "getop":
		return GetDagOp, true
	case "setop":
		return SetDagOp, true
	}
	i, found := slices.BinarySearch(names[:Element], name)
	return Op(i), found
}

// Associative reports whether the operator takes more than two operands, as shorthand for nesting.
func (op Op) Associative() bool {
	switch op {
	case Add, And, Con, ListConcat, Mul, Or, StrConcat, Xor:
		return true
	}
	return false
}
