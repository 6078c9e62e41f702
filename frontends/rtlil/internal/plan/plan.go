// Package plan lets a backend list what it will print, and then prints that on all cores.
//
// A backend does not write its output from start to end. It lists pieces, such as
// "this text" or "wires 128 to 255 of this scope", each with a function that
// prints one item:
//
//	p.Text("module m\n")
//	p.Each(m, plan.Wires, printWire)
//	p.Text("end\n")
//
// Run prints the pieces in parallel and joins them in the order of the list, so
// the bytes do not depend on the number of cores. A printing function may
// therefore change nothing but its Writer.
package plan

import (
	"context"
	"strconv"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// A Plan is the pieces of an output, in order.
type Plan struct{ pieces []piece }

// A piece is the items from up to to, of one scope.
type piece struct {
	write    func(w *Writer, from, to int)
	scope    *netlist.Scope
	from, to int
	first    bool // it is the first piece of its Each
}

// A Writer is one goroutine's buffer.
type Writer struct {
	Buf []byte
	// Scope is that of the item under way, and First says that no item of its Each has come before it.
	Scope *netlist.Scope
	First bool
	// Scratch is for a backend's own use.
	Scratch []byte

	netlist.Namer
	limits *source.Limits
}

// Put appends texts.
func (w *Writer) Put(texts ...string) {
	for _, text := range texts {
		w.Buf = append(w.Buf, text...)
	}
}

// Int appends a number.
func (w *Writer) Int(n int) { w.Buf = strconv.AppendInt(w.Buf, int64(n), 10) }

// FlatName returns the flat name of something in a scope, in Scratch.
func (w *Writer) FlatName(s *netlist.Scope, name string) []byte {
	// A deep hierarchy has long prefixes, and one signal can repeat them any number of times. So a
	// single item can be too large, and the check between pieces would come too late for it.
	w.CheckSize()
	w.Scratch = w.Append(w.Scratch[:0], s, name)
	return w.Scratch
}

// CheckSize aborts if the buffer has grown past any piece of an output that is within the limit.
func (w *Writer) CheckSize() {
	if len(w.Buf) > 1<<24 && int64(len(w.Buf)) > w.limits.Max(source.OutputBytes)/4 {
		source.Abort(w.limits.OutputTooLarge())
	}
}

// Text adds a fixed text.
func (p *Plan) Text(text string) { p.Once(nil, func(w *Writer) { w.Put(text) }) }

// Once adds a piece that is printed in a module's own scope. The module may be nil.
func (p *Plan) Once(m *netlist.Module, write func(*Writer)) {
	once := piece{write: func(w *Writer, _, _ int) { write(w) }, to: 1}
	if m != nil {
		once.scope = &m.Scopes[0]
	}
	p.pieces = append(p.pieces, once)
}

// Each adds items for every scope of a module, and returns how many there are.
func (p *Plan) Each(m *netlist.Module, count func(*netlist.Scope) int, write func(w *Writer, i int)) (total int) {
	return p.EachRun(m, count, func(w *Writer, from, to int) {
		for i := from; i < to; i++ {
			write(w, i)
			w.First = false
		}
	})
}

// EachRun is like Each, for a function that prints the items from up to to.
func (p *Plan) EachRun(m *netlist.Module, count func(*netlist.Scope) int, write func(w *Writer, from, to int)) (total int) {
	const itemsPerPiece = 128
	for i := range m.Scopes {
		n := count(&m.Scopes[i])
		for from := 0; from < n; from += itemsPerPiece {
			p.pieces = append(p.pieces, piece{
				write: write,
				scope: &m.Scopes[i],
				from:  from,
				to:    min(n, from+itemsPerPiece),
				first: total == 0 && from == 0,
			})
		}
		total += n
	}
	return total
}

// Wires counts a scope's wires, for Each.
func Wires(s *netlist.Scope) int { return len(s.Wires) }

// Memories counts a scope's memories, for Each.
func Memories(s *netlist.Scope) int { return len(s.Memories) }

// Cells counts a scope's cells, for Each.
func Cells(s *netlist.Scope) int { return len(s.Cells) }

// Processes counts a scope's processes, for Each.
func Processes(s *netlist.Scope) int { return len(s.Processes) }

// Run prints the plan. A piece that cannot be printed aborts with a *source.Diagnostic, which is then the error.
func (p *Plan) Run(ctx context.Context, limits *source.Limits) ([][]byte, error) {
	return printPieces(ctx, limits, p.pieces, nil)
}

// printPieces also fills in the size of each piece, unless sizes is nil.
func printPieces(ctx context.Context, limits *source.Limits, pieces []piece, sizes []int) ([][]byte, error) {
	const piecesPerBatch = 32
	out := chunks.New(ctx, limits)
	err := out.Each(len(pieces), piecesPerBatch, func() chunks.Printer {
		w := &Writer{limits: limits}
		return func(buf []byte, i int) ([]byte, error) {
			w.Buf = buf
			err := source.Catch(func() { pieces[i].print(w) })
			if sizes != nil {
				sizes[i] = len(w.Buf) - len(buf)
			}
			return w.Buf, err
		}
	})
	return out.Chunks, err
}

func (p *piece) print(w *Writer) {
	w.Scope = p.scope
	w.First = p.first
	p.write(w, p.from, p.to)
}
