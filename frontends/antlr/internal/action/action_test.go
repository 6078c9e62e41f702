package action

import (
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

// ruleScope is that of a rule r with the labels a and b.
type ruleScope struct{}

func (ruleScope) Node(name string) (variable string, isResult bool) {
	switch name {
	case "", "r":
		return "r_AST", true
	case "a", "b":
		return name + "_AST", false
	}
	return name, false
}

func (ruleScope) IsVariable(name string) bool { return name == "a" || name == "b" }

// Symbols returns a set that shows what was asked: it has the length of the name, and 9 for a FOLLOW.
func (ruleScope) Symbols(rule string, follow bool) set.Set {
	s := set.Set{{Lo: int32(len(rule)), Hi: int32(len(rule))}}
	if follow {
		s = s.Append(set.Range{Lo: 9, Hi: 9})
	}
	return s
}

// show writes each part that is not text as its kind, with its arguments in angle brackets.
func show(code Code) (text string) {
	kinds := map[Kind]string{NewNode: "node", NewTree: "tree", SetType: "type", SetText: "text", SetToken: "token", Append: "append", GetText: "get"}
	for _, part := range code {
		var args []string
		for _, arg := range part.Args {
			args = append(args, show(arg))
		}
		switch part.Kind {
		case Text:
			text += part.Text
		case Symbols:
			text += fmt.Sprint(part.Set)
		default:
			text += kinds[part.Kind] + "<" + strings.Join(args, "|") + ">"
		}
	}
	return text
}

func TestTranslate(t *testing.T) {
	for _, c := range []struct {
		code, want string
		options    Options
	}{
		{code: `f(#a, #other, ##);`, want: `f(a_AST, other, r_AST);`},
		{code: `"#a" '#' /* $x */ a$b // #b`, want: `"#a" '#' /* $x */ a$b // #b`},
		{code: `#(#[PLUS, "+"], #a)`, want: `tree<node<PLUS|"+">|a_AST>`},
		{code: `#([X], a, (b, a))`, want: `tree<node<X>|a_AST|tree<b_AST|a_AST>>`},
		{code: `#(a, f(x, y), x.a, x->b)`, want: `tree<a_AST|f(x, y)|x.a|x->b>`},
		{code: `#[a] #[a, #b.getText()]`, want: `node<a_AST> node<a|b.getText()>`},
		{code: `$setType(f(1, 2)); $setText($getText);`, want: `type<f(1, 2)>; text<get<>>;`},
		{code: `$setToken (t); $append('x');`, want: `token<t>; append<'x'>;`},
		{code: `$FIRST(abc) $FOLLOW`, want: `[{3 3}] [{0 0} {9 9}]`},
		{code: "#if X\n#a \\#b", want: "#if X\na_AST #b", options: Options{Directives: true}},
		{code: "#define F(a) #a##b #[X]", want: "#define F(a) #a##b node<X>", options: Options{Directives: true, FileScope: true}},
	} {
		c.options.MaxNesting = 10
		translation, err := Translate(c.code, ruleScope{}, c.options)
		if got := show(translation.Code); got != c.want || err != nil {
			t.Errorf("%s becomes %s with the error %v, want %s", c.code, got, err, c.want)
		}
	}
}

func TestUseOfTheResult(t *testing.T) {
	for _, c := range []struct {
		code        string
		reads, sets bool
	}{
		{"#a = #b;", false, false},
		{"if (## == null) {}", true, false},
		{"#r = #a;", true, true},
		{"f(##); #a = #b;", true, true}, // as in antlr.Tool
	} {
		got, _ := Translate(c.code, ruleScope{}, Options{})
		if got.ReadsResult != c.reads || got.SetsResult != c.sets {
			t.Errorf("%s reads the result: %t, and sets it: %t", c.code, got.ReadsResult, got.SetsResult)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		code    string
		at      int
		message string
	}{
		{"x # ;", 2, "'#' must have a name"},
		{"x #(a, b", 3, "the closing ')' is missing"},
		{"#(a,,b)", 4, "an argument is missing"},
		{"$setType(a, b)", 0, "$setType takes one argument"},
		{"x $text", 2, "ANTLR 2 has no $text"},
		{"#(((a)))", 3, "the action is nested too deeply"},
	} {
		_, err := Translate(c.code, ruleScope{}, Options{MaxNesting: 2})
		if err == nil || err.At != c.at || !strings.HasPrefix(err.Message, c.message) {
			t.Errorf("%s gives %v, want %q at %d", c.code, err, c.message, c.at)
		}
	}
}
