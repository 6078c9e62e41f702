package ir_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/target"
)

// A cType is a type as both languages write it, with C expressions for its fields after a variable's name.
type cType struct {
	c, ir  string
	fields []string
}

type scalar struct {
	c, ir string
	size  int
}

var scalars = []scalar{
	{"char", "i8", 1},
	{"short", "i16", 2},
	{"int", "i32", 4},
	{"long", "i64", 8},
	{"float", "f32", 4},
	{"double", "f64", 8},
}

// An interop is a C file and a module that call each other.
type interop struct {
	*rand.Rand
	target      target.Target
	c, ir, main strings.Builder
	structs     int
}

func (k *interop) pick(choices ...int) int { return choices[k.IntN(len(choices))] }

func (k *interop) randomType() cType {
	if k.IntN(2) == 0 {
		s := scalars[k.IntN(len(scalars))]
		return cType{c: s.c, ir: s.ir, fields: []string{""}}
	}
	return k.randomStruct()
}

// randomStruct declares a struct in the C file.
func (k *interop) randomStruct() cType {
	k.structs++
	t := cType{c: fmt.Sprint("struct s", k.structs)}
	packed := k.IntN(6) == 0
	var members, runs string
	sizes := map[int]int{} // how many bytes the members of each size take
	size := 0
	align := 1
	kind := "i" // of the last member, "i" or "f"
	addRun := func(bytes int) {
		runs += fmt.Sprintf(" %s.%d", kind, bytes)
		size += bytes
	}
	padTo := func(multiple int) {
		if rest := size % multiple; rest > 0 {
			addRun(multiple - rest)
		}
	}
	count := k.pick(1, 2, 2, 2, 3, 4, 7, 30)
	if packed {
		count = max(count, 2)
	}
	uniform := k.pick(0, 0, 0, 0, 4, 5) // if not 0, the type of all members
	for i := range count {
		s := scalars[cmp.Or(uniform, k.pick(0, 1, 2, 3, 4, 4, 5, 5))]
		switch {
		case !packed:
			padTo(s.size)
			align = max(align, s.size)
		case i == 0: // a packed struct starts with a byte and then something larger, which is misaligned
			s = scalars[0]
		case i == 1:
			s = scalars[1+k.IntN(5)]
		}
		kind = s.ir[:1]
		addRun(s.size)
		sizes[s.size] += s.size
		members += fmt.Sprintf("%s m%d; ", s.c, i)
		t.fields = append(t.fields, fmt.Sprint(".m", i))
	}
	if !packed && size > 8 && k.IntN(5) == 0 {
		align = k.pick(16, 32)
		members = fmt.Sprintf("_Alignas(%d) %s", align, members)
	}
	padTo(align)
	attribute := ""
	if packed {
		attribute = "packed"
	}
	fmt.Fprintf(&k.c, "%s { %s} __attribute__((%s, aligned(%d)));\n", t.c, members, attribute, align)
	if k.target == target.AArch64 && !strings.Contains(runs, "i") {
		// As docs/ir.md says, floats are written as such only if they fill the struct and the alignment tells their type.
		if told := min(align, 8); sizes[told] != size {
			runs = fmt.Sprintf(" i.%d", size)
		}
		if sizes[4] == size && align > 4 && size <= 16 {
			return k.randomStruct() // no aggregate stands for this one
		}
	}
	t.ir = fmt.Sprintf("{ %s align.%d%s }", attribute, align, runs)
	return t
}

// signature writes a function with a random signature in each language, and a call to it from the other. Each argument
// and the result comes from one C global and ends up in another, so a mistake in one direction cannot undo one in the other.
func (k *interop) signature(n int) {
	var params []passed
	for i := range k.pick(0, 1, 3, 6, 9, 20) {
		params = append(params, k.newPassed(fmt.Sprintf("a%d_%d", n, i)))
	}
	result := k.newPassed(fmt.Sprint("result", n))
	microsoft := k.IntN(3) == 0
	k.writeC(n, params, result, microsoft)
	k.writeIR(n, params, result, microsoft)
}

