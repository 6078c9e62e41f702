package text

// In SSA form a value is visible wherever its definition dominates, but in the text a name is visible only in its
// own block. So the printer gives each block further arguments: its live-ins, which are the values of other blocks
// that it or a later block uses. This undoes the optimiser's pruning of parameters, and the text is valid input again.
//
// A value keeps its name from the source if it has one. Where inlining has made several of one name, they become x, x.1 and x.2.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/source"
)

// scopes has a function's names and each block's live-ins.
type scopes struct {
	graph             ssa.Graph
	taken             map[string]int // how many names have been made from each
	names             []string       // by value
	labels, slotNames []string
	definedIn         []ssa.BlockID // by value; for a leaf, one more than the last block that named it
	liveIns           [][]ssa.Value // by block
}

func (p *printer) startFunction(s *ssa.Symbol) error {
	p.Func = s.Body
	// These words would be read as keywords.
	p.taken = map[string]int{"else": 1, "asm": 1, "asm_clobber": 1}
	p.names = ssa.Zeroed(p.names, len(p.Insts))
	p.labels = ssa.Zeroed(p.labels, len(p.Blocks))
	p.slotNames = p.slotNames[:0]
	for _, v := range p.Blocks[0].Params {
		p.name(v)
	}
	for _, slot := range p.Slots {
		p.slotNames = append(p.slotNames, p.uniqueName(slot.At, "slot"))
	}
	for id := 1; id < len(p.Blocks); id++ {
		p.labels[id] = p.uniqueName(p.Blocks[id].At, "b")
	}
	return p.CatchAt(p.Symbol, p.findLiveIns)
}

// uniqueName returns a new name. It is based on the word at an offset in the source, or if that will not do on otherwise.
func (p *printer) uniqueName(at uint32, otherwise string) string {
	const longest = 4000 // so that a token still has room for a suffix
	base := otherwise
	// A "<-" in an input's name would be taken for the end of assembly text.
	if word := p.Tree.WordAt(at); at != 0 && !strings.Contains(word, "<-") && len(word) < longest {
		base = word
	}
	name := base
	for p.taken[name] > 0 {
		name = base + "." + strconv.Itoa(p.taken[base])
		p.taken[base]++
	}
	p.taken[name]++
	return name
}

func (p *printer) name(v ssa.Value) string {
	if in := &p.Insts[v]; in.Op == op.Slot {
		return p.slotNames[in.Index()]
	} else if p.names[v] == "" {
		p.names[v] = p.uniqueName(in.At, p.suggestion(in))
	}
	return p.names[v]
}

// suggestion returns a name for a value that has none in the source.
func (p *printer) suggestion(in *ssa.Inst) string {
	if in.Op == op.Symbol {
		if name := p.Name(in.Symbol()); len(name) < 100 && !strings.Contains(name, "<-") {
			return "@" + name
		}
	}
	return "v"
}

// findLiveIns follows each value back from its uses to its definition. The number of live-ins can be
// quadratic in the function's length, so it aborts if they would take too much memory.
func (p *printer) findLiveIns() {
	const bytesPerArgument = 64 // with its text
	p.graph.FindPreds(p.Blocks)
	p.liveIns = ssa.Zeroed(p.liveIns, len(p.Blocks))
	bytes := int64(bytesPerArgument)
	var work []ssa.BlockID
	for _, u := range p.outsideUses() {
		work = append(work, u.block())
		for len(work) > 0 {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			// A value's uses come together, so if the block has it already, it is the last.
			has := p.liveIns[b]
			if b == p.definedIn[u.value()] || len(has) > 0 && has[len(has)-1] == u.value() {
				continue
			}
			p.liveIns[b] = append(p.liveIns[b], u.value())
			for _, pred := range p.graph.Preds(b) {
				work = append(work, pred.From)
				bytes += bytesPerArgument
			}
			p.meter.Check(source.MemoryBytes, bytes, "the function needs too many block arguments to be printed")
		}
	}
}

// A use is a value and a block that uses it, packed into one integer so that uses sort quickly by value.
type use uint64

func newUse(v ssa.Value, b ssa.BlockID) use { return use(v)<<32 | use(b) }

func (u use) value() ssa.Value { return ssa.Value(u >> 32) }

func (u use) block() ssa.BlockID { return ssa.BlockID(uint32(u)) }

// outsideUses fills in definedIn, and returns the uses of values outside their own blocks, in order.
func (p *printer) outsideUses() []use {
	p.definedIn = ssa.Zeroed(p.definedIn, len(p.Insts))
	var uses []use
	for id := range ssa.BlockID(len(p.Blocks)) {
		b := &p.Blocks[id]
		add := func(values ...ssa.Value) {
			for _, v := range values {
				if v != 0 && !p.Insts[v].Op.IsLeaf() && p.definedIn[v] != id {
					uses = append(uses, newUse(v, id))
				}
			}
		}
		for _, v := range b.Params {
			p.definedIn[v] = id
		}
		for _, v := range b.Code {
			p.definedIn[v] = id
			add(p.Operands(v)...)
		}
		add(b.Condition)
		add(b.Edges[0].Args...)
		add(b.Edges[1].Args...)
	}
	slices.Sort(uses)
	return uses
}
