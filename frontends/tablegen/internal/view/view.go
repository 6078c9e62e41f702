// Package view reads finished records by name, for the backends and the queries.
//
// It never writes to the store, which other requests share, and has a meter of its own.
// Its methods give up through source.Abort, so they must be called under Run.
package view

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A View serves one request, on one goroutine.
type View struct {
	*eval.Result
	// Meter counts from zero, apart from the work of the expansion. It hides the store's meter.
	source.Meter
	// Files has the name of each file, by its ID.
	Files []string

	outputBytes int64
	classes     []value.ClassID // scratch space
}

// New returns a view of a result.
func New(ctx context.Context, result *eval.Result, files []string) *View {
	meter := source.NewMeter(ctx, result.Limits(), source.MeterOptions{
		TooManySteps:  "the output takes too many steps",
		TooMuchMemory: "the output takes too much memory",
	})
	return &View{Result: result, Meter: meter, Files: files}
}

// Run does work that uses a view, and returns the error that the work returned or aborted with.
// A limit becomes a diagnostic about the input as a whole.
func Run(work func() error) error {
	var err error
	aborted := source.Catch(func() { err = work() })
	if limit, ok := errors.AsType[*source.LimitError](aborted); ok {
		return &source.Diagnostic{Message: limit.Message}
	}
	return cmp.Or(aborted, err)
}

// ErrorAt returns an error at a record, or about the whole input if that is nil.
func (v *View) ErrorAt(r *value.Record, format string, args ...any) *source.Diagnostic {
	d := &source.Diagnostic{Message: fmt.Sprintf(format, args...)}
	if r == nil {
		return d
	}
	for i, at := range v.AppendLocs(nil, r.Origin) {
		start, _ := v.Span(at)
		if i == 0 {
			d.At = start.Position()
		} else {
			d.Notes = append(d.Notes, source.Diagnostic{Severity: source.Note, At: start.Position(), Message: "instantiated from here"})
		}
	}
	return d
}

// Fail ends the work with ErrorAt's error.
func (v *View) Fail(r *value.Record, format string, args ...any) {
	source.Abort(v.ErrorAt(r, format, args...))
}

// Suggest returns the end of a message about a misspelt name, which may be empty.
func Suggest(name string, candidates iter.Seq[string]) string {
	if guess := source.Closest(name, candidates); guess != "" {
		return "; did you mean '" + guess + "'?"
	}
	return ""
}

// EnterValue is Enter for a level of recursion into a record's values, with the error at that record. Leave must follow.
func (v *View) EnterValue(r *value.Record) {
	if v.Depth() == v.Limits().Max(source.Recursion) {
		source.Abort(v.Unprintable(r, source.Recursion))
	}
	v.Enter(value.TooDeep)
}

// Place returns FILE:LINE:COLUMN.
func (v *View) Place(at value.Loc) string {
	start, _ := v.Span(at)
	line, column := start.Text.LineColumn(start.Offset)
	return v.Files[start.File] + ":" + strconv.Itoa(int(line)) + ":" + strconv.Itoa(int(column))
}

// Print returns one of a record's values in TableGen's notation.
func (v *View) Print(r *value.Record, x value.Value) string {
	p := v.NewPrinter(v.MaxRecordBytes())
	p.Value(x)
	if p.Exceeded != 0 {
		source.Abort(v.Unprintable(r, p.Exceeded))
	}
	v.Spend(len(p.Buf) / 8)
	return string(p.Buf)
}

// Number returns the integer that an int, a bit or bits that are all known stand for.
// Bits past the 64th wrap around, as in llvm-tblgen.
func (v *View) Number(x value.Value) (n int64, ok bool) {
	switch {
	case x.IsInt():
		return v.IntOf(x), true
	case x.Kind() == value.KindBit:
		return int64(x.BitNumber()), true
	case x.Kind() != value.KindBits:
		return 0, false
	}
	for i, bit := range v.Operands(x) {
		if bit.Kind() != value.KindBit {
			return 0, false
		}
		n |= int64(bit.BitNumber()) << (i % 64)
	}
	return n, true
}

// History returns the events of an origin, first to last.
func (v *View) History(o value.Origin) []value.Event {
	var events []value.Event
	for _, event := range v.Events(o) {
		events = append(events, event)
	}
	slices.Reverse(events)
	return events
}

// Subject returns the name of the field in a Declared or Assigned event, and where that name is written.
func (v *View) Subject(event value.Event) (name string, at value.Loc) {
	tree, start := v.Node(event.At)
	id := start
	if event.Kind == value.Declared {
		c := tree.Children(id)
		c.Next(tree) // the type
		id = c.Next(tree)
	}
	return tree.TextOf(id), value.Loc{Site: event.At.Site, Node: event.At.Node + uint32(id-start)}
}
