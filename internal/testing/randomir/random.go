// Package randomir writes valid random programs for tests. A program's results depend on nothing that the
// language leaves open, so every correct compiler and interpreter must give the same ones.
//
// A program is a few functions, each of which calls only earlier ones, and whose loops run a few rounds at most.
// They mix the values that they compute into a checksum. After calling each, the program passes the checksum to the
// external function "emit". A seed always gives the same text, and benchmarks count on that.
package randomir

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

type typ struct {
	name string
	size int
}

var (
	i8, i32, i64 = typ{"i8", 1}, typ{"i32", 4}, typ{"i64", 8}
	integers     = []typ{i8, {"i16", 2}, i32, i64}
	floats       = []typ{{"f32", 4}, {"f64", 8}}
	aggregates   = []typ{
		{"{ align.1 i.3 }", 3}, {"{ align.4 f.8 }", 8}, {"{ align.8 f.8 i.8 }", 16}, {"{ align.4 i.4 f.8 }", 12}, {"{ align.8 i.16 }", 16},
		{"{ packed align.1 i.1 f.8 }", 9}, {"{ align.8 i.8 f.16 }", 24}, {"{ align.32 i.160 }", 160},
	}
)

func (t typ) isFloat() bool     { return t.name[0] == 'f' }
func (t typ) isAggregate() bool { return t.name[0] == '{' }

type variable struct {
	name string
	typ
	isCounter bool // a loop's counter, which no edge replaces
}

type function struct {
	name   string
	params []typ
	result typ
	cost   int // about how many statements a call runs
}

type writer struct {
	strings.Builder
	*rand.Rand
	prefix    string
	names     int
	functions []function
	current   function
	repeats   int        // how often the loops around may run this statement
	scope     []variable // what the block can see
	kept      []variable // what the constructs around it still need
	slots     []variable
}

// Program returns a module whose function "run" runs the programs of some seeds.
func Program(firstSeed, count uint64) string {
	var text, run strings.Builder
	for seed := firstSeed; seed < firstSeed+count; seed++ {
		w := &writer{Rand: rand.New(rand.NewPCG(seed, 0)), prefix: fmt.Sprintf("p%d_", seed)}
		w.line("global { align.8 i.256 } %smemory %s", w.prefix, pick(w, "", "!private"))
		w.line("global i64 %ssum !private", w.prefix)
		w.line("static { align.8 i.256 } %stable =%s %s", w.prefix, w.bytes(256), pick(w, "", "!private"))
		for range 2 + w.IntN(4) {
			w.function()
		}
		w.line("func %smain", w.prefix)
		w.scope = nil
		w.slots = nil
		w.repeats = 1
		for _, f := range w.functions {
			w.addToChecksum(w.call(f))
			emit := w.lookup("emit")
			sum := w.assign(i64, "load i64 %s", w.lookup(w.prefix+"sum"))
			w.line("call %s %s", emit, sum)
		}
		w.line("return\nendfunc")
		text.WriteString(w.String())
		fmt.Fprintf(&run, "g%d = symbol_lookup_unsized %smain\ncall g%[1]d !noinline\n", seed, w.prefix)
	}
	return text.String() + "func run\n" + run.String() + "return\nendfunc\n"
}

func pick[T any](w *writer, choices ...T) T { return choices[w.IntN(len(choices))] }

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *writer) name(prefix string) string {
	w.names++
	return fmt.Sprint(prefix, w.names)
}

func (w *writer) bytes(n int) (text string) {
	for range n {
		text += fmt.Sprint(" ", w.IntN(256))
	}
	return text
}

func (w *writer) anyType() typ {
	return pick(w, pick(w, integers...), pick(w, integers...), i64, pick(w, floats...), pick(w, floats...), pick(w, aggregates...))
}

// temporary defines a name that is not put in scope, so no later statement picks it as an operand.
// Addresses are defined so, since their values differ from run to run.
func (w *writer) temporary(format string, args ...any) string {
	name := w.name("h")
	w.line(name+" = "+format, args...)
	return name
}

func (w *writer) lookup(symbol string) string { return w.temporary("symbol_lookup_unsized %s", symbol) }

func (v variable) String() string { return v.name }

// assign defines a variable that later statements may use.
func (w *writer) assign(t typ, format string, args ...any) variable {
	v := variable{name: w.temporary(format, args...), typ: t}
	w.scope = append(w.scope, v)
	return v
}

func (w *writer) function() {
	w.current = function{name: w.name(w.prefix + "f"), result: w.anyType()}
	w.scope = nil
	w.kept = nil
	w.slots = nil
	w.repeats = 1
	w.line("func %s returns %s %s", w.current.name, w.current.result.name, pick(w, "", "!private"))
	for range pick(w, 1, 2, 4, 20) {
		v := variable{name: w.name("a"), typ: w.anyType()}
		w.line("arg %s %s", v.name, v.typ.name)
		w.scope = append(w.scope, v)
		w.current.params = append(w.current.params, v.typ)
	}
	statements := pick(w, 1, 3, 20, 50)
	var slots []variable // nothing may read one until all are filled
	for range w.IntN(min(statements, 6)) {
		slot := variable{name: w.name("s"), typ: typ{size: pick(w, 8, 8, 8, 16, 40)}}
		w.line("stack_slot %s %d", slot.name, slot.size)
		slots = append(slots, slot)
	}
	for _, slot := range slots {
		for offset := 0; offset < slot.size; offset += 8 {
			address := w.temporary("add %s %di64", slot, offset)
			value := w.operand(pick(w, i64, floats[1]))
			w.line("store %s %s", address, w.withoutNaN(value))
		}
	}
	w.slots = slots
	w.statements(statements, 3)
	for _, v := range w.scope[:min(len(w.scope), statements)] {
		w.addToChecksum(v)
	}
	w.line("return %s\nendfunc", w.operand(w.current.result))
	w.functions = append(w.functions, w.current)
}

