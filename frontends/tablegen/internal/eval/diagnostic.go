package eval

import (
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// diagnostics returns what the run has to say. Syntax errors come last, since evaluation stops at the first.
func (e *evaluator) diagnostics() []source.Diagnostic {
	root := e.in.Root
	all := root.Diagnostics(source.Warning)
	for _, problem := range e.Problems {
		d := e.result.diagnostic(problem)
		if problem.Severity != source.Note {
			d.Notes = append(syntax.IncludeNotes(e.result.includeChain(problem.At)), d.Notes...)
		}
		all = append(all, d)
	}
	return append(all, root.Diagnostics(source.Error)...)
}

func (r *Result) diagnostic(p resolve.Problem) source.Diagnostic {
	d := source.Diagnostic{Severity: p.Severity, Message: p.Message}
	if p.At != (value.Loc{}) {
		d.At = r.place(p.At, p.Edge).Position()
	}
	for _, note := range p.Notes {
		d.Notes = append(d.Notes, r.diagnostic(note))
	}
	return d
}

// place points at the start of a node, unless the edge is on another line.
func (r *Result) place(at value.Loc, edge resolve.Edge) syntax.Place {
	start, end := r.Span(at)
	switch edge {
	case resolve.AtStart:
		return start
	case resolve.AtSecondToken:
		end = start.After(1).NextToken()
	case resolve.AtLastToken:
		end = end.After(-1)
	case resolve.AtNextToken:
		end = end.NextToken()
	}
	if end.File == start.File && end.Line() == start.Line() {
		return start
	}
	return end
}

// includeChain lists the directives that led to a place, innermost first.
func (r *Result) includeChain(at value.Loc) []syntax.Place {
	if at == (value.Loc{}) {
		return nil
	}
	tree, id := r.Node(at)
	chain := tree.IncludedFrom(tree.Nodes[id].Start)
	for in := r.inclusionOf(at); in.from != (value.Loc{}); in = r.inclusionOf(in.from) {
		chain = append(chain, r.place(in.from, resolve.AtStart))
	}
	return chain
}
