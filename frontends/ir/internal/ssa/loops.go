package ssa

// This file finds the loops, and puts each one's blocks together.
//
// In reverse postorder, an edge that leads back closes a loop, and its target is the loop's header. The body is
// whatever reaches such an edge without passing the header or an earlier block. Headers are taken from the last
// to the first, so inner loops are found first, and the search for an outer loop's body steps over each as a whole.
// An edge into the body from before the header is a side entry, as a switch in a coroutine has. This is the method
// of Havlak's "Nesting of Reducible and Irreducible Loops".
//
// OrderLoops then moves the blocks that only leave a loop behind it. The order is still one in which only the edges
// that close loops lead back, and a loop is now an interval of blocks.

import "math"

// A Loop is the blocks from Header to Last.
type Loop struct {
	Header, Last BlockID
	Height       uint8 // how many levels of loops it contains
	HasSideEntry bool  // so Header may not dominate all its blocks
}

// Contains reports whether a block is in the loop, or in one inside it.
func (l *Loop) Contains(b BlockID) bool { return l.Header <= b && b <= l.Last }

// A loopFinder holds the tables with which loops are found. All but work are by block, in the order before OrderLoops.
type loopFinder struct {
	innermost []BlockID // the header of the block's loop, or 0
	nests     []loopNest
	work      []BlockID
}

// A loopNest describes a header's loop.
type loopNest struct {
	parent      BlockID
	outermost   BlockID // an ancestor, as a shortcut for outermostLoop
	size        BlockID // with the inner loops
	nextFree    BlockID // the new number for its next block
	height      uint8
	sideEntries []BlockID // the blocks that they leave
}

// LoopOf returns the innermost loop that a block is in, or nil. Like Loops, it is as of the last OrderLoops.
func (e *Editor) LoopOf(b BlockID) *Loop {
	if len(e.Loops) == 0 || e.loopIndex[b] == 0 {
		return nil
	}
	return &e.Loops[e.loopIndex[b]-1]
}

// IsLoopHeader reports whether an edge leads back to a block.
func (g *Graph) IsLoopHeader(b BlockID) bool {
	preds := g.Preds(b)
	return len(preds) > 0 && preds[len(preds)-1].From >= b
}

// OrderLoops fills in Loops, sets each block's Depth, and makes each loop an interval. The blocks must be in order.
func (e *Editor) OrderLoops() {
	e.Loops = e.Loops[:0]
	for id := range e.Blocks {
		e.Blocks[id].Depth = 0
	}
	if !e.findLoops() {
		return
	}
	e.measureLoops()
	e.numberByLoops()
	e.permute(len(e.Blocks))
	e.FindPreds(e.Blocks)
}

// findLoops gives each block its loop, and each loop its parent. It reports whether there are any.
// Side entries into deep nests could take quadratic time, so past a budget it too returns false.
func (e *Editor) findLoops() (found bool) {
	f := &e.loopFinder
	budget := 10_000 + 8*len(e.Blocks)
	for header := BlockID(len(e.Blocks) - 1); header > 0; header-- {
		if !e.IsLoopHeader(header) {
			continue
		}
		if !found {
			f.innermost = Zeroed(f.innermost, len(e.Blocks))
			f.nests = Zeroed(f.nests, len(e.Blocks))
			found = true
		}
		e.collectBody(header)
		budget -= len(f.nests[header].sideEntries)
		if budget < 0 {
			return false
		}
	}
	return found
}

// collectBody walks back from the edges that close a loop, and adds what it passes to the loop.
func (e *Editor) collectBody(header BlockID) {
	f := &e.loopFinder
	nest := &f.nests[header]
	f.innermost[header] = header
	for _, pred := range e.Preds(header) {
		if pred.From >= header {
			f.work = append(f.work, pred.From)
		}
	}
	for len(f.work) > 0 {
		b := f.work[len(f.work)-1]
		f.work = f.work[:len(f.work)-1]
		switch inner := f.innermost[b]; {
		case b < header:
			nest.sideEntries = append(nest.sideEntries, b)
			continue
		case inner == 0:
			f.innermost[b] = header
		default:
			// The block is in a known loop. Unless that is part of this one already, add all of it, and go on from its entries.
			b = f.outermostLoop(inner)
			if b == header {
				continue
			}
			f.nests[b].parent = header
			f.nests[b].outermost = header
			f.work = append(f.work, f.nests[b].sideEntries...)
		}
		for _, pred := range e.Preds(b) {
			f.work = append(f.work, pred.From)
		}
	}
}

// outermostLoop returns the outermost loop found so far around a loop, and shortens the way there for the next time.
func (f *loopFinder) outermostLoop(loop BlockID) BlockID {
	for f.nests[loop].outermost != 0 {
		up := f.nests[loop].outermost
		if further := f.nests[up].outermost; further != 0 {
			f.nests[loop].outermost = further
		}
		loop = up
	}
	return loop
}

func plusOne(n uint8) uint8 { return min(n, math.MaxUint8-1) + 1 }

// measureLoops finds the sizes and the heights. It goes backward, so it reaches a header after all that its loop contains.
func (e *Editor) measureLoops() {
	f := &e.loopFinder
	for b := BlockID(len(e.Blocks) - 1); b > 0; b-- {
		nest := &f.nests[f.innermost[b]]
		nest.size++
		if f.innermost[b] == b {
			parent := &f.nests[nest.parent]
			parent.size += nest.size
			parent.height = max(parent.height, plusOne(nest.height))
		}
	}
}

// numberByLoops gives each block its new number and its Depth. A loop takes as many numbers as it needs when its header comes.
func (e *Editor) numberByLoops() {
	f := &e.loopFinder
	e.number = Zeroed(e.number, len(e.Blocks))
	e.loopIndex = Zeroed(e.loopIndex, len(e.Blocks))
	for b := range BlockID(len(e.Blocks)) {
		header := f.innermost[b]
		nest := &f.nests[header]
		if header == b && b != 0 {
			parent := &f.nests[nest.parent]
			nest.nextFree = parent.nextFree
			parent.nextFree += nest.size
			e.Blocks[b].Depth = plusOne(e.Blocks[nest.parent].Depth)
			e.Loops = append(e.Loops, Loop{
				Header:       nest.nextFree,
				Last:         nest.nextFree + nest.size - 1,
				Height:       nest.height,
				HasSideEntry: len(nest.sideEntries) > 0,
			})
			e.loopIndex[nest.nextFree] = int32(len(e.Loops))
		}
		e.number[b] = nest.nextFree
		nest.nextFree++
		e.Blocks[b].Depth = e.Blocks[header].Depth
		e.loopIndex[e.number[b]] = e.loopIndex[e.number[header]]
	}
}
