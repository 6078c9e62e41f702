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

// result is the variable that has the rule's tree.
func (w *writer) result() string { return w.method.Name + "_AST" }

// body writes the variables of the method at hand, and its steps.
func (w *writer) body() {
	m := w.method
	b := w.book
	if w.Kind == grammar.TreeParser {
		w.declareNode(m.Name+"_AST_in", "", w.spell(b.current))
	}
	if w.BuildAST {
		w.say(b.startTree)
		w.declareNode(w.result(), "", "")
	}
	for _, e := range m.Labels {
		switch isCall := e.Op == grammar.Call || e.Op == grammar.Subrule; {
		case w.Kind == grammar.TreeParser:
			w.declareNode(e.Label, "", "")
		case w.Kind == grammar.Lexer && !isCall:
			w.say(b.declare, e.Label, b.charType, b.noChar)
		case w.Kind == grammar.Lexer || !isCall:
			w.say(b.declare, e.Label, w.spell(b.tokenType), w.spell(b.noToken))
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
	typ, null := w.spell("$N"), w.spell("$Z")
	if class != "" {
		typ, null = w.spell(w.book.classType, class), w.spell(w.book.noObject, class)
	}
	if value == "" {
		value = null
	}
	w.say(w.book.declare, name, typ, value)
}

func (w *writer) steps(steps []plan.Step) {
	for _, step := range steps {
		switch s := step.(type) {
		case *plan.Match:
			w.capture(s)
			w.match(s, w.book.matchAny)
			w.say(w.book.advance)
		case *plan.Call:
			w.call(s)
		case *plan.Descend:
			w.descend(s)
		case *plan.Choice:
			w.choice(s)
		case *plan.Try:
			w.say(w.book.try)
			w.sayIf(!slices.ContainsFunc(s.Body, mayFail), w.book.cannotFail)
			w.steps(s.Body)
			w.target.handle(s)
		case *plan.Action:
			w.action(s)
		case *plan.Assert:
			w.say(w.book.assert, w.expression(s.Code), w.target.quote(w.render(s.Translation.Code)))
		case plan.Finish:
			w.say(w.book.readResult, w.result())
		}
	}
}

func mayFail(step plan.Step) bool {
	switch s := step.(type) {
	case *plan.Action, plan.Finish:
		return false
	case *plan.Choice:
		return s.Repeat != grammar.Once || !s.Total || slices.ContainsFunc(s.Otherwise, mayFail)
	}
	return true
}

// unlessGuessing writes something that a syntactic predicate must pass over, if it may meet one.
func (w *writer) unlessGuessing(applies bool, write func()) {
	applies = applies && w.Guesses
	w.sayIf(applies, "if ($1) {", w.book.notGuessing)
	write()
	w.sayIf(applies, "}")
}

// capture sets the variables of what is about to be matched, and puts its node in the tree.
func (w *writer) capture(m *plan.Match) {
	from := w.byKind("", w.spell(w.book.current), "_t")
	node := m.Variable + "_AST"
	switch {
	case m.Variable == "":
	case m.Label != "":
		w.say("$1 = $2;", m.Label, w.spell(w.book.current))
		from = w.byKind("", m.Label, from)
	default:
		if w.Kind == grammar.TreeParser {
			w.declareNode(node+"_in", "", w.spell(w.book.current))
		}
		if w.BuildAST {
			w.declareNode(node, m.NodeClass, "")
		}
	}
	if w.BuildAST && (m.Variable != "" || m.Link != plan.Unlinked) {
		w.unlessGuessing(w.book.lazyTrees, func() {
			created := w.target.create(from, m.NodeClass)
			if m.Variable == "" {
				node = created
			} else {
				w.say("$1 = $2;", node, created)
			}
			w.link(m.Link, node)
		})
	}
}

func (w *writer) link(how plan.Link, node string) {
	w.sayIf(how == plan.Child, w.book.addChild, node)
	w.sayIf(how == plan.Root, w.book.makeRoot, node)
}

func (w *writer) match(m *plan.Match, wildcard string) {
	b := w.book
	w.sayIf(m.Drop, b.startDrop)
	switch {
	case m.Certain && !w.mayOverrideMatch:
		w.say(b.consume)
	case m.Op == grammar.Symbol:
		w.say(b.match, w.symbol(m.Range.Lo))
	case m.Op == grammar.NotSymbol:
		w.say(b.matchNot, w.symbol(m.Range.Lo))
	case m.Op == grammar.Wildcard:
		w.say(wildcard)
	case m.Op == grammar.Text:
		w.target.matchText(m.Chars)
	case m.Op == grammar.Between && w.Kind == grammar.Lexer:
		w.say(b.matchRange, w.symbol(m.Range.Lo), w.symbol(m.Range.Hi))
	default:
		w.say(b.matchSet, w.setName(m.Set, true))
	}
	w.sayIf(m.Drop, b.endDrop)
}

func (w *writer) descend(d *plan.Descend) {
	id := w.fresh()
	w.capture(d.Root)
	w.sayIf(w.BuildAST, w.book.descendTree, id)
	w.match(d.Root, w.book.anyRoot)
	w.say(w.book.descend, id)
	w.steps(d.Children)
	w.sayIf(w.BuildAST, w.book.ascendTree, id)
	w.say(w.book.ascend, id)
}

func (w *writer) call(c *plan.Call) {
	b := w.book
	labelled := c.Variable != ""
	args := w.byKind("false", "", "_t")
	if w.Kind == grammar.Lexer && (labelled || w.method == nil) {
		args = "true" // it is to make a token
	}
	if c.Args != nil {
		args = joinNonEmpty(", ", args, w.expression(c.Args))
	}
	w.sayIf(labelled && w.Kind == grammar.TreeParser, "$1 = "+b.current+";", c.Variable)
	w.sayIf(c.Drop, b.startDrop)
	w.sayIf(c.Assign == "", b.call, c.Rule.Name, args)
	w.sayIf(c.Assign != "", "$3 = "+b.call, c.Rule.Name, args, c.Assign)
	w.sayIf(c.Drop, b.endDrop)
	w.say(b.afterCall)
	w.sayIf(labelled && w.Kind == grammar.Lexer, "$1 = $2;", c.Variable, b.returnedToken)
	if w.BuildAST && (labelled || c.Link != plan.Unlinked) {
		w.unlessGuessing(b.lazyTrees, func() {
			w.sayIf(labelled, "$1_AST = "+b.returnedTree+";", c.Variable)
			w.link(c.Link, w.spell(b.returnedTree))
		})
	}
}

func (w *writer) action(a *plan.Action) {
	w.unlessGuessing(true, func() {
		w.sayIf(a.ReadsResult, w.book.readResult, w.result())
		w.code(a.Code)
		w.sayIf(a.SetsResult, w.book.resultWasSet, w.result())
	})
}

// code writes statements of the user's, if there are any.
func (w *writer) code(c *plan.Code) {
	if c != nil {
		w.target.quoteCode(w.render(c.Translation.Code), c.At)
	}
}

// expression renders code that something must be able to follow on its last line.
func (w *writer) expression(c *plan.Code) string {
	return inline(w.render(c.Translation.Code))
}

func inline(code string) string {
	code = strings.TrimSpace(code)
	if strings.Contains(code[strings.LastIndexByte(code, '\n')+1:], "//") {
		return code + "\n"
	}
	return code
}

func (w *writer) render(code action.Code) string {
	var out strings.Builder
	for _, part := range code {
		args := make([]string, len(part.Args))
		for i, arg := range part.Args {
			args[i] = inline(w.render(arg))
		}
		b := w.book
		switch part.Kind {
		case action.Text:
			out.WriteString(part.Text)
		case action.NewNode:
			out.WriteString(w.target.newNode(args))
		case action.NewTree:
			out.WriteString(w.target.newTree(args))
		case action.Symbols:
			out.WriteString(w.setName(part.Set, true))
		default:
			phrase := [...]string{
				action.SetType: b.setType, action.SetText: b.setText, action.SetToken: b.setToken,
				action.Append: b.appendText, action.GetText: b.getText,
			}[part.Kind]
			out.WriteString(w.spell(phrase, args...))
		}
	}
	return out.String()
}
