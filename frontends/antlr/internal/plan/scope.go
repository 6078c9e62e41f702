package plan

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/action"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/source"
)

// code translates an action, in the scope that the planner is in. Code in a language that frontd does not generate stays as it is.
func (p *planner) code(c *grammar.Code) *Code { return p.translate(c, false) }

// outside translates a header or a preamble, which in C++ may define the class's methods.
func (p *planner) outside(c *grammar.Code) *Code { return p.translate(c, true) }

func (p *planner) translate(c *grammar.Code, fileScope bool) *Code {
	if c == nil {
		return nil
	}
	p.nameMentionedNodes(c.Text)
	hasTrees := p.BuildAST || p.Kind == grammar.TreeParser
	hasNotations := hasTrees && strings.Contains(c.Text, "#") || strings.Contains(c.Text, "$")
	if !hasNotations || !p.language.Generated() || fileScope && p.language != grammar.Cpp {
		return &Code{Code: c, Translation: action.Translation{Code: action.Code{{Text: c.Text}}}}
	}
	const perByte = 32 // at the most, when all of it is notations
	p.log.At(c.At).Charge(perByte * len(c.Text))
	options := action.Options{Directives: p.language == grammar.Cpp, FileScope: fileScope, MaxNesting: p.log.Limits.Max(source.Nesting)}
	translation, err := action.Translate(c.Text, scope{planner: p, at: c.At}, options)
	if err != nil {
		p.log.Errorf(placeIn(c, err.At), "%s", err.Message)
	}
	return &Code{Code: c, Translation: translation}
}

// nameMentionedNodes gives a variable to each node that code refers to by antlr.Tool's own name for it, such as tmp3_AST.
func (p *planner) nameMentionedNodes(code string) {
	for after := range strings.SplitSeq(code, "tmp") {
		digits, _, found := strings.Cut(after, "_AST")
		if n, err := strconv.Atoi(digits); found && err == nil && 0 < n && n <= len(p.numbered) {
			p.numbered[n-1].name()
		}
	}
}

// name gives a variable to a node that has no label.
func (m *Match) name() string {
	m.Variable = "tmp" + strconv.Itoa(m.number)
	return m.Variable
}

// placeIn finds an offset of some code in its file, where a line may end in two bytes.
func placeIn(c *grammar.Code, offset int) grammar.Place {
	at := c.At
	text := c.At.Source.Text.String()
	at.Offset++ // past the opening bracket
	for range offset {
		if strings.HasPrefix(text[at.Offset:], "\r\n") {
			at.Offset++
		}
		at.Offset++
	}
	return at
}

// A scope gives meaning to the names in one action.
type scope struct {
	*planner
	at grammar.Place
}

// Node follows the generated code's names: x is a label's token or input node, x_AST the node that
// is built for it, and x_AST_in the input node of what has no label.
func (s scope) Node(name string) (variable string, isResult bool) {
	if s.rule == nil {
		if name == "" {
			s.log.Errorf(s.at, "## is valid only in a rule")
		}
		return name, false
	}
	name = cmp.Or(name, s.rule.Name)
	input := s.Kind == grammar.TreeParser && !s.BuildAST
	if stem, found := strings.CutSuffix(name, "_in"); found && s.Kind == grammar.TreeParser && s.labels[name] == nil && s.isNode(stem) {
		name = stem
		input = true
	}
	switch m, matched := s.unlabelled[name]; {
	case s.labels[name] != nil && input:
		return name, false
	case s.labels[name] != nil:
		variable = name
	case matched && m == nil:
		s.log.Errorf(s.at, "ambiguous reference to AST element %s in rule %s; give it a label", name, s.rule.Name)
	case matched:
		variable = m.name()
	case name == s.rule.Name:
		variable = name
		isResult = !input && s.BuildAST
	default:
		return name, false
	}
	if input {
		return variable + "_AST_in", false
	}
	return variable + "_AST", isResult
}

func (s scope) isNode(name string) bool {
	_, matched := s.unlabelled[name]
	return matched || s.labels[name] != nil || name == s.rule.Name
}

func (s scope) IsVariable(name string) bool {
	e := s.labels[name]
	return e != nil && (e.Op != grammar.Call || s.Kind != grammar.Parser)
}

func (s scope) Symbols(name string, follow bool) set.Set {
	r := s.ByName[name]
	switch {
	case name == "" && s.rule == nil:
		s.log.Errorf(s.at, "outside a rule, $FIRST and $FOLLOW need a rule's name")
		return nil
	case name == "":
		r = s.rule
	case r == nil:
		s.log.Errorf(s.at, "$FIRST or $FOLLOW names rule %s, which is not defined", name)
		return nil
	}
	if follow {
		return s.analyzer.Follow(r, 1).Set
	}
	return s.analyzer.Entry(r)
}
