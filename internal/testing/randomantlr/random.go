// Package randomantlr writes small grammars for tests. They have much nondeterminism, and all the options and predicates that affect it.
package randomantlr

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Options say what kind of grammar to write.
type Options struct {
	// Runnable keeps to what antlr.Tool's code compiles for and ends on.
	Runnable bool
}

type kind int

const (
	lexer kind = iota
	parser
	treeParser
)

type generator struct {
	*rand.Rand
	Options
	kind        kind
	rules, rule int
	calls       int  // so far
	ignores     bool // whether the rule has the ignore option, which ~(...) does not go with
	predicate   string
}

// Grammar returns a lexer L of the letters a to e, a parser P of the tokens A to E and a tree parser T.
// The rules of the last two are r0, r1 and so on.
func Grammar(seed uint64, options Options) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), Options: options, predicate: fmt.Sprintf("{%t}? ", seed%2 == 0)}
	var out strings.Builder
	for _, g.kind = range []kind{parser, lexer, treeParser} {
		out.WriteString(g.declaration())
		g.rules = 2 + g.IntN(6)
		for g.rule = 0; g.rule < g.rules; g.rule++ {
			out.WriteString(g.definition())
		}
	}
	return out.String()
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) maybe(oneIn int, text string) string {
	if g.oneIn(oneIn) {
		return text
	}
	return ""
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) declaration() string {
	options := g.maybe(8, "codeGenMakeSwitchThreshold="+g.pick("1", "3", "99")+"; ")
	if g.kind != treeParser {
		options += "k=" + g.pick("1", "2", "2", "3") + "; "
	}
	if g.kind == lexer {
		options += g.pick("", "", "charVocabulary='a'..'f'; ", `charVocabulary='\3'..'\377'; `) + g.maybe(5, "filter=true; ")
		return "class L extends Lexer;\noptions { " + options + "}\n"
	}
	options += "buildAST=true; " + g.maybe(3, "defaultErrorHandler=false; ")
	if g.kind == parser {
		return "class P extends Parser;\noptions { " + options + "}\ntokens { A; B; C; D; E; }\n"
	}
	return "class T extends TreeParser;\noptions { " + options + "}\n"
}

func (g *generator) name(rule int) string {
	if g.kind == lexer {
		return fmt.Sprint("R", rule)
	}
	return fmt.Sprint("r", rule)
}

func (g *generator) definition() string {
	head := g.name(g.rule) + g.maybe(10, "!")
	if g.kind == lexer && g.rule > 0 {
		head = g.maybe(3, "protected ") + head
	}
	g.ignores = g.kind == lexer && g.rule < g.rules-1 && g.oneIn(10)
	if g.ignores {
		head += " options { ignore=" + g.name(g.rules-1) + "; }"
	}
	return head + "\n  : " + g.block(0, true, g.Runnable) + "\n  ;\n"
}

// block writes alternatives. At a rule's left edge they call only later rules, so that there is no left recursion.
// With nonEmpty, each consumes something.
func (g *generator) block(depth int, atLeftEdge, nonEmpty bool) string {
	alts := make([]string, 1+g.IntN(3))
	for i := range alts {
		if len(alts) > 1 || g.oneIn(4) {
			alts[i] = g.maybe(12, "! ")
			if depth < 2 && g.oneIn(7) {
				alts[i] += "(" + g.block(depth+1, atLeftEdge, g.Runnable) + ")=> "
			}
			alts[i] += g.maybe(12, g.predicate)
		}
		alts[i] += g.sequence(depth, atLeftEdge, nonEmpty || g.Runnable && i < len(alts)-1)
	}
	return strings.Join(alts, g.pick(" | ", "\n  | "))
}

func (g *generator) sequence(depth int, atLeftEdge, nonEmpty bool) string {
	var elements []string
	for n := g.IntN(4); n > 0 || nonEmpty; n-- {
		calls := g.calls
		mustConsume := nonEmpty && (n <= 1 || g.oneIn(2))
		element, consumes := g.element(depth, atLeftEdge, mustConsume)
		if g.Runnable && elements == nil && element[0] == '~' {
			element = "(" + element + ")" // or earlier alternatives may leave nothing to predict it, and a loop would not end
		}
		// A rule that recovers from an error may consume nothing after all.
		atLeftEdge = atLeftEdge && (!consumes || g.calls > calls)
		elements = append(elements, element)
		nonEmpty = nonEmpty && !consumes
	}
	return strings.Join(elements, " ")
}

func (g *generator) element(depth int, atLeftEdge, nonEmpty bool) (text string, consumes bool) {
	switch n := g.IntN(12); {
	case n < 3 && (!atLeftEdge || g.rule < g.rules-1) && (!nonEmpty || g.Runnable):
		g.calls++
		callee := g.IntN(g.rules)
		if atLeftEdge {
			callee = g.rule + 1 + g.IntN(g.rules-g.rule-1)
		}
		return g.name(callee) + g.maybe(8, "!"), g.Runnable
	case n < 6 && depth < 2:
		return g.subrule(depth+1, atLeftEdge, nonEmpty)
	case n == 6 && g.kind == treeParser && depth < 2:
		root := g.pick("A", "B", "C", "D", ".")
		if g.Runnable && root == "." {
			root = "E" // antlr.Tool's C++ follows a null pointer where there is no node for that root
		}
		return "#(" + root + " " + g.sequence(depth+1, false, false) + " " + g.pick(g.atom(), "(E)?", "(.)*") + ")", true
	case n == 7 && !nonEmpty && g.oneIn(2):
		return "{}", false
	}
	return g.atom(), true
}

func (g *generator) subrule(depth int, atLeftEdge, nonEmpty bool) (text string, consumes bool) {
	repeat := g.pick("", "+", "?", "*", "?", "*")
	if nonEmpty {
		repeat = g.pick("", "+")
	}
	option := g.pick("greedy=true", "greedy=false", "warnWhenFollowAmbig=false", "generateAmbigWarnings=false")
	options := g.maybe(3, "options { "+option+"; } : ")
	if g.Runnable && g.kind == treeParser {
		// antlr.Tool's nongreedy loop follows a null pointer after the last child.
		options = strings.Replace(options, "greedy=false", "greedy=true", 1)
	}
	nonEmpty = nonEmpty || repeat != "" && (g.Runnable || !g.oneIn(8))
	block := g.block(depth, atLeftEdge, nonEmpty)
	text = "(" + options + block + ")" + repeat + g.maybe(20, "!")
	return text, nonEmpty && (repeat == "" || repeat == "+")
}

func (g *generator) atom() string {
	symbol := func() string { return g.pick("A", "B", "C", "D", "E") }
	suffix := g.maybe(4, g.pick("^", "!"))
	if g.kind == lexer {
		symbol = func() string { return g.pick("'a'", "'b'", "'c'", "'d'", "'e'") }
		suffix = g.maybe(8, "!")
	}
	switch n := g.IntN(16); {
	case n == 0:
		return "." + suffix
	case n == 1:
		return "~" + symbol() + suffix
	case n == 2 && !g.ignores:
		return "~(" + symbol() + "|" + symbol() + ")"
	case n < 5 && g.kind == lexer:
		return g.pick("'a'..'c'", "'b'..'e'", `"ab"`, `"cd"`, `"aba"`) + suffix
	case n == 3 && !g.Runnable:
		return g.pick("A..C", "B..E", "EOF", "~EOF", `"if"`, `"+"`)
	}
	return symbol() + suffix
}
