package lookahead

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
)

// A Decision is how a block chooses.
type Decision struct {
	Rule  *grammar.Rule // nil for nextToken
	Block *grammar.Block
	Alts  []Prediction
	Exit  Prediction // of a loop
}

// A Prediction is a path's lookahead, as deep as it takes to tell it from every other path.
type Prediction struct {
	Looks []Look
	// Ambiguous says that k symbols are not enough.
	Ambiguous bool
}

// A path is an alternative, or the exit from a loop.
type path struct {
	start     nodeID
	found     []extent // by depth, as far as has been needed
	ambiguous bool
}

// An extent is a reach with the range of its words that are not zero.
type extent struct {
	*reach
	start, end int
}

func (a *Analyzer) ahead(p *path, k int) *extent {
	if len(p.found) < k {
		p.found = append(p.found, a.measure(p.start, k))
	}
	return &p.found[k-1]
}

func (a *Analyzer) measure(start nodeID, k int) extent {
	a.log.Hold(a.at, 8*len(a.universe))
	x := extent{reach: a.from(start, k, false)}
	x.start, x.end = x.classes.extent()
	return x
}

func (x *extent) meets(y *extent) bool {
	for i := max(x.start, y.start); i < min(x.end, y.end); i++ {
		if x.classes[i]&y.classes[i] != 0 {
			return true
		}
	}
	return x.open && y.open
}

// collide looks ahead on two paths until they part, and reports whether they never do.
func (a *Analyzer) collide(p, q *path) bool {
	for k := 1; k <= a.g.K; k++ {
		if !a.ahead(p, k).meets(a.ahead(q, k)) {
			return false
		}
		a.log.Step(a.at, 1)
	}
	p.ambiguous = true
	q.ambiguous = true
	return true
}

// Decide works out how a block of a rule chooses, and warns where it cannot.
func (a *Analyzer) Decide(r *grammar.Rule, b *grammar.Block) *Decision {
	a.at = b.At
	d := &Decision{Rule: r, Block: b}
	site := a.sites[b]
	paths := make([]path, len(b.Alts))
	for i := range paths {
		paths[i].start = site.alts[i]
	}
	// If the first alternative leads back into the block, ANTLR 2.7.7 lets a second that starts with ~X keep all its symbols.
	entries := site.entries
	a.ahead(&paths[0], 1)
	if site.entries != entries && len(paths) > 2 && a.nodes[paths[1].start].site == site && a.nodes[paths[1].start].kind == notSymbol {
		all := a.inverse(a.nodes[paths[1].start].classes)
		paths[1].found = []extent{{&reach{classes: all}, 0, len(all)}}
	}
	for i := range paths {
		a.log.Step(a.at, len(paths)-i)
		for j := i + 1; j < len(paths); j++ {
			if a.collide(&paths[i], &paths[j]) && !excused(b, b.Alts[i], b.Alts[j]) {
				a.conflict(d, i+1, j+1, &paths[i], &paths[j])
			}
		}
	}
	if b.Repeat != grammar.Once {
		d.Exit = a.predict(a.decideExit(d, paths))
	}
	for i := range paths {
		d.Alts = append(d.Alts, a.predict(&paths[i]))
	}
	return d
}

func (a *Analyzer) predict(p *path) Prediction {
	prediction := Prediction{Ambiguous: p.ambiguous}
	for _, x := range p.found {
		prediction.Looks = append(prediction.Looks, a.look(x.reach))
	}
	return prediction
}

func isEmpty(alt *grammar.Alt) bool { return len(alt.Elements) == 0 }

// excused reports whether the grammar has said that the first of two alternatives is to win.
func excused(b *grammar.Block, first, second *grammar.Alt) bool {
	return first.Guess != nil || first.Guard != nil || isCatchAll(second) || b.Quiet ||
		b.QuietFollow && (isEmpty(first) || isEmpty(second)) ||
		b.Greed == grammar.Greedy && isEmpty(first) != isEmpty(second)
}

func isCatchAll(alt *grammar.Alt) bool {
	if isEmpty(alt) {
		return false
	}
	e := alt.Elements[0]
	return e.Op == grammar.Wildcard && len(alt.Elements) == 1 || e.Op == grammar.Tree && e.Block.Alts[0].Elements[0].Op == grammar.Wildcard
}

func (a *Analyzer) decideExit(d *Decision, paths []path) *path {
	b := d.Block
	exit := &path{start: a.sites[b].after}
	for i, alt := range b.Alts {
		if isEmpty(alt) {
			a.log.Warnf(b.At, "empty alternative makes no sense in (...)* or (...)+")
		}
		// More may be known by now of what follows the rule.
		for k, x := range exit.found {
			if x.owed != 0 {
				exit.found[k] = a.measure(exit.start, k+1)
			}
		}
		switch {
		case !a.collide(exit, &paths[i]) || b.Quiet || b.QuietFollow:
		case b.Greed == grammar.Unspecified || isEmpty(alt):
			a.conflict(d, i+1, 0, &paths[i], exit)
		case b.Greed == grammar.NonGreedy && slices.ContainsFunc(a.predict(exit).Looks[:a.g.K-1], func(l Look) bool { return l.Set.Len() > 1 }):
			a.log.Warnf(b.At, "nongreedy block may exit incorrectly due to limitations of linear approximate lookahead (first k-1 sets in lookahead not singleton)")
		}
	}
	return exit
}
