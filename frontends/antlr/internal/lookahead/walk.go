package lookahead

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
)

// An Analyzer answers questions about one grammar, which must have no left recursion.
type Analyzer struct {
	// Conflicts has the nondeterminism that Decide has warned of.
	Conflicts []*Conflict

	*graph
	g        *grammar.Grammar
	log      *grammar.Log
	at       grammar.Place // what is being asked about
	alphabet alphabet
	universe bitset
	levels   []*level // by depth
	stamps   uint32
	nesting  int64
}

// A level is what is known at one depth of lookahead.
type level struct {
	seen          []uint32 // by node, the stamp of the last walk that came by
	looping       []bool   // by node, whether a walk is going round that loop again
	first, follow []*reach // by rule
	following     []bool   // by rule, whether its follow is being worked out
}

// A reach is what a walk has found.
type reach struct {
	classes bitset
	open    bool // whether it came to an open end
	// exits has the depths that were left at the end of the rule, in a walk that stays inside one.
	exits []int
	// owed is the first rule whose follow was wanted while it was still being worked out, plus one.
	// ANTLR 2.7.7 makes good that one alone, so its sets depend on the order in which they are asked for.
	owed int32
}

// A walk is a search of the graph.
type walk struct {
	reach
	stamp  uint32
	inside bool // whether it stops at the end of the rule
}

// New prepares to analyse a grammar.
func New(g *grammar.Grammar, log *grammar.Log) *Analyzer {
	a := &Analyzer{graph: newGraph(g), g: g, log: log, at: g.Class.Source.Place(g.Class.Syntax.Name.Start)}
	ranges := append(slices.Clone(g.Universe()), only(vocabulary.EOF))
	for _, n := range a.nodes {
		ranges = append(ranges, n.classes)
	}
	a.alphabet = newAlphabet(ranges)
	for i := range a.nodes {
		a.nodes[i].classes = a.alphabet.classes(a.nodes[i].classes)
	}
	a.universe = make(bitset, (len(a.alphabet)+63)/64)
	for _, r := range g.Universe() {
		a.universe.add(a.alphabet.classes(r))
	}
	return a
}

func (a *Analyzer) level(k int) *level {
	for len(a.levels) < k {
		nodes := len(a.nodes)
		rules := len(a.entries)
		a.log.Hold(a.at, 5*nodes+2*rules*(64+8*len(a.universe)))
		a.levels = append(a.levels, &level{
			seen: make([]uint32, nodes), looping: make([]bool, nodes),
			first: make([]*reach, rules), follow: make([]*reach, rules), following: make([]bool, rules),
		})
	}
	return a.levels[k-1]
}

func (a *Analyzer) newStamp() uint32 {
	a.stamps++
	return a.stamps
}

func (a *Analyzer) newWalk(inside bool) *walk {
	a.log.Step(a.at, len(a.universe))
	return &walk{reach: reach{classes: make(bitset, len(a.universe))}, stamp: a.newStamp(), inside: inside}
}

// from finds the symbols that can come kth from a node on.
func (a *Analyzer) from(start nodeID, k int, inside bool) *reach {
	w := a.newWalk(inside)
	a.visit(w, start, k)
	return &w.reach
}

func (r *reach) take(other *reach) {
	r.classes.union(other.classes)
	r.open = r.open || other.open
	if r.owed == 0 {
		r.owed = other.owed
	}
}

func (a *Analyzer) descend() {
	if a.nesting++; a.nesting > a.log.Limits.Max(source.Recursion) {
		a.log.Exceed(a.at, source.Recursion, "the search for lookahead goes too deep")
	}
}

func (a *Analyzer) visit(w *walk, id nodeID, k int) {
	a.descend()
	steps := 0
	for more := true; more; steps++ {
		n := &a.nodes[id]
		seen := a.level(k).seen
		if seen[id] == w.stamp {
			break
		}
		seen[id] = w.stamp
		switch {
		case n.kind <= notSet && k > 1:
			id = n.next
			k = k - 1
		case n.kind == fork:
			n.site.entries++
			last := len(n.alts) - 1
			a.visitAll(w, n.alts[:last], k)
			id = n.alts[last]
		case n.kind == loopEnd:
			id, more = n.next, a.goRound(w, id, k)
		case n.kind == call:
			id, k, more = a.through(w, n, k)
		default:
			a.arrive(w, n, k)
			more = false
		}
	}
	a.log.Step(a.at, steps+1)
	a.nesting--
}

func (a *Analyzer) visitAll(w *walk, alts []nodeID, k int) {
	for _, alt := range alts {
		a.visit(w, alt, k)
	}
}

// goRound starts a loop again, unless the last round has taken no symbol.
func (a *Analyzer) goRound(w *walk, end nodeID, k int) bool {
	looping := &a.level(k).looping[end]
	if *looping {
		return false
	}
	*looping = true
	a.nodes[end].site.entries++
	a.visitAll(w, a.nodes[end].alts, k)
	*looping = false
	return true
}

