package render

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A bit is known, or is "?", or is a bit of an operand: a field that the record leaves unset.
type bit struct {
	value   value.Value
	operand string
	index   int // in the operand
}

func (b bit) known() bool { return b.value.Kind() == value.KindBit }

func (b bit) number() int {
	if b.value == value.True {
		return 1
	}
	return 0
}

func (r *run) bitsOf(owner *value.Record, x value.Value) bits {
	all := r.newList(len(r.Operands(x)))
	for _, each := range r.Operands(x) {
		b := bit{value: each}
		whole := each
		if each.Kind() == value.KindBitOf {
			whole = r.Operands(each)[0]
			b.index = r.Operands(each)[1].Small()
		}
		if whole.Kind() == value.KindVar {
			b.operand = r.Text(r.VarName(whole))
		} else if !whole.Concrete() {
			b.operand = r.keep(r.Print(owner, whole))
		}
		all = append(all, b)
	}
	return bits(all)
}

// number returns the bits as an int, if they are all known and none past the 64th is set.
func (b bits) number() (n int, ok bool) {
	for i, each := range b {
		if !each.(bit).known() || i >= 64 && each.(bit).number() != 0 {
			return 0, false
		}
		n |= each.(bit).number() << i
	}
	return n, true
}

func (r *run) bitMember(b bit, name string) any {
	switch name {
	case "Known":
		return b.known()
	case "Value":
		return b.number()
	case "Operand":
		return b.operand
	case "Index":
		return b.index
	}
	r.noMember("a bit", name, "Known", "Value", "Operand", "Index")
	return nil
}

func (r *run) bitsMember(b bits, name string) any {
	r.Spend(len(b))
	switch name {
	case "Width":
		return len(b)
	case "Known":
		return b.all(bit.known)
	case "Value":
		return r.pattern(b, func(each bit) bool { return each.number() == 1 })
	case "Mask":
		return r.pattern(b, bit.known)
	case "Runs":
		return r.runs(b)
	}
	r.noMember("bits", name, "Width", "Known", "Value", "Mask", "Runs")
	return nil
}

func (b bits) all(test func(bit) bool) bool {
	for _, each := range b {
		if !test(each.(bit)) {
			return false
		}
	}
	return true
}

// pattern returns known bits that are 1 where the test holds.
func (r *run) pattern(b bits, test func(bit) bool) bits {
	pattern := r.newList(len(b))
	for _, each := range b {
		pattern = append(pattern, bit{value: value.Bit(test(each.(bit)))})
	}
	return bits(pattern)
}

// runs lists the stretches that each hold consecutive bits of one operand, lowest first.
func (r *run) runs(b bits) list {
	runs := list{}
	for end := 0; end < len(b); {
		start := end
		end++
		first := b[start].(bit)
		if first.operand == "" {
			continue
		}
		for end < len(b) && b[end].(bit).operand == first.operand && b[end].(bit).index == first.index+end-start {
			end++
		}
		runs = append(runs, r.newDict("Operand", first.operand, "Index", first.index, "Position", start, "Width", end-start))
	}
	return runs
}
