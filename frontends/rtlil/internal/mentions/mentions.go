// Package mentions lists the names in a file of RTLIL, for an editor.
package mentions

import (
	"strings"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	modules editor.Space = iota
	members              // a module's wires, memories, cells and processes
	parameters
)

type lister struct {
	file    source.FileID
	text    *source.Text
	yield   func(editor.Mention) bool
	stopped bool

	module   string
	cellType string // of the cell that is open, or ""
	// open has the definitions that wait for their `end`, to know how far they reach. A switch is a zero Mention.
	open    []editor.Mention
	lastEnd uint32
}

// List yields the mentions of a file, and reports whether the caller wants more.
func List(file source.FileID, tree *syntax.Tree, yield func(editor.Mention) bool) bool {
	l := &lister{file: file, text: tree.Text, yield: yield}
	for s := range tree.Lines() {
		l.statement(s)
		if l.stopped {
			return false
		}
	}
	l.closeTo(0)
	return !l.stopped
}

func (l *lister) add(m editor.Mention) { l.stopped = l.stopped || !l.yield(m) }

func (l *lister) between(start, end uint32) editor.Range {
	return editor.Range{File: l.file, Text: l.text, Start: start, End: end}
}

// mention finds a name within a line. Nothing before it there can look like it.
func (l *lister) mention(line editor.Range, name editor.Name) editor.Mention {
	start := line.Start + uint32(strings.Index(line.String(), name.Text))
	return editor.Mention{Name: name, At: l.between(start, start+uint32(len(name.Text)))}
}

func (l *lister) definition(s *syntax.Statement, line editor.Range, name editor.Name, kind frontdv1.EditorSymbol_Kind) editor.Mention {
	m := l.mention(line, name)
	m.Definition = editor.Definition{Kind: kind, Detail: s.Keyword.String(), Whole: line, Head: line}
	return m
}

// closeTo ends the open definitions past a depth. In broken text some have no `end` of their own.
func (l *lister) closeTo(depth int) {
	for len(l.open) > depth {
		m := l.open[len(l.open)-1]
		l.open = l.open[:len(l.open)-1]
		if m.Text != "" {
			m.Whole.End = l.lastEnd
			l.add(m)
		}
	}
	l.cellType = ""
}

func (l *lister) statement(s *syntax.Statement) {
	line := l.between(s.Start, s.End)
	member := editor.Name{Space: members, Owner: l.module, Text: s.Name}
	switch s.Keyword {
	case syntax.Module:
		l.closeTo(0)
		l.module = s.Name
		l.open = append(l.open, l.definition(s, line, editor.Name{Space: modules, Text: s.Name}, frontdv1.EditorSymbol_KIND_MODULE))
	case syntax.Wire, syntax.Memory:
		l.add(l.definition(s, line, member, frontdv1.EditorSymbol_KIND_VARIABLE))
	case syntax.Process:
		l.closeTo(1)
		l.open = append(l.open, l.definition(s, line, member, frontdv1.EditorSymbol_KIND_FUNCTION))
	case syntax.Cell:
		l.closeTo(1)
		l.cell(s, line, member)
	case syntax.Switch:
		l.open = append(l.open, editor.Mention{})
	case syntax.Parameter:
		l.parameter(s, line)
	case syntax.MemWr:
		l.add(l.mention(line, member))
	}
	l.lastEnd = s.End
	if s.Keyword == syntax.End {
		l.closeTo(max(len(l.open)-1, 0))
	}
	l.signals(s)
}

func (l *lister) cell(s *syntax.Statement, line editor.Range, name editor.Name) {
	cellType := l.mention(line, editor.Name{Space: modules, Text: s.Type})
	l.add(cellType)
	m := l.mention(l.between(cellType.At.End, line.End), name)
	m.Definition = editor.Definition{Kind: frontdv1.EditorSymbol_KIND_OBJECT, Detail: "cell " + s.Type, Whole: line, Head: line}
	l.open = append(l.open, m)
	l.cellType = s.Type
}

func (l *lister) parameter(s *syntax.Statement, line editor.Range) {
	if l.cellType == "" {
		l.add(l.definition(s, line, editor.Name{Space: parameters, Owner: l.module, Text: s.Name}, frontdv1.EditorSymbol_KIND_CONSTANT))
		return
	}
	l.add(l.mention(line, editor.Name{Space: parameters, Owner: l.cellType, Text: s.Name}))
	// A memory's cells name it in a string.
	if quote := strings.IndexByte(line.String(), '"'); s.Name == `\MEMID` && quote >= 0 {
		end := line.Start + uint32(len(strings.TrimSpace(line.String())))
		l.add(editor.Mention{Name: editor.Name{Space: members, Owner: l.module, Text: s.Value.Text}, At: l.between(line.Start+uint32(quote), end)})
	}
}

func (l *lister) signals(s *syntax.Statement) {
	for i := range s.Signals() {
		owner := l.module
		if i == 0 && s.Keyword == syntax.Connect && l.cellType != "" {
			owner = l.cellType // it is a port
		}
		for _, term := range s.Signal(i) {
			if term.Kind == syntax.WireTerm {
				at := l.between(term.At, term.At+uint32(len(term.Name())))
				l.add(editor.Mention{Name: editor.Name{Space: members, Owner: owner, Text: term.Name()}, At: at})
			}
		}
	}
}
