package syntax

// A file with a syntax error does not parse by itself, so a run splices the whole unit to report the error, which
// takes as long as parsing every file again. An editor cannot wait for that at each keystroke.
//
// So BrokenFiles follows the directives in the trees that did parse, and splices each other file alone, with the macros
// of that moment and with nothing in the place of its includes. Such a file may be sound all the same: it may have a
// directive inside a statement, or any text in a region that is switched off. But then the splice gets further than
// Parse did. If both stop at the same token, the error is real.

import (
	"errors"
	"slices"

	"github.com/frontd/frontd/frontends/source"
)

// BrokenFiles returns the syntax errors of a unit's files. It returns none if only a Splice of the whole unit can tell.
func BrokenFiles(root *Tree, macros []string, find Finder, limits *source.Limits) []source.Diagnostic {
	w := &directiveWalk{find: find, limits: limits, macros: map[string]bool{}, seen: map[*Tree]bool{}}
	for _, macro := range macros {
		w.macros[macro] = true
	}
	err := source.Catch(func() { w.file(0, root) })
	// A statement that one file leaves open may be closed by another.
	if err != nil || w.endsInStatement && len(w.seen) > 1 {
		return nil
	}
	return w.errors
}

var errNeedsWholeSplice = errors.New("only a splice of the whole unit can tell")

type directiveWalk struct {
	find   Finder
	limits *source.Limits
	macros map[string]bool
	chain  []Place // the includes that led here, outermost first

	nodes           int            // how many have been visited
	seen            map[*Tree]bool // the broken files
	errors          []source.Diagnostic
	endsInStatement bool // one of them does
}

func (w *directiveWalk) file(id source.FileID, t *Tree) {
	switch {
	case int64(len(w.chain)) > w.limits.Max(source.IncludeDepth):
		source.Abort(errNeedsWholeSplice)
	case !t.NeedsSplice:
		w.walk(id, t, 0)
	case !w.seen[t]:
		w.seen[t] = true
		w.splice(id, t)
	}
}

// walk obeys the directives among a node's descendants.
func (w *directiveWalk) walk(file source.FileID, t *Tree, parent NodeID) {
	const mostNodes = 50_000_000 // files that each include the next one twice would take for ever
	end := parent + NodeID(t.Nodes[parent].size)
	for id := parent + 1; id < end; id++ {
		w.nodes++
		switch node := &t.Nodes[id]; node.Kind {
		case Define:
			w.macros[t.TextOf(id)] = true
		case Include:
			if w.nodes > mostNodes {
				source.Abort(errNeedsWholeSplice)
			}
			w.chain = append(w.chain, t.Place(file, node.Start))
			w.include(t.TextOf(id))
			w.chain = w.chain[:len(w.chain)-1]
		case IfDef:
			regions := t.Children(id)
			first := regions.Next(t)
			if w.macros[t.TextOf(id)] != node.Flag {
				w.walk(file, t, first)
			} else if regions.More() {
				w.walk(file, t, regions.Next(t))
			}
			id += NodeID(node.size) - 1
		}
	}
}

func (w *directiveWalk) include(name string) {
	id, t, err := w.find(name)
	if err != nil {
		source.Abort(errNeedsWholeSplice)
	}
	w.file(id, t)
}

// splice adds the errors of one file that does not parse by itself.
func (w *directiveWalk) splice(id source.FileID, t *Tree) {
	nothing := &Tree{Text: source.NewText("")}
	var includeErr error
	findNothing := func(name string) (source.FileID, *Tree, error) {
		if includeErr == nil {
			includeErr = source.Catch(func() { w.include(name) }) // for its macros; the parser catches only its own errors
		}
		return id, nothing, nil
	}
	s := &splicer{literals: newLiterals(), find: findNothing, limits: w.limits, macros: w.macros, tree: &Tree{}}
	s.enter(id, t, 0)
	p := parser{literals: s.literals, splicer: s, limits: w.limits}
	p.parse(s.tree)
	if includeErr != nil || len(s.tree.errors) == 0 || s.tree.errors[0].offset != t.firstError {
		source.Abort(errNeedsWholeSplice)
	}
	if text := t.Text.String(); int(t.firstError) == len(text) {
		w.endsInStatement = true
		words, _ := LastStatement(text)
		if len(words) > 0 && slices.Contains([]string{"in", "then", "else"}, words[len(words)-1].Text) {
			source.Abort(errNeedsWholeSplice) // the includer's next statement may be the body
		}
	}
	for _, d := range s.tree.Diagnostics(source.Error) {
		innermostFirst := slices.Clone(w.chain)
		slices.Reverse(innermostFirst)
		d.Notes = append(IncludeNotes(innermostFirst), d.Notes...)
		w.errors = append(w.errors, d)
	}
}
