package elaborate

import (
	"iter"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// signal works out signal i of the current statement. It is not ok if that reported an error.
//
// It evaluates the terms on a stack of bits, in which b.starts marks where each value begins. The stack
// has the most significant bits first, as the text does, so a concatenation only removes marks.
func (b *builder) signal(i int) (signal netlist.Signal, ok bool) {
	b.stack = b.stack[:0]
	b.starts = b.starts[:0]
	all := b.Signal(i)
	for terms := all; len(terms) > 0; terms = terms[1:] {
		switch t := &terms[0]; t.Kind {
		case syntax.WireTerm:
			w := b.wire(t)
			if w == nil {
				return nil, false
			}
			high, low := w.Width-1, int32(0)
			// A slice is applied at once, so that taking one bit of a wide bus does not push the whole bus.
			if len(terms) > 1 && terms[1].Kind == syntax.SliceTerm {
				terms = terms[1:]
				if !b.inRange(&terms[0], int(w.Width)) {
					return nil, false
				}
				high, low = terms[0].High, terms[0].Low
			}
			width := int(high - low + 1)
			b.begin(width)
			if t == &all[0] && len(terms) == 1 { // it is the whole signal, as most are
				b.Charge(4 * width) // later phases may copy it
				return b.names.module.Run(w.First+netlist.Bit(low), width), true
			}
			b.pushRun(w.First+netlist.Bit(high), width)
		case syntax.ConstantTerm:
			b.begin(t.Constant.Width())
			for j := t.Constant.Width() - 1; j >= 0; j-- {
				b.stack = append(b.stack, netlist.Bit(t.Constant.Bit(j)))
			}
		case syntax.SliceTerm:
			start, end := b.starts[len(b.starts)-1], len(b.stack)
			if !b.inRange(t, end-start) {
				return nil, false
			}
			b.Spend((end - start) / 8)
			b.stack = append(b.stack[:start], b.stack[end-1-int(t.High):end-int(t.Low)]...)
		case syntax.ConcatTerm:
			if t.Count == 0 {
				b.begin(0)
			} else {
				b.starts = b.starts[:len(b.starts)-int(t.Count)+1]
			}
		}
	}
	signal = b.bits.keep(b.Job, b.stack)
	if b.Keyword != syntax.Connect {
		b.m.LooseBytes += 4 * int64(len(signal))
	}
	slices.Reverse(signal)
	return signal, true
}

// begin starts a value of n bits on the stack.
func (b *builder) begin(n int) {
	b.starts = append(b.starts, len(b.stack))
	b.Spend(n / 4)
	// A signal with no more bits than its line has bytes, such as a large memory's contents, is already bounded by the file's size.
	if total := len(b.stack) + n; total > int(b.End-b.Start) {
		b.CheckAt(b.Start, source.Width, int64(total), "the signal has too many bits")
	}
}

// pushRun pushes n bits that count down.
func (b *builder) pushRun(highest netlist.Bit, n int) {
	start := len(b.stack)
	b.stack = slices.Grow(b.stack, n)[:start+n]
	run := b.stack[start:]
	for i := range run {
		run[i] = highest - netlist.Bit(i)
	}
}

func (b *builder) inRange(slice *syntax.Term, width int) bool {
	switch {
	case slice.Low > slice.High:
		b.Error(slice.At, "a slice is written high to low, as in [%d:%d]", slice.Low, slice.High)
	case slice.Low < 0 || int(slice.High) >= width:
		b.Error(slice.At, "this slice is out of range: the signal has %d bits", width)
	default:
		return true
	}
	return false
}

func (b *builder) wire(t *syntax.Term) *netlist.Wire {
	o, found := b.names.find(t.Name())
	switch {
	case !found:
		b.Error(t.At, "there is no wire %s before this line", t.Name())
		suggest(b.Job, t.At, t.Name(), wireNames(b.names.module))
	case o.keyword != syntax.Wire:
		b.Error(t.At, "%s is a %v, not a wire", t.Name(), o.keyword)
	default:
		return &b.names.module.Wires[o.index]
	}
	return nil
}

func wireNames(m *netlist.Module) iter.Seq[string] {
	return func(yield func(string) bool) {
		const maxCandidates = 50_000 // the latest wires, so that errors in a huge module stay quick
		for _, w := range m.Wires[max(0, len(m.Wires)-maxCandidates):] {
			if !yield(w.Name) {
				return
			}
		}
	}
}

// suggest adds a note to the job's last error if a candidate is close to the name.
func suggest(job *netlist.Job, at uint32, name string, candidates iter.Seq[string]) {
	if guess := source.Closest(name, candidates); guess != "" {
		job.Note(at, "did you mean %s?", guess)
	}
}
