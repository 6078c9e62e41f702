package opt

// This pass gives a loop's narrow counter 64 bits, so that it need not be extended each time that it is used as an index:
//
//	b1(i):  if i < n ...                    b1(w):  i = trim w; if i < n ...
//	        x = sext i; ...         =>              x = w; ...
//	        goto b1(i+1)                            goto b1(w+1)
//
// Arithmetic wraps round, so that is right only if the counter never passes the end of its type. The loop's own test
// must prove it: here i < n means that i is not the largest number, so i+1 is larger still.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A counter is a parameter of a loop's header to which each round adds a constant.
type counter struct {
	index       int       // among the parameters
	param, next ssa.Value // next is what the back edge passes
	first       ssa.Value // and first what the preheader does
	step        int64
}

// counterAt returns the counter that a header's ith parameter is, if it is one.
func counterAt(e *ssa.Editor, loop *ssa.Loop, i int) (c counter, ok bool) {
	back, ok := backEdgeOf(e, loop)
	if !ok {
		return counter{}, false
	}
	c = counter{
		index: i,
		param: e.Blocks[loop.Header].Params[i],
		first: e.Resolve(e.Incoming(entryOf(e, loop)).Args[i]),
		next:  e.Resolve(e.Incoming(back).Args[i]),
	}
	sum := &e.Insts[c.next]
	if sum.Op != op.Add || e.Resolve(sum.Args[0]) != c.param {
		return counter{}, false
	}
	step, ok := e.Constant(e.Resolve(sum.Args[1]))
	c.step = sum.Type.Signed(step)
	return c, ok && c.step != 0
}

// An interval has the numbers from low to high.
type interval struct{ low, high int64 }

func (r interval) plus(n int64) interval { return interval{r.low + n, r.high + n} }

func (r interval) isWithin(other interval) bool { return other.low <= r.low && r.high <= other.high }

// numbersOf returns what an extension makes of the values of a narrow type.
func numbersOf(t types.Type, extension op.Code) interval {
	if extension == op.ZExt {
		return interval{0, int64(t.Mask())}
	}
	highest := int64(t.Mask() >> 1)
	return interval{-highest - 1, highest}
}

// extendedRange returns what a narrow value may be once it is extended.
func (o *Optimizer) extendedRange(v ssa.Value, extension op.Code) interval {
	bits, ok := o.Constant(v)
	if !ok {
		return numbersOf(o.Type(v), extension)
	}
	n, _ := fold(extension, types.I64, o.Type(v), bits, 0)
	return interval{int64(n), int64(n)}
}

// A widening is a counter that is proved not to wrap round.
type widening struct {
	counter
	extension        op.Code  // which makes the wide counter of the narrow one
	inHeader, inBody interval // what the wide one may be
}

// maxWidened bounds the counters of one loop, each of which costs a sweep over it.
const maxWidened = 4

// widenCounters reports whether it widened any.
func (o *Optimizer) widenCounters() (changed bool) {
	for i := range o.Loops {
		loop := &o.Loops[i]
		tried := 0
		for j, param := range o.Blocks[loop.Header].Params {
			if t := o.Type(param); !t.IsInt() || t == types.I64 || loop.Height > maxLoopHeight || tried == maxWidened {
				continue
			}
			if w, ok := o.proveNoWrap(loop, j); ok {
				tried++
				changed = o.widen(loop, w) || changed
			}
		}
	}
	return changed
}

// proveNoWrap looks for a test of a counter in the header, or of its next value in the latch.
func (o *Optimizer) proveNoWrap(loop *ssa.Loop, i int) (widening, bool) {
	c, ok := counterAt(o.Editor, loop, i)
	if !ok {
		return widening{}, false
	}
	back, _ := backEdgeOf(o.Editor, loop)
	if w, ok := o.rangeWhileStaying(loop, loop.Header, c, c.param); ok {
		w.inHeader = o.union(w.inBody.plus(c.step), c.first, w.extension)
		return w, w.inBody.plus(c.step).isWithin(numbersOf(o.Type(c.param), w.extension))
	}
	w, ok := o.rangeWhileStaying(loop, back.From, c, c.next)
	if !ok {
		return widening{}, false
	}
	w.inBody = o.union(w.inBody, c.first, w.extension) // the first round comes before any test
	w.inHeader = w.inBody
	return w, w.inBody.plus(c.step).isWithin(numbersOf(o.Type(c.param), w.extension))
}

func (o *Optimizer) union(r interval, v ssa.Value, extension op.Code) interval {
	other := o.extendedRange(v, extension)
	return interval{min(r.low, other.low), max(r.high, other.high)}
}

