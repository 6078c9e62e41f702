package tablegen

import (
	"context"
	"slices"
	"sync"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/message"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/internal/sharing"
)

// A tree is a file that is parsed when it is first needed, so that a cold run can evaluate meanwhile.
type tree struct {
	includes []string
	syntax   func() *syntax.Tree
}

func (frontend) Parse(content []byte, limits source.Limits) frontends.Tree {
	text := source.Decode(content)
	t := &tree{syntax: sync.OnceValue(func() *syntax.Tree { return syntax.Parse(text, &limits) })}
	var sure bool
	if t.includes, sure = syntax.Skim(text); !sure {
		t.includes = t.syntax().Includes
	}
	return t
}

func (t *tree) Includes() []string  { return t.includes }
func (t *tree) SelfContained() bool { return !t.syntax().NeedsSplice }
func (t *tree) Size() int64         { return t.syntax().Size() }

func (t *tree) Shared() sharing.Parts {
	parts := sharing.Parts{}
	t.syntax().AddParts(parts)
	return parts
}

func treeOf(unit *frontends.Unit, file source.FileID) *tree { return unit.Trees[file].(*tree) }

// parseAll parses a unit's files in the order of their first use. It stops at one that does not parse by itself.
func parseAll(ctx context.Context, unit *frontends.Unit) (needsSplice bool) {
	seen := make([]bool, len(unit.Trees))
	for waiting := []source.FileID{0}; len(waiting) > 0 && ctx.Err() == nil; {
		file := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if seen[file] {
			continue
		}
		seen[file] = true
		t := treeOf(unit, file)
		if !t.SelfContained() {
			return true
		}
		for _, name := range slices.Backward(t.includes) {
			if include := unit.Includes[name]; include.Found {
				waiting = append(waiting, include.File)
			}
		}
	}
	return false
}

// syntaxResult is the result of Syntax.
type syntaxResult struct{ root *syntax.Tree }

func (frontend) Syntax(ctx context.Context, unit *frontends.Unit) (frontends.Result, []source.Diagnostic) {
	in := input(unit)
	if parseAll(ctx, unit) {
		in = spliced(in)
	}
	diagnostics := append(in.Root.Diagnostics(source.Warning), in.Root.Diagnostics(source.Error)...)
	if source.HasErrors(diagnostics) {
		return nil, diagnostics
	}
	return syntaxResult{in.Root}, diagnostics
}

func (r syntaxResult) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	return message.Syntax(r.root, names), nil
}
