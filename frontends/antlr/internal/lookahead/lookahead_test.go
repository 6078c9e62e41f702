package lookahead

import (
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/resolve"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

const parserK2 = "class P extends Parser; options { k=2; } tokens { A; B; C; D; } "

// analyse calls check with an analyzer for the one grammar of a text.
func analyse(t *testing.T, text string, check func(*Analyzer)) {
	t.Helper()
	log := grammar.Run(t.Context(), &source.Limits{}, func(log *grammar.Log) {
		inputs := []*grammar.Source{{File: syntax.Parse(text, log.Limits)}}
		files := resolve.Files(inputs, nil, nil, log)
		if !log.Failed() {
			check(New(files[0].Grammars[0], log))
		}
	})
	if log.Failed() {
		t.Fatal(log.Err())
	}
}

// show writes looks by depth, as in "A,B C". One that is open ends in a question mark.
func show(g *grammar.Grammar, looks ...Look) string {
	var depths []string
	for _, l := range looks {
		depth := strings.Join(Names(g, l.Set), ",")
		if l.Open {
			depth += "?"
		}
		depths = append(depths, depth)
	}
	return strings.Join(depths, " ")
}

func TestFirstAndFollowOfTheLastRule(t *testing.T) {
	for _, c := range []struct{ name, text, first, follow string }{
		{"nothing follows a start rule", parserK2 + "r : A B | C D ;", "A,C B,D", "EOF EOF"},
		{"a rule can be too short", parserK2 + "s : r C D ; r : (A)? ;", "A? ?", "C D"},
		{"a call can be empty", parserK2 + "e : A | ; r : e B C ;", "A,B B,C", "EOF EOF"},
		{"a loop comes round", parserK2 + "s : (r B)+ C ; r : A ;", "A ?", "B A,C"},
		{"a predicate's calls add nothing", parserK2 + "s : (r D)=> r B B | C ; r : A A ;", "A A", "B B"},
		{"follow goes round a cycle", parserK2 + "s : a D D ; a : A r | B ; r : C a ;", "C A,B", "D D"},
		{"complements", parserK2 + "r : ~(A|B) ~C ;", "C,D A,B,D", "EOF EOF"},
		{"a token's end is open", `class L extends Lexer; options { k=2; } R : "ab" | 'c'..'f' ;`, "'a','c'..'f' 'b'?", "? ?"},
	} {
		t.Run(c.name, func(t *testing.T) {
			analyse(t, c.text, func(a *Analyzer) {
				r := a.g.Rules[len(a.g.Rules)-1]
				if got := show(a.g, a.First(r, 1), a.First(r, 2)); got != c.first {
					t.Errorf("FIRST is %s, want %s", got, c.first)
				}
				if got := show(a.g, a.Follow(r, 1), a.Follow(r, 2)); got != c.follow {
					t.Errorf("FOLLOW is %s, want %s", got, c.follow)
				}
			})
		})
	}
}

func TestPendingFollowIsCompleted(t *testing.T) {
	analyse(t, parserK2+"s : a D ; a : A b | B ; b : C a ;", func(a *Analyzer) {
		b := a.g.ByName["b"]
		a.Follow(a.g.ByName["a"], 1)
		if got := a.level(1).follow[b.Index].pending; got != pendingOn(int32(a.g.ByName["a"].Index)) {
			t.Errorf("b waits for %d, and not for a", got)
		}
		if got := show(a.g, a.Follow(b, 1)); got != "D" {
			t.Errorf("FOLLOW of b is %s, want D", got)
		}
	})
}

// Each case decides the subrule that its rule starts with.
func TestDecisions(t *testing.T) {
	for _, c := range []struct {
		name, elements string
		paths          string // the alternatives, and then a loop's exit
		conflicts      []string
	}{
		{"each path is as deep as it needs", "(A B | A C | D)", "A B | A C | D", nil},
		{"an empty alternative sees what follows", "(A B)? A C", "A B | A C", nil},
		{"~X leaves to the earlier ones what they start with", "(A | ~B)", "A | C,D", nil},
		{"a loop has an exit", "(A B)* A C", "A B | A C", nil},
		{
			"the sets are approximate", "((A B | C D) | A D)", "A,C B,D | A D",
			[]string{"nondeterminism between alts 1 and 2 of block upon k==1:A k==2:D"},
		},
		{
			"an exit can be ambiguous", "(A)+ A A", "A A | A A",
			[]string{"nondeterminism upon k==1:A k==2:A between alt 1 and exit branch of block"},
		},
		{"greedy settles an exit", "(options { greedy=true; } : A)+ A A", "A A | A A", nil},
		{"a predicate settles a choice", "({p}? A B | A B)", "A B | A B", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			analyse(t, parserK2+"r : "+c.elements+" ;", func(a *Analyzer) {
				r := a.g.Rules[0]
				d := a.Decide(r, r.Block.Alts[0].Elements[0].Block)
				var paths, conflicts []string
				for _, alt := range d.Alts {
					paths = append(paths, show(a.g, alt.Looks...))
				}
				if d.Block.Repeat != grammar.Once {
					paths = append(paths, show(a.g, d.Exit.Looks...))
				}
				for _, conflict := range a.Conflicts {
					conflicts = append(conflicts, conflict.Message)
				}
				if got := strings.Join(paths, " | "); got != c.paths || !slices.Equal(conflicts, c.conflicts) {
					t.Errorf("got %s with %q, want %s with %q", got, conflicts, c.paths, c.conflicts)
				}
			})
		})
	}
}
