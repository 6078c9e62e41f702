package native

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An expansion is what frontd knows of the sources.
type expansion struct {
	// context covers all that any backend's result depends on but the records:
	// the command, which sources were included, and frontd's warnings.
	context key
	// records covers the context and the records. It is the key that recall and remember use.
	records key
	syntax  string   // a digest of the tokens
	paths   []string // of the input and its includes
}

// fingerprint has frontd expand the snapshot. Wrong input is an error.
func (s *jobState) fingerprint(ctx context.Context) (*client.Result, *frontdv1.TableGenFingerprint, error) {
	request := &client.Request{
		Language:    "tablegen",
		Inputs:      []string{s.input},
		IncludeDirs: s.includeDirs,
		Options:     &frontdv1.TableGenOptions{Defines: s.macros},
		Open:        s.files.open,
		Dir:         s.Dir,
	}
	result, err := s.service.Compile(ctx, request, "fingerprint")
	if err != nil {
		return nil, nil, err
	}
	for _, d := range result.Diagnostics {
		if d.GetSeverity() == frontdv1.Severity_SEVERITY_ERROR {
			return nil, nil, fmt.Errorf("%s:%d: %s", d.GetPath(), d.GetLine(), d.GetMessage())
		}
	}
	if len(result.Outputs) != 1 {
		return nil, nil, errors.New("the daemon sent no fingerprint")
	}
	digests := &frontdv1.TableGenFingerprint{}
	err = proto.Unmarshal(result.Outputs[0].Bytes(), digests)
	return result, digests, err
}

// errUnforeseen is for an include that findSources missed, so that no key covers it.
var errUnforeseen = errors.New("it was not read before the tool started")

func (s *jobState) expand(ctx context.Context) (*expansion, error) {
	result, digests, err := s.fingerprint(ctx)
	if err != nil {
		return nil, fmt.Errorf("frontd cannot expand the input: %w", err)
	}
	x := &expansion{
		context: s.command,
		syntax:  string(digests.GetSyntax()),
		paths:   append([]string{s.input}, result.Dependencies...),
	}
	for _, path := range x.paths {
		if !s.isDeclared(path) {
			return nil, fmt.Errorf("cannot include %s: %w", path, ErrUndeclared)
		}
		if s.sources.byPath[path] == nil {
			return nil, fmt.Errorf("%s is included, and %w", path, errUnforeseen)
		}
		x.context = x.context.with(s.sources.labelOf(path))
	}
	// An edit can bring on a warning or a dump and leave the records alone.
	for _, d := range result.Diagnostics {
		x.context = x.context.with(s.sources.labelOf(d.GetPath()), d.GetMessage())
	}
	x.records = x.context.with(string(digests.GetRecords()))
	return x, nil
}

func (j *Job) isDeclared(path string) bool { return j.Declared == nil || j.Declared(path) }

// checkDeclared fails if the input includes a file that the tool may not read.
// Some of the sources may be named only in a comment, so if one is not declared, it takes an expansion to tell.
func (s *jobState) checkDeclared(ctx context.Context) error {
	if !slices.ContainsFunc(s.sources.list, func(f *source) bool { return !s.isDeclared(f.path) }) {
		return nil
	}
	if _, err := s.expand(ctx); errors.Is(err, ErrUndeclared) {
		return err
	}
	return nil
}
