// Package view reads finished records by name, for the backends and the queries.
//
// It never writes to the store, which other requests share. A fault is a panic
// with a *source.Diagnostic, which Catch turns into an error.
package view

import (
	"context"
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
	// Files has the name of each file, by its ID.
	Files []string

	ctx      context.Context
	steps    int64
	depth    int64
	held     int64           // bytes of memory
	produced int64           // bytes of output
	classes  []value.ClassID // scratch space
}

// New returns a view of a result.
func New(ctx context.Context, result *eval.Result, files []string) *View {
	return &View{Result: result, Files: files, ctx: ctx}
}

// cancelled is the panic that ends a request which nobody waits for.
type cancelled struct{ error }

// Catch sets *err to the fault that ended the work, if one did. It must be deferred.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *source.Diagnostic:
		*err = fault
	case cancelled:
		*err = fault.error
	default:
		panic(fault)
	}
}

// Blame returns an error at a record, or about the whole input if that is nil.
func (v *View) Blame(r *value.Record, format string, args ...any) *source.Diagnostic {
	d := &source.Diagnostic{Message: fmt.Sprintf(format, args...)}
	if r == nil {
		return d
	}
	for i, at := range v.AppendLocs(nil, r.Origin) {
		if start, _ := v.Span(at); i == 0 {
			d.At = start.Position()
		} else {
			d.Notes = append(d.Notes, source.Diagnostic{Severity: source.Note, At: start.Position(), Message: "instantiated from here"})
		}
	}
	return d
}

// Fail ends the work with Blame's error.
func (v *View) Fail(r *value.Record, format string, args ...any) { panic(v.Blame(r, format, args...)) }

// Suggest returns the end of a message about a misspelt name, which may be empty.
func Suggest(name string, candidates iter.Seq[string]) string {
	if guess := source.Closest(name, candidates); guess != "" {
		return "; did you mean '" + guess + "'?"
	}
	return ""
}

// Work counts steps against the limit, afresh from those of the expansion, and notices cancellation.
func (v *View) Work(steps int) {
	const period = 16 // as a power of two
	before := v.steps
	if v.steps += int64(steps); v.steps > v.Limits().Max(source.Steps) {
		v.Fail(nil, "%s", v.Limits().Exceeded(source.Steps, "the output takes too many steps"))
	}
	if before>>period != v.steps>>period && v.ctx.Err() != nil {
		panic(cancelled{v.ctx.Err()})
	}
}

// Hold counts memory against the limit, before it is allocated.
func (v *View) Hold(bytes int) {
	if v.held += int64(bytes); v.held > v.Limits().Max(source.MemoryBytes) {
		v.Fail(nil, "%s", v.Limits().Exceeded(source.MemoryBytes, "the output takes too much memory"))
	}
}

// Enter counts a level of recursion into a record's values against the limit. Leave must follow.
func (v *View) Enter(r *value.Record) {
	if v.depth++; v.depth > v.Limits().Max(source.Recursion) {
		panic(v.Unprintable(r, source.Recursion))
	}
}

// Leave ends what Enter started.
func (v *View) Leave() { v.depth-- }

// Place returns FILE:LINE:COLUMN.
func (v *View) Place(at value.Loc) string {
	start, _ := v.Span(at)
	line, column := start.Text.LineColumn(start.Offset)
	return v.Files[start.File] + ":" + strconv.Itoa(int(line)) + ":" + strconv.Itoa(int(column))
}

// Print returns one of a record's values in TableGen's notation.
func (v *View) Print(r *value.Record, x value.Value) string {
	p := v.NewPrinter(v.MaxRecordBytes())
	if p.Value(x); p.Exceeded != 0 {
		panic(v.Unprintable(r, p.Exceeded))
	}
	v.Work(len(p.Buf) / 8)
	return string(p.Buf)
}

// Number returns the integer that an int, a bit or bits that are all known stand for.
// Bits past the 64th wrap around, as in llvm-tblgen.
func (v *View) Number(x value.Value) (n int64, ok bool) {
	switch {
	case x.IsInt():
		return v.IntOf(x), true
	case x.Kind() == value.KindBit:
		return int64(x - value.False), true
	case x.Kind() != value.KindBits:
		return 0, false
	}
	for i, bit := range v.Operands(x) {
		if bit.Kind() != value.KindBit {
			return 0, false
		}
		n |= int64(bit-value.False) << (i % 64)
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