// through passes through a called rule. If that can end within k symbols, it returns the last place to go on from.
func (a *Analyzer) through(w *walk, n *node, k int) (next nodeID, left int, more bool) {
	first := a.first(n.rule, k)
	w.classes.union(first.classes)
	a.log.Step(a.at, len(w.classes)/8)
	if len(first.exits) == 0 {
		return 0, 0, false
	}
	last := len(first.exits) - 1
	for _, left := range first.exits[:last] {
		a.visit(w, n.next, left)
	}
	return n.next, first.exits[last], true
}

// arrive takes what the walk finds at a node where it ends.
func (a *Analyzer) arrive(w *walk, n *node, k int) {
	switch n.kind {
	case symbol, treeEnd:
		w.classes.add(n.classes)
	case wildcard:
		w.classes.union(a.universe)
	case notSymbol:
		w.classes.union(a.except(n, w.inside))
	case notSet:
		w.classes.union(a.complement(n.site))
	case openEnd:
		w.open = true
	case ruleEnd:
		if w.inside {
			if i, found := slices.BinarySearch(w.exits, k); !found {
				w.exits = slices.Insert(w.exits, i, k)
			}
			return
		}
		follow, settled := a.follow(n.rule, k)
		w.take(follow)
		if !settled {
			w.stamp = a.newStamp() // another path to here may learn more
		}
	}
}

// except returns what ~X predicts, which is less if it starts an alternative.
func (a *Analyzer) except(n *node, inside bool) bitset {
	classes := a.inverse(n.classes)
	for i, rivals := 0, n.alts; i < len(rivals); i++ {
		if rival := &a.nodes[rivals[i]]; rival.kind == notSymbol {
			// What that one leaves out, those before it have.
			classes.subtract(a.inverse(rival.classes))
			continue
		}
		// If a rival leads back into the block, ANTLR 2.7.7 goes on as though it were at the last alternative.
		entries := n.site.entries
		classes.subtract(a.from(rivals[i], 1, inside).classes)
		if n.site.entries != entries {
			rivals = n.site.alts[:len(n.site.alts)-1]
		}
	}
	return classes
}

func (a *Analyzer) complement(s *site) bitset {
	w := a.newWalk(true)
	a.visitAll(w, s.alts, 1)
	w.classes.flip(a.universe)
	return w.classes
}

// inverse keeps what is outside the universe, so to ANTLR 2.7.7 EOF predicts ~EOF.
func (a *Analyzer) inverse(classes set.Range) bitset {
	b := a.newWalk(true).classes
	b.add(classes)
	b.flip(a.universe)
	return b
}

func (a *Analyzer) first(rule int32, k int) *reach {
	first := &a.level(k).first[rule]
	if *first == nil {
		*first = a.from(a.entries[rule], k, true)
	}
	return *first
}

// follow returns what can come kth after a rule, and whether asking again would give the same.
func (a *Analyzer) follow(rule int32, k int) (_ *reach, settled bool) {
	l := a.level(k)
	known := l.follow[rule]
	switch {
	case l.following[rule]:
		return &reach{owed: rule + 1}, true
	case known == nil:
		l.follow[rule] = a.gather(rule, k)
		return l.follow[rule], l.follow[rule].owed == 0
	case known.owed == 0 || l.follow[known.owed-1] == nil:
		return known, true
	}
	a.descend()
	creditor := known.owed
	debt, settled := a.follow(creditor-1, k)
	known.take(debt)
	known.owed = debt.owed
	a.nesting--
	return known, known.owed == 0 || settled && known.owed == creditor
}

func (a *Analyzer) gather(rule int32, k int) *reach {
	following := &a.level(k).following[rule]
	*following = true
	all := &a.newWalk(false).reach
	for _, c := range a.callers[rule] {
		after := a.from(c.next, k, false)
		if after.owed == rule+1 {
			after.owed = 0
		}
		all.take(after)
	}
	*following = false
	if _, end := all.classes.extent(); end == 0 && all.owed == 0 {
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

// A Look is what can come at one depth.
type Look struct {
	Set set.Set
	// Open says that the token or the syntactic predicate can end first, so that anything may come.
	Open bool
}

func (a *Analyzer) look(r *reach) Look {
	s := a.alphabet.symbols(r.classes)
	a.log.Hold(a.at, 32+8*len(s))
	return Look{s, r.open}
}

// First returns the symbols that can be a rule's kth. It is open if the rule can have fewer.
func (a *Analyzer) First(r *grammar.Rule, k int) Look {
	a.at = r.At
	first := a.first(int32(r.Index), k)
	return Look{a.look(first).Set, len(first.exits) > 0}
}

// Follow returns the symbols that can come kth after a rule.
func (a *Analyzer) Follow(r *grammar.Rule, k int) Look {
	a.at = r.At
	follow, _ := a.follow(int32(r.Index), k)
	return a.look(follow)
}

// Entry returns the symbols that can be next when a rule is called.
func (a *Analyzer) Entry(r *grammar.Rule) set.Set {
	a.at = r.At
	return a.look(a.from(a.entries[r.Index], 1, false)).Set
}

// Complement returns the symbols that ~(...) matches.
func (a *Analyzer) Complement(b *grammar.Block) set.Set {
	return a.look(&reach{classes: a.complement(a.sites[b])}).Set
}
