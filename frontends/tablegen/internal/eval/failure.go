package eval

import (
	"fmt"
	"iter"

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
	source.Abort(&resolve.Problem{At: e.loc(id), Edge: edge, Message: fmt.Sprintf(format, args...)})
}

// unknownName returns the error for a name that is not among the candidates.
func (e *evaluator) unknownName(at value.Loc, name value.Name, message string, candidates iter.Seq[string]) *resolve.Problem {
	problem := &resolve.Problem{At: at, Message: message}
	if guess := source.Closest(e.Text(name), candidates); guess != "" {
		problem.Notes = []resolve.Problem{resolve.Note(at, fmt.Sprintf("did you mean '%s'?", guess))}
	}
	return problem
}

// failUnknown is unknownName for a global name, which an earlier error may have kept from being defined.
func (e *evaluator) failUnknown(id syntax.NodeID, message string, candidates iter.Seq[string]) {
	name := e.name(id)
	if e.failed.mayInclude(e.Text(name)) {
		source.Abort(&resolve.Problem{Missing: name})
	}
	source.Abort(e.unknownName(e.loc(id), name, message, candidates))
}

func (e *evaluator) failRedefined(id syntax.NodeID, what string, earlier *value.Record) {
	source.Abort(&resolve.Problem{
		At:      e.loc(id),
		Message: fmt.Sprintf("%s '%s' already exists", what, e.tree.TextOf(id)),
		Notes:   []resolve.Problem{resolve.Note(e.Definition(earlier), "it was defined here")},
	})
}
