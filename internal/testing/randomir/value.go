package randomir

import (
	"fmt"
	"slices"
	"strings"
)

func (w *writer) word(words string) string { return pick(w, strings.Fields(words)...) }

func (w *writer) literal(t typ) variable {
	if t.isFloat() {
		return variable{name: w.word("0.0 -0.0 1.0 -1.5 2.0 0.1 300.25 1e10 -3e19 1e-30") + t.name, typ: t}
	}
	n := pick(w, 0, 1, 2, 3, 8, ^uint64(0), w.Uint64N(70), w.Uint64N(70), uint64(1)<<w.IntN(64), w.Uint64())
	return variable{name: fmt.Sprint(n&(^uint64(0)>>(64-8*t.size)), t.name), typ: t}
}

// operand returns a value of a type, for which it may write statements.
func (w *writer) operand(t typ) variable {
	fitting := slices.DeleteFunc(slices.Clone(w.scope), func(v variable) bool { return v.typ != t })
	n := len(fitting)
	switch {
	case !t.isAggregate() && w.IntN(6) == 0:
		return w.literal(t)
	case n == 0 || w.IntN(12) == 0:
		return w.assign(t, "load %s %s %s", t.name, w.address(t.size, false), w.volatile())
	default:
		return pick(w, fitting[n-1], fitting[w.IntN(n)])
	}
}

// bounded returns an integer from 0 to most.
func (w *writer) bounded(most int) string {
	if w.IntN(3) > 0 {
		return fmt.Sprint(pick(w, 0, most, w.IntN(most+1), w.IntN(most+1)&^3), "i64")
	}
	if most < 8 || w.IntN(2) == 0 {
		return w.temporary("rem %s %di64", w.operand(i64), most+1)
	}
	return w.temporary("mul %s 4i64", w.temporary("rem %s %di64", w.operand(i64), most/4+1))
}

// address returns the address of so many bytes inside a slot, the program's global or its static.
func (w *writer) address(size int, writable bool) string {
	if len(w.slots) > 0 && w.IntN(3) > 0 {
		if slot := pick(w, w.slots...); slot.size >= size {
			step := max(size, 1)
			if w.IntN(10) > 0 {
				return w.temporary("add %s %di64", slot, w.IntN((slot.size-size)/step+1)*step)
			}
			return w.temporary("add %s %s", slot, w.bounded(slot.size-size))
		}
	}
	symbol := "memory"
	if !writable && w.IntN(2) == 0 {
		symbol = "table"
	}
	base := w.temporary("symbol_lookup %s%s 256", w.prefix, symbol)
	return w.temporary("add %s %s", base, w.bounded(256-size))
}

// withoutNaN replaces a NaN with a number. A NaN's bits are left open, so they must not reach memory or the checksum.
func (w *writer) withoutNaN(v variable) variable {
	if v.isFloat() {
		v.name = w.temporary("ternary %s 7.0%s %s", w.temporary("fnan %s", v), v.typ.name, v)
	}
	return v
}

// addToChecksum mixes a value into the program's sum.
func (w *writer) addToChecksum(v variable) {
	switch {
	case v.isAggregate():
		part := pick(w, integers[:min(4, v.size/2+1)]...)
		v.name = w.temporary("extract %s %s %s", part.name, w.bounded(v.size-part.size), v)
	case v.isFloat():
		v.name = w.temporary("bitcast i%d %s", 8*v.size, w.withoutNaN(v))
	}
	sum := w.lookup(w.prefix + "sum")
	old := w.temporary("load i64 %s", sum)
	scaled := w.temporary("mul %s 31i64", old)
	wide := w.temporary("zext i64 %s", v)
	w.line("store %s %s", sum, w.temporary("add %s %s", scaled, wide))
}

func (w *writer) comparison() variable {
	t := pick(w, floats...)
	if w.IntN(4) == 0 {
		return w.assign(i8, "fcmp_%s %s %s", w.word("eq ne ge le g l"), w.operand(t), w.operand(t))
	}
	t = pick(w, integers...)
	if w.IntN(5) == 0 {
		return w.assign(i8, "%s %s", w.word("not bool"), w.operand(t))
	}
	comparison := w.word("cmp_eq cmp_ne cmp_ge cmp_le cmp_g cmp_l icmp_ge icmp_le icmp_g icmp_l")
	return w.assign(i8, "%s %s %s", comparison, w.operand(t), w.operand(t))
}

