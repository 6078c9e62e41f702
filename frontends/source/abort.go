package source

// A front end often finds out deep in a recursion that it cannot go on. Returning
// an error through every level would clutter and slow down each of them, so it
// calls Abort, and the nearest Catch on the same goroutine returns the error:
//
//	err := source.Catch(func() { p.parseFile() })
//
// Work that goes on after some errors, such as a parser that skips a bad line, puts
// a Catch around each piece and passes the other errors on by calling Abort again.

import "errors"

// ErrReported is the error to abort with when the diagnostics that were already recorded say all there is to say.
var ErrReported = errors.New("the work ended with errors that were already reported")

// aborted is the value that Abort panics with. It is an error that wraps the reason,
// because text/template recovers from a panic in a function and returns its value.
type aborted struct{ reason error }

func (a aborted) Error() string { return a.reason.Error() }
func (a aborted) Unwrap() error { return a.reason }

// Abort ends the work under way, and makes the nearest Catch return err, which must not be nil.
func Abort(err error) { panic(aborted{err}) }

// Catch runs work. It returns the error that work gave to Abort, or nil if work ran to its end.
// Any other panic is a bug, and is passed on. Each goroutine that may abort needs its own Catch.
func Catch(work func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case aborted:
			err = r.reason
		default:
			panic(r)
		}
	}()
	work()
	return nil
}
