package ir_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// An operationProgram tries operations, each on constants and on values that are known only when it runs.
type operationProgram struct {
	text, run strings.Builder
	cases     []string
	functions int
}

// A sample is a value of a type, chosen to be near the edge of some case.
type sample struct {
	typ  string
	bits uint64
}

func width(typ string) int {
	return map[string]int{"i8": 8, "i16": 16, "i32": 32, "i64": 64, "f32": 32, "f64": 64}[typ]
}

func (e sample) float() float64 {
	if e.typ == "f32" {
		return float64(math.Float32frombits(uint32(e.bits)))
	}
	return math.Float64frombits(e.bits)
}

var integerTypes, floatTypes = []string{"i8", "i16", "i32", "i64"}, []string{"f32", "f64"}

func integerSamples(typ string, more ...uint64) (samples []sample) {
	w := uint64(width(typ))
	for _, n := range append(more, 0, 1, 2, 7, w-1, w, 1<<(w-1)-1, 1<<(w-1), 0x9e3779b97f4a7c15, ^uint64(1), ^uint64(0)) {
		samples = append(samples, sample{typ, n & (^uint64(0) >> (64 - w))})
	}
	return samples
}

func floatSamples(typ string, more ...float64) (samples []sample) {
	for _, f := range append(more, 0, math.Copysign(0, -1), 1, -2.5, 0.1, 4, 1e-45, 3e38, math.Inf(1), math.Inf(-1), math.NaN()) {
		samples = append(samples, sample{typ, math.Float64bits(f)})
		if typ == "f32" {
			samples[len(samples)-1].bits = uint64(math.Float32bits(float32(f)))
		}
	}
	return samples
}

