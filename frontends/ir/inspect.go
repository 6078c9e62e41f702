package ir

import (
	"context"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/ir/internal/mentions"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (frontend) Inspect(ctx context.Context, i *frontends.Inspection) (*frontdv1.EditorAnswer, error) {
	module := i.Unit.Trees[0].(*tree).syntax
	return editor.Mentions{All: mentions.List(module), Text: module.Text, CommentMarker: "#"}.Answer(ctx, i)
}
