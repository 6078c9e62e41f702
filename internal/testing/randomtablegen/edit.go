package randomtablegen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// An Editor has a unit of a few files, and changes it at random.
//
// Most of its statements draw their names from small pools, so that they depend on one another
// in every way that the language has, and an edit often changes what a distant one means.
type Editor struct {
	g     *generator
	files [4][]string // the statements of each; the first is main.td
	saved [4][]string // as Save found them
}

const preamble = `class Base { int n = 1 ; string s = "b" ; } class Sub : Base ;
def op ; def other ; def b0 : Base ; def b1 : Base { let n = 2 ; } def s0 : Sub { let s = "s" ; }
class Early ; class Late : Early ; class Box < int i > : Base { let n = i ; }
class Named : Base { let s = NAME ; } class Holder < Base b > : Base { Base held = b ; let n = b . n ; }
`

// NewEditor returns the editor for a seed. Its unit starts out nearly empty.
func NewEditor(seed uint64) *Editor {
	e := &Editor{g: &generator{Rand: rand.New(rand.NewPCG(seed, 2)), mistypeOneIn: 600}}
	e.files[0] = []string{`include "1.td"`, `include "2.td"`}
	e.Save()
	return e
}

// Files returns the text of each file by name.
func (e *Editor) Files() map[string]string {
	files := map[string]string{"main.td": preamble + strings.Join(e.files[0], "\n") + "\n"}
	for i := 1; i < len(e.files); i++ {
		files[fmt.Sprint(i, ".td")] = fmt.Sprintf("#ifndef FILE%d\n#define FILE%[1]d\n%s\n#endif\n", i, strings.Join(e.files[i], "\n"))
	}
	return files
}

// Save notes the unit as it is.
func (e *Editor) Save() {
	for i, file := range e.files {
		e.saved[i] = slices.Clone(file)
	}
}

// Revert takes back the edits since Save.
func (e *Editor) Revert() {
	e.files = e.saved
	e.Save()
}

// Edit makes one change, which may leave the unit wrong.
func (e *Editor) Edit() {
	g := e.g
	file := &e.files[g.IntN(len(e.files))]
	if len(*file) == 0 || g.oneIn(2) {
		e.insert(e.statement())
		return
	}
	i := g.IntN(len(*file))
	old := (*file)[i]
	switch g.IntN(8) {
	case 0:
		*file = slices.Delete(*file, i, i+1)
	case 1, 2:
		*file = slices.Delete(*file, i, i+1)
		e.insert(old)
	case 3:
		e.insert(old)
	case 4:
		(*file)[i] = e.fill(fmt.Sprintf(pick(g, wrappers...), strings.ReplaceAll(old, "~", "")))
	case 5:
		(*file)[i] = pick(g, "\n", "// a comment\n", "/* */ ") + strings.Replace(old, " ; ", " ;\n", 1)
	default:
		(*file)[i] = e.retyped(old)
	}
}

func (e *Editor) insert(statement string) {
	file := &e.files[e.g.IntN(len(e.files))]
	// Later places are likelier, since more of what a statement needs comes before them.
	*file = slices.Insert(*file, max(e.g.IntN(len(*file)+1), e.g.IntN(len(*file)+1)), statement)
}

// retyped changes a digit, which is a value or the end of a name. Now and then it drops a character instead.
func (e *Editor) retyped(statement string) string {
	i := e.g.IntN(len(statement))
	if e.g.oneIn(6) && len(statement) > 1 {
		return statement[:i] + statement[i+1:]
	}
	if next := strings.IndexAny(statement[i:], "0123"); next >= 0 {
		return statement[:i+next] + e.fill("~") + statement[i+next+1:]
	}
	return statement
}

func (e *Editor) statement() string {
	if g := e.g; g.oneIn(8) {
		// What it declares is forgotten, since a later edit may remove it.
		g.tokens = nil
		g.classes = nil
		g.multiclasses = nil
		g.visible = nil
		for range 1 + g.IntN(3) {
			g.statement(0)
		}
		return strings.Join(g.tokens, " ")
	}
	return e.fill(pick(e.g, statements...))
}

