package eval

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// bitIndices evaluates the ranges of a bit selection, last first. The result is valid until the next range is read.
func (e *evaluator) bitIndices(ranges syntax.NodeID) []int {
	start := len(e.indices)
	e.pushRanges(ranges)
	indices := e.indices[start:]
	e.indices = e.indices[:start]
	slices.Reverse(indices)
	return indices
}

func (e *evaluator) pushRanges(ranges syntax.NodeID) {
	for c := e.tree.Children(ranges); c.More(); {
		e.pushRange(e.next(&c))
	}
}

// pushRange pushes the integers of a range whose ends must be known now.
func (e *evaluator) pushRange(id syntax.NodeID) {
	if e.node(id).Kind != syntax.Range {
		n := e.rangeEnd(id, e.value(id, value.NoType))
		e.indices = append(e.indices, n)
		return
	}
	var ends [2]int
	c := e.tree.Children(id)
	for i := range ends {
		end := e.next(&c)
		ends[i] = e.rangeEnd(end, e.value(end, value.NoType))
	}
	step := 1
	if ends[1] < ends[0] {
		step = -1
	}
	length := (ends[1] - ends[0]) * step
	e.CheckLength(int64(length)) // first by itself, since the sum could overflow
	e.CheckLength(int64(len(e.indices) + length + 1))
	e.Spend(length)
	for i := range length + 1 {
		e.indices = append(e.indices, ends[0]+i*step)
	}
}

func (e *evaluator) rangeEnd(id syntax.NodeID, v value.Value) int {
	if !v.IsInt() {
		e.failAfter(id, "expected a known int or a range, found %s", e.Describe(v))
	}
	if e.IntOf(v) < 0 {
		e.failAfter(id, "a range cannot have the negative number %d in it", e.IntOf(v))
	}
	return int(e.IntOf(v))
}

func (e *evaluator) bitRange(v value.Value, ranges syntax.NodeID) value.Value {
	indices := e.bitIndices(ranges)
	width := 64
	if t := e.TypeOf(v); e.TypeKind(t) == value.TypeBits {
		width = e.Width(t)
	} else if !v.IsInt() {
		e.fail(ranges, "bits can be selected from bits or a known int, not from %s", e.Describe(v))
	}
	start := len(e.stack)
	for _, i := range indices {
		if i >= width {
			e.fail(ranges, "there is no bit %d in %s", i, e.Describe(v))
		}
		e.stack = append(e.stack, e.BitAt(v, i))
	}
	return e.Bits(e.pop(start))
}

// slice selects from a list. Unlike those of bits, its indices need not be known yet.
func (e *evaluator) slice(listNode syntax.NodeID, list value.Value, ranges syntax.NodeID) value.Value {
	t := e.TypeOf(list)
	intList := e.ListType(value.IntType)
	if e.TypeKind(t) != value.TypeList {
		e.fail(listNode, "only a list can be indexed, not %s", e.Describe(list))
	}
	indices := value.None
	start := len(e.stack)
	join := func(more value.Value) {
		if indices != value.None {
			more = e.Apply(e.record, bang.ListConcat, intList, indices, more)
		}
		indices = more
	}
	flush := func() {
		if len(e.stack) > start {
			join(e.List(value.IntType, e.pop(start)))
		}
	}
	for c := e.tree.Children(ranges); c.More(); {
		id := e.next(&c)
		switch v := e.sliceItem(id); e.TypeOf(v) {
		case value.IntType:
			e.stack = append(e.stack, v)
		case intList:
			flush()
			join(v)
		default:
			e.fail(id, "an index must be an int or a list<int>, not %s", e.Describe(v))
		}
	}
	if indices == value.None && len(e.stack) == start+1 && !e.node(ranges).Flag {
		return e.Apply(e.record, bang.Element, e.Element(t), list, e.pop(start)[0])
	}
	flush()
	return e.Apply(e.record, bang.Slice, t, list, indices)
}

func (e *evaluator) sliceItem(id syntax.NodeID) value.Value {
	if e.node(id).Kind != syntax.Range {
		return e.value(id, value.NoType)
	}
	c := e.tree.Children(id)
	firstNode := e.next(&c)
	first := e.value(firstNode, value.NoType)
	lastNode := e.next(&c)
	last := e.value(lastNode, value.NoType)
	e.require(lastNode, last, value.IntType, "the end of a range")
	e.require(firstNode, first, value.IntType, "the start of a range")
	return e.Apply(e.record, bang.Span, e.ListType(value.IntType), first, last)
}

// require fails unless a value has exactly the type.
func (e *evaluator) require(id syntax.NodeID, v value.Value, t value.Type, what string) {
	if e.TypeOf(v) != t {
		e.fail(id, "%s must be of type '%s', not %s", what, e.TypeString(t), e.Describe(v))
	}
}
