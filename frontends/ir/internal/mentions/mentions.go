// Package mentions lists the names in a module, for an editor.
package mentions

import (
	"iter"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	symbols editor.Space = iota
	labels
	slots
	values // each is of one block
)

type lister struct {
	tree    *syntax.Tree
	yield   func(editor.Mention) bool
	stopped bool

	// These are of the function under way.
	function string
	isSlot   map[string]bool
	// block is yielded once its end is known. The first has no label, and is the zero Mention.
	block editor.Mention
}

// List yields the mentions of a module, whatever errors it has.
func List(tree *syntax.Tree) iter.Seq[editor.Mention] {
	return func(yield func(editor.Mention) bool) {
		l := &lister{tree: tree, yield: yield}
		reader := tree.NewReader()
		for i := 0; i < len(tree.Declarations) && !l.stopped; i++ {
			l.declaration(&tree.Declarations[i], reader)
		}
	}
}

// add leaves out a name that a broken line lacks.
func (l *lister) add(m editor.Mention) {
	if m.Text != "" && !l.stopped {
		l.stopped = !l.yield(m)
	}
}

func (l *lister) rangeOf(token syntax.Token) editor.Range {
	return editor.Range{Text: l.tree.Text, Start: token.At, End: token.End}
}

func (l *lister) mention(space editor.Space, token syntax.Token) editor.Mention {
	m := editor.Mention{Name: editor.Name{Space: space, Text: l.tree.Spelling(token)}, At: l.rangeOf(token)}
	if space == values && l.isSlot[m.Text] {
		m.Space = slots
	}
	if m.Space != symbols {
		m.Owner = l.function
	}
	if m.Space == values {
		m.Block = l.block.At.Start
	}
	return m
}

func (l *lister) definition(space editor.Space, token syntax.Token, s *syntax.Statement, kind frontdv1.EditorSymbol_Kind) editor.Mention {
	m := l.mention(space, token)
	line := l.rangeOf(syntax.Token{At: s.At, End: max(s.End, token.End)})
	m.Definition = editor.Definition{Kind: kind, Detail: l.tree.Spelling(s.Word), Whole: line, Head: line, IsMinor: space == values}
	return m
}

func (l *lister) declaration(d *syntax.Declaration, reader *syntax.Reader) {
	if d.Op != op.Func {
		l.add(l.definition(symbols, d.Name, &d.Statement, frontdv1.EditorSymbol_KIND_VARIABLE))
		return
	}
	function := l.definition(symbols, d.Name, &d.Statement, frontdv1.EditorSymbol_KIND_FUNCTION)
	l.function = function.Text
	l.isSlot = map[string]bool{}
	l.block = editor.Mention{}
	inArguments := true
	for s := range reader.Lines(d) {
		inArguments = inArguments && s.Op == op.Arg
		if inArguments {
			function.Head.End = s.End
		}
		l.statement(s)
		if l.stopped {
			return
		}
	}
	l.add(l.block)
	function.Whole.End = max(function.Whole.End, d.Body.End)
	l.add(function)
}

func (l *lister) statement(s *syntax.Statement) {
	switch s.Op {
	case op.Block:
		l.add(l.block)
		l.block = l.definition(labels, s.Name, s, frontdv1.EditorSymbol_KIND_LABEL)
	case op.StackSlot:
		l.isSlot[l.tree.Spelling(s.Name)] = true
		l.add(l.definition(slots, s.Name, s, frontdv1.EditorSymbol_KIND_VARIABLE))
	default:
		l.add(l.definition(values, s.Name, s, frontdv1.EditorSymbol_KIND_VARIABLE))
	}
	l.block.Whole.End = max(l.block.Whole.End, s.End)
	if s.Op == op.SymbolLookup || s.Op == op.SymbolLookupUnsized {
		l.add(l.mention(symbols, s.Text))
	}
	for _, output := range s.Outputs {
		l.add(l.definition(values, output, s, frontdv1.EditorSymbol_KIND_VARIABLE))
	}
	for _, operand := range s.Values {
		if operand.Type == types.Void {
			l.add(l.mention(values, operand.Token))
		}
	}
	for _, jump := range s.Jumps {
		l.add(l.mention(labels, jump.Label))
	}
}
