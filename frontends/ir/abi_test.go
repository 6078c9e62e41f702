package ir_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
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

var scalars = []scalar{{"char", "i8", 1}, {"short", "i16", 2}, {"int", "i32", 4}, {"long", "i64", 8}, {"float", "f32", 4}, {"double", "f64", 8}}

// A linkage is a C file and a module that call each other.
type linkage struct {
	*rand.Rand
	c, ir, main strings.Builder
	structs     int
}

func (k *linkage) randomType() cType {
	if k.IntN(2) == 0 {
		s := scalars[k.IntN(len(scalars))]
		return cType{s.c, s.ir, []string{""}}
	}
	k.structs++
	t := cType{c: fmt.Sprint("struct s", k.structs)}
	packed := k.IntN(6) == 0
	members := ""
	runs := ""
	size := 0
	align := 1
	likeness := "i"
	pad := func(to int) {
		if n := -size & (to - 1); n > 0 {
			runs = runs + fmt.Sprintf(" %s.%d", likeness, n)
			size += n
		}
	}
	count := []int{1, 2, 2, 2, 3, 4, 7, 30}[k.IntN(8)]
	for i := 0; i < count || packed && i < 2; i++ {
		s := scalars[[]int{0, 1, 2, 3, 4, 4, 5, 5}[k.IntN(8)]]
		if packed && i < 2 { // a byte and then more, which is misaligned
			s = scalars[i*(1+k.IntN(5))]
		} else if !packed {
			pad(s.size)
			align = max(align, s.size)
		}
		likeness = s.ir[:1]
		size += s.size
		members = members + fmt.Sprintf("%s m%d; ", s.c, i)
		runs = runs + fmt.Sprintf(" %s.%d", likeness, s.size)
		t.fields = append(t.fields, fmt.Sprint(".m", i))
	}
	if !packed && size > 8 && k.IntN(5) == 0 {
		align = 16 << k.IntN(2)
	}
	pad(align)
	attribute := map[bool]string{true: "packed"}[packed]
	fmt.Fprintf(&k.c, "%s { %s} __attribute__((%s, aligned(%d)));\n", t.c, members, attribute, align)
	t.ir = fmt.Sprintf("{ %s align.%d%s }", attribute, align, runs)
	return t
}

// signature writes a function in each language, and a call to it from the other. The values come
// from the globals "sent" and go to "got", so that a mistake in one direction cannot undo one in the other.
func (k *linkage) signature(n int) {
	c := func(format string, args ...any) { fmt.Fprintf(&k.c, format+"\n", args...) }
	var params, args, fill, keep, check, irParams, irKeep, irLoad, irArgs []string
	count := []int{0, 1, 3, 6, 9, 20}[k.IntN(6)]
	var t cType
	for i := range count + 1 { // the last is the result
		t = k.randomType()
		sent := fmt.Sprintf("sent%d_%d", n, i)
		got := fmt.Sprintf("got%d_%d", n, i)
		c("%s %s, %s;", t.c, sent, got)
		for _, field := range t.fields {
			fill = append(fill, sent+field+" = next();")
			check = append(check, fmt.Sprintf("CHECK(%s%s == %s%[2]s);", got, field, sent))
		}
		lookups := fmt.Sprintf("from%d = symbol_lookup_unsized %s\nto%[1]d = symbol_lookup_unsized %[3]s\n", i, sent, got)
		irLoad = append(irLoad, lookups+fmt.Sprintf("a%d = load %s from%[1]d\n", i, t.ir))
		irKeep = append(irKeep, lookups)
		if i < count {
			params = append(params, fmt.Sprintf("%s a%d", t.c, i))
			args = append(args, sent)
			keep = append(keep, fmt.Sprintf("%s = a%d;", got, i))
			irParams = append(irParams, fmt.Sprintf("arg a%d %s\n", i, t.ir))
			irArgs = append(irArgs, fmt.Sprint("a", i))
			irKeep = append(irKeep, fmt.Sprintf("store to%d a%[1]d\n", i))
		}
	}
	join := strings.Join
	convention := ""
	decorator := ""
	if k.IntN(3) == 0 {
		convention = "__attribute__((ms_abi))"
		decorator = "!abi_ms"
	}
	c("%s in_ir%d(%s); void from_ir%[2]d(void);", t.c, n, join(params, ", "))
	c("%s %s in_c%d(%s) { %s return sent%[3]d_%[6]d; }", convention, t.c, n, join(params, ", "), join(keep, " "), count)
	c("void fill%d(void) { %s }\nvoid check%[1]d(void) { %[3]s }", n, join(fill, " "), join(check, " "))
	fmt.Fprintf(&k.main, "fill%d(); got%[1]d_%d = in_ir%[1]d(%[3]s); check%[1]d(); fill%[1]d(); from_ir%[1]d(); check%[1]d();\n", n, count, join(args, ", "))
	fmt.Fprintf(&k.ir, "func in_ir%d returns %s\n%s%sresult = load %[2]s from%[5]d\nreturn result\nendfunc\n", n, t.ir, join(irParams, ""), join(irKeep, ""), count)
	fmt.Fprintf(&k.ir, "func from_ir%d\n%sf = symbol_lookup_unsized in_c%[1]d\nresult = call_eval %[3]s f %s %s\nstore to%d result\nreturn\nendfunc\n",
		n, join(irLoad, ""), t.ir, join(irArgs, " "), decorator, count)
}

func TestRandomSignatures(t *testing.T) {
	k := &linkage{Rand: rand.New(rand.NewPCG(*firstSeed, 3))}
	k.c.WriteString(`#include <stdio.h>
#define CHECK(x) if (!(x)) puts(#x)
static long next(void) { static unsigned long x = 1; return x = x * 6364136223846793005u + 1442695040888963407u; }
`)
	for n := range 120 {
		k.signature(n)
	}
	shared := newLab(t)
	shared.quietly("gcc", "-Wno-psabi", "-c", shared.write("driver.c", k.c.String()+"int main(void) {\n"+k.main.String()+"puts(\"done\"); }\n"))
	eachRoute(t, routes[:5], func(l lab, r route) {
		if out := l.execute(shared.dir+"/driver.o", l.object(k.ir.String(), r)); out != "done\n" {
			l.Errorf("these are false:\n%.1000s", out)
		}
	})
}
