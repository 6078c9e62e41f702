package plan

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/lookahead"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/slab"
)

// A planner lays out one grammar. It has the analyzer decide the blocks in the order in which antlr.Tool
// writes their code, because that tool's FOLLOW sets depend on the order in which they are asked for.
type planner struct {
	*Recognizer
	language grammar.Language
	log      *grammar.Log
	analyzer *lookahead.Analyzer
	rule     *grammar.Rule
	labels   map[string]*grammar.Element
	// numbered has the file's unlabelled nodes so far. They are counted as antlr.Tool counts them,
	// because some grammars use its variables, such as tmp3_AST_in, in their actions.
	numbered      []*Match
	tokenStarts   set.Set // the characters that a lexer's public rules start with
	mentionsNodes bool    // whether the rule has a #, without which none of its nodes is asked for by name
	large         []*Choice
	context

	matches   slab.Of[Match]
	calls     slab.Of[Call]
	choices   slab.Of[Choice]
	stepLists slab.Of[Step]
	caseLists slab.Of[Case]
	testLists slab.Of[Test]
	setLists  slab.Of[set.Set]
}

// A context is what holds within one alternative.
type context struct {
	bang     bool // whether nodes and characters are left out
	guessing bool
	// unlabelled has the tokens so far by name, and nil for a name that has come twice.
	unlabelled map[string]*Match
}

// Build plans a file's grammars, and warns of their nondeterminism.
func Build(f *grammar.File, log *grammar.Log) *File {
	planned := &File{File: f}
	var numbered []*Match
	var large []*Choice
	for _, g := range f.Grammars {
		p := &planner{
			Recognizer: &Recognizer{Grammar: g, NodeClasses: map[int32]string{}},
			language:   f.Language,
			log:        log,
			analyzer:   lookahead.New(g, log),
			numbered:   numbered,
		}
		p.HeaderCode = map[string]*Code{}
		for _, h := range f.Source.Headers {
			p.HeaderCode[h.Name.Unquoted()] = p.outside(f.Source.Code(h.Code))
		}
		p.PreambleCode = p.outside(g.Preamble)
		p.MemberCode = p.code(g.Members)
		if g.Kind == grammar.Lexer {
			p.checkCharacters()
			p.dispatch()
		}
		for _, r := range g.Rules {
			p.Methods = append(p.Methods, p.method(r))
		}
		p.Conflicts = p.analyzer.Conflicts
		numbered = p.numbered
		large = append(large, p.large...)
		planned.Recognizers = append(planned.Recognizers, p.Recognizer)
	}
	for _, c := range large {
		c.shrink()
	}
	return planned
}

func (p *planner) decide(b *grammar.Block) *lookahead.Decision {
	d := p.analyzer.Decide(p.rule, b)
	p.Decisions = append(p.Decisions, d)
	return d
}

// dispatch plans a lexer's nextToken.
func (p *planner) dispatch() {
	if len(p.NextToken.Alts) == 0 {
		return
	}
	d := p.decide(p.NextToken)
	var starts []set.Range
	for i, alt := range p.NextToken.Alts {
		starts = append(starts, d.Alts[i].Looks[0].Set...)
		r := alt.Elements[0].Rule
		if r.Returns != nil {
			p.log.Warnf(r.Returns.At, "public lexical rules cannot specify return type")
		}
		if d.Alts[i].Looks[0].Open {
			p.log.Warnf(r.At, `public lexical rule %s is optional (can match "nothing")`, r.Name)
		}
	}
	p.tokenStarts = set.New(starts...)
	p.Dispatch = &Choice{}
	p.branch(p.Dispatch, d)
}

func (p *planner) method(r *grammar.Rule) *Method {
	p.rule = r
	p.mentionsNodes = strings.Contains(r.At.Source.Text.String()[r.Syntax.Start:r.Syntax.End], "#")
	p.context = context{bang: r.Syntax.Bang}
	p.labels = map[string]*grammar.Element{}
	for _, e := range r.Labels {
		p.labels[e.Label] = e
	}
	m := &Method{Rule: r, Init: p.code(r.Block.Init)}
	if len(r.Block.Alts) == 1 {
		p.checkPredicate(r.Block)
		m.Body = p.singleAlt(r.Block)
	} else {
		choice := &Choice{}
		p.branch(choice, p.decide(r.Block))
		m.Body = []Step{choice}
	}
	handlers, handled := r.Handlers[""]
	m.Body = p.try(m.Body, handlers)
	if !handled && r.DefaultHandler {
		m.Body = p.recovering(m.Body)
	}
	return m
}

