// Package lookahead does ANTLR 2's analysis, which is linear approximate LL(k).
//
// To choose between alternatives, a recognizer looks at up to k symbols. Full LL(k)
// would list the sequences that each alternative can start with. This analysis
// keeps only one set for each depth. With k=2, the first alternative of
//
//	r : (A B | C D) | A D ;
//
// has the sets {A, C} and {B, D}. These also cover A D, so the two alternatives are
// reported as nondeterministic. The sets and the warnings have to be those of ANTLR
// 2.7.7, since users' grammars are tuned to them. So its quirks are kept, each with a comment.
//
// graph.go turns the grammar into a graph, and alphabet.go makes its sets small.
// walk.go finds the symbols that can come kth from a node on, and sets.go remembers
// them for the start and the end of each rule. decide.go compares the alternatives
// of a block, pairs.go picks those that need it, and conflict.go words the warnings.
package lookahead

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/slab"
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
	universe bitset   // what the wildcard matches
	levels   []*level // by depth
	stamps   uint32   // the last one that a walk was given

	comparisonSteps int // what comparing two sets counts as

	// A grammar has many decisions and few different sets, so these spare most allocations.
	symbols     map[string]set.Set // by the key of a bitset
	key         []byte
	unused      []*walk
	paths       []path
	looks       slab.Of[Look]
	predictions slab.Of[Prediction]
}

// A level is what is known at one depth of lookahead.
type level struct {
	seen          []uint32 // by node, the stamp of the last walk that came by
	looping       []bool   // by node, whether a walk is repeating that loop
	first, follow []*reach // by rule; nil until it is asked for
	following     []bool   // by rule, whether its FOLLOW is being worked out
}

// New prepares to analyse a grammar.
func New(g *grammar.Grammar, log *grammar.Log) *Analyzer {
	a := &Analyzer{graph: newGraph(g), g: g, log: log, at: g.NamePlace(), symbols: map[string]set.Set{}}
	ranges := slices.Concat(g.Universe(), []set.Range{only(vocabulary.EOF), only(0)})
	ranges = slices.Grow(ranges, len(a.nodes))
	for i := range a.nodes {
		if n := &a.nodes[i]; n.kind.hasSymbols() {
			ranges = append(ranges, n.classes)
		}
	}
	a.alphabet = newAlphabet(ranges)
	for i := range a.nodes {
		if n := &a.nodes[i]; n.kind.hasSymbols() {
			n.classes = a.alphabet.classes(n.classes)
		}
	}
	a.universe = make(bitset, (len(a.alphabet)+63)/64)
	for _, r := range g.Universe() {
		a.universe.add(a.alphabet.classes(r))
	}
	a.comparisonSteps = stepsPerComparison(a.meter().Limits(), a.universe)
	return a
}

func (a *Analyzer) meter() *source.Meter { return a.log.At(a.at) }

func (a *Analyzer) level(k int) *level {
	for len(a.levels) < k {
		nodes := len(a.nodes)
		rules := len(a.ruleStarts)
		const bytesPerNode = 4 + 1 // in seen and looping
		bytesPerReach := 64 + 8*len(a.universe)
		a.meter().Charge(bytesPerNode*nodes + 2*rules*bytesPerReach)
		a.levels = append(a.levels, &level{
			seen:      make([]uint32, nodes),
			looping:   make([]bool, nodes),
			first:     make([]*reach, rules),
			follow:    make([]*reach, rules),
			following: make([]bool, rules),
		})
	}
	return a.levels[k-1]
}

// A Look is what can come at one depth.
type Look struct {
	Set set.Set // which other looks share
	// Open says that the token or the syntactic predicate can end first, so that anything may come.
	Open bool
}

func (a *Analyzer) look(r *reach) Look {
	a.key = r.classes.appendKey(a.key[:0])
	s, known := a.symbols[string(a.key)]
	if !known {
		s = slices.Clip(a.alphabet.symbols(r.classes))
		a.meter().Charge(len(a.key) + 8*len(s))
		a.symbols[string(a.key)] = s
	}
	a.meter().Charge(32)
	return Look{Set: s, Open: r.open}
}

// First returns the symbols that can be a rule's kth. It is open if the rule can have fewer.
func (a *Analyzer) First(r *grammar.Rule, k int) Look {
	a.at = r.At
	first := a.first(int32(r.Index), k)
	return Look{Set: a.look(first).Set, Open: len(first.exits) > 0}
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
	next := a.walkFrom(a.ruleStarts[r.Index], 1, false)
	return a.look(&next.reach).Set
}

// Complement returns the symbols that ~(...) matches.
func (a *Analyzer) Complement(b *grammar.Block) set.Set {
	classes := a.complement(&a.blocks[b.Index])
	return a.look(&reach{classes: classes}).Set
}
