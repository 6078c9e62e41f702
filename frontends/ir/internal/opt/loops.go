package opt

// This pass finds the loops, and moves out of each what is the same in every round.
//
// An edge to a block that dominates its source closes a loop. That block is the loop's header, and a loop
// is identified by it; 0 stands for no loop. The body is whatever reaches such an edge without passing
// the header. Headers are taken from the last to the first, so inner loops are found first, and the search
// for an outer loop's body steps over each of them as a whole. A cycle with two entries has no header, and is left alone.
//
// An instruction can leave a loop if its operands are all defined outside it. Because an operand dominates
// its use, that is so just when its block comes before the header. The instruction goes to the preheader,
// the one block through which the loop is entered, which is added if the loop has none:
//
//	b0:     goto b1(0)                      b0:     t = mul a b; goto b1(0)
//	b1(i):  t = mul a b; ...        =>      b1(i):  ...
//
// The pass also sets each block's Depth, by which blocks are ordered and registers allocated.

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// A hoister holds the tables of the pass.
type hoister struct {
	*ssa.Editor
	blocks []loopBlock
	work   []ssa.BlockID
	// rank says, by value, where it is defined now: see rankIn and rankBefore. Leaves have rank 0.
	rank []int32
	// previous links the values that go to one preheader into a list, from the last to the first.
	previous []ssa.Value
}

// rankIn is the rank of a value in a block.
func rankIn(b ssa.BlockID) int32 { return 2 * int32(b) }

// rankBefore is the rank of a value in a loop's preheader, which may not exist yet.
func rankBefore(header ssa.BlockID) int32 { return rankIn(header) - 1 }

type loopBlock struct {
	loop ssa.BlockID // the innermost one that the block is in

	// The rest is for headers, and describes their loops.
	parent      ssa.BlockID // the loop around this one
	outermost   ssa.BlockID // an ancestor, as a shortcut for outermostLoop
	writes      bool        // the loop may change memory
	lastHoisted ssa.Value
	hoisted     int // how many values go to the preheader
}

// maxLevels is how many loops one instruction leaves at most.
const maxLevels = 16

func (l *hoister) run() {
	for id := range l.Blocks {
		l.Blocks[id].Depth = 0
	}
	if !l.hasBackEdge() {
		return
	}
	l.findLoops()
	l.setDepths()
	l.findWrites()
	l.rank = ssa.Zeroed(l.rank, len(l.Insts))
	l.previous = ssa.Zeroed(l.previous, len(l.Insts))
	for id := range ssa.BlockID(len(l.Blocks)) {
		l.hoistFrom(id)
	}
	for header := range ssa.BlockID(len(l.blocks)) {
		if l.blocks[header].hoisted > 0 {
			l.fillPreheader(header)
		}
	}
	l.Order()
}

func (l *hoister) hasBackEdge() bool {
	for id := range ssa.BlockID(len(l.Blocks)) {
		for _, edge := range l.Blocks[id].Successors() {
			if edge.To <= id {
				return true
			}
		}
	}
	return false
}

// findLoops gives each block its loop, and each loop its parent.
func (l *hoister) findLoops() {
	l.FindDominators()
	l.blocks = ssa.Zeroed(l.blocks, len(l.Blocks))
	for header := ssa.BlockID(len(l.Blocks) - 1); header > 0; header-- {
		for _, pred := range l.Preds(header) {
			if l.Dominates(header, pred.From) {
				l.blocks[header].loop = header
				l.work = append(l.work, pred.From)
			}
		}
		l.collectBody(header)
	}
}

func (l *hoister) setDepths() {
	for id := ssa.BlockID(1); int(id) < len(l.Blocks); id++ {
		if loop := l.blocks[id].loop; loop != id {
			l.Blocks[id].Depth = l.Blocks[loop].Depth
			continue
		}
		outer := l.Blocks[l.blocks[id].parent].Depth
		l.Blocks[id].Depth = min(outer, math.MaxUint8-1) + 1
	}
}

// findWrites marks the loops that may change memory. It goes backward, so an inner loop's mark reaches the outer one in time.
func (l *hoister) findWrites() {
	for id := len(l.Blocks) - 1; id > 0; id-- {
		loop := &l.blocks[l.blocks[id].loop]
		for _, v := range l.Blocks[id].Code {
			loop.writes = loop.writes || l.Insts[v].MustRun()
		}
		if loop.writes {
			l.blocks[loop.parent].writes = true
		}
	}
}