// statements writes n statements, in which branches and loops nest up to some depth.
func (w *writer) statements(n, depth int) {
	for range n {
		w.current.cost += w.repeats
		kind := w.IntN(30)
		switch {
		case kind < 2 && depth > 0:
			w.branch(depth - 1)
		case kind == 2 && depth > 0:
			w.loop(depth - 1)
		case kind < 6:
			t := w.anyType()
			w.line("store %s %s %s", w.address(t.size, true), w.withoutNaN(w.operand(t)), w.volatile())
		case kind < 8:
			w.addToChecksum(w.operand(w.anyType()))
		case kind == 8:
			size := pick(w, 0, 3, 8, 16, 100)
			w.line("memmove %s %s %s %s", w.address(size, true), w.address(size, false), w.bounded(size), w.volatile())
		case kind < 11 && len(w.functions) > 0:
			if f := pick(w, w.functions...); f.cost*w.repeats < 2000 {
				w.current.cost += f.cost * w.repeats
				w.call(f)
			}
		default:
			w.compute(w.anyType())
		}
	}
}

func (w *writer) volatile() string { return pick(w, "", "", "", "", "", "", "", "!volatile") }

func (w *writer) call(f function) variable {
	callee := w.lookup(f.name)
	if w.IntN(5) == 0 { // an indirect call
		condition := w.operand(i8)
		same := w.temporary("add %s 0i64", callee)
		callee = w.temporary("ternary %s %s %s", condition, callee, same)
	}
	for _, t := range f.params {
		callee += " " + w.operand(t).name
	}
	return w.assign(f.result, "call_eval %s %s %s", f.result.name, callee, pick(w, "", "", "!noinline"))
}

// carry chooses the variables that a construct's blocks take, and keeps them until done is called.
func (w *writer) carry() (carried []variable, done func()) {
	outer := w.kept
	known := map[string]bool{}
	for _, v := range outer {
		carried = append(carried, v)
		known[v.name] = true
	}
	for range min(pick(w, 2, 6, 40), 45-len(outer), len(w.scope)) {
		if v := pick(w, w.scope...); !known[v.name] {
			carried = append(carried, v)
			known[v.name] = true
		}
	}
	w.kept = carried
	return carried, func() { w.kept = outer }
}

// jump returns a label with arguments, of which a few are not the variables that they stand for.
func (w *writer) jump(label string, carried []variable) string {
	odds := pick(w, 2, 8, 100)
	for _, v := range carried {
		if !v.isCounter && w.IntN(odds) == 0 {
			v = w.operand(v.typ)
		}
		label += " " + v.name
	}
	return label
}

func (w *writer) block(label string, carried []variable) {
	w.line("block %s", label)
	for _, v := range carried {
		w.line("arg %s %s", v.name, v.typ.name)
	}
	w.scope = slices.Clone(carried)
}

func (w *writer) condition() variable {
	if w.IntN(4) == 0 {
		return w.operand(pick(w, integers...))
	}
	return w.comparison()
}

func (w *writer) branch(depth int) {
	carried, done := w.carry()
	defer done()
	taken := w.name("then")
	after := w.name("after")
	w.line("if %s goto %s", w.condition(), w.jump(pick(w, taken, taken, after), carried))
	w.statements(pick(w, 0, 1, 4), depth)
	w.line("goto %s", w.jump(after, carried))
	w.block(taken, carried)
	w.statements(pick(w, 0, 1, 4), depth)
	if w.IntN(12) == 0 {
		w.line("return %s", w.operand(w.current.result))
	} else {
		w.line("goto %s", w.jump(after, carried))
	}
	w.block(after, carried)
}

// loop writes a loop that counts down. It may test at the top or at the bottom, have a second exit, and have a second entry.
func (w *writer) loop(depth int) {
	const rounds = 4
	outer := w.kept
	start := w.temporary("and %s %di32", w.operand(i32), rounds-1)
	counter := variable{name: start, typ: i32, isCounter: true}
	w.kept = append(slices.Clip(outer), counter)
	carried, _ := w.carry()
	head := w.name("head")
	middle := w.name("middle")
	after := w.name("after")
	if w.IntN(6) == 0 {
		w.line("if %s goto %s", w.condition(), w.jump(middle, carried))
	}
	w.line("goto %s", w.jump(head, carried))
	w.block(head, carried)
	w.repeats *= rounds
	testsFirst := w.IntN(2) == 0
	if testsFirst {
		w.line("if %s goto %s", w.temporary("icmp_l %s 0i32", counter), w.jump(after, carried))
	}
	w.statements(pick(w, 0, 3, 8), depth)
	if w.IntN(4) == 0 {
		w.line("if %s goto %s", w.condition(), w.jump(after, carried))
	}
	w.line("goto %s", w.jump(middle, carried))
	w.block(middle, carried)
	w.statements(pick(w, 0, 3), depth)
	next := slices.Clone(carried)
	next[len(outer)].name = w.temporary("sub %s 1i32", counter)
	if testsFirst {
		w.line("goto %s", w.jump(head, next))
	} else {
		w.line("if %s goto %s", w.temporary("icmp_g %s 0i32", counter), w.jump(head, next))
		w.line("goto %s", w.jump(after, carried))
	}
	w.block(after, carried)
	w.repeats /= rounds
	w.kept = outer
}