// recovering gives the rule at hand its default handler.
//
// In a lexer, antlr.Tool's skips to a character that can follow the rule within a token. Mostly there is none,
// so the token gets all the rest of the input. Here the error goes up to nextToken, which drops the token and
// starts again. Only a lexer that asks for it recovers in the rule, and that also stops where a token can start.
func (p *planner) recovering(body []Step) []Step {
	if p.Kind == grammar.TreeParser {
		return []Step{&Try{Body: body}}
	}
	follow := p.analyzer.Follow(p.rule, 1) // even if it is not used, since the order of asking matters
	if p.Kind == grammar.Lexer && p.DefaultHandler && !p.MayOverride("recover") {
		return body
	}
	if follow.Open {
		follow.Set = set.New(slices.Concat(follow.Set, p.tokenStarts)...)
	}
	return []Step{&Try{Body: body, Follow: follow.Set}}
}

func (p *planner) try(body []Step, handlers []grammar.Handler) []Step {
	if len(handlers) == 0 {
		return body
	}
	try := &Try{Body: body}
	for _, h := range handlers {
		try.Handlers = append(try.Handlers, Handler{Parameter: h.Parameter.Text, Code: p.code(h.Code)})
	}
	return []Step{try}
}

// singleAlt plans a block that has nothing to choose.
func (p *planner) singleAlt(b *grammar.Block) []Step {
	alt := b.Alts[0]
	if alt.Guard != nil {
		guard := &Assert{p.code(alt.Guard)}
		return append([]Step{guard}, p.alt(b, alt)...)
	}
	return p.alt(b, alt)
}

func (p *planner) alt(b *grammar.Block, alt *grammar.Alt) []Step {
	outer := p.context
	p.bang = p.bang || alt.Bang
	p.unlabelled = nil
	steps := p.sequence(alt.Elements)
	if p.builds() && b == p.rule.Block {
		steps = append(steps, Finish{})
	}
	steps = p.try(steps, alt.Handlers)
	p.context = outer
	return steps
}

// builds reports whether nodes join the tree here.
func (p *planner) builds() bool { return p.BuildAST && !p.bang && !p.guessing }

func (p *planner) sequence(elements []*grammar.Element) []Step {
	steps := p.stepLists.Make(len(elements) + 1)[:0] // with room for a Finish
	for _, e := range elements {
		step := p.element(e)
		if e.Label != "" {
			steps = append(steps, p.try([]Step{step}, p.rule.Handlers[e.Label])...)
		} else {
			steps = append(steps, step)
		}
	}
	return steps
}

func (p *planner) element(e *grammar.Element) Step {
	switch e.Op {
	case grammar.Action:
		return &Action{p.code(e.Code)}
	case grammar.Assert:
		return &Assert{p.code(e.Code)}
	case grammar.Subrule:
		p.checkLabel(e)
		return p.choice(e.Block)
	case grammar.Tree:
		elements := e.Block.Alts[0].Elements
		root := p.match(elements[0])
		return &Descend{Root: root, Children: p.sequence(elements[1:])}
	case grammar.Call:
		p.checkCall(e)
		c := p.calls.New(Call{Element: e, Args: p.code(e.Code)})
		c.Variable, c.Link, c.Drop = p.handling(e)
		return c
	}
	return p.match(e)
}

// handling says what becomes of what an element matches.
func (p *planner) handling(e *grammar.Element) (variable string, link Link, drop bool) {
	if p.builds() && !e.Bang {
		link = Child
		if e.Root {
			link = Root
		}
	}
	if !p.guessing {
		variable = e.Label
	}
	return variable, link, p.Kind == grammar.Lexer && (p.bang || e.Bang)
}

func (p *planner) match(e *grammar.Element) *Match {
	m := p.matches.New(Match{Element: e})
	m.Variable, m.Link, m.Drop = p.handling(e)
	hasNodeVariable := p.BuildAST && !p.guessing || !p.BuildAST && p.Kind == grammar.TreeParser
	if e.Label == "" && hasNodeVariable {
		p.numbered = append(p.numbered, m)
		m.number = len(p.numbered)
	}
	if e.NodeClass != "" && e.Op == grammar.Symbol && p.BuildAST && !p.guessing {
		p.noteNodeClass(e)
	}
	switch {
	case e.Op == grammar.Between:
		m.Set = set.New(e.Range)
	case e.Op == grammar.NotSet:
		p.decide(e.Block)
		// antlr.Tool keeps these characters whatever '!' says.
		m.Set = p.analyzer.Complement(e.Block)
		m.Drop = false
	case e.Name != "" && m.number > 0 && p.mentionsNodes:
		if p.unlabelled == nil {
			p.unlabelled = map[string]*Match{}
		}
		if _, twice := p.unlabelled[e.Name]; twice {
			p.unlabelled[e.Name] = nil
		} else {
			p.unlabelled[e.Name] = m
		}
	}
	return m
}

