package plan

// These are the warnings that antlr.Tool gives while it writes code. They have its words, and some depend on the language.

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
)

// checkCall compares a call with the rule's parameters and result.
func (p *planner) checkCall(e *grammar.Element) {
	r := e.Rule
	if e.Assign != "" && r.Returns == nil {
		p.log.Warnf(e.At, "rule '%s' has no return type", r.Name)
	}
	// In Go a rule may have several results, and those cannot be assigned.
	dropsResult := e.Assign == "" && r.Returns != nil && p.language != grammar.Go
	if dropsResult && p.Kind != grammar.Lexer && !p.guessing {
		p.log.Warnf(e.At, "rule '%s' returns a value", r.Name)
	}
	if e.Code != nil && r.Args == nil {
		p.log.Warnf(e.At, "rule '%s' accepts no arguments", r.Name)
	}
	if e.Code == nil && p.needsArguments(r) {
		p.log.Warnf(e.At, "missing parameters on reference to rule %s", r.Name)
	}
}

func (p *planner) needsArguments(r *grammar.Rule) bool {
	switch {
	case r.Args == nil:
		return false
	case p.language == grammar.Cpp: // its parameters may have default values
		return false
	case p.language == grammar.Go:
		return strings.TrimSpace(r.Args.Text) != ""
	}
	return true
}

// checkPredicate warns of a syntactic predicate that has no other alternative to rule out.
func (p *planner) checkPredicate(b *grammar.Block) {
	guess := b.Alts[0].Guess
	switch {
	case guess == nil || len(b.Alts) > 1:
	case b == p.rule.Block:
		p.log.Warnf(guess.At, "syntactic predicate ignored for single alternative")
	default:
		p.log.Warnf(guess.At, "syntactic predicate superfluous for single alternative")
	}
}

func (p *planner) checkGreed(b *grammar.Block) {
	if b.Greed == grammar.NonGreedy && b.Repeat == grammar.Once {
		p.log.Warnf(b.At, "being nongreedy only makes sense for (...)+ and (...)*")
	}
}

// checkLabel warns of a subrule whose label will not have the subrule's tree.
func (p *planner) checkLabel(subrule *grammar.Element) {
	buildsTree := func(alt *grammar.Alt) bool { return !alt.Bang }
	if subrule.Label != "" && p.builds() && slices.ContainsFunc(subrule.Block.Alts, buildsTree) {
		p.log.Warnf(subrule.At, "labeled subrules are not implemented")
	}
}

// checkCharacters warns of a C++ lexer whose characters do not fit the bytes that libantlr reads.
func (p *planner) checkCharacters() {
	last := p.Chars[len(p.Chars)-1].Hi
	if p.language == grammar.Cpp && last > 0xFF {
		p.log.Warnf(p.NamePlace(), "vocabularies of this size still experimental in C++ mode (vocabulary size now: %d)", last+1)
	}
}

// noteNodeClass records the class of a token's nodes, unless an earlier element has given it one.
func (p *planner) noteNodeClass(e *grammar.Element) {
	typ := e.Range.Lo
	token := p.Vocabulary.Tokens[typ]
	first, known := p.NodeClasses[typ]
	if !known {
		p.NodeClasses[typ] = e.NodeClass
	}
	switch {
	case p.language != grammar.Cpp: // in Java each element has its own class
	case known && first != e.NodeClass:
		p.log.Warnf(e.At, "attempt to redefine AST type for %s from %q to %q sticking to %[2]q", token.Spelling(), first, e.NodeClass)
	case !known && token.NodeClass != "" && token.NodeClass != e.NodeClass:
		p.log.Warnf(e.At, "token %s taking most specific AST type using %s ignoring %s", token.Spelling(), e.NodeClass, token.NodeClass)
	}
}