// try writes a function that applies an operation to each tuple that it is defined for, with each mix of constants and loads.
func (s *operationProgram) try(operation, result string, defined func(a, b sample) bool, as, bs []sample) {
	line := func(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n", args...) }
	s.functions++
	fmt.Fprintf(&s.run, "g%d = symbol_lookup_unsized g%[1]d\ncall g%[1]d\n", s.functions)
	line("func g%d\nstack_slot cell 8\nshow = symbol_lookup_unsized show_%s", s.functions, result)
	for side, samples := range [][]sample{as, bs} {
		for i, e := range samples {
			// The first sample of as is a0_0 as a constant, and a0_1 loaded with stray bits above it in its register.
			w := width(e.typ)
			name := fmt.Sprint("ab"[side:side+1], i)
			line("%s_0 = bitcast %s %#xi%d", name, e.typ, e.bits, w)
			line("store cell %#xi64 !volatile", e.bits|uint64(0xa5a5a5a5a5a5a5a5)<<w)
			line("%s_wide = load i64 cell !volatile", name)
			line("%s_bits = trim i%d %[1]s_wide", name, w)
			line("%s_1 = bitcast %s %[1]s_bits", name, e.typ)
		}
	}
	for i, a := range as {
		for j := range max(len(bs), 1) {
			for mix := range 2 << min(len(bs), 1) { // each operand has a bit, which is set if it is loaded
				b := a
				second := ""
				if len(bs) > 0 {
					b = bs[j]
					second = fmt.Sprintf("b%d_%d", j, mix/2)
				}
				if defined == nil || defined(a, b) {
					line("r%d = %s a%d_%d %s\ncall show r%[1]d !noinline", len(s.cases), operation, i, mix%2, second)
					s.cases = append(s.cases, fmt.Sprintf("%s %#x %#x (%s, loads %02b)", operation, a.bits, b.bits, a.typ, mix))
				}
			}
		}
	}
	line("return\nendfunc")
}

func (s *operationProgram) check(t *testing.T) {
	for _, typ := range slices.Concat(integerTypes, floatTypes) {
		settle := "y = mov x"
		if typ[0] == 'f' { // which NaN it is, is left open
			settle = "nan = fnan x\ny = ternary nan 123.0" + typ + " x"
		}
		fmt.Fprintf(&s.text, "func show_%s\narg x %[1]s\n%s\nbits = bitcast i%d y\nwide = zext i64 bits\n", typ, settle, width(typ))
		s.text.WriteString("emit = symbol_lookup_unsized emit\ncall emit wide\nreturn\nendfunc\n")
	}
	text := s.text.String() + "func run\n" + s.run.String() + "return\nendfunc\n"
	agreeWithInterpreter(t, text, []route{unoptimized, optimized, plainClang}, func(n int) string { return s.cases[n] })
}

func TestIntegerOperations(t *testing.T) {
	var s operationProgram
	for i, typ := range integerTypes {
		samples := integerSamples(typ)
		w := uint64(width(typ))
		each := func(operations, result string, defined func(a, b sample) bool, bs []sample) {
			for operation := range strings.FieldsSeq(operations) {
				s.try(operation, result, defined, samples, bs)
			}
		}
		each("add sub mul imul div idiv rem irem shl shr sar and or xor", typ, nil, samples)
		each("cmp_eq cmp_ne cmp_ge cmp_le cmp_g cmp_l icmp_ge icmp_le icmp_g icmp_l", "i8", nil, samples)
		each("div_unsafe rem_unsafe", typ, func(_, b sample) bool { return b.bits != 0 }, samples)
		noOverflow := func(a, b sample) bool {
			minusOne := samples[len(samples)-1]
			return b.bits != 0 && (a.bits != 1<<(w-1) || b != minusOne)
		}
		each("idiv_unsafe irem_unsafe", typ, noOverflow, samples)
		each("shr_unsafe sar_unsafe", typ, func(_, b sample) bool { return b.bits < w }, samples)
		each("bnot neg freeze", typ, nil, nil)
		each("not bool", "i8", nil, nil)
		for _, to := range integerTypes[:i+1] {
			s.try("trim "+to, to, nil, samples, nil)
		}
		for _, to := range integerTypes[i:] {
			s.try("zext "+to, to, nil, samples, nil)
			s.try("sext "+to, to, nil, samples, nil)
		}
	}
	s.check(t)
}

func TestFloatOperations(t *testing.T) {
	var s operationProgram
	for i, typ := range floatTypes {
		samples := floatSamples(typ)
		for operation := range strings.FieldsSeq("fadd fsub fmul fdiv frem") {
			s.try(operation, typ, nil, samples, samples)
		}
		for relation := range strings.FieldsSeq("eq ne ge le g l") {
			s.try("fcmp_"+relation, "i8", nil, samples, samples)
		}
		s.try("fneg", typ, nil, samples, nil)
		s.try("fbool", "i8", nil, samples, nil)
		s.try("fnan", "i8", nil, samples, nil)
		s.try(typ+"_to_"+floatTypes[1-i], floatTypes[1-i], nil, floatSamples(typ, 1e300, 1+0x1p-24), nil)
		for _, integer := range integerTypes {
			span := math.Ldexp(1, width(integer))
			around := floatSamples(typ, -0.9, -1, span, span-1, span-0.5, span*0.75, span/2, span/2-1, -span/2, -span/2-0.5, -span/2-1, -span)
			s.try("float_to_uint "+integer, integer, nil, around, nil)
			s.try("float_to_sint "+integer, integer, nil, around, nil)
			fitsUnsigned := func(a, _ sample) bool { return a.float() > -1 && a.float() < span }
			fitsSigned := func(a, _ sample) bool { return a.float() >= -span/2 && a.float() < span/2 }
			s.try("float_to_uint_unsafe "+integer, integer, fitsUnsigned, around, nil)
			s.try("float_to_sint_unsafe "+integer, integer, fitsSigned, around, nil)
			// These lie just past a tie, which rounding twice would miss.
			ties := integerSamples(integer, 1<<63|1<<39|1, 1<<63|1<<10|1, 1<<62|1<<38|1, 1<<24|1)
			s.try("uint_to_float "+typ, typ, nil, ties, nil)
			s.try("sint_to_float "+typ, typ, nil, ties, nil)
		}
	}
	s.check(t)
}

func TestDivisionByConstants(t *testing.T) {
	var s operationProgram
	r := rand.New(rand.NewPCG(1, 2))
	for _, typ := range integerTypes {
		for i := range uint64(40) {
			d := []uint64{3 + i/4, -(3 + i/4), r.Uint64() >> r.IntN(64), r.Uint64() >> (64 - width(typ))}[i%4]
			divisor := integerSamples(typ, d)[:1]
			all := ^uint64(0) >> (64 - width(typ))
			d = max(divisor[0].bits, 1)
			// A reciprocal that is too coarse fails first just below the largest multiple.
			dividends := integerSamples(typ, all/d*d-1, all/d*d, all/2/d*d-1, -(all/2/d*d - 1), -d)
			for operation := range strings.FieldsSeq([]string{"div idiv", "rem irem"}[i/4%2]) {
				s.try(operation, typ, nil, dividends, divisor)
			}
		}
	}
	s.check(t)
}
