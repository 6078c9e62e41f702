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

// check also makes sure that one kind of output matches a pattern, which shows that the pass has had work to do.
func (w *caseWriter) check(t *testing.T, data, kind, pattern string) {
	text := data + "\n" + w.functions.String() + "func run\nemit = symbol_lookup_unsized emit\n" + w.calls.String() + "return\nendfunc\n"
	checkPasses(t, text)
	if !regexp.MustCompile(pattern).MatchString(emit(t, text, 1, kind)) {
		t.Errorf("no function has %s", pattern)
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
	w.check(t, "", expanded, `add [^\n]*\n[^\n]* = cmp_le`) // a check of a range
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
	w.check(t, "", expanded, `arg i\S* i64`)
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
	w.check(t, "global { align.8 i.64 } g\nglobal { align.8 i.64 } h !private", expanded, `load[^\n]*\n +goto`)
}

// writeSearch writes the branches that find x among some constants: in a row, or by halving them in a signed or an unsigned order.
func (e *expression) writeSearch(constants []int64, bits int, isSigned bool) {
	if len(constants) > 2 && e.IntN(3) > 0 {
		half := len(constants) / 2
		comparison := "cmp_ge"
		if isSigned {
			comparison = "icmp_ge"
		}
		upper := e.assign("%s x %di%d", comparison, constants[half], bits)
		e.lines = append(e.lines, fmt.Sprintf("if %s goto above_%[1]s x", upper))
		e.writeSearch(constants[:half], bits, isSigned)
		e.lines = append(e.lines, fmt.Sprintf("block above_%s\narg x i%d", upper, bits))
		e.writeSearch(constants[half:], bits, isSigned)
		return
	}
	for _, c := range constants {
		equal := e.assign("cmp_eq x %di%d", c, bits)
		e.lines = append(e.lines, fmt.Sprintf("if %s goto %s", equal, oneOf(e.caseWriter, "first", "second", fmt.Sprintf("done %di64", c))))
	}
	e.lines = append(e.lines, "goto "+oneOf(e.caseWriter, "other", "other", "other", "other", "first"))
}

func TestSwitches(t *testing.T) {
	w := newCaseWriter()
	for range 150 {
		bits := oneOf(w, 8, 16, 32, 64)
		next := oneOf[int64](w, 0, 1, -9, 100, 1<<(bits-1)-8, 1<<40, 5000)
		var constants []int64
		arguments := w.edgePairs(3)
		for range 4 + w.IntN(12) {
			constants = append(constants, next<<(64-bits)>>(64-bits))
			arguments = append(arguments, [2]int64{next}, [2]int64{next + oneOf[int64](w, -1, 1, 1<<32)})
			next += oneOf[int64](w, 1, 1, 1, 1, 1, 1, 2, 2, 3, 40)
		}
		e := &expression{caseWriter: w}
		e.writeSearch(constants, bits, w.IntN(2) == 0)
		const ends = "block first\nreturn 1i64\nblock second\nreturn 2i64\nblock other\nreturn 3i64\nblock done\narg n i64\nreturn n"
		w.add(fmt.Sprintf("x = trim i%d a\n%s\n%s", bits, strings.Join(e.lines, "\n"), ends), arguments...)
	}
	w.check(t, "", "asm", `jmp \*`)
}

// More values live through these loops than there are registers, and each loop is busy with some of them.
func TestLoopsShortOfRegisters(t *testing.T) {
	const variables = 30
	w := newCaseWriter()
	for range 40 {
		e := &expression{caseWriter: w}
		add := func(format string, args ...any) { e.lines = append(e.lines, fmt.Sprintf(format, args...)) }
		add("%s", numbered(variables, "stack_slot s%d 8 # %d\n")+numbered(variables, "first%d = mul a %di64\nstore s%[1]d first%[1]d\n"))
		for loop := range 4 {
			add("goto loop%d 3i64\nblock loop%[1]d\narg left i64", loop)
			for range 8 {
				to := oneOf(w, 0, 1, 2, 3, w.IntN(variables-6*loop)) + 6*loop
				operand := e.assign("load i64 s%d", w.IntN(6)+6*loop)
				switch w.IntN(12) {
				case 0:
					operand = e.assign("call_eval i64 %s %s", e.assign("symbol_lookup_unsized half"), operand)
				case 1:
					operand = e.assign("load i64 %s", e.assign("symbol_lookup_unsized table"))
				case 2:
					operand = e.assign("xor %s 0x123456789i64", operand)
				case 3:
					add("if %s goto after%d", e.assign("cmp_eq %s 0i64", e.assign("and %s 12i64", operand)), loop)
				}
				add("store s%d %s", to, e.assign("%s %s %s", oneOf(w, "add", "sub", "xor", "div"), e.assign("load i64 s%d", to), operand))
			}
			add("next = sub left 1i64\nif next goto loop%d next\ngoto after%[1]d\nblock after%[1]d", loop)
		}
		sum := "0i64"
		for i := range variables {
			sum = e.assign("add %s %s", e.assign("mul %s 31i64", sum), e.assign("load i64 s%d", i))
		}
		w.add(strings.Join(e.lines, "\n")+"\nreturn "+sum, [2]int64{1}, [2]int64{12345}, [2]int64{-77})
	}
	const others = "global i64 table\nfunc half returns i64 !noinline\narg n i64\nless = shr n 1i8\nreturn less\nendfunc"
	w.check(t, others, "asm", `movq %r\w+, \d+\(%rsp\)`)
}

// The loop's variables change places in each round.
func TestUnrolledLoops(t *testing.T) {
	const loop = `stack_slot array 32
goto head FIRST a b
block head
arg i i16
arg x i64
arg y i64
TOP
low = and i 3i16
wide = zext i64 low
offset = mul wide 8i64
element = add array offset
store element x
mixed = mul x 31i64
sum = add mixed y
next = add i STEP
BOTTOM
goto head next y sum
block done
arg x i64
arg y i64
difference = sub x y
return difference`
	w := newCaseWriter()
	for _, step := range []int{1, 3, -1} {
		for rounds := range 20 {
			first := oneOf(w, 0, 5, -2, 32760)
			last := int16(first + rounds*step)
			for _, test := range [][2]string{
				{fmt.Sprintf("stop = cmp_eq i %di16\nif stop goto done x y", last), ""},
				{"", fmt.Sprintf("stop = cmp_eq i %di16\nif stop goto done sum x", last)},
			} {
				replacer := strings.NewReplacer("FIRST", fmt.Sprint(first, "i16"), "STEP", fmt.Sprint(step, "i16"), "TOP", test[0], "BOTTOM", test[1])
				w.add(replacer.Replace(loop), [2]int64{3, 1000})
			}
		}
	}
	w.check(t, "", expanded, `(mul [^\n]*\n[^\n]* = add [^\n]*\n[^\n]*){3}`)
}

// Any block may jump to any other, so loops have several entries and share blocks. Each jump back takes some of the fuel.
func TestRandomJumps(t *testing.T) {
	w := newCaseWriter()
	for range 600 {
		e := &expression{caseWriter: w}
		add := func(format string, args ...any) { e.lines = append(e.lines, fmt.Sprintf(format, args...)) }
		blocks := 3 + w.IntN(8)
		add("goto b0 a b 0i8 1i64 20i8")
		for b := range blocks {
			add("block b%d\narg a i64\narg b i64\narg flag i8\narg sum i64\narg fuel i8", b)
			sum := "sum"
			switch w.IntN(4) {
			case 0:
				sum = e.assign("add %s %s", e.assign("mul sum 31i64"), e.assign("mul a %s", oneOf(w, "b", "a")))
			case 1:
				global := e.assign("symbol_lookup_unsized g")
				sum = e.assign("add sum %s", e.assign("load i64 %s", global))
				add("store %s %s", global, e.assign("mul %s 3i64", sum))
			}
			jump := func(instruction string) {
				to := w.IntN(blocks + 1)
				fuel := "fuel"
				if to <= b {
					add("if %s goto b%d a b flag %s fuel", e.assign("not fuel"), blocks, sum)
					fuel = e.assign("sub fuel 1i8")
				}
				add("%s b%d a b %s %s %s", instruction, to, oneOf(w, "0i8", "1i8", "flag", e.assign("trim i8 %s", sum)), sum, fuel)
			}
			if w.IntN(4) > 0 {
				jump("if " + oneOf(w, "flag", "flag", "a", e.assign("and %s 2i64", sum)) + " goto")
			}
			jump("goto")
		}
		add("block b%d\narg a i64\narg b i64\narg flag i8\narg sum i64\narg fuel i8\nreturn sum", blocks)
		w.add(strings.Join(e.lines, "\n"), w.edgePairs(3)...)
	}
	w.check(t, "global i64 g", expanded, `block b\d+\.\d`) // a copy of a block
}
