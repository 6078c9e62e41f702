package main

// This file writes large programs in the IR, as a simple front end would: variables in stack slots, with loops,
// branches, memory and calls. The choices are random, from a fixed seed.
//
// A program can be run, so that the objects of two compilers can be compared: `kernel` calls every function and mixes
// their results. It ends soon, because each loop has a counter that nothing else assigns and calls go only a few deep,
// and no operation gets an operand for which its result is undefined.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	irVariables = 6
	// irNesting is how deep loops and branches lie in each other.
	irNesting = 2
)

type irWriter struct {
	text   strings.Builder
	random *rand.Rand
	lines  int
	names  int // how many the current function has made

	functions int
	callees   []string // the functions that later ones may call
	public    []string
}

func newIRWriter() *irWriter {
	return &irWriter{random: rand.New(rand.NewPCG(1, 1))}
}

// irModule returns about so many lines, in functions of about 100.
func irModule(lines int) string {
	w := newIRWriter()
	var helpers, callers []string
	for w.lines < lines {
		// Of each four functions, one calls only helpers, and the others may call that kind too.
		helpers = append(helpers, w.helper())
		w.callees = helpers
		callers = append(callers, w.function(40+w.random.IntN(120)))
		w.callees = slices.Concat(helpers, callers)
		for range 3 {
			w.function(40 + w.random.IntN(120))
		}
	}
	w.kernel()
	return w.text.String()
}

// irFunction returns one function of about so many lines, and a small one that it calls.
func irFunction(lines int) string {
	w := newIRWriter()
	w.callees = []string{w.helper()}
	w.function(lines)
	w.kernel()
	return w.text.String()
}

func (w *irWriter) line(format string, args ...any) {
	w.lines++
	fmt.Fprintf(&w.text, format+"\n", args...)
}

func (w *irWriter) name(prefix string) string {
	w.names++
	return fmt.Sprint(prefix, w.names)
}

// value writes an operation, and returns the name of its result.
func (w *irWriter) value(format string, args ...any) string {
	name := w.name("t")
	w.line("    "+name+" = "+format, args...)
	return name
}

func (w *irWriter) choose(choices ...string) string {
	return choices[w.random.IntN(len(choices))]
}

func (w *irWriter) variable() string {
	return fmt.Sprint("var", w.random.IntN(irVariables))
}

func (w *irWriter) load(address string) string {
	return w.value("load i64 %s", address)
}

// begin starts a function. Each takes an array p of 256 words and a number x.
func (w *irWriter) begin(name, attributes string) {
	w.names = 0
	w.line("func %s returns i64%s", name, attributes)
	w.line("    arg p iptr")
	w.line("    arg x i64")
}

func (w *irWriter) end(result string) {
	w.line("    return %s", result)
	w.line("endfunc")
}

func (w *irWriter) functionName() string {
	w.functions++
	return fmt.Sprint("f", w.functions)
}

// helper writes a function that is small enough to inline, and returns its name.
func (w *irWriter) helper() string {
	name := w.functionName()
	w.begin(name, " !private")
	first := w.load("p")
	scaled := w.value("mul x %di64", 3+w.random.IntN(1000))
	w.end(w.value("xor %s %s", first, scaled))
	return name
}

// function writes a function of about so many lines, and returns its name.
func (w *irWriter) function(lines int) string {
	last := w.lines + lines
	name := w.functionName()
	w.public = append(w.public, name)
	w.begin(name, "")
	w.line("    stack_slot array iptr")
	for depth := 1; depth <= irNesting; depth++ {
		w.line("    stack_slot counter%d i64", depth)
	}
	for i := range irVariables {
		w.line("    stack_slot var%d i64", i)
	}
	w.line("    store array p")
	for i := range irVariables {
		w.line("    store var%d %s", i, w.value("add x %di64", i))
	}
	for w.lines < last {
		w.statement(irNesting)
	}
	sum := w.load("var0")
	for i := 1; i < irVariables; i++ {
		sum = w.value("add %s %s", sum, w.load(fmt.Sprint("var", i)))
	}
	w.end(sum)
	return name
}

// kernel writes the function that kernels/main.c calls.
func (w *irWriter) kernel() {
	w.begin("kernel", "")
	checksum := "x"
	for _, name := range w.public {
		callee := w.value("symbol_lookup_unsized %s", name)
		result := w.value("call_eval i64 %s p %s", callee, checksum)
		scaled := w.value("mul %s 31i64", checksum)
		checksum = w.value("add %s %s", scaled, result)
	}
	w.end(checksum)
}

func (w *irWriter) expression(depth int) string {
	if depth == 0 {
		return w.load(w.variable())
	}
	switch w.random.IntN(8) {
	case 0:
		return w.load(w.element())
	case 1:
		operation := w.choose("shl", "shr", "sar", "div", "irem")
		return w.value("%s %s %di64", operation, w.expression(depth-1), 1+w.random.IntN(30))
	case 2:
		// The operand is made small, so that the product fits in an integer.
		small := w.value("sar %s 16i64", w.expression(depth-1))
		converted := w.value("sint_to_float f64 %s", small)
		scaled := w.value("fmul %s %d.5f64", converted, w.random.IntN(100))
		return w.value("float_to_sint_unsafe i64 %s", scaled)
	default:
		operation := w.choose("add", "sub", "mul", "xor", "and", "or")
		left := w.expression(depth - 1)
		right := w.expression(w.random.IntN(depth))
		return w.value("%s %s %s", operation, left, right)
	}
}

// element returns the address of a word of the array.
func (w *irWriter) element() string {
	array := w.value("load iptr array")
	index := w.value("and %s 255i64", w.expression(0))
	offset := w.value("mul %s 8i64", index)
	return w.value("add %s %s", array, offset)
}

// statement writes one statement, in which loops and branches may lie so deep.
func (w *irWriter) statement(depth int) {
	kind := w.random.IntN(10)
	switch {
	case kind == 0 && depth > 0:
		w.loop(depth)
	case kind <= 2 && depth > 0:
		w.branch(depth)
	case kind == 3:
		callee := w.value("symbol_lookup_unsized %s", w.choose(w.callees...))
		array := w.value("load iptr array")
		result := w.value("call_eval i64 %s %s %s", callee, array, w.expression(1))
		w.line("    store %s %s", w.variable(), result)
	case kind <= 5:
		w.line("    store %s %s", w.element(), w.expression(1))
	default:
		variable := w.variable()
		sum := w.value("add %s %s", w.load(variable), w.expression(2))
		w.line("    store %s %s", variable, sum)
	}
}

func (w *irWriter) loop(depth int) {
	head := w.name("loop")
	after := w.name("after")
	counter := fmt.Sprint("counter", depth)
	w.line("    store %s 0i64", counter)
	w.line("    goto %s", head)
	w.line("block %s", head)
	done := w.value("icmp_ge %s %di64", w.load(counter), 2+w.random.IntN(10))
	w.line("    if %s goto %s", done, after)
	w.statement(depth - 1)
	w.statement(depth - 1)
	next := w.value("add %s 1i64", w.load(counter))
	w.line("    store %s %s", counter, next)
	w.line("    goto %s", head)
	w.line("block %s", after)
}

func (w *irWriter) branch(depth int) {
	otherwise := w.name("else")
	after := w.name("after")
	less := w.value("cmp_l %s %s", w.expression(1), w.expression(0))
	w.line("    if %s goto %s", less, otherwise)
	w.statement(depth - 1)
	w.line("    goto %s", after)
	w.line("block %s", otherwise)
	w.statement(depth - 1)
	w.line("    goto %s", after)
	w.line("block %s", after)
}
