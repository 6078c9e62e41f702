package frontends

import (
	"context"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An Inspector is a Frontend that answers an editor's questions. Any other gives an editor its diagnostics alone.
type Inspector interface {
	// Inspect must do what it can for files that have errors. It leaves the answer's Files to its caller,
	// and the answer may be nil. It fails with a *source.Diagnostic at a limit.
	Inspect(ctx context.Context, inspection *Inspection) (*frontdv1.EditorAnswer, error)
}

// An Inspection is an editor's question, with what is known of the files.
type Inspection struct {
	Question *frontdv1.EditorQuestion
	// File is the one that the cursor is in. A search has no cursor.
	File  source.FileID
	Unit  *Unit
	Names Names

	// Expansion is that of the unit, or that of an earlier version of its files, or nil.
	Expansion Expansion
	// ExpansionNames are the names of the expansion's files, whose IDs need not be the unit's.
	ExpansionNames Names
}

// A SyntaxChecker is a Frontend that can find syntax errors much sooner than Expand does. Most keystrokes leave one.
type SyntaxChecker interface {
	// SyntaxErrors returns nothing unless Expand is sure to fail. An editor is shown these errors in the place of Expand's.
	SyntaxErrors(ctx context.Context, unit *Unit) []source.Diagnostic
}
