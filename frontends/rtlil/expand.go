package rtlil

import (
	"context"
	"unsafe"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/elaborate"
	"github.com/frontd/frontd/frontends/rtlil/internal/message"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

type tree struct{ syntax *syntax.Tree }

func (tree) Includes() []string  { return nil }
func (tree) SelfContained() bool { return true }
func (t tree) Size() int64       { return t.syntax.Size() }

// Shared lists the text, which is all that an expansion keeps of a tree.
func (t tree) Shared() sharing.Parts {
	return sharing.Parts{sharing.IDOf(t.syntax.Text): int64(len(t.syntax.Text.String()))}
}

func (t tree) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	return message.Syntax(t.syntax.Checked(), names), nil
}

func (frontend) Parse(content []byte, limits source.Limits) frontends.Tree {
	// The tree shares the content's memory. Copying a large netlist would take as long as parsing it, and nothing changes the content.
	text := unsafe.String(unsafe.SliceData(content), len(content))
	return tree{syntax.Skim(text, limits)}
}

func (frontend) Syntax(_ context.Context, unit *frontends.Unit) (frontends.Result, []source.Diagnostic) {
	t := unit.Trees[0].(tree)
	if errors := t.syntax.Checked().Errors(0); len(errors) > 0 {
		return nil, errors
	}
	return t, nil
}

func (frontend) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	var trees []*syntax.Tree
	for _, t := range unit.Trees {
		trees = append(trees, t.(tree).syntax)
	}
	limits := unit.Limits // a copy, so that the result does not keep the unit
	options := elaborateOptions(unit.Options.(*frontdv1.RtlilOptions))
	options.Memo = unit.Memo
	result, diagnostics := elaborate.Run(ctx, trees, options, &limits)
	if result == nil {
		return nil, diagnostics
	}
	return expansion{result}, diagnostics
}

type expansion struct{ result *elaborate.Result }

func (expansion) Dependencies() []string  { return nil }
func (x expansion) Size() int64           { return x.result.Size() }
func (x expansion) Shared() sharing.Parts { return x.result.Shared() }
