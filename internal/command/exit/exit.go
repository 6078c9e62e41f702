// Package exit has frontd's exit statuses, and the errors that carry them.
package exit

import (
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// The exit statuses other than 0.
const (
	Input = 1 // the input is wrong or past a limit
	Usage = 2 // the command line is wrong
	Other = 3
)

// An Error ends a command with a status.
type Error struct {
	Status int
	Err    error // nil if the command has reported the failure itself
}

func (e *Error) Error() string { return fmt.Sprintf("exit status %d: %v", e.Status, e.Err) }

// Usagef returns the error for a wrong command line.
func Usagef(format string, args ...any) error {
	return &Error{Status: Usage, Err: fmt.Errorf(format, args...)}
}

// HasStatus reports whether err is or wraps an Error.
func HasStatus(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

// Classify gives a status to a command's error that has none. A request that the daemon
// calls invalid comes from a wrong command line, and anything else is Other.
func Classify(err error) error {
	if err == nil || HasStatus(err) {
		return err
	}
	fromDaemon, ok := status.FromError(err)
	if !ok {
		return &Error{Status: Other, Err: err}
	}
	if fromDaemon.Code() == codes.InvalidArgument {
		return Usagef("%s", fromDaemon.Message())
	}
	return &Error{Status: Other, Err: errors.New(fromDaemon.Message())}
}

// Report prints an error, if there is one, and returns the exit status.
// An error with no status arose before any command ran, so the command line is wrong.
func Report(stderr io.Writer, err error) int {
	if err == nil {
		return 0
	}
	e, ok := errors.AsType[*Error](err)
	if !ok {
		e = &Error{Status: Usage, Err: err}
	}
	if e.Err != nil {
		fmt.Fprintf(stderr, "frontd: error: %v\n", e.Err)
	}
	return e.Status
}