// collectBody walks back from the blocks in work to the header, and adds what it passes to the header's loop.
func (l *hoister) collectBody(header ssa.BlockID) {
	for len(l.work) > 0 {
		b := l.work[len(l.work)-1]
		l.work = l.work[:len(l.work)-1]
		if inner := l.blocks[b].loop; inner == 0 {
			l.blocks[b].loop = header
		} else {
			// The block is in a known loop. Unless that is part of this one already, add all of it, and go on from its header.
			b = l.outermostLoop(inner)
			if b == header {
				continue
			}
			l.blocks[b].parent = header
			l.blocks[b].outermost = header
		}
		for _, pred := range l.Preds(b) {
			l.work = append(l.work, pred.From)
		}
	}
}

// outermostLoop returns the outermost loop found so far around a loop, and shortens the way there for the next time.
func (l *hoister) outermostLoop(loop ssa.BlockID) ssa.BlockID {
	for l.blocks[loop].outermost != 0 {
		up := l.blocks[loop].outermost
		if further := l.blocks[up].outermost; further != 0 {
			l.blocks[loop].outermost = further
		}
		loop = up
	}
	return loop
}

// hoistFrom takes the invariant instructions out of a block, and lists each with the loop that it leaves.
func (l *hoister) hoistFrom(id ssa.BlockID) {
	b := &l.Blocks[id]
	for _, param := range b.Params {
		l.rank[param] = rankIn(id)
	}
	kept := b.Code[:0]
	for _, v := range b.Code {
		header := l.destination(v, id)
		if header == 0 {
			l.rank[v] = rankIn(id)
			kept = append(kept, v)
			continue
		}
		loop := &l.blocks[header]
		l.rank[v] = rankBefore(header)
		l.previous[v] = loop.lastHoisted
		loop.lastHoisted = v
		loop.hoisted++
	}
	b.Code = kept
}

// destination returns the outermost loop that an instruction in a block can leave, or 0.
func (l *hoister) destination(v ssa.Value, id ssa.BlockID) (header ssa.BlockID) {
	in := &l.Insts[v]
	loop := l.blocks[id].loop
	isLoad := in.Op == op.Load && !in.Volatile()
	movable := (isLoad || in.Op.CanSpeculate()) && !in.Type.IsAggregate()
	if loop == 0 || !movable {
		return 0
	}
	latest := int32(0)
	for _, operand := range l.ResolveAll(l.Operands(v)) {
		latest = max(latest, l.rank[operand])
	}
	for range maxLevels {
		if latest >= rankIn(loop) || isLoad && !l.canHoistLoad(in, id, loop) {
			break
		}
		header = loop
		loop = l.blocks[loop].parent
	}
	return header
}

// canHoistLoad reports whether a load from an invariant address can leave a loop. One that might fault
// can go only from the header, which runs whenever the loop is entered.
func (l *hoister) canHoistLoad(load *ssa.Inst, block, loop ssa.BlockID) bool {
	if l.blocks[loop].writes {
		return false
	}
	return block == loop || isInObject(l.Editor, locate(l.Editor, load.Args[0], load.Type))
}

// fillPreheader puts the instructions that left a loop in its preheader.
func (l *hoister) fillPreheader(header ssa.BlockID) {
	code := l.AllocValues(l.blocks[header].hoisted)
	v := l.blocks[header].lastHoisted
	for i := len(code) - 1; i >= 0; i-- {
		code[i] = v
		v = l.previous[v]
	}
	first := l.Preds(header)[0] // it comes from outside, as the Preds are in the order of their blocks
	oneEntry := l.entries(header) == 1
	if before := &l.Blocks[first.From]; oneEntry && before.End == op.Goto {
		before.Code = append(before.Code, code...)
		return
	}

	// A new block takes over the edges from outside. It passes on their arguments, or has those of the only edge.
	id := l.NewBlock()
	params := l.CopyValues(l.Blocks[header].Params...)
	for i, param := range params {
		params[i] = l.NewParam(l.Type(param), l.Insts[param].At)
	}
	edge := ssa.Edge{To: header, Args: l.CopyValues(params...)}
	if oneEntry {
		params = nil
		edge.Args = l.Incoming(first).Args
		l.Incoming(first).Args = nil
	}
	l.Blocks[id] = ssa.Block{Params: params, Code: code, Depth: l.Blocks[header].Depth - 1}
	l.Blocks[id].Jump(edge)
	for _, pred := range l.Preds(header) {
		if !l.Dominates(header, pred.From) {
			l.Incoming(pred).To = id
		}
	}
}

// entries counts the edges that lead into a loop from outside.
func (l *hoister) entries(header ssa.BlockID) (n int) {
	for _, pred := range l.Preds(header) {
		if !l.Dominates(header, pred.From) {
			n++
		}
	}
	return n
}
