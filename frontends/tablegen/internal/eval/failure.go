package eval

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// fail ends the statement with an error at a node.
func (e *evaluator) fail(id syntax.NodeID, format string, args ...any) {
	e.failAt(id, resolve.AtStart, format, args...)
}

// failAfter is fail for an error that llvm-tblgen reports on the line of the token after the node.
func (e *evaluator) failAfter(id syntax.NodeID, format string, args ...any) {
	e.failAt(id, resolve.AtNextToken, format, args...)
}

func (e *evaluator) failAt(id syntax.NodeID, edge resolve.Edge, format string, args ...any) {
	panic(&resolve.Problem{At: e.loc(id), Edge: edge, Message: fmt.Sprintf(format, args...)})
}

// misspelt returns the error for a name that is not among the candidates.
func (e *evaluator) misspelt(at value.Loc, name value.Name, message string, candidates iter.Seq[string]) *resolve.Problem {
	problem := &resolve.Problem{At: at, Message: message}
	if guess := source.Closest(e.Text(name), candidates); guess != "" {
		problem.Notes = []resolve.Problem{resolve.Note(at, fmt.Sprintf("did you mean '%s'?", guess))}
	}
	return problem
}

// failUnknown is misspelt for a global name, which an earlier error may have kept from being defined.
func (e *evaluator) failUnknown(id syntax.NodeID, message string, candidates iter.Seq[string]) {
	name := e.name(id)
	if e.damage.explains(e.Text(name)) {
		panic(&resolve.Problem{Missing: name})
	}
	panic(e.misspelt(e.loc(id), name, message, candidates))
}

func (e *evaluator) failRedefined(id syntax.NodeID, what string, earlier *value.Record) {
	panic(&resolve.Problem{
		At:      e.loc(id),
		Message: fmt.Sprintf("%s '%s' already exists", what, e.tree.TextOf(id)),
		Notes:   []resolve.Problem{resolve.Note(e.Definition(earlier), "it was defined here")},
	})
}

// damage records what failed statements would have defined, so that only independent errors are reported.
type damage struct {
	names    map[string]bool
	prefixes []string
}

func (d *damage) explains(name string) bool {
	return d.names[name] || slices.ContainsFunc(d.prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// noteDamage records what a failed statement might have defined.
func (e *evaluator) noteDamage(statement syntax.NodeID) {
	kind, first := e.node(statement).Kind, statement+1
	switch kind {
	case syntax.Assert, syntax.Dump:
	case syntax.Class, syntax.Multiclass, syntax.Deftype, syntax.Defvar, syntax.Def, syntax.Defm:
		switch named := e.node(first).Kind; {
		case named == syntax.Anonymous:
		case named != syntax.Identifier && named != syntax.String:
			e.damage.addPrefix("")
		case kind == syntax.Defm:
			e.damage.addPrefix(e.tree.TextOf(first))
		default:
			if e.damage.names == nil {
				e.damage.names = map[string]bool{}
			}
			e.damage.names[e.tree.TextOf(first)] = true
		}
	default:
		e.damage.addPrefix("")
	}
}

func (d *damage) addPrefix(prefix string) {
	const most = 100 // past this, give up on telling them apart
	if len(d.prefixes) == most {
		d.prefixes, prefix = d.prefixes[:0], ""
	}
	d.prefixes = append(d.prefixes, prefix)
}

// guarded runs a statement that is outside any multiclass or loop, and goes on if it fails.
func (e *evaluator) guarded(id syntax.NodeID) {
	file, depth, outerLets := e.file, e.Depth(), e.outerLets
	scopes, locals, lets, defsets := len(e.scopes), len(e.locals), len(e.lets), len(e.defsets)
	switch failure := e.attempt(id).(type) {
	case nil:
		return
	case *resolve.Problem:
		if failure.Missing == 0 || !e.damage.explains(e.Text(failure.Missing)) {
			e.Report(failure)
		}
	default:
		panic(failure)
	}
	e.Unwind(depth)
	e.Spoil()
	e.file, e.record, e.multiclass, e.loops, e.outerLets = file, nil, nil, nil, outerLets
	e.scopes, e.locals, e.lets, e.defsets = e.scopes[:scopes], e.locals[:locals], e.lets[:lets], e.defsets[:defsets]
	e.stack, e.indices = e.stack[:0], e.indices[:0]
	e.noteDamage(id)
}

func (e *evaluator) attempt(id syntax.NodeID) (failure any) {
	defer func() { failure = recover() }()
	e.topLevel(id)
	return nil
}
