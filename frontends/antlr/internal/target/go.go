package target

import (
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

// golang leaves it to go/format to take out the semicolons and parentheses of the shared templates.
type golang struct{ *writer }

func newGo(w *writer) target {
	w.marksOrigins = true
	w.define('C', w.Name)
	w.define('N', "*antlr.AST")
	w.define('Z', "nil")
	node := w.byKind("", "", "_t, ")
	w.templates = &templates{
		ahead:    w.byKind("p.LA($1)", "p.LA($1)", "_t.TypeOrNull()"),
		remember: "$1 := $2",
		setName:  "set$C_$1",
		inSet:    "$1.Has($2)",
		fail:     "panic(p.NoViableAlt(" + w.byKind("", "", "_t") + "))",

		switchOn:     "switch $1 {",
		defaultCase:  "default:",
		flag:         "$1 := false",
		loop:         "for {",
		labelledLoop: "_loop$1:\nfor {",
		leaveLoop:    "break _loop$1",
		guess:        "_guess$1 = p.Guess(" + node + "func(" + w.byKind("", "", "_t $N") + ") {",
		endGuess:     "})",
		notGuessing:  "!p.Guessing()",
		try:          "p.Try(func() {",
		assert:       "if !($1) {\npanic(antlr.Failed($2))\n}",

		current:       w.byKind("p.LA(1)", "p.LT(1)", "_t"),
		match:         "p.Match(" + node + "$1)",
		matchNot:      "p.MatchNot(" + node + "$1)",
		matchSet:      "p.MatchSet(" + node + "$1)",
		consume:       "p.Consume()",
		matchRange:    "p.MatchRange($1, $2)",
		anyRoot:       "p.MatchAny(_t)",
		matchAny:      w.byKind("p.MatchNot(antlr.EOFChar)", "p.MatchNot(antlr.EOF)", "p.MatchAny(_t)"),
		advance:       w.byKind("", "", "_t = _t.NextSibling"),
		call:          "p.rule_$1($2)",
		afterCall:     w.byKind("", "", "_t = p.Rest"),
		startDrop:     "_saveIndex = p.Len()",
		endDrop:       "p.Truncate(_saveIndex)",
		returnedToken: "p.Token",
		descend:       "_parent$1 := _t\n_t = _t.FirstChild",
		ascend:        "_t = _parent$1.NextSibling",

		declare:   "var $1 $2 = $3\n_ = $1",
		tokenType: "*antlr.Token",
		noToken:   "nil",
		charType:  "int",
		noChar:    "0",
		classType: "$N",
		noObject:  "nil",

		startTree:    "p.AST = nil\nvar currentAST antlr.Builder\n_ = currentAST",
		addChild:     "currentAST.AddChild($1)",
		makeRoot:     "currentAST.MakeRoot($1)",
		returnedTree: "p.AST",
		readResult:   "$1 = currentAST.Root",
		resultWasSet: "currentAST.Reset($1)",
		descendTree:  "_outer$1 := currentAST.Descend()",
		ascendTree:   "currentAST = _outer$1",
		lazyTrees:    true,

		setType:    "_ttype = $1",
		setToken:   "_token = $1",
		setText:    "p.SetText(_begin, $1)",
		appendText: "p.Append($1)",
		getText:    "p.Text(_begin)",
	}
	return &golang{writer: w}
}

func (g *golang) tokenName(t *vocabulary.Token) string { return g.tokens.Name + "_" + t.Name }
func (g *golang) caseLabels(labels []string)           { g.print("case $1:", strings.Join(labels, ", ")) }
func (*golang) fit(c *plan.Choice) *plan.Choice        { return c }
func (*golang) quote(text string) string               { return strconv.Quote(text) }
func (*golang) newTree(nodes []string) string {
	return "antlr.MakeTree(" + strings.Join(nodes, ", ") + ")"
}

func (*golang) char(c rune) string {
	if c > 0x7F {
		return "0x" + strconv.FormatInt(int64(c), 16)
	}
	return strconv.QuoteRuneToASCII(c)
}

// goString quotes UTF-16 code units.
func goString(chars []rune) string {
	units := make([]uint16, len(chars))
	for i, c := range chars {
		units[i] = uint16(c)
	}
	return strconv.Quote(string(utf16.Decode(units)))
}

func (g *golang) matchText(chars []rune) {
	if !slices.ContainsFunc(chars, utf16.IsSurrogate) {
		g.print("p.MatchString($1)", goString(chars))
		return
	}
	for _, c := range chars { // a string cannot hold a surrogate that is alone
		g.print(g.templates.match, g.char(c))
	}
}

func (g *golang) quoteCode(text string, at grammar.Place) {
	g.printCode(g.marked(text, at))
}

func (g *golang) create(from, _ string) string { return "antlr.NodeOf(" + from + ")" }

func (g *golang) newNode(args []string) string {
	if len(args) == 1 && g.tokens.Constant(args[0]) == nil {
		return g.create(args[0], "")
	}
	return "antlr.NewNode(" + args[0] + ", " + nodeText(args) + ")"
}

func (g *golang) handle(t *plan.Try) {
	if t.Handlers == nil {
		g.print("}, func(err *antlr.Error) {\np.Report(err)")
		if g.Kind == grammar.TreeParser {
			g.print("if _t != nil {\n_t = _t.NextSibling\n}\n})")
		} else {
			g.print("p.Recover($1)\n})", g.setName(t.Follow, true))
		}
		return
	}
	if len(t.Handlers) > 1 {
		g.log.Errorf(t.Handlers[1].Code.At, "in Go there is one kind of error to catch, so there can be only one handler")
	}
	g.print("}, func($1) {", g.marked(t.Handlers[0].Parameter, t.Handlers[0].Code.At))
	g.code(t.Handlers[0].Code)
	g.print("})")
}

// names returns the names that a list of Go's declarations starts its parts with.
func names(c *grammar.Code) (list []string) {
	for _, d := range declarations(c) {
		list = append(list, d.variable[:syntax.NameLength(d.variable)])
	}
	return list
}

func (g *golang) checkNames(m *plan.Method) {
	check := func(name string, at grammar.Place) {
		if name == "p" || name == "antlr" || name == "err" || token.IsKeyword(name) {
			g.log.Errorf(at, "in Go the name %s is taken; choose another", name)
		}
	}
	for _, e := range m.Labels {
		check(e.Label, e.At)
	}
	for _, name := range slices.Concat(names(m.Args), names(m.Returns)) {
		check(name, m.At)
	}
}

func (g *golang) rule(m *plan.Method) {
	g.checkNames(m)
	g.begin(m)
	parameters := joinNonEmpty(", ", g.byKind("_createToken bool", "", "_t *antlr.AST"), g.variables(m.Args))
	results := g.variables(m.Returns)
	if g.Kind != grammar.Lexer && m.Access == "public" {
		g.entry(m, parameters, results)
	}
	g.print("func (p *$C) rule_$1($2) ($3) {", m.Name, parameters, results)
	start := len(g.text)
	g.printIf(g.traces(), "defer p.Trace($1)()", g.quote(g.methodName(m))+g.byKind("", "", ", _t"))
	for i, d := range declarations(m.Returns) {
		g.printIf(d.value != "", "$1 = $2", names(m.Returns)[i], g.marked(d.value, m.Returns.At))
	}
	if g.Kind == grammar.Lexer {
		g.print("_ttype, _begin, _saveIndex := $1, p.Len(), 0\n_ = _saveIndex\nvar _token *antlr.Token", g.tokenType(m.Type))
	}
	g.body()
	g.printIf(g.BuildAST, "p.AST = $1", g.result())
	g.printIf(m.TestLiterals, "_ttype = p.TestLiterals(_begin, _ttype)")
	g.print(g.byKind("p.Emit(_createToken, _token, _ttype, _begin)", "", "p.Rest = _t"))
	g.printIf(results != "", "return")
	g.print("}")
	g.importTokens(start)
}

// variables returns a rule's parameters or results, without their values.
func (g *golang) variables(c *grammar.Code) string {
	if c == nil {
		return ""
	}
	return g.marked(withoutValues(c), c.At)
}

// entry writes the exported method of a rule, which returns an error where the rule panics.
func (g *golang) entry(m *plan.Method, parameters, results string) {
	name := g.byKind("", "Parse", "Walk") + strings.ToUpper(m.Name[:1]) + m.Name[1:]
	args := joinNonEmpty(", ", g.byKind("", "", "_t"), joinNonEmpty(", ", names(m.Args)...))
	call := g.expand(g.templates.call, m.Name, args)
	targets := strings.Join(names(m.Returns), ", ")
	g.print("// $1 matches the rule $2.", name, m.Name)
	g.print("func (p *$C) $1($2) ($3) {", name, parameters, joinNonEmpty(", ", results, "err error"))
	g.print("defer antlr.Catch(&err)\n$1\nreturn\n}\n\n", joinNonEmpty(" = ", targets, call))
}

// importTokens declares under their own names the tokens that a function's actions mention.
func (g *golang) importTokens(start int) {
	used := map[string]bool{}
	for name := range identifiers(g.text[start:]) {
		if g.constants.Constant(name) != nil {
			used[name] = true
		}
	}
	var constants []byte
	for _, name := range slices.Sorted(maps.Keys(used)) {
		constants = g.appendExpanded(constants, "const $1 = $2_$1; ", []string{name, g.tokens.Name})
	}
	g.text = slices.Insert(g.text, start, constants...)
}
