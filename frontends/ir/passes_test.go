package ir_test

// The random programs seldom have what some passes look for. These tests write such code in all its
// variations, with operands at the ends of their ranges, and compare what it computes with the interpreter.

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

// A caseWriter gathers functions of two i64s, and calls each with several pairs of arguments.
type caseWriter struct {
	*rand.Rand
	functions, calls strings.Builder
	bodies           []string // by result
	count            int
}

func newCaseWriter() *caseWriter { return &caseWriter{Rand: rand.New(rand.NewPCG(*firstSeed, 0))} }

func oneOf[T any](w *caseWriter, choices ...T) T { return choices[w.IntN(len(choices))] }

// add takes the body of a function with the parameters a and b.
func (w *caseWriter) add(body string, arguments ...[2]int64) {
	w.count++
	fmt.Fprintf(&w.functions, "func case%d returns i64 !noinline\narg a i64\narg b i64\n%s\nendfunc\n", w.count, body)
	fmt.Fprintf(&w.calls, "case%d = symbol_lookup_unsized case%[1]d\n", w.count)
	for _, pair := range arguments {
		fmt.Fprintf(&w.calls, "r%d = call_eval i64 case%d %di64 %di64\ncall emit r%[1]d\n", len(w.bodies), w.count, pair[0], pair[1])
		w.bodies = append(w.bodies, fmt.Sprintf("with %v,\n%s\n", pair, body))
	}
}

// check also makes sure that the optimised text matches a pattern, which shows that the pass has had work to do.
func (w *caseWriter) check(t *testing.T, data, optimizedHas string) {
	text := data + "\n" + w.functions.String() + "func run\nemit = symbol_lookup_unsized emit\n" + w.calls.String() + "return\nendfunc\n"
	checkPasses(t, text)
	if !regexp.MustCompile(optimizedHas).MatchString(emit(t, text, 1, expanded)) {
		t.Errorf("no function has %s", optimizedHas)
	}
	agreeWithInterpreter(t, text, []route{optimized}, func(n int) string { return w.bodies[n] })
}

var (
	comparisons = strings.Fields("cmp_eq cmp_ne cmp_l cmp_le cmp_g cmp_ge icmp_l icmp_le icmp_g icmp_ge")
	edgeNumbers = []int64{0, 1, 2, 7, 8, 31, 126, 127, 128, 255, 256, 65535, 1<<31 - 1, 1 << 31, 1<<32 - 1, -1, -2, -127, -128}
)

// number spells one of the edgeNumbers, cut to so many bits.
func (w *caseWriter) number(bits int) string {
	return fmt.Sprintf("%di%d", oneOf(w, edgeNumbers...)<<(64-bits)>>(64-bits), bits)
}

func (w *caseWriter) edgePairs(n int) (pairs [][2]int64) {
	for range n {
		pairs = append(pairs, [2]int64{oneOf(w, edgeNumbers...), oneOf(w, edgeNumbers...)})
	}
	return pairs
}

// An expression writes statements for a random tree of operations.
type expression struct {
	*caseWriter
	lines []string
}

func (e *expression) assign(format string, args ...any) string {
	name := fmt.Sprint("v", len(e.lines))
	e.lines = append(e.lines, name+" = "+fmt.Sprintf(format, args...))
	return name
}

func (e *expression) resized(v string, from, to int) string {
	if to <= from {
		return e.assign("trim i%d %s", to, v)
	}
	return e.assign("%s i%d %s", oneOf(e.caseWriter, "zext", "sext"), to, v)
}

func (e *expression) value(bits, depth int) string {
	w := e.caseWriter
	if depth == 0 {
		return e.resized(oneOf(w, "a", "b"), 64, bits)
	}
	operand := func(bits int) string {
		if w.IntN(3) > 0 {
			return w.number(bits)
		}
		return e.value(bits, depth-1)
	}
	other := oneOf(w, 8, 8, 16, 32, 64)
	switch w.IntN(8) {
	case 0, 1:
		return e.resized(e.value(other, depth-1), other, bits)
	case 2:
		return e.resized(e.assign("%s %s %s", oneOf(w, comparisons...), e.value(other, depth-1), operand(other)), 8, bits)
	case 3:
		x := e.value(other, depth-1)
		first := e.resized(e.assign("%s %s %s", oneOf(w, comparisons...), x, w.number(other)), 8, bits)
		second := e.resized(e.assign("%s %s %s", oneOf(w, comparisons...), x, w.number(other)), 8, bits)
		return e.assign("%s %s %s", oneOf(w, "and", "or", "xor"), first, second)
	case 4:
		return e.assign("ternary %s %s %s", e.value(other, depth-1), operand(bits), operand(bits))
	case 5:
		shifted := e.assign("%s %s %di8", oneOf(w, "shl", "shr", "sar"), e.value(bits, depth-1), oneOf(w, 1, 7))
		return e.assign("%s %s %s", oneOf(w, "shl", "shr", "sar"), shifted, operand(other))
	default:
		operation := oneOf(w, "add", "sub", "mul", "and", "and", "or", "xor", "div", "idiv", "rem", "irem")
		return e.assign("%s %s %s", operation, e.value(bits, depth-1), operand(bits))
	}
}

