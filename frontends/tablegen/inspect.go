package tablegen

import (
	"context"
	"slices"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/inspect"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (frontend) SyntaxErrors(_ context.Context, unit *frontends.Unit) []source.Diagnostic {
	if !slices.ContainsFunc(unit.Trees, func(t frontends.Tree) bool { return !t.SelfContained() }) {
		return nil
	}
	in := input(unit)
	return syntax.BrokenFiles(in.Root, in.Macros, in.Find, in.Limits)
}

func (frontend) Inspect(ctx context.Context, i *frontends.Inspection) (answer *frontdv1.EditorAnswer, err error) {
	indexes := make([]*syntax.Index, len(i.Unit.Trees))
	err = parallel.For(ctx, len(indexes), func(file int) error {
		indexes[file] = treeOf(i.Unit, source.FileID(file)).syntax().Index(&i.Unit.Limits)
		return nil
	})
	if err != nil {
		return nil, err
	}
	var records *view.View
	if x, ok := i.Expansion.(expansion); ok {
		records = view.New(ctx, x.result, i.ExpansionNames)
	}
	err = view.Run(func() error {
		answer = inspect.Answer(ctx, i, indexes, records)
		return nil
	})
	return answer, err
}