// A passed is an argument or a result. It goes from the C global sent_NAME to got_NAME.
type passed struct {
	cType
	name string
}

func (k *interop) newPassed(name string) passed {
	p := passed{cType: k.randomType(), name: name}
	fmt.Fprintf(&k.c, "%s sent_%s, got_%[2]s;\n", p.c, name)
	return p
}

func (k *interop) writeC(n int, params []passed, result passed, microsoft bool) {
	var declarations, args []string
	var keep, fill, check string
	for _, p := range params {
		declarations = append(declarations, p.c+" "+p.name)
		args = append(args, "sent_"+p.name)
		keep += fmt.Sprintf("got_%s = %[1]s; ", p.name)
	}
	for _, p := range append(params, result) {
		for _, field := range p.fields {
			fill += fmt.Sprintf("sent_%s = next(); ", p.name+field)
			check += fmt.Sprintf("CHECK(got_%s == sent_%[1]s); ", p.name+field)
		}
	}
	list := strings.Join(declarations, ", ")
	fmt.Fprintf(&k.c, "%s in_ir%d(%s);\nvoid from_ir%[2]d(void);\n", result.c, n, list)
	if microsoft && k.target == target.X86 {
		k.c.WriteString("__attribute__((ms_abi)) ")
	}
	fmt.Fprintf(&k.c, "%s in_c%d(%s) { %s return sent_%s; }\n", result.c, n, list, keep, result.name)
	fmt.Fprintf(&k.c, "void fill%d(void) { %s }\n", n, fill)
	fmt.Fprintf(&k.c, "void check%d(void) { %s }\n", n, check)
	fmt.Fprintf(&k.main, "fill%d(); got_%s = in_ir%[1]d(%[3]s); check%[1]d();\n", n, result.name, strings.Join(args, ", "))
	fmt.Fprintf(&k.main, "fill%d(); from_ir%[1]d(); check%[1]d();\n", n)
}

func (k *interop) writeIR(n int, params []passed, result passed, microsoft bool) {
	line := func(format string, args ...any) { fmt.Fprintf(&k.ir, format+"\n", args...) }
	load := func(p passed) {
		line("sent_%s = symbol_lookup_unsized sent_%[1]s", p.name)
		line("%s = load %s sent_%[1]s", p.name, p.ir)
	}
	store := func(p passed) {
		line("got_%s = symbol_lookup_unsized got_%[1]s", p.name)
		line("store got_%s %[1]s", p.name)
	}

	line("func in_ir%d returns %s", n, result.ir)
	for _, p := range params {
		line("arg %s %s", p.name, p.ir)
	}
	for _, p := range params {
		store(p)
	}
	load(result)
	line("return %s\nendfunc", result.name)

	line("func from_ir%d", n)
	call := "f"
	for _, p := range params {
		load(p)
		call += " " + p.name
	}
	if microsoft {
		call += " !abi_ms"
	}
	line("f = symbol_lookup_unsized in_c%d", n)
	line("%s = call_eval %s %s", result.name, result.ir, call)
	store(result)
	line("return\nendfunc")
}

func TestRandomSignatures(t *testing.T) {
	eachTarget(t, func(shared folder) {
		k := &interop{Rand: rand.New(rand.NewPCG(*firstSeed, 3)), target: shared.target}
		k.c.WriteString(`#include <stdio.h>
#define CHECK(x) if (!(x)) puts(#x)
static long next(void) { static unsigned long x = 1; return x = x * 6364136223846793005u + 1442695040888963407u; }
`)
		count := 120
		if testing.Short() {
			count = 40
		}
		for n := range count {
			k.signature(n)
		}
		shared.write("driver.c", k.c.String()+"int main(void) {\n"+k.main.String()+"puts(\"done\"); }\n")
		shared.quietly("gcc", "-Wno-psabi", "-c", "driver.c")
		eachRouteFor(shared.T, shared.target, routesWithPlainClang, func(dir folder, r route) {
			if out := dir.execute(shared.path+"/driver.o", dir.object(k.ir.String(), r)); out != "done\n" {
				dir.Errorf("these are false:\n%.1000s", out)
			}
		})
	})
}
