package source

import (
	"fmt"
	"slices"
)

// Severity says whether a diagnostic fails the request.
type Severity uint8

// The severities. Only an Error fails a request.
const (
	Error Severity = iota
	Warning
	Note
)

// A Position is a place in a file. With a zero Line it is the file as a whole.
type Position struct {
	File         FileID
	Line, Column uint32
	Excerpt      string // the line, or the part of a long one that is around the column
	Caret        uint32 // the column's offset in Excerpt
}

// A Diagnostic is one thing that a front end has to say about its input. It
// names files by ID alone, so that it can be replayed under any client's paths.
type Diagnostic struct {
	Severity Severity
	At       Position
	Message  string
	Notes    []Diagnostic
}

func (d *Diagnostic) Error() string {
	return fmt.Sprintf("%d:%d: %s", d.At.Line, d.At.Column, d.Message)
}

// HasErrors reports whether any of the diagnostics is an error.
func HasErrors(diagnostics []Diagnostic) bool {
	return slices.ContainsFunc(diagnostics, func(d Diagnostic) bool { return d.Severity == Error })
}

// Attached returns the ID for diagnostics about the nth file inside a query's selectors or a backend's options.
func Attached(n int) FileID { return 1<<30 + FileID(n) }
