package resolve

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/source"
)

// A cornerWalk follows the calls that a rule can make before it has consumed anything.
type cornerWalk struct {
	log    *grammar.Log
	states []cornerState // by rule
	path   []*grammar.Rule
	depth  int64
}

type cornerState uint8

const (
	unseen cornerState = iota
	onPath
	consumes
	mayBeEmpty
)

// checkRecursion reports left recursion.
func checkRecursion(g *grammar.Grammar, log *grammar.Log) {
	w := &cornerWalk{log: log, states: make([]cornerState, len(g.Rules))}
	for _, r := range g.Rules {
		w.rule(r, r.At)
	}
}

// rule reports whether a rule can match nothing, as block and element do.
func (w *cornerWalk) rule(r *grammar.Rule, call grammar.Place) bool {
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

func (w *cornerWalk) block(b *grammar.Block) bool {
	if w.depth++; w.depth > w.log.Limits.Max(source.Recursion) {
		w.log.Exceed(b.At, source.Recursion, "the rules call each other too deeply")
	}
	empty := b.Repeat == grammar.ZeroOrMore
	for _, alt := range b.Alts {
		if !slices.ContainsFunc(alt.Elements, func(e *grammar.Element) bool { return !w.element(e) }) {
			empty = true
		}
	}
	w.depth--
	return empty
}

func (w *cornerWalk) element(e *grammar.Element) bool {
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