func (w *writer) compute(t typ) {
	whole := pick(w, aggregates...)
	switch {
	case w.IntN(10) == 0:
		w.assign(t, "ternary %s %s %s", w.condition(), w.operand(t), w.operand(t))
	case w.IntN(12) == 0 && whole.size >= t.size:
		w.assign(t, "extract %s %s %s", t.name, w.bounded(whole.size-t.size), w.operand(whole))
	case w.IntN(12) == 0:
		if from := w.anyType(); from.size == t.size {
			w.assign(t, "bitcast %s %s", t.name, w.withoutNaN(w.operand(from)))
		}
	case t.isAggregate():
		w.computeAggregate(t)
	case t.isFloat():
		w.computeFloat(t)
	default:
		w.computeInteger(t)
	}
}

func (w *writer) computeAggregate(t typ) {
	if part := w.anyType(); part.size <= t.size && w.IntN(3) > 0 {
		w.assign(t, "inject %s %s %s", w.withoutNaN(w.operand(part)), w.bounded(t.size-part.size), w.operand(t))
		return
	}
	fields := ""
	for rest := t.size; rest > 0; {
		if part := w.anyType(); part.size <= rest {
			fields = fields + " " + w.withoutNaN(w.operand(part)).name
			rest -= part.size
		}
	}
	w.assign(t, "build %s%s", t.name, fields)
}

func (w *writer) computeFloat(t typ) {
	switch w.IntN(8) {
	case 0:
		w.assign(t, "%s %s %s", w.word("uint_to_float sint_to_float"), t.name, w.operand(pick(w, integers...)))
	case 1:
		other := floats[0]
		if t == other {
			other = floats[1]
		}
		w.assign(t, "%s_to_%s %s", other.name, t.name, w.operand(other))
	case 2:
		w.assign(t, "fneg %s", w.operand(t))
	default:
		w.assign(t, "%s %s %s", w.word("fadd addf fsub subf fmul mulf fdiv divf frem"), w.operand(t), w.operand(t))
	}
}

func (w *writer) computeInteger(t typ) {
	a := w.operand(t)
	bits := 8 * t.size
	from := pick(w, integers...)
	switch w.IntN(16) {
	case 0, 1:
		if from.size > t.size {
			w.assign(t, "trim %s %s", t.name, w.operand(from))
		} else {
			w.assign(t, "%s %s %s", w.word("zext sext"), t.name, w.operand(from))
		}
	case 2:
		w.assign(t, "%s %s %s", w.word("float_to_uint float_to_sint"), t.name, w.operand(pick(w, floats...)))
	case 3:
		w.assign(t, "%s %s", w.word("bnot neg mov freeze"), a)
	case 4:
		w.assign(t, "%s %s %s", w.word("shl shr sar"), a, w.operand(pick(w, t, from)))
	case 5:
		shift := w.word("shl shr sar shr_unsafe sar_unsafe")
		count := w.temporary("and %s %d%s", w.operand(t), bits-1, t.name)
		w.assign(t, "%s %s %s", shift, a, count)
	case 6:
		w.assign(t, "%s %s %s", w.word("div idiv rem irem"), a, w.operand(t))
	case 7:
		positive := w.temporary("or %s 1%s", w.temporary("shr %s 1%s", w.operand(t), t.name), t.name)
		w.assign(t, "%s_unsafe %s %s", w.word("div idiv rem irem"), a, positive)
	case 8: // sometimes a rotation or a scaled address
		up := pick(w, 1, 2, 3, w.IntN(bits))
		other := pick(w, w.temporary("shr %s %d%s", a, bits-up, t.name), w.operand(t).name)
		w.assign(t, "%s %s %s", w.word("or add"), w.temporary("shl %s %d%s", a, up, t.name), other)
	case 9:
		w.assign(t, "zext %s %s", t.name, w.comparison())
	default:
		w.assign(t, "%s %s %s", w.word("add add sub mul imul and or xor"), a, w.operand(t))
	}
}
