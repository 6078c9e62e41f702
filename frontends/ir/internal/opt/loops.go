package opt

import (
	"math"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// hoister finds the natural loops and hoists what does not change in them. A loop goes by its header, and 0 is none.
type hoister struct {
	*ssa.Editor
	blocks []loopBlock
	work   []ssa.BlockID
	// rank orders the definitions: twice their block, or one less for what is hoisted to just before that block.
	// What dominates a use in a loop is outside the loop if it ranks before the header.
	rank    []int32
	hoisted []ssa.Value // by value, the one that went to the same place before it
}

type loopBlock struct {
	loop ssa.BlockID // the innermost that it is in
	// The rest is for headers.
	parent    ssa.BlockID
	outermost ssa.BlockID // a shortcut up the parents
	writes    bool
	last      ssa.Value // of what is hoisted to before it
	count     int
}

// maxLevels is how many loops one instruction leaves at most.
const maxLevels = 16

func (l *hoister) run() bool {
	if !l.findLoops() {
		return false
	}
	l.rank = ssa.Zeroed(l.rank, len(l.Insts))
	l.hoisted = ssa.Zeroed(l.hoisted, len(l.Insts))
	for id := range ssa.BlockID(len(l.Blocks)) {
		l.hoistFrom(id)
	}
	for header := range l.blocks {
		if l.blocks[header].count > 0 {
			l.fillPreheader(ssa.BlockID(header))
		}
	}
	l.Order()
	return true
}

// findLoops works from the inner loops outward, gives each block its depth, and reports whether there is a loop.
func (l *hoister) findLoops() (found bool) {
	for id := range l.Blocks {
		l.Blocks[id].Depth = 0
		for _, edge := range l.Blocks[id].Successors() {
			found = found || int(edge.To) <= id
		}
	}
	if !found {
		return false
	}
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
	for id := range ssa.BlockID(len(l.Blocks)) {
		if loop := l.blocks[id].loop; loop == id && id > 0 {
			l.Blocks[id].Depth = min(l.Blocks[l.blocks[id].parent].Depth, math.MaxUint8-1) + 1
		} else {
			l.Blocks[id].Depth = l.Blocks[loop].Depth
		}
	}
	for id := len(l.Blocks) - 1; id > 0; id-- {
		loop := &l.blocks[l.blocks[id].loop]
		for _, v := range l.Blocks[id].Code {
			loop.writes = loop.writes || l.Insts[v].MustRun()
		}
		if loop.writes {
			l.blocks[loop.parent].writes = true
		}
	}
	return true
}

// collectBody walks back from the blocks in work to the header.
func (l *hoister) collectBody(header ssa.BlockID) {
	for len(l.work) > 0 {
		b := l.work[len(l.work)-1]
		l.work = l.work[:len(l.work)-1]
		if inner := l.blocks[b].loop; inner == 0 {
			l.blocks[b].loop = header
		} else if b = l.outermostLoop(inner); b == header {
			continue
		} else {
			l.blocks[b].parent = header
			l.blocks[b].outermost = header
		}
		for _, pred := range l.Preds(b) {
			l.work = append(l.work, pred.From)
		}
	}
}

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

func (l *hoister) hoistFrom(id ssa.BlockID) {
	b := &l.Blocks[id]
	for _, param := range b.Params {
		l.rank[param] = 2 * int32(id)
	}
	kept := b.Code[:0]
	for _, v := range b.Code {
		if header := l.destination(v, id); header == 0 {
			l.rank[v] = 2 * int32(id)
			kept = append(kept, v)
		} else {
			to := &l.blocks[header]
			l.rank[v] = 2*int32(header) - 1
			l.hoisted[v] = to.last
			to.last = v
			to.count = to.count + 1
		}
	}
	b.Code = kept
}

// destination returns the outermost loop that an instruction can leave, or 0.
func (l *hoister) destination(v ssa.Value, id ssa.BlockID) (header ssa.BlockID) {
	in := &l.Insts[v]
	loop := l.blocks[id].loop
	isLoad := in.Op == op.Load && !in.Volatile()
	if loop == 0 || !isLoad && !in.Op.CanSpeculate() || in.Type.IsAggregate() {
		return 0
	}
	latest := int32(0)
	for _, operand := range l.ResolveAll(l.Operands(v)) {
		latest = max(latest, l.rank[operand])
	}
	for level := 0; level < maxLevels && latest < 2*int32(loop); level, loop = level+1, l.blocks[loop].parent {
		// A load that might fault goes only from the header, which runs whenever the loop is entered.
		if isLoad && (l.blocks[loop].writes || id != loop && !isInObject(l.Editor, locate(l.Editor, in.Args[0], in.Type))) {
			break
		}
		header = loop
	}
	return header
}

// fillPreheader puts what left a loop in a block through which alone the loop is entered.
func (l *hoister) fillPreheader(header ssa.BlockID) {
	code := l.AllocValues(l.blocks[header].count)
	for i, v := len(code)-1, l.blocks[header].last; v != 0; i, v = i-1, l.hoisted[v] {
		code[i] = v
	}
	first := l.Preds(header)[0]
	oneEntry := l.entries(header) == 1
	if before := &l.Blocks[first.From]; oneEntry && before.End == op.Goto {
		before.Code = append(before.Code, code...)
		return
	}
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

func (l *hoister) entries(header ssa.BlockID) (n int) {
	for _, pred := range l.Preds(header) {
		if !l.Dominates(header, pred.From) {
			n++
		}
	}
	return n
}
