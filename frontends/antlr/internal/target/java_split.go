package target

// A choice with thousands of different alternatives does not fit the 64 KB of one method of Java's. So runs of its
// alternatives move to methods of their own, each of which reports whether it has taken one:
//
//	if (_tokenSet_3.member(_la1) && (_alts0(currentAST))) {
//	} else if (_tokenSet_4.member(_la1) && (_alts1(currentAST))) {
//
// An alternative that has code or a label stays where it is, since it may need the rule's variables.

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/action"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

const (
	maxUnsplit  = 256 // alternatives
	altsPerPart = 100
)

// A part is some alternatives that have been moved out of a method.
type part struct {
	*plan.Choice
	from *plan.Method // nil for nextToken
}

// fit returns a choice that is small enough for a method. It leaves the plan as it is, since other requests share that.
func (j java) fit(c *plan.Choice) *plan.Choice {
	if len(c.Cases)+len(c.Tests) <= maxUnsplit {
		return c
	}
	rest := *c
	rest.Cases = nil
	rest.Tests = nil
	var moved []plan.Case
	for _, alt := range c.Cases {
		if canMove(alt.Body) {
			moved = append(moved, alt)
		} else {
			rest.Cases = append(rest.Cases, alt)
		}
	}
	for cases := range slices.Chunk(moved, altsPerPart) {
		rest.Tests = append(rest.Tests, j.move(&plan.Choice{Cases: cases}))
	}
	// The tests keep their order.
	for tests := c.Tests; len(tests) > 0; {
		n := 0
		for n < min(len(tests), altsPerPart) && canMoveTest(tests[n]) {
			n++
		}
		if n > 1 {
			rest.Tests = append(rest.Tests, j.move(&plan.Choice{Tests: tests[:n]}))
		} else {
			rest.Tests = append(rest.Tests, tests[0])
		}
		tests = tests[max(n, 1):]
	}
	return &rest
}

func canMove(steps []plan.Step) bool { return !slices.ContainsFunc(steps, mustStay) }

func canMoveTest(t plan.Test) bool { return t.Guard == nil && t.Guess == nil && canMove(t.Body) }

func mustStay(step plan.Step) bool {
	switch s := step.(type) {
	case *plan.Match:
		return s.Variable != ""
	case *plan.Call:
		return s.Variable != "" || s.Assign != "" || s.Args != nil || s.Rule.Syntax.Throws != nil
	case *plan.Descend:
		return mustStay(s.Root) || !canMove(s.Children)
	case *plan.Choice:
		caseStays := func(alt plan.Case) bool { return !canMove(alt.Body) }
		testStays := func(t plan.Test) bool { return !canMoveTest(t) }
		return s.Init != nil || slices.ContainsFunc(s.Cases, caseStays) || slices.ContainsFunc(s.Tests, testStays) || !canMove(s.Otherwise)
	case plan.Finish:
		return false
	}
	return true
}

// move keeps some alternatives for writeParts, and returns the test that stands for them.
func (j java) move(c *plan.Choice) plan.Test {
	var starts []set.Range
	var bodies [][]plan.Step
	for _, alt := range c.Cases {
		starts = append(starts, alt.Set...)
		bodies = append(bodies, alt.Body)
	}
	for _, t := range c.Tests {
		starts = append(starts, t.Looks[0]...)
		bodies = append(bodies, t.Body)
	}
	if slices.ContainsFunc(c.Tests, func(t plan.Test) bool { return len(t.Looks[0]) == 0 }) {
		starts = nil // anything may come
	}

	arguments := j.byKind("", "", "_t")
	if j.BuildAST {
		arguments = joinNonEmpty(", ", arguments, "currentAST")
	}
	call := j.expand("_alts$1($2)", itoa(len(j.parts))+j.suffix, arguments)
	j.parts = append(j.parts, part{Choice: c, from: j.method})

	t := plan.Test{Looks: []set.Set{set.New(starts...)}, Guard: generatedCode(call)}
	if j.Kind == grammar.TreeParser {
		t.Body = append(t.Body, verbatim(j.templates.afterCall))
	}
	if slices.ContainsFunc(bodies, func(body []plan.Step) bool { return slices.Contains(body, plan.Step(plan.Finish{})) }) {
		t.Body = append(t.Body, plan.Finish{})
	}
	return t
}

func generatedCode(text string) *plan.Code {
	return &plan.Code{Code: &grammar.Code{Text: text}, Translation: action.Translation{Code: action.Code{{Text: text}}}}
}

// verbatim returns a step that is one statement. Unlike an action, it also runs while guessing.
func verbatim(statement string) plan.Step {
	return &plan.Choice{Init: generatedCode(statement), HasDefault: true}
}

// writeParts writes the methods that fit has made. A part may have a large choice of its own, and so add more.
func (j java) writeParts() {
	for i := 0; i < len(j.parts); i++ {
		p := j.parts[i]
		j.begin(p.from)
		parameters := j.byKind("", "", "AST _t")
		if j.BuildAST {
			parameters = joinNonEmpty(", ", parameters, "ASTPair _outer")
		}
		j.print("private boolean _alts$1($2) throws $3 {", itoa(i)+j.suffix, parameters, j.exceptions())
		j.printIf(j.Kind == grammar.Lexer, "int _saveIndex;")
		if j.BuildAST {
			j.print("ASTPair currentAST = _outer;\n$N $1;", j.result())
		}
		j.branch(p.Choice, func() { j.print("if (true) return false;") }) // without the if, javac may find the rest unreachable
		j.printIf(j.BuildAST, "_outer.root = currentAST.root;\n_outer.child = currentAST.child;")
		j.printIf(j.Kind == grammar.TreeParser, "_retTree = _t;")
		j.print("return true;\n}")
	}
}
