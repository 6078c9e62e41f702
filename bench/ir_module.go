package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// An irWriter writes what a simple front end would: variables in slots, with loops, branches, memory and calls.
type irWriter struct {
	strings.Builder
	*rand.Rand
	lines, names, functions int
}

const irVariables = 6

// irModule returns about so many lines, in functions of about 100.
func irModule(lines int) string {
	w := &irWriter{Rand: rand.New(rand.NewPCG(1, 1))}
	for w.lines < lines {
		w.helper()
		for range 4 {
			w.function(40 + w.IntN(120))
		}
	}
	return w.String()
}

// irFunction returns one function of about so many lines, and a small one that it calls.
func irFunction(lines int) string {
	w := &irWriter{Rand: rand.New(rand.NewPCG(1, 1))}
	w.helper()
	w.function(lines)
	return w.String()
}

func (w *irWriter) line(format string, args ...any) {
	w.lines += 1 + strings.Count(format, "\n")
	fmt.Fprintf(w, format+"\n", args...)
}

func (w *irWriter) name(prefix string) string {
	w.names++
	return fmt.Sprint(prefix, w.names)
}

func (w *irWriter) value(format string, args ...any) string {
	name := w.name("t")
	w.line("    "+name+" = "+format, args...)
	return name
}

func (w *irWriter) variable() string { return fmt.Sprint("var", w.IntN(irVariables)) }

func (w *irWriter) helper() {
	w.functions++
	w.line("func f%d returns i64 !private\n    arg p iptr\n    arg x i64", w.functions)
	w.line("    return %s\nendfunc", w.value("xor %s %s", w.value("load i64 p"), w.value("mul x %di64", 3+w.IntN(1000))))
}

func (w *irWriter) function(lines int) {
	end := w.lines + lines
	w.functions, w.names = w.functions+1, 0
	w.line("func f%d returns i64\n    arg p iptr\n    arg x i64\n    stack_slot array iptr", w.functions)
	for i := range irVariables {
		w.line("    stack_slot var%d i64", i)
	}
	w.line("    store array p")
	for i := range irVariables {
		w.line("    store var%d %s", i, w.value("add x %di64", i))
	}
	for w.lines < end {
		w.statement(2)
	}
	result := w.value("load i64 var0")
	for i := 1; i < irVariables; i++ {
		result = w.value("add %s %s", result, w.value("load i64 var%d", i))
	}
	w.line("    return %s\nendfunc", result)
}

func (w *irWriter) expression(depth int) string {
	if depth == 0 {
		return w.value("load i64 %s", w.variable())
	}
	switch w.IntN(8) {
	case 0:
		return w.value("load i64 %s", w.element())
	case 1:
		return w.value("%s %s %di64", []string{"shl", "shr", "sar", "div", "irem"}[w.IntN(5)], w.expression(depth-1), 1+w.IntN(30))
	case 2:
		scaled := w.value("fmul %s %d.5f64", w.value("sint_to_float f64 %s", w.expression(depth-1)), w.IntN(100))
		return w.value("float_to_sint_unsafe i64 %s", scaled)
	default:
		return w.value("%s %s %s", []string{"add", "sub", "mul", "xor", "and", "or"}[w.IntN(6)], w.expression(depth-1), w.expression(w.IntN(depth)))
	}
}

func (w *irWriter) element() string {
	return w.value("add %s %s", w.value("load iptr array"), w.value("mul %s 8i64", w.value("and %s 255i64", w.expression(0))))
}

func (w *irWriter) statement(depth int) {
	switch kind := w.IntN(10); {
	case kind == 0 && depth > 0:
		head, after := w.name("loop"), w.name("after")
		counter := w.variable()
		w.line("    goto %s\nblock %[1]s", head)
		w.line("    if %s goto %s", w.value("icmp_ge %s %di64", w.value("load i64 %s", counter), w.IntN(100)), after)
		w.statement(depth - 1)
		w.statement(depth - 1)
		w.line("    store %s %s\n    goto %s\nblock %s", counter, w.value("add %s 1i64", w.value("load i64 %s", counter)), head, after)
	case kind <= 2 && depth > 0:
		otherwise, after := w.name("else"), w.name("after")
		w.line("    if %s goto %s", w.value("cmp_l %s %s", w.expression(1), w.expression(0)), otherwise)
		w.statement(depth - 1)
		w.line("    goto %s\nblock %s", after, otherwise)
		w.statement(depth - 1)
		w.line("    goto %s\nblock %[1]s", after)
	case kind == 3:
		callee := w.value("symbol_lookup_unsized f%d", 1+w.IntN(w.functions-1))
		w.line("    store %s %s", w.variable(), w.value("call_eval i64 %s %s %s", callee, w.value("load iptr array"), w.expression(1)))
	case kind <= 5:
		w.line("    store %s %s", w.element(), w.expression(1))
	default:
		target := w.variable()
		w.line("    store %s %s", target, w.value("add %s %s", w.value("load i64 %s", target), w.expression(2)))
	}
}
