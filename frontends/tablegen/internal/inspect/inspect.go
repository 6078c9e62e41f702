// Package inspect answers an editor's questions about TableGen.
//
// It works from the syntax of the text as it is now, broken or not. What a name means follows from where it stands
// (meaning.go), from the scopes around it (scope.go), and from the classes that a record derives from (fields.go).
// All that is worked out for the names that a question is about, and nothing is kept.
//
// Only an expansion knows a pasted name such as ADD32rr, or a def's final fields. The expansion may be of an earlier
// version of the text, so records.go carries each place in it over to the present one. With none, the rest still works.
package inspect

import (
	"context"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// An inspector serves one question, on one goroutine.
type inspector struct {
	source.Meter
	files  []*file          // each different text once, that of the cursor first
	byName map[string]*file // by the name that includes it
	root   *file
	cursor uint32
	// records is nil if there is no expansion.
	records *view.View

	// These remember what has been worked out.
	globals      map[string][]node
	fields       map[fieldKey][]node
	allFields    map[string][]node
	earlierFiles []*earlierFile
}

// Answer returns nil if there is nothing to say. It must be called under view.Run. Records may be nil.
func Answer(ctx context.Context, inspection *frontends.Inspection, indexes []*syntax.Index, records *view.View) *pb.EditorAnswer {
	in := &inspector{
		Meter:     source.NewMeter(ctx, &inspection.Unit.Limits, source.MeterOptions{TooManySteps: "the answer takes too many steps"}),
		records:   records,
		globals:   map[string][]node{},
		fields:    map[fieldKey][]node{},
		allFields: map[string][]node{},
	}
	in.addFiles(inspection, indexes)
	question := inspection.Question
	in.cursor = editor.Cursor(question, in.current().Text)
	switch question.GetKind() {
	case pb.EditorQuestion_KIND_DEFINITION:
		return in.definition()
	case pb.EditorQuestion_KIND_REFERENCES:
		return in.references(question.GetWithDefinitions())
	case pb.EditorQuestion_KIND_HOVER:
		return &pb.EditorAnswer{Hover: in.hover()}
	case pb.EditorQuestion_KIND_COMPLETION:
		return &pb.EditorAnswer{Completion: in.completion()}
	case pb.EditorQuestion_KIND_SIGNATURE:
		return &pb.EditorAnswer{Signature: in.signature()}
	case pb.EditorQuestion_KIND_OUTLINE:
		return &pb.EditorAnswer{Symbols: outline(in.current().root())}
	case pb.EditorQuestion_KIND_SEARCH:
		return in.search(question.GetSearch())
	}
	return nil
}

func (in *inspector) addFiles(inspection *frontends.Inspection, indexes []*syntax.Index) {
	byIndex := map[*syntax.Index]*file{}
	add := func(id source.FileID) *file {
		index := indexes[id]
		if byIndex[index] == nil {
			byIndex[index] = &file{Index: index, id: id, name: inspection.Names[id]}
			in.files = append(in.files, byIndex[index])
		}
		return byIndex[index]
	}
	add(inspection.File)
	in.root = add(0)
	in.byName = map[string]*file{}
	for id := 1; id < len(indexes); id++ {
		in.byName[inspection.Names[id]] = add(source.FileID(id))
	}
}

// current returns the file that the cursor is in.
func (in *inspector) current() *file { return in.files[0] }
