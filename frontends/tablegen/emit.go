package tablegen

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/tablegen/internal/backend"
	"github.com/frontd/frontd/frontends/tablegen/internal/query"
	"github.com/frontd/frontd/frontends/tablegen/internal/render"
	"github.com/frontd/frontd/frontends/tablegen/internal/searchable"
	"github.com/frontd/frontd/frontends/tablegen/internal/sets"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	records          frontends.Backend = "records"
	json             frontends.Backend = "json"
	template         frontends.Backend = "template"
	detailedRecords  frontends.Backend = "detailed-records"
	enums            frontends.Backend = "enums"
	expandedSets     frontends.Backend = "sets"
	searchableTables frontends.Backend = "searchable-tables"
	ctags            frontends.Backend = "ctags"
	digests          frontends.Backend = "fingerprint"
)

func backends() []frontends.Backend {
	return []frontends.Backend{records, json, template, detailedRecords, enums, expandedSets, searchableTables, ctags, digests}
}

func (x expansion) Emit(ctx context.Context, e frontends.Emission) (outputs []frontends.Output, err error) {
	err = view.Run(func() error {
		outputs, err = x.emit(ctx, e)
		return err
	})
	return outputs, err
}

func (x expansion) emit(ctx context.Context, e frontends.Emission) ([]frontends.Output, error) {
	options, _ := e.Options.(*frontdv1.TableGenBackendOptions)
	v := view.New(ctx, x.result, e.Names)
	switch {
	case options.GetTemplate() == nil && e.Backend == template:
		v.Fail(nil, "--emit template needs --template FILE")
	case options.GetTemplate() != nil && e.Backend != template:
		v.Fail(nil, "--template is for --emit template, not for --emit %s", e.Backend)
	}

	var err error
	out := v.NewOutput()
	switch e.Backend {
	case records, json, detailedRecords:
		out.Chunks, err = x.dump(ctx, e, options)
	case template:
		outputs, err := render.Run(v, options.GetTemplate().GetContent())
		return outputs, cmp.Or(ctx.Err(), err)
	case enums:
		backend.Enums(v, out, options.GetClass())
	case expandedSets:
		sets.Print(v, out)
	case searchableTables:
		searchable.Print(v, out)
	case ctags:
		v.Files = x.paths(e.Names, options)
		backend.Ctags(v, out)
	case digests:
		out.Chunks = make([][]byte, 1)
		out.Chunks[0], err = proto.Marshal(x.fingerprint(v, options.GetReads()))
	default:
		err = fmt.Errorf("TableGen has no backend %q", e.Backend)
	}
	if err != nil {
		return nil, err
	}
	return []frontends.Output{{Chunks: out.Chunks}}, nil
}

// dump runs one of the backends that print every record.
func (x expansion) dump(ctx context.Context, e frontends.Emission, options *frontdv1.TableGenBackendOptions) ([][]byte, error) {
	if err := x.result.CheckPrintable(); err != nil {
		return nil, err
	}
	switch e.Backend {
	case json:
		return backend.JSON(ctx, x.result, e.Names)
	case detailedRecords:
		return backend.Detailed(ctx, x.result, e.Names, x.paths(e.Names, options)[0])
	}
	return backend.Records(ctx, x.result)
}

// paths returns the client's path of each file, or its name where the client gave none.
// The client gives the input's path, and then one for each of the Dependencies.
func (x expansion) paths(names frontends.Names, options *frontdv1.TableGenBackendOptions) []string {
	paths := slices.Clone(names)
	given := options.GetPaths()
	if len(given) == 0 {
		return paths
	}
	paths[0] = string(given[0])
	includes := given[1:]
	for file := 1; file < len(names); file++ {
		if i := slices.Index(x.Dependencies(), names[file]); 0 <= i && i < len(includes) {
			paths[file] = string(includes[i])
		}
	}
	return paths
}

func (x expansion) Query(ctx context.Context, selectors proto.Message, names frontends.Names) (result frontends.Answer, err error) {
	err = view.Run(func() error {
		v := view.New(ctx, x.result, names)
		result = answer{query.Run(v, selectors.(*frontdv1.TableGenSelectors))}
		return nil
	})
	return result, err
}

type answer struct{ *query.Answer }

func (a answer) Message(context.Context, frontends.Names) (proto.Message, error) {
	return a.Report, nil
}