// rangeWhileStaying fills in inBody with what a block's branch says of a value when it stays in the loop. The interval starts at the counter's first value.
func (o *Optimizer) rangeWhileStaying(loop *ssa.Loop, id ssa.BlockID, c counter, tested ssa.Value) (widening, bool) {
	comparison, limit, ok := stayingTest(o.Editor, loop, id, tested)
	if !ok {
		return widening{}, false
	}
	w := widening{counter: c, extension: op.ZExt}
	if isSigned(comparison) {
		w.extension = op.SExt
	}
	first, last := o.extendedRange(c.first, w.extension), o.extendedRange(limit, w.extension)
	switch relation := unsigned(comparison); {
	case c.step > 0 && relation == op.LessEq:
		w.inBody = interval{first.low, last.high}
	case c.step > 0 && relation == op.Less, c.step == 1 && relation == op.Ne && first.high < last.low:
		w.inBody = interval{first.low, last.high - 1}
	case c.step < 0 && relation == op.GreaterEq:
		w.inBody = interval{last.low, first.high}
	case c.step < 0 && relation == op.Greater, c.step == -1 && relation == op.Ne && first.low > last.high:
		w.inBody = interval{last.low + 1, first.high}
	default:
		return widening{}, false
	}
	return w, true
}

// stayingTest returns how a value compares with a limit when a block's branch stays in a loop, if the branch says.
func stayingTest(e *ssa.Editor, loop *ssa.Loop, id ssa.BlockID, tested ssa.Value) (comparison op.Code, limit ssa.Value, ok bool) {
	exit, leaves := exitOf(&e.Blocks[id], loop)
	if !leaves {
		return op.None, 0, false
	}
	condition := e.Resolve(e.Blocks[id].Condition)
	switch in := &e.Insts[condition]; {
	case condition == tested:
		comparison, limit = op.Ne, e.Const(in.Type, 0)
	case in.Op.Rule() != op.IntComparison:
		return op.None, 0, false
	case e.Resolve(in.Args[0]) == tested:
		comparison, limit = in.Op, in.Args[1]
	case e.Resolve(in.Args[1]) == tested:
		comparison, limit = in.Op.Swapped(), in.Args[0]
	default:
		return op.None, 0, false
	}
	if exit == 0 {
		comparison = comparison.Negated()
	}
	return comparison, e.Resolve(limit), true
}

// widen replaces the extensions of a counter, and then the counter, if there were any. It reports whether there were.
func (o *Optimizer) widen(loop *ssa.Loop, w widening) bool {
	var wide ssa.Value
	for id := loop.Header; id <= loop.Last; id++ {
		for _, v := range o.Blocks[id].Code {
			offset, ok := o.offsetFromCounter(v, w, id == loop.Header)
			if !ok {
				continue
			}
			if wide == 0 {
				wide = o.NewParam(types.I64, o.Insts[w.param].At)
			}
			o.become(v, op.Add, wide, o.Const(types.I64, uint64(offset)))
		}
	}
	if wide == 0 {
		return false
	}

	o.At = o.Insts[w.next].At
	entry := entryOf(o.Editor, loop)
	o.Incoming(entry).Args[w.index] = o.Append(entry.From, w.extension, types.I64, w.first)
	header := &o.Blocks[loop.Header]
	header.Params[w.index] = wide
	o.become(w.param, op.Trim, wide, 0)
	header.Code = append([]ssa.Value{w.param}, header.Code...)
	for id := loop.Header; id <= loop.Last; id++ {
		b := &o.Blocks[id]
		if i := slices.Index(b.Code, w.next); i >= 0 {
			next := o.NewValue(ssa.Inst{Op: op.Add, Type: types.I64, Args: [3]ssa.Value{wide, o.Const(types.I64, uint64(w.step))}, At: o.At})
			b.Code = slices.Insert(b.Code, i, next)
			o.become(w.next, op.Trim, next, 0)
			back, _ := backEdgeOf(o.Editor, loop)
			o.Incoming(back).Args[w.index] = next
		}
	}
	return true
}

// become makes a value another operation's, of the same type.
func (o *Optimizer) become(v ssa.Value, code op.Code, a, b ssa.Value) {
	o.Insts[v].Op = code
	o.Insts[v].Args = [3]ssa.Value{a, b}
}

// offsetFromCounter returns the constant by which a value exceeds the wide counter, if it is an extension of such a sum that cannot have wrapped round.
func (o *Optimizer) offsetFromCounter(v ssa.Value, w widening, isInHeader bool) (offset int64, ok bool) {
	in := &o.Insts[v]
	if !isExtension(in.Op) || in.Type != types.I64 {
		return 0, false
	}
	narrow := o.Resolve(in.Args[0])
	if sum := &o.Insts[narrow]; sum.Op == op.Add {
		if bits, isConstant := o.Constant(o.Resolve(sum.Args[1])); isConstant {
			narrow = o.Resolve(sum.Args[0])
			offset = sum.Type.Signed(bits)
		}
	}
	possible := w.inBody
	if isInHeader {
		possible = w.inHeader
	}
	return offset, narrow == w.param && possible.plus(offset).isWithin(numbersOf(o.Type(narrow), in.Op))
}