func TestIdentities(t *testing.T) {
	w := newCaseWriter()
	for range 1500 {
		e := &expression{caseWriter: w}
		result := e.value(64, 2+w.IntN(3))
		w.add(strings.Join(e.lines, "\n")+"\nreturn "+result, w.edgePairs(5)...)
	}
	w.check(t, "", `add [^\n]*\n[^\n]* = cmp_le`) // a check of a range
}

// A counter of 8 bits wraps round soon, and must then not have been widened. The loop also ends after 40 rounds.
func TestCounters(t *testing.T) {
	const loop = `start = trim i8 a
limit = trim i8 b
goto head FIRST limit 0i64 40i64
block head
arg i i8
arg limit i8
arg sum i64
arg fuel i64
TOP
near = add i OFFSET
wide = EXTEND i64 near
scaled = mul wide 24i64
mixed = mul sum 31i64
more = add mixed scaled
next = add i STEP
left = sub fuel 1i64
empty = not left
if empty goto done more
BOTTOM
goto head next limit more left
block done
arg sum i64
return sum`
	w := newCaseWriter()
	for range 800 {
		comparison := oneOf(w, comparisons...)
		limit := oneOf(w, "limit", w.number(8), w.number(8))
		top := fmt.Sprintf("stop = %s i %s\nif stop goto done sum", comparison, limit)
		bottom := fmt.Sprintf("stop = %s next %s\nif stop goto done more", comparison, limit)
		if w.IntN(2) == 0 {
			top = ""
		} else {
			bottom = ""
		}
		body := strings.NewReplacer(
			"TOP", top, "BOTTOM", bottom, "FIRST", oneOf(w, "start", w.number(8), "120i8", "250i8"), "EXTEND", oneOf(w, "sext", "zext"),
			"STEP", oneOf(w, "1i8", "1i8", "-1i8", "-1i8", "3i8", "-2i8"), "OFFSET", oneOf(w, "0i8", "0i8", "1i8", "-1i8", "2i8"),
		).Replace(loop)
		w.add(body, w.edgePairs(4)...)
	}
	w.check(t, "", `arg i\S* i64`)
}

// The pointers p and q lead into the global g, at offsets that may overlap each other and the loop's other accesses.
func TestLoopsThatUseMemory(t *testing.T) {
	const arguments = "arg p iptr\narg q iptr\narg i i64\narg sum i64\n"
	w := newCaseWriter()
	for range 400 {
		e := &expression{caseWriter: w}
		sum := "sum"
		accesses := func(most int) {
			for range w.IntN(most + 1) {
				base := oneOf(w, "p", "p", "q", "s", e.assign("symbol_lookup_unsized %s", oneOf(w, "g", "h")))
				address := e.assign("add %s %s", base, oneOf(w, "0i64", "0i64", "4i64", "8i64", e.assign("shl i 3i64")))
				loaded := e.assign("zext i64 %s", e.assign("load %s %s", oneOf(w, "i64", "i64", "i64", "i32"), address))
				sum = e.assign("add %s %s", e.assign("mul %s 31i64", sum), loaded)
				if w.IntN(2) == 0 {
					e.lines = append(e.lines, "store "+address+" "+sum)
				}
			}
		}
		add := func(format string, args ...any) { e.lines = append(e.lines, fmt.Sprintf(format, args...)) }
		block := func(label string) {
			add("block %s\n%s", label, arguments)
			sum = "sum"
		}
		add("stack_slot s 32\ng = symbol_lookup_unsized g\nmemcpy s g 32i64\np = add g a\nq = add g b\ngoto head p q 0i64 1i64")
		block("head")
		add("stop = cmp_ge i 3i64\n%s", oneOf(w, "", "if stop goto done p q i sum"))
		accesses(3)
		add("odd = and %s 4i64\nif odd goto %s p q i %[1]s", sum, oneOf(w, "latch", "latch", "done"))
		accesses(2)
		add("goto latch p q i %s", sum)
		block("latch")
		accesses(1)
		add("next = add i 1i64\nmore = cmp_l i %di64\nif more goto head p q next %s\ngoto done p q i %[2]s", w.IntN(4), sum)
		block("done")
		accesses(4)
		add("return %s", sum)
		w.add(strings.Join(e.lines, "\n"), [2]int64{0, 0}, [2]int64{0, 4}, [2]int64{8, 0}, [2]int64{16, 32})
	}
	w.check(t, "global { align.8 i.64 } g\nglobal { align.8 i.64 } h !private", `load[^\n]*\n +goto`)
}
