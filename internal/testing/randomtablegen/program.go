// Package randomtablegen writes TableGen programs for tests. Most are valid, and they
// lean on what is easy to get wrong: late binding, conversions, and the order
// in which anonymous records are made.
package randomtablegen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Program returns the tokens of the program for a seed.
func Program(seed uint64) []string { return program(seed, 600) }

// Mistyped returns a program in which some expressions have the wrong type.
func Mistyped(seed uint64) []string { return program(seed, 25) }

func program(seed uint64, mistypeOneIn int) []string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), mistypeOneIn: mistypeOneIn}
	g.put(`class Base { int n = 1 ; string s = "b" ; } class Sub : Base ;`)
	g.put(`def op ; def other ; def b0 : Base ; def b1 : Base { let n = 2 ; } def s0 : Sub { let s = "s" ; }`)
	for range 2 + g.IntN(6) {
		g.statement(0)
	}
	return g.tokens
}

// Damaged returns a program with one token dropped, doubled or replaced by another of its own.
func Damaged(seed uint64) []string {
	tokens := Program(seed)
	r := rand.New(rand.NewPCG(seed, 1))
	i := r.IntN(len(tokens))
	switch r.IntN(4) {
	case 0:
		return slices.Delete(tokens, i, i+1)
	case 1:
		return slices.Insert(tokens, i, tokens[r.IntN(len(tokens))])
	}
	tokens[i] = tokens[r.IntN(len(tokens))]
	return tokens
}

// A typ is a type, as TableGen writes it.
type typ string

const (
	bit        typ = "bit"
	bits1      typ = "bits < 1 >"
	bits4      typ = "bits < 4 >"
	integer    typ = "int"
	text       typ = "string"
	dag        typ = "dag"
	base       typ = "Base"
	intList    typ = "list < int >"
	textList   typ = "list < string >"
	recordList typ = "list < Base >"
)

var (
	types    = []typ{bit, bits1, bits4, integer, integer, text, text, dag, base, intList, textList, recordList}
	elements = map[typ]typ{intList: integer, textList: text, recordList: base}
	lists    = []typ{intList, textList, recordList}
)

type variable struct {
	name     string
	typ      typ
	optional bool // as a template argument
}

type template struct {
	name       string
	parameters []variable
	fields     []variable
}

type generator struct {
	*rand.Rand
	mistypeOneIn int // about one value in so many has the wrong type
	tokens       []string
	serial       int
	classes      []template
	multiclasses []template
	visible      []variable
	loopSuffix   string // makes the names in a loop differ
	inMulticlass bool
	inLoop       bool
}

