package resolve

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
)

// A recursionCheck follows the calls that a rule can make before it has consumed anything.
// A rule is left-recursive if those lead back to it.
type recursionCheck struct {
	log    *grammar.Log
	states []ruleState // by rule
	path   []*grammar.Rule
}

type ruleState uint8

const (
	unseen ruleState = iota
	onPath
	consumes
	mayBeEmpty
)

// checkRecursion reports left recursion.
func checkRecursion(g *grammar.Grammar, log *grammar.Log) {
	w := &recursionCheck{log: log, states: make([]ruleState, len(g.Rules))}
	for _, r := range g.Rules {
		w.rule(r, r.At)
	}
}

// rule reports whether a rule can match nothing, as block and element do.
func (w *recursionCheck) rule(r *grammar.Rule, call grammar.Place) bool {
	switch w.states[r.Index] {
	case unseen:
		w.states[r.Index] = onPath
		w.path = append(w.path, r)
		state := consumes
		if w.block(r.Block) {
			state = mayBeEmpty
		}
		w.states[r.Index] = state
		w.path = w.path[:len(w.path)-1]
	case onPath:
		var names []string
		for _, step := range w.path[slices.Index(w.path, r):] {
			names = append(names, step.Name)
		}
		const shown = 8
		if len(names) > shown {
			names = slices.Replace(names, shown-1, len(names)-1, "...")
		}
		w.log.Errorf(call, "infinite recursion to rule %s from rule %s: left recursion through %s -> %[1]s",
			r.Name, w.path[len(w.path)-1].Name, strings.Join(names, " -> "))
	}
	return w.states[r.Index] == mayBeEmpty
}

func (w *recursionCheck) block(b *grammar.Block) bool {
	meter := w.log.At(b.At)
	meter.Enter("the rules call each other too deeply")
	empty := b.Repeat == grammar.ZeroOrMore
	mustConsume := func(e *grammar.Element) bool { return !w.element(e) }
	for _, alt := range b.Alts {
		// The search stops at the first element that consumes something, since later calls are not at the left edge.
		if !slices.ContainsFunc(alt.Elements, mustConsume) {
			empty = true
		}
	}
	meter.Leave()
	return empty
}

func (w *recursionCheck) element(e *grammar.Element) bool {
	switch e.Op {
	case grammar.Call:
		return w.rule(e.Rule, e.At)
	case grammar.Subrule:
		return w.block(e.Block)
	case grammar.Text:
		return len(e.Chars) == 0
	}
	return e.Op == grammar.Action || e.Op == grammar.Assert
}
