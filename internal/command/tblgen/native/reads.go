package native

import (
	"context"
	"errors"
)

// recallByReads is called in the mode ByReads when no result is remembered under all of the records.
// It returns a result, or else why the tool must run.
func (s *jobState) recallByReads(context.Context, *expansion) (*result, error) {
	return nil, errors.New("no result is remembered for these records")
}

// rememberByReads is called in the mode ByReads with the result of a run that succeeded,
// once it is certain that the tool read the same sources as frontd.
func (s *jobState) rememberByReads(context.Context, *expansion, *result) {}
