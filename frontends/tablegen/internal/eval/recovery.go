package eval

// An error ends only the top-level statement that it is in, so that one run can report
// several. But if the class Op has an error, then every def of Op would be reported too,
// which would say nothing new. So the evaluator notes the names that a failed statement
// might have defined, and does not report a later error that is about one of those.

import (
	"errors"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

// topLevelOrRecover runs a statement that is outside any multiclass or loop, and goes on if it fails.
func (e *evaluator) topLevelOrRecover(id syntax.NodeID) {
	before := e.nesting()
	err := source.Catch(func() { e.topLevel(id) })
	if err == nil {
		return
	}
	problem, ok := errors.AsType[*resolve.Problem](err)
	if !ok {
		source.Abort(err) // it ends the whole run
	}
	if problem.Missing == 0 || !e.failed.mayInclude(e.Text(problem.Missing)) {
		e.Report(problem)
	}
	e.unwindTo(before)
	e.DiscardJournal()
	e.noteFailedNames(id)
}

// A nesting is what encloses a top-level statement.
type nesting struct {
	file      file
	depth     int64
	outerLets letID
	// These are the lengths of the evaluator's stacks.
	scopes, locals, lets, defsets int
}

func (e *evaluator) nesting() nesting {
	return nesting{
		file:      e.file,
		depth:     e.Depth(),
		outerLets: e.outerLets,
		scopes:    len(e.scopes),
		locals:    len(e.locals),
		lets:      len(e.lets),
		defsets:   len(e.defsets),
	}
}

// unwindTo leaves all that a failed statement had entered.
func (e *evaluator) unwindTo(n nesting) {
	e.Unwind(n.depth)
	e.file = n.file
	e.record = nil
	e.multiclass = nil
	e.loops = nil
	e.outerLets = n.outerLets
	e.scopes = e.scopes[:n.scopes]
	e.locals = e.locals[:n.locals]
	e.lets = e.lets[:n.lets]
	e.defsets = e.defsets[:n.defsets]
	e.stack = e.stack[:0]
	e.indices = e.indices[:0]
}

// failedNames has the names that the failed statements might have defined.
type failedNames struct {
	names    map[string]bool
	prefixes []string // any name that starts with one of these
}

// anyName is the prefix that every name has.
const anyName = ""

func (f *failedNames) mayInclude(name string) bool {
	if f.names[name] {
		return true
	}
	return slices.ContainsFunc(f.prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func (f *failedNames) addName(name string) {
	if f.names == nil {
		f.names = map[string]bool{}
	}
	f.names[name] = true
}

func (f *failedNames) addPrefix(prefix string) {
	const most = 100 // past this, give up on telling them apart
	if len(f.prefixes) == most {
		f.prefixes = []string{anyName}
		return
	}
	f.prefixes = append(f.prefixes, prefix)
}

// noteFailedNames records what a failed statement might have defined.
func (e *evaluator) noteFailedNames(statement syntax.NodeID) {
	switch e.node(statement).Kind {
	case syntax.Assert, syntax.Dump: // they define nothing
	case syntax.Class, syntax.Multiclass, syntax.Deftype, syntax.Defvar, syntax.Def, syntax.Defm:
		e.noteFailedDefinition(statement)
	default:
		e.failed.addPrefix(anyName)
	}
}

// noteFailedDefinition is noteFailedNames for a statement whose first child is its name.
func (e *evaluator) noteFailedDefinition(statement syntax.NodeID) {
	name := statement + 1
	kind := e.node(name).Kind
	if kind == syntax.Anonymous {
		return
	}
	switch {
	case kind != syntax.Identifier && kind != syntax.String:
		e.failed.addPrefix(anyName) // the name is computed
	case e.node(statement).Kind == syntax.Defm:
		e.failed.addPrefix(e.tree.TextOf(name))
	default:
		e.failed.addName(e.tree.TextOf(name))
	}
}
