package rtlil

import (
	"context"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/rtlil/internal/mentions"
	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (frontend) Inspect(ctx context.Context, i *frontends.Inspection) (*frontdv1.EditorAnswer, error) {
	all := func(yield func(editor.Mention) bool) {
		for file, t := range i.Unit.Trees {
			if !mentions.List(source.FileID(file), t.(tree).syntax, yield) {
				return
			}
		}
	}
	return editor.Mentions{All: all, Text: i.Unit.Trees[i.File].(tree).syntax.Text, CommentMarker: "#"}.Answer(ctx, i)
}
