package target

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/action"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
)

// begin starts on a rule's method.
func (w *writer) begin(m *plan.Method) {
	w.method = m
	w.ids = 0
	w.blank()
}

// methodName is a rule's name in Java and C++, and in every target's traces.
func (w *writer) methodName(m *plan.Method) string { return w.byKind("m", "", "") + m.Name }

// result is the variable that has the rule's tree.
func (w *writer) result() string { return w.method.Name + "_AST" }

// body writes the variables of the method at hand, and its steps.
func (w *writer) body() {
	m := w.method
	t := w.templates
	if w.Kind == grammar.TreeParser {
		w.declareNode(m.Name+"_AST_in", "", w.expand(t.current))
	}
	if w.BuildAST {
		w.print(t.startTree)
		w.declareNode(w.result(), "", "")
	}
	for _, e := range m.Labels {
		switch isCall := e.Op == grammar.Call || e.Op == grammar.Subrule; {
		case w.Kind == grammar.TreeParser:
			w.declareNode(e.Label, "", "")
		case w.Kind == grammar.Lexer && !isCall:
			w.print(t.declare, e.Label, t.charType, t.noChar)
		case w.Kind == grammar.Lexer || !isCall:
			w.print(t.declare, e.Label, w.expand(t.tokenType), w.expand(t.noToken))
		}
		if w.BuildAST {
			w.declareNode(e.Label+"_AST", e.NodeClass, "")
		}
	}
	w.code(m.Init)
	w.steps(m.Body)
}

// declareNode declares a node's variable. The class and the value may be empty.
func (w *writer) declareNode(name, class, value string) {
	typ, null := w.expand("$N"), w.expand("$Z")
	if class != "" {
		typ, null = w.expand(w.templates.classType, class), w.expand(w.templates.noObject, class)
	}
	if value == "" {
		value = null
	}
	w.print(w.templates.declare, name, typ, value)
}

func (w *writer) steps(steps []plan.Step) {
	for _, step := range steps {
		switch s := step.(type) {
		case *plan.Match:
			w.capture(s)
			w.match(s, w.templates.matchAny)
			w.print(w.templates.advance)
		case *plan.Call:
			w.call(s)
		case *plan.Descend:
			w.descend(s)
		case *plan.Choice:
			w.choice(s)
		case *plan.Try:
			w.print(w.templates.try)
			w.printIf(!slices.ContainsFunc(s.Body, mayFail), w.templates.cannotFail)
			w.steps(s.Body)
			w.target.handle(s)
		case *plan.Action:
			w.action(s)
		case *plan.Assert:
			w.print(w.templates.assert, w.expression(s.Code), w.target.quote(w.render(s.Translation.Code)))
		case plan.Finish:
			w.print(w.templates.readResult, w.result())
		}
	}
}

func mayFail(step plan.Step) bool {
	switch s := step.(type) {
	case *plan.Action, plan.Finish:
		return false
	case *plan.Choice:
		return s.Repeat != grammar.Once || !s.HasDefault || slices.ContainsFunc(s.Otherwise, mayFail)
	}
	return true
}

// unlessGuessing writes something that a syntactic predicate must pass over, if it may meet one.
func (w *writer) unlessGuessing(applies bool, write func()) {
	applies = applies && w.Guesses
	w.printIf(applies, "if ($1) {", w.templates.notGuessing)
	write()
	w.printIf(applies, "}")
}

// capture sets the variables of what is about to be matched, and puts its node in the tree.
func (w *writer) capture(m *plan.Match) {
	from := w.byKind("", w.expand(w.templates.current), "_t")
	node := m.Variable + "_AST"
	if m.Variable != "" && m.Label != "" {
		w.print("$1 = $2;", m.Label, w.expand(w.templates.current))
		from = w.byKind("", m.Label, from)
	} else if m.Variable != "" { // a made-up name, which is declared where it is set
		if w.Kind == grammar.TreeParser {
			w.declareNode(node+"_in", "", w.expand(w.templates.current))
		}
		if w.BuildAST {
			w.declareNode(node, m.NodeClass, "")
		}
	}
	if w.BuildAST && (m.Variable != "" || m.Link != plan.Unlinked) {
		w.unlessGuessing(w.templates.lazyTrees, func() {
			created := w.target.create(from, m.NodeClass)
			if m.Variable == "" {
				node = created
			} else {
				w.print("$1 = $2;", node, created)
			}
			w.link(m.Link, node)
		})
	}
}

func (w *writer) link(how plan.Link, node string) {
	w.printIf(how == plan.Child, w.templates.addChild, node)
	w.printIf(how == plan.Root, w.templates.makeRoot, node)
}

