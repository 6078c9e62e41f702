package lookahead

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/slab"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

// The analysis works on a graph with a node for each place in the grammar. A node says what happens
// there, and which node is next. The rule
//
//	list : OPEN (item)* CLOSE ;
//
// has these:
//
//	1  symbol OPEN, then 2
//	2  fork to 3 and 5
//	3  call item, then 4
//	4  loopEnd: to 3 again, or on to 5
//	5  symbol CLOSE, then 6
//	6  ruleEnd of list
//
// (A fork before node 1 stands for the rule's block.) Actions have no node. The graph is built from each
// rule's end backwards, so that a node's successor is there before it.

type nodeID int32

type nodeKind uint8

const (
	// These take one symbol.
	symbol nodeKind = iota
	wildcard
	notSymbol // all but its range, and all but what the earlier alternatives of its block start with
	notSet    // all but what its block's alternatives start with

	fork    // goes on to each branch of its block
	loopEnd // goes on to each alternative of its block, and then to next
	call    // goes through its rule
	ruleEnd // goes on after each call of its rule
	treeEnd // the last child is behind
	openEnd // anything may come after a token or a syntactic predicate
)

func (k nodeKind) takesSymbol() bool { return k <= notSet }

func (k nodeKind) hasSymbols() bool { return k == symbol || k == notSymbol || k == treeEnd }

type node struct {
	kind    nodeKind
	next    nodeID
	rule    int32
	classes set.Range // symbols at first, until there is an alphabet
	// block is the index of the block that a fork, a loopEnd or a notSet is of, or in which a notSymbol starts an alternative.
	block int32
	// earlier counts the alternatives before the one that a notSymbol starts. It is -1 if it starts none.
	earlier int32
}

// blockNodes says where a block is in the graph.
type blockNodes struct {
	alts     []nodeID
	branches []nodeID // of its fork: the alternatives, and for (...)* the way past them
	after    nodeID
	visits   int // how often a walk has come into it
}

// A caller is a place that a rule returns to.
type caller struct {
	order int
	next  nodeID
}

type graph struct {
	nodes      []node
	blocks     []blockNodes // by block
	ruleStarts []nodeID     // by rule
	callers    [][]caller   // by rule, in the order of the text
	// guessing is set within a syntactic predicate, whose calls add nothing to what follows a rule.
	guessing bool

	altLists slab.Of[nodeID]
}

// The graph starts with these.
const (
	theOpenEnd nodeID = iota
	theTreeEnd
)

func newGraph(g *grammar.Grammar) *graph {
	gr := &graph{
		nodes:   make([]node, 0, g.Size+len(g.Rules)+2),
		blocks:  make([]blockNodes, g.Blocks),
		callers: make([][]caller, len(g.Rules)),
	}
	gr.add(node{kind: openEnd})
	gr.add(node{kind: treeEnd, classes: only(vocabulary.NullTree)})
	for i, r := range g.Rules {
		end := gr.add(node{kind: ruleEnd, rule: int32(i)})
		gr.ruleStarts = append(gr.ruleStarts, gr.block(r.Block, end))
	}
	if g.NextToken != nil {
		gr.block(g.NextToken, theOpenEnd)
	}
	for _, callers := range gr.callers {
		slices.SortFunc(callers, func(a, b caller) int { return a.order - b.order })
	}
	return gr
}

func only(symbol int32) set.Range { return set.Range{Lo: symbol, Hi: symbol} }

func (gr *graph) add(n node) nodeID {
	gr.nodes = append(gr.nodes, n)
	return nodeID(len(gr.nodes) - 1)
}

// block returns the node that a block starts at, given the one after it.
func (gr *graph) block(b *grammar.Block, after nodeID) nodeID {
	index := int32(b.Index)
	end := after
	if b.Repeat != grammar.Once {
		end = gr.add(node{kind: loopEnd, next: after, block: index})
	}
	branches := gr.altLists.Make(len(b.Alts) + 1)
	branches[len(b.Alts)] = after
	alts := branches[:len(b.Alts)]
	if b.Repeat != grammar.ZeroOrMore {
		branches = alts
	}
	gr.blocks[index] = blockNodes{alts: alts, branches: branches, after: after}
	for i, alt := range b.Alts {
		if alt.Guess != nil {
			outer := gr.guessing
			gr.guessing = true
			gr.block(alt.Guess, theOpenEnd)
			gr.guessing = outer
		}
		alts[i] = gr.sequence(alt.Elements, end)
		// An alternative that starts with ~X leaves to those before it what they start with.
		if len(alt.Elements) > 0 && alt.Elements[0].Op == grammar.NotSymbol {
			gr.nodes[alts[i]].earlier = int32(i)
			gr.nodes[alts[i]].block = index
		}
	}
	return gr.add(node{kind: fork, block: index})
}

func (gr *graph) sequence(elements []*grammar.Element, next nodeID) nodeID {
	for _, e := range slices.Backward(elements) {
		next = gr.element(e, next)
	}
	return next
}

func (gr *graph) element(e *grammar.Element, next nodeID) nodeID {
	switch e.Op {
	case grammar.Symbol, grammar.Between:
		return gr.add(node{kind: symbol, classes: e.Range, next: next})
	case grammar.NotSymbol:
		return gr.add(node{kind: notSymbol, classes: e.Range, next: next, earlier: -1})
	case grammar.Wildcard:
		return gr.add(node{kind: wildcard, next: next})
	case grammar.Text:
		for _, c := range slices.Backward(e.Chars) {
			next = gr.add(node{kind: symbol, classes: only(c), next: next})
		}
	case grammar.NotSet:
		start := gr.block(e.Block, next)
		gr.nodes[start].kind = notSet
		gr.nodes[start].next = next
		return start
	case grammar.Call:
		if e.Order > 0 && !gr.guessing {
			gr.callers[e.Rule.Index] = append(gr.callers[e.Rule.Index], caller{order: e.Order, next: next})
		}
		return gr.add(node{kind: call, rule: int32(e.Rule.Index), next: next})
	case grammar.Subrule:
		return gr.block(e.Block, next)
	case grammar.Tree: // what comes after the root is its sibling; the children are a sequence of their own
		elements := e.Block.Alts[0].Elements
		gr.sequence(elements[1:], theTreeEnd)
		return gr.element(elements[0], next)
	}
	return next
}