func (p *planner) choice(b *grammar.Block) *Choice {
	c := p.choices.New(Choice{Repeat: b.Repeat, Init: p.code(b.Init)})
	p.checkGreed(b)
	d := p.decide(b)
	p.checkPredicate(b)
	if b.Repeat == grammar.Once && len(b.Alts) == 1 {
		c.Otherwise = p.singleAlt(b)
		c.HasDefault = true
		return c
	}
	// A nongreedy loop tests for its exit first, but only where the alternatives could match there too.
	if looks := d.Exit.Looks; b.Greed == grammar.NonGreedy && looks != nil && (d.Exit.Ambiguous || looks[len(looks)-1].Open) {
		c.Exit = &Test{Looks: p.tested(d.Exit)}
	}
	p.branch(c, d)
	return c
}

// maxCaseLabels is the most symbols that an alternative of a switch has.
const maxCaseLabels = 127

// fitsSwitch reports whether the next symbol alone picks an alternative, and it has few enough to list.
func fitsSwitch(prediction lookahead.Prediction) bool {
	first := prediction.Looks[0]
	return len(prediction.Looks) == 1 && !prediction.Ambiguous && !first.Open && first.Set.Len() <= maxCaseLabels
}

// branch fills in the alternatives. Where they overlap the order decides, so it is that of ANTLR 2.7.7:
// first those that one symbol picks, and in a lexer then those that look furthest.
func (p *planner) branch(c *Choice, d *lookahead.Decision) {
	b := d.Block
	var cases, tests []int
	for i, alt := range d.Alts {
		if fitsSwitch(alt) && b.Alts[i].Guard == nil {
			cases = append(cases, i)
		} else {
			tests = append(tests, i)
		}
	}
	if len(cases) < p.SwitchThreshold {
		tests = append(tests, cases...)
		slices.Sort(tests)
		cases = nil
	}
	c.Cases = p.caseLists.Make(len(cases))[:0]
	c.Tests = p.testLists.Make(len(tests))[:0]
	for _, i := range cases {
		s := d.Alts[i].Looks[0].Set
		if len(s) == 0 {
			p.log.Warnf(startOf(b, i), "alternate omitted due to empty prediction set")
			continue
		}
		body := p.alt(b, b.Alts[i])
		p.markCertain(s, body)
		c.Cases = append(c.Cases, Case{Set: s, Body: body})
	}
	if p.Kind == grammar.Lexer {
		depth := func(i int) int { return len(p.closed(d.Alts[i])) }
		slices.SortStableFunc(tests, func(i, j int) int { return depth(j) - depth(i) })
	}
	for _, i := range tests {
		t := p.test(b, b.Alts[i], d.Alts[i])
		if c.HasDefault {
			continue // no input gets this far, but the alternative has had to be planned for its warnings
		}
		predicted := slices.ContainsFunc(p.closed(d.Alts[i]), func(l lookahead.Look) bool { return len(l.Set) > 0 })
		if predicted || t.Guard != nil || t.Guess != nil {
			c.Tests = append(c.Tests, t)
		} else {
			c.Otherwise = t.Body
			c.HasDefault = true
		}
	}
	if c.isLarge() {
		p.large = append(p.large, c)
	}
}

// startOf returns the place of an alternative, or of its block if it is empty.
func startOf(b *grammar.Block, alt int) grammar.Place {
	if elements := b.Alts[alt].Elements; len(elements) > 0 {
		return elements[0].At
	}
	return b.At
}

// closed drops the depths of a lexer's prediction that the token may not reach.
func (p *planner) closed(prediction lookahead.Prediction) []lookahead.Look {
	looks := prediction.Looks
	for p.Kind == grammar.Lexer && len(looks) > 0 && looks[len(looks)-1].Open {
		looks = looks[:len(looks)-1]
	}
	return looks
}

// tested returns the sets to test for a prediction. Where anything may come, there is none.
func (p *planner) tested(prediction lookahead.Prediction) []set.Set {
	sets := p.setLists.Make(len(prediction.Looks))
	for k, look := range prediction.Looks {
		if !look.Open {
			sets[k] = look.Set
		}
	}
	return sets
}

func (p *planner) test(b *grammar.Block, alt *grammar.Alt, prediction lookahead.Prediction) Test {
	t := Test{Looks: p.tested(prediction), Guard: p.code(alt.Guard)}
	if alt.Guess != nil {
		outer := p.guessing
		p.guessing = true
		t.Guess = p.choice(alt.Guess)
		p.guessing = outer
	}
	t.Body = p.alt(b, alt)
	if t.Guard == nil && t.Guess == nil {
		p.markCertain(t.Looks[0], t.Body)
	}
	return t
}

// markCertain spares a lexer a second look at the character that has picked an alternative. That character is one of next.
func (p *planner) markCertain(next set.Set, body []Step) {
	if p.Kind != grammar.Lexer || len(next) == 0 || len(body) == 0 {
		return
	}
	m, ok := body[0].(*Match)
	if !ok {
		return
	}
	switch m.Op {
	case grammar.Symbol:
		m.Certain = next.Within(set.Set{m.Range})
	case grammar.NotSymbol:
		m.Certain = !next.Has(m.Range.Lo)
	case grammar.Between, grammar.NotSet:
		m.Certain = next.Within(m.Set)
	}
}
