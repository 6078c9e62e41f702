package plan

import (
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/resolve"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// planOf returns the steps of a grammar's first rule, in the notation of printer.
func planOf(t *testing.T, text string) string {
	t.Helper()
	var r *Recognizer
	log := grammar.Run(t.Context(), &source.Limits{}, func(log *grammar.Log) {
		input := &grammar.Source{File: syntax.Parse(text, log.Limits)}
		for _, f := range resolve.Files([]*grammar.Source{input}, nil, nil, log) {
			r = Build(f, log).Recognizers[0]
		}
	})
	if err := log.Err(); err != nil {
		t.Fatal(err)
	}
	return printer{r.Grammar}.steps(r.Methods[0].Body)
}

// A printer writes steps on one line. A match is its symbols, with its variable before them and its flags after them.
type printer struct{ g *grammar.Grammar }

func (p printer) names(s set.Set) string { return strings.Join(lookahead.Names(p.g, s), ",") }

func (p printer) steps(steps []Step) string {
	var words []string
	for _, step := range steps {
		switch s := step.(type) {
		case *Match:
			words = append(words, p.match(s))
		case *Call:
			words = append(words, s.Rule.Name+linkMarks[s.Link])
		case *Choice:
			words = append(words, p.choice(s))
		case *Try:
			words = append(words, "try("+p.steps(s.Body)+") until "+p.names(s.Follow))
		case *Action:
			text, _ := s.Translation.Code.Plain()
			words = append(words, "{"+text+"}")
		case Finish:
			words = append(words, "finish")
		}
	}
	return strings.Join(words, " ")
}

var linkMarks = map[Link]string{Child: ".child", Root: ".root"}

func (p printer) match(m *Match) string {
	text := p.names(set.Set{m.Range}) + linkMarks[m.Link]
	if m.Variable != "" {
		text = m.Variable + ":" + text
	}
	if m.Certain {
		text += ".certain"
	}
	if m.Drop {
		text += ".drop"
	}
	return text
}

func (p printer) choice(c *Choice) string {
	var branches []string
	if c.Exit != nil {
		branches = append(branches, p.condition(c.Exit)+": exit")
	}
	for _, alt := range c.Cases {
		branches = append(branches, "case "+p.names(alt.Set)+": "+p.steps(alt.Body))
	}
	for _, test := range c.Tests {
		branches = append(branches, p.condition(&test)+": "+p.steps(test.Body))
	}
	if c.HasDefault {
		branches = append(branches, "else: "+p.steps(c.Otherwise))
	}
	return "(" + strings.Join(branches, " | ") + ")"
}

func (p printer) condition(t *Test) string {
	text := "if"
	for _, s := range t.Looks {
		if len(s) > 0 {
			text += " " + p.names(s)
		}
	}
	if t.Guard != nil {
		text += " {" + t.Guard.Text + "}?"
	}
	if t.Guess != nil {
		text += " " + p.steps(t.Guess.Otherwise) + "=>"
	}
	return text
}

func TestPlans(t *testing.T) {
	const (
		parser  = "class P extends Parser; options { k=2; defaultErrorHandler=false; } "
		builder = "class P extends Parser; options { buildAST=true; defaultErrorHandler=false; } "
		lexer   = "class L extends Lexer; options { k=2; } "
	)
	for _, c := range []struct{ name, text, want string }{
		{"cases come before tests", parser + "r : A B | A C | D | e ; e : E ;", "(case D: D | case E: e | if A B: A B | if A C: A C)"},
		{"one case makes no switch", parser + "r : A B | A C | D ;", "(if A B: A B | if A C: A C | if D: D)"},
		{"a guard keeps an alternative out of the switch", parser + "r : {p}? A | B | C ;", "(case B: B | case C: C | if A {p}?: A)"},
		{"a rule recovers at what follows it", "class P extends Parser; r : A ; s : r B | C r D ;", "try(A) until B,D"},
		{"nodes join the tree", builder + "r : A B^ C! e ; e : E ;", "A.child B.root C e.child finish"},
		{"a rule with ! builds nothing", builder + "r! : x:A B ;", "x:A B"},
		{"a guess builds nothing", builder + "r : (x:A)=> A | A! ;", "(if A A=>: A.child finish | if A: A finish)"},
		{"an action names a node", builder + "r! : A B {#B} x:C {#x ##} ;", "A tmp2:B {tmp2_AST} x:C {x_AST r_AST}"},
		{"a lexer tries the longer first", lexer + "R : 'a' | 'a'! 'b' ;", "(if 'a' 'b': 'a'.certain.drop 'b' | if 'a': 'a'.certain)"},
		{"the end of a token is the default", lexer + "R : ('a')? ;", "(if 'a': 'a'.certain | else: )"},
		{
			"a nongreedy loop tries its exit first", lexer + "R : (options { greedy=false; } : 'a'..'c')* 'b' 'c' ;",
			"(if 'b' 'c': exit | if 'a'..'c' 'a'..'c': 'a'..'c'.certain) 'b' 'c'",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := planOf(t, c.text); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestPlaceInCountsTwoBytesForACRLF(t *testing.T) {
	const text = "r : {a\r\nb\r\n#}"
	file := &grammar.Source{File: &syntax.File{Text: source.NewText(text)}}
	code := &grammar.Code{Text: "a\nb\n#", At: file.Place(4)}
	if got := placeIn(code, 4).Offset; int(got) != strings.Index(text, "#") {
		t.Errorf("got the offset %d", got)
	}
}
