package lookahead

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/source"
)

// A block has a path for each alternative, and a loop has one more for its exit. Decide compares each
// pair of paths: first the symbols that can come next, then those that can come second, and so on up to
// k. At the first depth where the two sets have nothing in common, the pair can be told apart. A path's
// sets are worked out only as deep as some pair has needed, and the generated code tests just those.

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
	found     []depthSet // by depth, as far as has been needed
	ambiguous bool
}

// A depthSet is what can come at one depth of a path. It notes which words of its bitset
// are not zero, since a block with n alternatives compares n*n pairs of mostly small sets.
type depthSet struct {
	*walk
	start, end int
}

// ahead returns what can come kth on a path. It must have been asked for the depths before k.
func (a *Analyzer) ahead(p *path, k int) *depthSet {
	if len(p.found) < k {
		p.found = append(p.found, a.newDepthSet(p.start, k))
	}
	return &p.found[k-1]
}

func (a *Analyzer) newDepthSet(start nodeID, k int) depthSet {
	a.meter().Charge(8 * len(a.universe))
	x := depthSet{walk: a.walkFrom(start, k, false)}
	x.start, x.end = x.classes.nonZeroWords()
	return x
}

func (x *depthSet) intersects(y *depthSet) bool {
	for i := max(x.start, y.start); i < min(x.end, y.end); i++ {
		if x.classes[i]&y.classes[i] != 0 {
			return true
		}
	}
	return x.open && y.open
}

// ambiguous looks ahead on two paths until they differ. If they never do, it marks both and returns true.
func (a *Analyzer) ambiguous(p, q *path) bool {
	for k := 1; k <= a.g.K; k++ {
		if !a.ahead(p, k).intersects(a.ahead(q, k)) {
			return false
		}
		a.meter().Spend(a.comparisonSteps)
	}
	p.ambiguous = true
	q.ambiguous = true
	return true
}

// Decide works out how a block of a rule chooses, and warns where it cannot.
func (a *Analyzer) Decide(r *grammar.Rule, b *grammar.Block) *Decision {
	a.at = b.At
	d := &Decision{Rule: r, Block: b}
	block := &a.blocks[b.Index]
	paths, exit := a.newPaths(block)
	visits := block.visits
	a.ahead(&paths[0], 1)
	if block.visits != visits && len(paths) > 2 {
		// If the first alternative leads back into the block, ANTLR 2.7.7 lets a second that starts with ~X keep all its symbols.
		if second := &a.nodes[paths[1].start]; second.kind == notSymbol && second.earlier >= 0 && int(second.block) == b.Index {
			all := a.inverse(second.classes)
			paths[1].found = []depthSet{{walk: &walk{reach: reach{classes: all}}, end: len(all)}}
		}
	}
	a.comparePairs(d, paths)
	if b.Repeat != grammar.Once {
		a.decideExit(d, paths, exit)
		d.Exit = a.predict(exit)
	}
	d.Alts = a.predictions.Make(len(paths))
	for i := range paths {
		d.Alts[i] = a.predict(&paths[i])
	}
	return d
}

// newPaths returns the paths of a block, in the memory of the last decision's.
func (a *Analyzer) newPaths(block *blockNodes) (alts []path, exit *path) {
	for _, p := range a.paths {
		for _, x := range p.found {
			a.release(x.walk)
		}
	}
	n := len(block.alts)
	a.paths = slices.Grow(a.paths[:0], n+1)[:n+1]
	for i := range a.paths {
		a.paths[i] = path{start: block.after, found: a.paths[i].found[:0]}
	}
	for i, start := range block.alts {
		a.paths[i].start = start
	}
	return a.paths[:n], &a.paths[n]
}

func (a *Analyzer) predict(p *path) Prediction {
	prediction := Prediction{Looks: a.looks.Make(len(p.found)), Ambiguous: p.ambiguous}
	for k, x := range p.found {
		prediction.Looks[k] = a.look(&x.reach)
	}
	return prediction
}

func isEmpty(alt *grammar.Alt) bool { return len(alt.Elements) == 0 }

// firstIsMeantToWin reports whether the grammar has said, with a predicate, a wildcard or an option, that an ambiguity is no mistake.
func firstIsMeantToWin(b *grammar.Block, first, second *grammar.Alt) bool {
	return first.Guess != nil || first.Guard != nil || isCatchAll(second) || b.Quiet ||
		b.QuietFollow && (isEmpty(first) || isEmpty(second)) ||
		b.Greed == grammar.Greedy && isEmpty(first) != isEmpty(second)
}

func isCatchAll(alt *grammar.Alt) bool {
	if isEmpty(alt) {
		return false
	}
	e := alt.Elements[0]
	if e.Op == grammar.Tree {
		root := e.Block.Alts[0].Elements[0]
		return root.Op == grammar.Wildcard
	}
	return e.Op == grammar.Wildcard && len(alt.Elements) == 1
}

// decideExit compares the exit from a loop with each of its alternatives.
func (a *Analyzer) decideExit(d *Decision, paths []path, exit *path) {
	b := d.Block
	for i, alt := range b.Alts {
		if isEmpty(alt) {
			a.log.Warnf(b.At, "empty alternative makes no sense in (...)* or (...)+")
		}
		// More may be known by now of what follows the rule.
		for k, x := range exit.found {
			if x.pending != nonePending {
				exit.found[k] = a.newDepthSet(exit.start, k+1)
			}
		}
		if !a.ambiguous(exit, &paths[i]) || b.Quiet || b.QuietFollow {
			continue
		}
		if b.Greed == grammar.Unspecified || isEmpty(alt) {
			a.reportConflict(d, i+1, 0, &paths[i], exit)
		} else if b.Greed == grammar.NonGreedy && a.isApproximate(exit) {
			a.log.Warnf(b.At, "nongreedy block may exit incorrectly due to limitations of linear approximate lookahead "+
				"(first k-1 sets in lookahead not singleton)")
		}
	}
}

// isApproximate reports whether testing a path's sets one by one may accept a sequence that the path does not have.
func (a *Analyzer) isApproximate(p *path) bool {
	allButLast := a.predict(p).Looks[:a.g.K-1]
	return slices.ContainsFunc(allButLast, func(l Look) bool { return l.Set.Len() > 1 })
}

// stepsPerComparison grows with the width of the sets, so that the default limit is reached within seconds.
// Under a limit that a user has set it is one step, since that number must keep its meaning.
func stepsPerComparison(limits *source.Limits, universe bitset) int {
	var defaults source.Limits
	if limits.Max(source.Steps) != defaults.Max(source.Steps) {
		return 1
	}
	return 2 + len(universe)/16
}
