package text

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/source"
)

// scopes has a function's names, and undoes the wider scope that values have in SSA form.
type scopes struct {
	graph             ssa.Graph
	taken             map[string]int // how many names have been made from each
	names             []string       // by value
	labels, slotNames []string
	definedIn         []ssa.BlockID // by value; for a leaf, one more than the last block that named it
	liveIns           [][]ssa.Value // by block: the values of other blocks that it needs as arguments
}

func (p *printer) startFunction(s *ssa.Symbol) error {
	p.Func = s.Body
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
	if !p.findLiveIns() {
		return p.ErrorAt(p.Symbol, p.Limits.Exceeded(source.MemoryBytes, "the function needs too many block arguments to be printed"))
	}
	return nil
}

// uniqueName returns a new name, which is the word at a place in the source if it can be.
func (p *printer) uniqueName(at uint32, otherwise string) string {
	const longest = 4000
	base := otherwise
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
		if name := p.Name(ssa.SymbolID(in.Index())); len(name) < 100 && !strings.Contains(name, "<-") {
			return "@" + name
		}
	}
	return "v"
}

// findLiveIns follows each value back from its uses to its definition, and reports whether that fits in memory.
func (p *printer) findLiveIns() bool {
	const bytesPerArgument = 64 // with its text
	p.graph.FindPreds(p.Blocks)
	p.definedIn = ssa.Zeroed(p.definedIn, len(p.Insts))
	p.liveIns = ssa.Zeroed(p.liveIns, len(p.Blocks))
	var uses []uint64 // a value above a block
	for id := range ssa.BlockID(len(p.Blocks)) {
		b := &p.Blocks[id]
		use := func(values ...ssa.Value) {
			for _, v := range values {
				if v != 0 && !p.Insts[v].Op.IsLeaf() && p.definedIn[v] != id {
					uses = append(uses, uint64(v)<<32|uint64(id))
				}
			}
		}
		for _, v := range b.Params {
			p.definedIn[v] = id
		}
		for _, v := range b.Code {
			p.definedIn[v] = id
			use(p.Operands(v)...)
		}
		use(b.Condition)
		use(b.Edges[0].Args...)
		use(b.Edges[1].Args...)
	}
	slices.Sort(uses)
	room := p.Limits.Max(source.MemoryBytes) / bytesPerArgument
	var work []ssa.BlockID
	for _, use := range uses {
		v := ssa.Value(use >> 32)
		work = append(work, ssa.BlockID(use))
		for len(work) > 0 && room > 0 {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			if has := p.liveIns[b]; b == p.definedIn[v] || len(has) > 0 && has[len(has)-1] == v {
				continue
			}
			p.liveIns[b] = append(p.liveIns[b], v)
			for _, pred := range p.graph.Preds(b) {
				work = append(work, pred.From)
				room = room - 1
			}
		}
	}
	return room > 0
}
