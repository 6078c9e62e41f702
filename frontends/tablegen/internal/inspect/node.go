package inspect

import (
	"iter"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

type file struct {
	*syntax.Index
	id   source.FileID
	name string
}

func (f *file) root() node { return node{file: f} }

// node returns the zero node for 0, by which the index means none.
func (f *file) node(id syntax.NodeID) node {
	if id == 0 {
		return node{}
	}
	return node{file: f, id: id}
}

// at returns the innermost node at an offset.
func (f *file) at(offset uint32) node { return node{file: f, id: f.At(offset)} }

func (f *file) between(start, end uint32) editor.Range {
	return editor.Range{File: f.id, Text: f.Text, Start: start, End: max(start, end)}
}

// A node is one in the tree of some file. In broken text any child may be missing. So the zero node stands for
// none: its kind is Bad, and the methods that lead from one node to another lead from it to itself.
type node struct {
	file *file
	id   syntax.NodeID
}

func (n node) exists() bool { return n.file != nil }

func (n node) syntax() syntax.Node {
	if !n.exists() {
		return syntax.Node{}
	}
	return n.file.Nodes[n.id]
}

func (n node) kind() syntax.Kind            { return n.syntax().Kind }
func (n node) is(kinds ...syntax.Kind) bool { return slices.Contains(kinds, n.kind()) }
func (n node) start() uint32                { return n.syntax().Start }
func (n node) end() uint32                  { return n.syntax().End }

// text returns the name or the string of a node that has one.
func (n node) text() string {
	if !n.exists() {
		return ""
	}
	return n.file.TextOf(n.id)
}

func (n node) parent() node {
	if !n.exists() {
		return n
	}
	return n.file.node(n.file.Parent(n.id))
}

// within returns the node itself if it is of one of some kinds, or else the innermost such node around it.
func (n node) within(kinds ...syntax.Kind) node {
	for n.exists() && !n.is(kinds...) {
		n = n.parent()
	}
	return n
}

func (n node) child(i int) node {
	if !n.exists() {
		return n
	}
	return n.file.node(n.file.Child(n.id, i))
}

func (n node) childOfKind(kind syntax.Kind) node {
	if !n.exists() {
		return n
	}
	return n.file.node(n.file.ChildOfKind(n.id, kind))
}

func (n node) children() iter.Seq[node] {
	return func(yield func(node) bool) {
		if !n.exists() {
			return
		}
		for c := n.file.Children(n.id); c.More(); {
			if !yield(node{file: n.file, id: c.Next(n.file.Tree)}) {
				return
			}
		}
	}
}

// name returns the node with the name that a declaration defines: an Identifier, or for a def or defm any value.
func (n node) name() node {
	switch {
	case !n.exists() || n.is(syntax.Identifier):
		return n
	case n.is(syntax.Def, syntax.Defm) && !n.child(0).is(syntax.Anonymous, syntax.Bad):
		return n.child(0)
	}
	return n.file.node(n.file.Name(n.id))
}

func (n node) extent() editor.Range { return n.file.between(n.start(), n.end()) }

// oneLine returns a node's source, with one space for each run of blanks.
func (n node) oneLine() string {
	const mostBytes = 200
	if !n.exists() {
		return ""
	}
	return editor.Valid(strings.Join(strings.Fields(editor.Shorten(n.extent().String(), mostBytes)), " "))
}

// token returns the range of a node's own name, or of its keyword.
func (n node) token() editor.Range {
	switch {
	case n.is(syntax.File):
		return n.file.between(0, 0)
	case n.is(syntax.Instance, syntax.Binding, syntax.Def, syntax.Defm, syntax.Foreach, syntax.If):
		return n.file.between(syntax.NameAround(n.file.Text.String(), n.start()))
	case n.is(syntax.Operation):
		_, end := syntax.NameAround(n.file.Text.String(), n.start()+1)
		return n.file.between(n.start(), end)
	}
	return n.extent()
}

// label returns the node to point at for a declaration: its name, or itself if it has none.
func (n node) label() node {
	if name := n.name(); name.exists() && !n.is(syntax.File) {
		return name
	}
	return n
}

// head returns the range of a statement without its body.
func (n node) head() editor.Range {
	body := n.childOfKind(syntax.Block)
	if !body.exists() {
		return n.extent()
	}
	text := n.file.Text.String()[:body.start()]
	return n.file.between(n.start(), uint32(len(strings.TrimRight(text, " \t\r\n"))))
}

// appendNew appends the nodes that a list lacks.
func appendNew(list []node, more ...node) []node {
	for _, n := range more {
		if n.exists() && !slices.Contains(list, n) {
			list = append(list, n)
		}
	}
	return list
}
