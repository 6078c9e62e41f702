package opt

// This file has what the passes on loops share, and loop rotation.
//
// Those passes leave alone a loop with a side entry. Any other gets a preheader: the one block through which it is
// entered, and which leads nowhere else. A latch is a block with an edge back to the header.
//
// Rotation gives the preheader its own copy of the test at a loop's top. The original is then reached only from
// the bottom. A round takes one jump, and the body is sure to run once the loop is entered, so loads can leave it:
//
//	b0:     goto b1(0)                          b0:     if 0 < n goto b2(0) else b3()
//	b1(i):  if i < n goto b2() else b3()  =>    b2(i):  ...; if i+1 < n goto b2(i+1) else b3()
//	b2:     ...; goto b1(i+1)

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// maxLoopHeight is how many levels of loops one may contain for the passes that read all its blocks to try it.
const maxLoopHeight = 3

// findLoops orders the loops and gives them preheaders.
func (o *Optimizer) findLoops() {
	o.OrderLoops()
	blocks := len(o.Blocks)
	for i := range o.Loops {
		if loop := &o.Loops[i]; !loop.HasSideEntry {
			o.addPreheader(loop)
		}
	}
	if len(o.Blocks) > blocks {
		o.Order()
		o.OrderLoops()
	}
	// Among cycles with several entries, the new order may have other loops. One with no preheader is left alone too.
	for i := range o.Loops {
		loop := &o.Loops[i]
		preds := o.Preds(loop.Header)
		if o.Blocks[preds[0].From].End != op.Goto || !loop.Contains(preds[1].From) {
			loop.HasSideEntry = true
		}
	}
}

func (o *Optimizer) addPreheader(loop *ssa.Loop) {
	preds := o.Preds(loop.Header)
	entries := preds[:slices.IndexFunc(preds, func(p ssa.Pred) bool { return loop.Contains(p.From) })]
	if len(entries) == 1 {
		if o.Blocks[entries[0].From].End != op.Goto {
			o.SplitEdge(entries[0])
		}
		return
	}
	id := o.NewBlock()
	params := o.CopyValues(o.Blocks[loop.Header].Params...)
	for i, param := range params {
		params[i] = o.NewParam(o.Type(param), o.Insts[param].At)
	}
	o.Blocks[id] = ssa.Block{Params: params, Depth: o.Blocks[loop.Header].Depth - 1}
	o.Blocks[id].Jump(ssa.Edge{To: loop.Header, Args: o.CopyValues(params...)})
	for _, entry := range entries {
		o.Incoming(entry).To = id
	}
}

// entryOf returns the edge from a loop's preheader.
func entryOf(e *ssa.Editor, loop *ssa.Loop) ssa.Pred { return e.Preds(loop.Header)[0] }

// backEdgeOf returns the edge that closes a loop, if it has a preheader and one latch.
func backEdgeOf(e *ssa.Editor, loop *ssa.Loop) (ssa.Pred, bool) {
	preds := e.Preds(loop.Header)
	return preds[1], len(preds) == 2 && !loop.HasSideEntry
}

// exitOf returns the index of the edge by which a block leaves a loop, if it has one.
func exitOf(b *ssa.Block, loop *ssa.Loop) (edge int32, ok bool) {
	for i, edge := range b.Successors() {
		if !loop.Contains(edge.To) {
			return int32(i), true
		}
	}
	return 0, false
}

// maxRotatedLength is the most instructions of a loop's test that are worth copying.
const maxRotatedLength = 8

// rotateLoops reports whether it rotated any.
func (o *Optimizer) rotateLoops() bool {
	for i := range o.Loops {
		if loop := &o.Loops[i]; o.testsOnlyAtTop(loop) {
			request := duplication{edge: entryOf(o.Editor, loop), block: loop.Header, outcome: undecided}
			o.duplicator.requests = append(o.duplicator.requests, request)
		}
	}
	return o.duplicator.run()
}

func (o *Optimizer) testsOnlyAtTop(loop *ssa.Loop) bool {
	header := &o.Blocks[loop.Header]
	if _, leaves := exitOf(header, loop); !leaves || loop.HasSideEntry || !o.duplicator.canCopy(header, maxRotatedLength) {
		return false
	}
	preds := o.Preds(loop.Header)
	_, latchLeaves := exitOf(&o.Blocks[preds[len(preds)-1].From], loop)
	return !latchLeaves
}

// A loopSurvey is what the passes on memory need to know of a loop.
type loopSurvey struct {
	stores     []footprint
	hasEffects bool // other than those stores
	hasCopies  bool // a memcpy, a memmove, a volatile access, or more stores than are listed: even a private slot may change
	exits      []ssa.Pred
}

// maxStores keeps the searches short.
const maxStores = 32

func (s *loopSurvey) take(e *ssa.Editor, aliases *aliasAnalysis, loop *ssa.Loop) {
	*s = loopSurvey{stores: s.stores[:0], exits: s.exits[:0]}
	for id := loop.Header; id <= loop.Last; id++ {
		b := &e.Blocks[id]
		for _, v := range b.Code {
			switch in := &e.Insts[v]; {
			case !in.MustRun():
			case in.Op == op.Store && !in.Volatile() && len(s.stores) < maxStores:
				s.stores = append(s.stores, aliases.footprintOf(in))
			default:
				s.hasEffects = true
				s.hasCopies = s.hasCopies || in.Op != op.Call
			}
		}
		if edge, ok := exitOf(b, loop); ok {
			s.exits = append(s.exits, ssa.Pred{From: id, Edge: edge})
		}
	}
}

// alwaysRuns reports whether a block runs whenever the loop is entered, before the loop goes round or ends.
func (s *loopSurvey) alwaysRuns(e *ssa.Editor, loop *ssa.Loop, b ssa.BlockID) bool {
	const mostEdges = 16 // to check
	backEdges := e.Preds(loop.Header)[1:]
	if b == loop.Header {
		return true
	}
	// An inner loop before the block might never end.
	if loop.Height > 0 || len(s.exits)+len(backEdges) > mostEdges {
		return false
	}
	avoids := func(p ssa.Pred) bool { return !e.Dominates(b, p.From) }
	return !slices.ContainsFunc(s.exits, avoids) && !slices.ContainsFunc(backEdges, avoids)
}
