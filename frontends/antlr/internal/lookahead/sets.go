package lookahead

import (
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

// This file remembers each rule's FIRST and FOLLOW for each depth: what can be its kth symbol, and what
// can come kth after it. FIRST is one walk from the rule's start. FOLLOW is a walk from after each call
// of the rule, which may come to the caller's end and need its FOLLOW in turn. That can be a cycle:
//
//	a : X b ;    b : Y a | Z ;
//
// FOLLOW(a) needs FOLLOW(b), which needs FOLLOW(a) while that is still being worked out. So FOLLOW(b) is
// remembered with a note that rule a is pending, and is completed when it is next asked for.
//
// ANTLR 2.7.7 keeps one such note for a set, and loses any other. Its sets can therefore lack symbols,
// depending on the order in which they are asked for. This does the same, so that the same grammars get
// the same decisions and warnings.

// A pendingRule is a rule's index plus one, so that its zero value names no rule.
type pendingRule int32

const nonePending pendingRule = 0

func pendingOn(rule int32) pendingRule { return pendingRule(rule + 1) }
func (p pendingRule) index() int32     { return int32(p - 1) }

func (a *Analyzer) first(rule int32, k int) *reach {
	l := a.level(k)
	if l.first[rule] == nil {
		l.first[rule] = &a.walkFrom(a.ruleStarts[rule], k, true).reach
	}
	return l.first[rule]
}

// follow returns what can come kth after a rule, and whether asking again would give the same.
func (a *Analyzer) follow(rule int32, k int) (_ *reach, settled bool) {
	l := a.level(k)
	if l.following[rule] {
		return &reach{pending: pendingOn(rule)}, true
	}
	known := l.follow[rule]
	if known == nil {
		known = a.computeFollow(rule, k)
		l.follow[rule] = known
		return known, known.pending == nonePending
	}
	pending := known.pending
	if pending == nonePending || l.follow[pending.index()] == nil {
		return known, true
	}

	// The pending rule's FOLLOW is there by now. It may have a pending rule of its own.
	meter := a.meter()
	meter.Enter(tooDeep)
	missing, settled := a.follow(pending.index(), k)
	meter.Leave()
	known.add(missing)
	known.pending = missing.pending
	return known, known.pending == nonePending || settled && known.pending == pending
}

func (a *Analyzer) computeFollow(rule int32, k int) *reach {
	l := a.level(k)
	l.following[rule] = true
	all := &reach{classes: a.newBitset()}
	for _, c := range a.callers[rule] {
		after := a.walkFrom(c.next, k, false)
		if after.pending == pendingOn(rule) {
			after.pending = nonePending // a set gains nothing from itself
		}
		all.add(&after.reach)
		a.release(after)
	}
	l.following[rule] = false

	// A rule that nothing follows is taken to be a start rule, after which the input ends.
	if _, end := all.classes.nonZeroWords(); end == 0 && all.pending == nonePending {
		switch a.g.Kind {
		case grammar.Lexer:
			all.open = true
		case grammar.Parser:
			all.classes.add(a.alphabet.classes(only(vocabulary.EOF)))
		case grammar.TreeParser:
			all.classes.add(a.nodes[theTreeEnd].classes)
		}
	}
	return all
}