// put appends tokens, which spaces separate.
func (g *generator) put(format string, args ...any) {
	g.tokens = append(g.tokens, strings.Fields(fmt.Sprintf(format, args...))...)
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// separator returns what comes before item i of a list.
func separator(i int, opener string) string {
	if i == 0 {
		return opener
	}
	return ","
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) fresh(prefix string) string {
	g.serial++
	return fmt.Sprint(prefix, g.serial)
}

// scope returns the function that ends it.
func (g *generator) scope() func() {
	visible := g.visible
	suffix := g.loopSuffix
	inMulticlass := g.inMulticlass
	inLoop := g.inLoop
	return func() {
		g.visible = visible
		g.loopSuffix = suffix
		g.inMulticlass = inMulticlass
		g.inLoop = inLoop
	}
}

func (g *generator) statement(depth int) {
	topLevel := !g.inMulticlass && !g.inLoop
	switch n := g.IntN(16); {
	case n < 4 && topLevel:
		g.class()
	case n < 6 && topLevel:
		g.multiclass()
	case n < 9 && len(g.multiclasses) > 0:
		g.defm()
	case n == 9:
		g.defvar()
	case n == 10 && depth < 2:
		g.foreach(depth)
	case n == 11 && depth < 2:
		g.branch(depth)
	case n == 12 && depth < 2:
		g.grouped(topLevel)
	default:
		g.put("def %s", g.recordName())
		g.record()
	}
}

func (g *generator) recordName() string {
	switch {
	case g.oneIn(3):
		return ""
	case g.inMulticlass && g.oneIn(4):
		return g.fresh("x") + " # NAME" + g.loopSuffix
	}
	return g.fresh("d") + g.loopSuffix
}

func (g *generator) class() {
	defer g.scope()()
	t := template{name: g.fresh("C")}
	g.put("class %s", t.name)
	t.parameters = g.parameters()
	if g.oneIn(4) {
		g.visible = append(g.visible, variable{name: "NAME", typ: text})
	}
	t.fields = g.record()
	g.classes = append(g.classes, t)
}

func (g *generator) parameters() (parameters []variable) {
	optional := false
	for i := range g.IntN(4) {
		p := variable{name: g.fresh("p"), typ: pick(g, types...)}
		g.put("%s %s %s", separator(i, "<"), p.typ, p.name)
		optional = optional || g.oneIn(3)
		if optional {
			g.put("=")
			g.value(p.typ, 2)
		}
		p.optional = optional
		parameters = append(parameters, p)
		g.visible = append(g.visible, p)
	}
	if len(parameters) > 0 {
		g.put(">")
	}
	return parameters
}

// reference writes a template's name and arguments.
func (g *generator) reference(t template, depth int) {
	g.put("%s <", t.name)
	named := false
	count := 0
	for _, p := range t.parameters {
		if p.optional && g.oneIn(2) {
			named = true
			continue
		}
		count++
		if count > 1 {
			g.put(",")
		}
		named = named || g.oneIn(6)
		if named {
			g.put("%s =", p.name)
		}
		g.value(p.typ, depth)
	}
	g.put(">")
}

// record writes the parents and body of a class or def, and returns its fields.
func (g *generator) record() (fields []variable) {
	defer g.scope()()
	for i, index := range g.Perm(len(g.classes))[:min(g.IntN(3), len(g.classes))] {
		g.put("%s", separator(i, ":"))
		g.reference(g.classes[index], 2)
		fields = append(fields, g.classes[index].fields...)
	}
	g.visible = append(g.visible, fields...)
	g.put("{")
	for range g.IntN(5) {
		switch n := g.IntN(12); {
		case n < 3 && len(fields) > 0:
			g.override(pick(g, fields...))
		case n == 3:
			g.defvar()
		case n == 4 && g.oneIn(3):
			g.check()
		default:
			fields = append(fields, g.field())
		}
	}
	g.put("}")
	return fields
}

func (g *generator) field() variable {
	f := variable{name: g.fresh("f"), typ: pick(g, types...)}
	if g.oneIn(4) {
		g.put("field")
	}
	g.put("%s %s", f.typ, f.name)
	if !g.oneIn(12) {
		g.put("=")
		g.value(f.typ, 3)
	}
	g.put(";")
	g.visible = append(g.visible, f)
	return f
}

func (g *generator) override(f variable) {
	// A field's new value sees no field, since one that led back to it would never resolve.
	defer g.scope()()
	if !g.oneIn(8) {
		g.visible = slices.DeleteFunc(slices.Clone(g.visible), func(v variable) bool { return v.name[0] == 'f' })
	}
	g.put("let %s", f.name)
	if f.typ == bits4 && g.oneIn(2) {
		g.put("{ %s }", pick(g, "0", "3", "1"))
		f.typ = bit
	} else if f.typ == bits4 && g.oneIn(2) {
		g.put("{ %s }", pick(g, "0 ... 3", "3 -0", "1 - 0 , 3 , 2"))
	}
	g.put("=")
	g.value(f.typ, 2)
	g.put(";")
}

func (g *generator) check() {
	if g.oneIn(2) {
		g.put("dump")
	} else {
		g.put("assert !or (")
		g.value(bit, 2)
		g.put(", %s ) ,", pick(g, "0", "1", "1"))
	}
	g.exact(text, 2)
	g.put(";")
}

func (g *generator) defvar() {
	v := variable{name: g.fresh("v"), typ: pick(g, types...)}
	g.put("defvar %s =", v.name)
	g.exact(v.typ, 3)
	g.put(";")
	g.visible = append(g.visible, v)
}

func (g *generator) multiclass() {
	defer g.scope()()
	t := template{name: g.fresh("M")}
	g.put("multiclass %s", t.name)
	t.parameters = g.parameters()
	g.visible = append(g.visible, variable{name: "NAME", typ: text})
	g.inMulticlass = true
	if len(g.multiclasses) > 0 && g.oneIn(3) {
		g.put(":")
		g.reference(pick(g, g.multiclasses...), 2)
	}
	g.block(1)
	g.multiclasses = append(g.multiclasses, t)
}

func (g *generator) defm() {
	g.put("defm %s :", g.recordName())
	g.reference(pick(g, g.multiclasses...), 2)
	if len(g.classes) > 0 && g.oneIn(5) {
		g.put(",")
		g.reference(pick(g, g.classes...), 2)
	}
	g.put(";")
}

func (g *generator) block(depth int) {
	defer g.scope()()
	g.put("{")
	for range 1 + g.IntN(3) {
		if g.oneIn(20) {
			g.check()
		} else {
			g.statement(depth)
		}
	}
	g.put("}")
}

func (g *generator) foreach(depth int) {
	defer g.scope()()
	v := variable{name: g.fresh("i"), typ: integer}
	g.put("foreach %s =", v.name)
	if g.oneIn(2) {
		g.put("%s", pick(g, "0 ... 1", "{ 2 , 0 -1 }", "[ 1 , 3 ]", "1"))
	} else {
		g.put("!range (")
		g.exact(pick(g, lists...), 2)
		g.put(")")
	}
	g.put("in")
	g.visible = append(g.visible, v)
	g.loopSuffix = g.loopSuffix + " # _ # " + v.name
	g.inLoop = true
	g.block(depth + 1)
}

func (g *generator) branch(depth int) {
	defer g.scope()()
	g.put("if")
	g.value(bit, 2)
	g.put("then")
	g.inLoop = true
	g.block(depth + 1)
	if g.oneIn(2) {
		g.put("else")
		g.block(depth + 1)
	}
}

// grouped writes a def inside a let or a defset.
func (g *generator) grouped(topLevel bool) {
	if topLevel && g.oneIn(2) {
		set := variable{name: g.fresh("set"), typ: recordList}
		g.put("defset %s %s = { def %s : Sub ; foreach k = 0 ... 1 in def : Base { let n = k ; } }", set.typ, set.name, g.fresh("d"))
		g.visible = append(g.visible, set)
		return
	}
	g.put("let n =")
	g.exact(integer, 2)
	g.put("in def %s : Base { int twice = !mul ( n , 2 ) ; }", g.recordName())
}