func (w *writer) match(m *plan.Match, wildcard string) {
	t := w.templates
	w.printIf(m.Drop, t.startDrop)
	switch {
	case m.Certain && !w.mayOverrideMatch:
		w.print(t.consume)
	case m.Op == grammar.Symbol:
		w.print(t.match, w.symbol(m.Range.Lo))
	case m.Op == grammar.Tested:
		w.print(t.match, w.expand(t.ahead, "1"))
	case m.Op == grammar.NotSymbol:
		w.print(t.matchNot, w.symbol(m.Range.Lo))
	case m.Op == grammar.Wildcard:
		w.print(wildcard)
	case m.Op == grammar.Text:
		w.target.matchText(m.Chars)
	case m.Op == grammar.Between && w.Kind == grammar.Lexer:
		w.print(t.matchRange, w.symbol(m.Range.Lo), w.symbol(m.Range.Hi))
	default:
		w.print(t.matchSet, w.setName(m.Set, true))
	}
	w.printIf(m.Drop, t.endDrop)
}

func (w *writer) descend(d *plan.Descend) {
	id := w.newID()
	w.capture(d.Root)
	w.printIf(w.BuildAST, w.templates.descendTree, id)
	w.match(d.Root, w.templates.anyRoot)
	w.print(w.templates.descend, id)
	w.steps(d.Children)
	w.printIf(w.BuildAST, w.templates.ascendTree, id)
	w.print(w.templates.ascend, id)
}

func (w *writer) call(c *plan.Call) {
	t := w.templates
	labelled := c.Variable != ""
	args := w.byKind("false", "", "_t")
	if w.Kind == grammar.Lexer && (labelled || w.method == nil) {
		args = "true" // it is to make a token
	}
	if c.Args != nil {
		args = joinNonEmpty(", ", args, w.expression(c.Args))
	}
	if labelled && w.Kind == grammar.TreeParser {
		w.print("$1 = "+t.current+";", c.Variable)
	}
	w.printIf(c.Drop, t.startDrop)
	if c.Assign == "" {
		w.print(t.call, c.Rule.Name, args)
	} else {
		w.print("$3 = "+t.call, c.Rule.Name, args, w.marked(c.Assign, c.At))
	}
	w.printIf(c.Drop, t.endDrop)
	w.print(t.afterCall)
	w.printIf(labelled && w.Kind == grammar.Lexer, "$1 = $2;", c.Variable, t.returnedToken)
	if w.BuildAST && (labelled || c.Link != plan.Unlinked) {
		w.unlessGuessing(t.lazyTrees, func() {
			tree := w.expand(t.returnedTree)
			w.printIf(labelled, "$1_AST = $2;", c.Variable, tree)
			w.link(c.Link, tree)
		})
	}
}

func (w *writer) action(a *plan.Action) {
	w.unlessGuessing(true, func() {
		w.printIf(a.ReadsResult, w.templates.readResult, w.result())
		w.code(a.Code)
		w.printIf(a.SetsResult, w.templates.resultWasSet, w.result())
	})
}

// code writes statements of the user's, if there are any.
func (w *writer) code(c *plan.Code) {
	if c != nil {
		w.target.quoteCode(w.renderInPlace(c), c.At)
	}
}

// expression renders code that something must be able to follow on its last line.
func (w *writer) expression(c *plan.Code) string {
	return w.marked(w.renderInPlace(c), c.At)
}

// renderInPlace is render with a mark after each notation that may have lost some of its line ends.
func (w *writer) renderInPlace(c *plan.Code) string {
	var out strings.Builder
	for _, part := range c.Translation.Code {
		out.WriteString(w.renderPart(part))
		if part.EndLine > 0 {
			out.WriteString(w.startMark(c.At, part.EndLine))
		}
	}
	return out.String()
}

// inline trims code. If its last line may have a comment, it ends that line, so that the comment hides nothing after it.
func inline(code string) string {
	code = strings.TrimSpace(code)
	lastLine := code[strings.LastIndexByte(code, '\n')+1:]
	if strings.Contains(lastLine, "//") {
		return code + "\n"
	}
	return code
}

// render writes an action's notations in the target's language.
func (w *writer) render(code action.Code) string {
	var out strings.Builder
	for _, part := range code {
		out.WriteString(w.renderPart(part))
	}
	return out.String()
}

func (w *writer) renderPart(part action.Part) string {
	args := make([]string, len(part.Args))
	for i, arg := range part.Args {
		args[i] = inline(w.render(arg))
	}
	switch part.Kind {
	case action.NewNode:
		return w.target.newNode(args)
	case action.NewTree:
		return w.target.newTree(args)
	case action.Symbols:
		return w.setName(part.Set, true)
	case action.SetType:
		return w.expand(w.templates.setType, args...)
	case action.SetText:
		return w.expand(w.templates.setText, args...)
	case action.SetToken:
		return w.expand(w.templates.setToken, args...)
	case action.Append:
		return w.expand(w.templates.appendText, args...)
	case action.GetText:
		return w.expand(w.templates.getText)
	}
	return part.Text
}

// nodeText returns the second argument of #[type, text], which may be left out.
func nodeText(args []string) string {
	if len(args) < 2 {
		return `""`
	}
	return args[1]
}
