package ir_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A sheet is a program that tries operations, each on constants and on values that are known only when it runs.
type sheet struct {
	text, run strings.Builder
	cases     []string
	functions int
}

// An edge is a value of a type.
type edge struct {
	typ  string
	bits uint64
}

func width(typ string) int {
	return map[string]int{"i8": 8, "i16": 16, "i32": 32, "i64": 64, "f32": 32, "f64": 64}[typ]
}

func (e edge) float() float64 {
	if e.typ == "f32" {
		return float64(math.Float32frombits(uint32(e.bits)))
	}
	return math.Float64frombits(e.bits)
}

var integerTypes, floatTypes = []string{"i8", "i16", "i32", "i64"}, []string{"f32", "f64"}

func integerEdges(typ string, more ...uint64) (edges []edge) {
	w := uint64(width(typ))
	for _, n := range append(more, 0, 1, 2, 7, w-1, w, 1<<(w-1)-1, 1<<(w-1), 0x9e3779b97f4a7c15, ^uint64(1), ^uint64(0)) {
		edges = append(edges, edge{typ, n & (^uint64(0) >> (64 - w))})
	}
	return edges
}

func floatEdges(typ string, more ...float64) (edges []edge) {
	for _, f := range append(more, 0, math.Copysign(0, -1), 1, -2.5, 0.1, 4, 1e-45, 3e38, math.Inf(1), math.Inf(-1), math.NaN()) {
		edges = append(edges, edge{typ, math.Float64bits(f)})
		if typ == "f32" {
			edges[len(edges)-1].bits = uint64(math.Float32bits(float32(f)))
		}
	}
	return edges
}