// fill replaces each "~" with a small digit.
func (e *Editor) fill(pattern string) string {
	return strings.Map(func(r rune) rune {
		if r == '~' {
			return '0' + e.g.Int32N(4)
		}
		return r
	}, pattern)
}

var wrappers = []string{
	"let n = ~ in {\n%s\n}",
	"let s = !cast < string > ( Box < ~ > ) in {\n%s\n}",
	"let n = ~ in { defvar local = ~ ;\n%s\ndef : Box < local > ; }",
	"defset list < Base > set~ = {\n%s\n}",
	"#ifdef MACRO~\n%s\n#endif",
	"#ifndef MACRO~\n%s\n#endif",
	"foreach k = 0 ... ~ in {\n%s\n}",
	"if !exists < Base > ( \"d~\" ) then {\n%s\n}",
}

var statements = []string{
	`include "~.td"`,
	`#define MACRO~`,
	`def d~ : Box < ~ > ;`,
	`def d~ : Holder < Box < ~ > > ;`,
	`def d~ : K~ < ~ > ;`,
	`def e~ : Holder < d~ > ;`,
	`def e~ : Base { Base self = !cast < Base > ( NAME ) ; }`,
	`def : Box < ~ > ;`,
	`def : Named ;`,
	`def : K~ < ~ > ;`,
	`def : Holder < Holder < Box < ~ > > > ;`,
	`def : Holder < !cast < Base > ( "d~" ) > ;`,
	`def : Base { let n = !exists < Base > ( "d~" ) ; }`,
	`def : Base { let n = !exists < Base > ( "anonymous_~" ) ; }`,
	`def : Base { let s = !cast < string > ( Box < ~ > ) ; }`,
	`def : Base { let s = !repr ( [ Box < ~ > ] ) ; }`,
	`def : Base { list < Box > all = !instances < Box > ( ) ; }`,
	`def : Base { list < Base > all = set~ ; }`,
	`def : Box < g~ > ;`,
	`def : Base { T~ typed = 1 ; }`,
	`def : Base , Late { bit isMixin = !isa < Mixin > ( Late < > ) ; }`,
	`def : Holder < anonymous_~ > ;`,
	`def anonymous_~ : Base ;`,
	`def anonymous_1~ : Base ;`,
	`class K~ < int i > : Box < !add ( i , ~ ) > ;`,
	`class K~ < int i > : Holder < Box < i > > ;`,
	`class K~ < int i , int unused = ~ > : Named { assert !lt ( i , 3 ) , "too large" ; }`,
	`class K~ < int i > : Late , Base { Early early = Late < > ; dump "in " # NAME # i ; }`,
	`class K~ ;`,
	`class Mixin { int mixed = ~ ; } class Early : Mixin ;`,
	`class Early { int early~ = ~ ; }`,
	`class Heir~ : Early ;`,
	`def : Base , Heir~ ;`,
	`multiclass M~ < int i > { def a : Box < i > ; def : Named ; }`,
	`multiclass M~ < int i > { def : Holder < Box < i > > ; foreach j = 0 ... 1 in def : Box < j > ; }`,
	`multiclass M~ < int i > : M~ < ~ > { let n = i in def b : Base ; }`,
	`multiclass M~ < int i > { def NAME : K~ < i > ; }`,
	`defm m~ : M~ < ~ > ;`,
	`defm : M~ < ~ > ;`,
	`defm : M~ < ~ > , Late ;`,
	`foreach i = 0 ... ~ in def : Holder < Box < i > > ;`,
	`foreach i = [ 1~~ ] in def : Holder < Box < i > > ;`,
	`foreach i = [ ] < int > in def : Holder < Box < i > > ;`,
	`foreach i = [ 1 ] in defset list < Base > set~ = { def : Box < i > ; }`,
	`defvar g~ = ~ ;`,
	`defvar g~ = Box < ~ > . n ;`,
	`deftype T~ = int ;`,
	`deftype T~ = bits < 2 > ;`,
	`assert !not ( !exists < Base > ( "e~" ) ) , "too early" ;`,
	`dump Box < ~ > ;`,
}
