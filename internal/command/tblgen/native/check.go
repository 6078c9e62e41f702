package native

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
)

// ErrStale is the error of a Job with Check whose tool did not do as was remembered.
var ErrStale = errors.New("the remembered result is not the tool's")

// check runs the tool although a result is known. It delivers the tool's result, and fails if the known one differs.
func (s *jobState) check(ctx context.Context, known *result) (int, error) {
	actual, status, err := s.capture(ctx)
	if err != nil {
		return 0, err
	}
	if err := s.deliver(actual); err != nil {
		return 0, err
	}
	if status != 0 {
		return 0, fmt.Errorf("%w: %s exits with status %d", ErrStale, s.Tool, status)
	}
	if part := differingPart(known, actual); part != "" {
		return 0, fmt.Errorf("%w: %s differs", ErrStale, part)
	}
	s.explain("%s ran as a check, and did as was remembered", s.Tool)
	return 0, nil
}

// differingPart names the first part in which two results differ, or returns "".
func differingPart(a, b *result) string {
	sameName := func(a, b file) bool { return a.name == b.name }
	switch {
	case !bytes.Equal(a.stdout, b.stdout):
		return "standard output"
	case !bytes.Equal(a.stderr, b.stderr):
		return "standard error"
	case !bytes.Equal(a.depfile, b.depfile):
		return "the depfile"
	case !slices.EqualFunc(a.files, b.files, sameName):
		return "the list of files"
	}
	for i, f := range a.files {
		if !bytes.Equal(f.content, b.files[i].content) {
			return f.name
		}
	}
	return ""
}