// try writes a function that applies an operation to each tuple that it is defined for, with each mix of constants and loads.
func (s *sheet) try(operation, result string, defined func(a, b edge) bool, as, bs []edge) {
	line := func(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n", args...) }
	s.functions++
	fmt.Fprintf(&s.run, "g%d = symbol_lookup_unsized g%[1]d\ncall g%[1]d\n", s.functions)
	line("func g%d\nstack_slot cell 8\nshow = symbol_lookup_unsized show_%s", s.functions, result)
	for side, edges := range [][]edge{as, bs} {
		for i, e := range edges {
			// The loaded one has stray bits above it in its register.
			w := width(e.typ)
			name := fmt.Sprint("ab"[side:side+1], i)
			line("%s_0 = bitcast %s %#xi%d\nstore cell %#xi64 !volatile\n%[1]s_wide = load i64 cell !volatile", name, e.typ, e.bits, w, e.bits|uint64(0xa5a5a5a5a5a5a5a5)<<w)
			line("%s_bits = trim i%d %[1]s_wide\n%[1]s_1 = bitcast %[3]s %[1]s_bits", name, w, e.typ)
		}
	}
	for i, a := range as {
		for j := range max(len(bs), 1) {
			for mix := range 2 << min(len(bs), 1) {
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

func (s *sheet) check(t *testing.T) {
	for _, typ := range slices.Concat(integerTypes, floatTypes) {
		settle := "y = mov x"
		if typ[0] == 'f' { // which NaN it is, is left open
			settle = "nan = fnan x\ny = ternary nan 123.0" + typ + " x"
		}
		fmt.Fprintf(&s.text, "func show_%s\narg x %[1]s\n%s\nbits = bitcast i%d y\nwide = zext i64 bits\n", typ, settle, width(typ))
		s.text.WriteString("emit = symbol_lookup_unsized emit\ncall emit wide\nreturn\nendfunc\n")
	}
	text := s.text.String() + "func run\n" + s.run.String() + "return\nendfunc\n"
	agreeWithInterpreter(t, text, []route{routes[0], routes[1], routes[4]}, func(n int) string { return s.cases[n] })
}

func TestIntegerOperations(t *testing.T) {
	var s sheet
	for i, typ := range integerTypes {
		edges := integerEdges(typ)
		w := uint64(width(typ))
		each := func(operations, result string, defined func(a, b edge) bool, bs []edge) {
			for operation := range strings.FieldsSeq(operations) {
				s.try(operation, result, defined, edges, bs)
			}
		}
		each("add sub mul imul div idiv rem irem shl shr sar and or xor", typ, nil, edges)
		each("cmp_eq cmp_ne cmp_ge cmp_le cmp_g cmp_l icmp_ge icmp_le icmp_g icmp_l", "i8", nil, edges)
		each("div_unsafe rem_unsafe", typ, func(_, b edge) bool { return b.bits != 0 }, edges)
		each("idiv_unsafe irem_unsafe", typ, func(a, b edge) bool { return b.bits != 0 && (a.bits != 1<<(w-1) || b != edges[len(edges)-1]) }, edges)
		each("shr_unsafe sar_unsafe", typ, func(_, b edge) bool { return b.bits < w }, edges)
		each("bnot neg freeze", typ, nil, nil)
		each("not bool", "i8", nil, nil)
		for _, to := range integerTypes[:i+1] {
			s.try("trim "+to, to, nil, edges, nil)
		}
		for _, to := range integerTypes[i:] {
			s.try("zext "+to, to, nil, edges, nil)
			s.try("sext "+to, to, nil, edges, nil)
		}
	}
	s.check(t)
}

func TestFloatOperations(t *testing.T) {
	var s sheet
	for i, typ := range floatTypes {
		edges := floatEdges(typ)
		for operation := range strings.FieldsSeq("fadd fsub fmul fdiv frem") {
			s.try(operation, typ, nil, edges, edges)
		}
		for relation := range strings.FieldsSeq("eq ne ge le g l") {
			s.try("fcmp_"+relation, "i8", nil, edges, edges)
		}
		s.try("fneg", typ, nil, edges, nil)
		s.try("fbool", "i8", nil, edges, nil)
		s.try("fnan", "i8", nil, edges, nil)
		s.try(typ+"_to_"+floatTypes[1-i], floatTypes[1-i], nil, floatEdges(typ, 1e300, 1+0x1p-24), nil)
		for _, integer := range integerTypes {
			span := math.Ldexp(1, width(integer))
			around := floatEdges(typ, -0.9, -1, span, span-1, span-0.5, span*0.75, span/2, span/2-1, -span/2, -span/2-0.5, -span/2-1, -span)
			s.try("float_to_uint "+integer, integer, nil, around, nil)
			s.try("float_to_sint "+integer, integer, nil, around, nil)
			s.try("float_to_uint_unsafe "+integer, integer, func(a, _ edge) bool { return a.float() > -1 && a.float() < span }, around, nil)
			s.try("float_to_sint_unsafe "+integer, integer, func(a, _ edge) bool { return a.float() >= -span/2 && a.float() < span/2 }, around, nil)
			// These lie just past a tie, which rounding twice would miss.
			ties := integerEdges(integer, 1<<63|1<<39|1, 1<<63|1<<10|1, 1<<62|1<<38|1, 1<<24|1)
			s.try("uint_to_float "+typ, typ, nil, ties, nil)
			s.try("sint_to_float "+typ, typ, nil, ties, nil)
		}
	}
	s.check(t)
}

func TestDivisionByConstants(t *testing.T) {
	var s sheet
	r := rand.New(rand.NewPCG(1, 2))
	for _, typ := range integerTypes {
		for i := range uint64(40) {
			d := []uint64{3 + i/4, -(3 + i/4), r.Uint64() >> r.IntN(64), r.Uint64() >> (64 - width(typ))}[i%4]
			divisor := integerEdges(typ, d)[:1]
			all := ^uint64(0) >> (64 - width(typ))
			d = max(divisor[0].bits, 1)
			// A reciprocal that is too coarse fails first just below the largest multiple.
			dividends := integerEdges(typ, all/d*d-1, all/d*d, all/2/d*d-1, -(all/2/d*d - 1), -d)
			for operation := range strings.FieldsSeq([]string{"div idiv", "rem irem"}[i/4%2]) {
				s.try(operation, typ, nil, dividends, divisor)
			}
		}
	}
	s.check(t)
}
