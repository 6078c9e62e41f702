package llvm

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A printer calls a value %vN, a comparison's i1 %cN, a slot's pointer %sN, a block bN and anything else %tN.
type printer struct {
	*lower.Lowerer
	mentions    []atomic.Uint32 // by symbol
	out         []byte
	signature   types.Signature
	temporaries int
	location    string // what follows each instruction, with -g
	asInteger   []bool // by value: it is needed other than as a condition or an address
}

func (p *printer) line(format string, args ...any) {
	p.out = append(p.out, "  "...)
	p.out = fmt.Appendf(p.out, format, args...)
	p.out = append(p.out, p.location...)
	p.out = append(p.out, '\n')
}

// temporary prints an instruction, and returns the name of its result.
func (p *printer) temporary(format string, args ...any) string {
	p.temporaries++
	name := "%t" + strconv.Itoa(p.temporaries)
	p.line("%s = %s", name, fmt.Sprintf(format, args...))
	return name
}

// typeName spells a type. After lowering, the only aggregate that needs a name is a result, which stands for its registers.
func (p *printer) typeName(t types.Type) string {
	if !t.IsAggregate() {
		return scalarNames[t]
	}
	var names []string
	for _, part := range lower.Parts(p.Module, t) {
		names = append(names, scalarNames[part])
	}
	if names == nil {
		return "void"
	}
	return "{ " + strings.Join(names, ", ") + " }"
}

var scalarNames = [...]string{
	types.Void: "void",
	types.I8:   "i8",
	types.I16:  "i16",
	types.I32:  "i32",
	types.I64:  "i64",
	types.F32:  "float",
	types.F64:  "double",
}

func (p *printer) symbol(in *ssa.Inst, how uint32) string {
	p.mentions[in.Symbol()].Or(how)
	return global(p.Module, in.Symbol())
}

func (p *printer) value(v ssa.Value) string {
	in := &p.Insts[v]
	switch {
	case in.Op == op.Symbol:
		return "ptrtoint (ptr " + p.symbol(in, addressed) + " to i64)"
	case in.Op != op.Const:
		return "%v" + strconv.Itoa(int(v))
	case in.Type.IsInt():
		return strconv.FormatInt(in.Type.Signed(in.Bits()), 10)
	case in.Type == types.F64:
		return fmt.Sprintf("0x%016X", in.Bits())
	default: // a float is written as the double of the same value
		if f := float64(math.Float32frombits(uint32(in.Bits()))); !math.IsNaN(f) {
			return fmt.Sprintf("0x%016X", math.Float64bits(f))
		}
		return fmt.Sprintf("bitcast (i32 %d to float)", int32(in.Bits()))
	}
}

func (p *printer) typed(v ssa.Value) string { return p.typeName(p.Type(v)) + " " + p.value(v) }

func (p *printer) pointer(v ssa.Value) string {
	in := &p.Insts[v]
	switch in.Op {
	case op.Symbol:
		return p.symbol(in, addressed)
	case op.Slot:
		return "%s" + strconv.Itoa(in.Index())
	default:
		return p.temporary("inttoptr %s to ptr", p.typed(v))
	}
}

func (p *printer) condition(v ssa.Value) string {
	if p.Insts[v].Op.IsComparison() {
		return "%c" + strconv.Itoa(int(v))
	}
	return p.temporary("icmp ne %s, 0", p.typed(v))
}

// pointerAttribute returns the attribute of a lowered signature's ith parameter if that points at an aggregate, or else "".
func (p *printer) pointerAttribute(i int, t, result types.Type) string {
	table := p.Module.Types
	if i == 0 && lower.HasResultPointer(p.Module, result) {
		return fmt.Sprintf("sret([%d x i8])", table.Size(result))
	}
	if !t.IsAggregate() {
		return ""
	}
	align := max(table.Align(t), 8)
	if p.Module.Target == target.AArch64 {
		align = min(align, 16)
	}
	return fmt.Sprintf("byval([%d x i8]) align %d", types.RoundUp(table.Size(t), 8), align)
}

func extension(t types.Type) string {
	if t == types.I8 || t == types.I16 {
		return "zeroext "
	}
	return ""
}

func (p *printer) function(s *ssa.Symbol) {
	p.signature = lower.Signature(p.Module, &s.Signature)
	p.temporaries = 0
	p.findIntegerUses()
	params := make([]string, len(p.signature.Params))
	attributes := `nobuiltin uwtable "probe-stack"="inline-asm"`
	for i, t := range p.signature.Params {
		if attribute := p.pointerAttribute(i, t, p.signature.Result); attribute != "" {
			params[i] = fmt.Sprintf("ptr %s %%p%d", attribute, i)
		} else {
			params[i] = p.typed(p.Blocks[0].Params[i])
		}
	}
	if len(p.Inlines) > 0 {
		attributes += " noinline noredzone"
	} else if s.Flags&syntax.NoInline != 0 {
		attributes += " noinline"
	}
	if p.Module.DebugInfo {
		node, definition := p.functionNode(s)
		p.out = append(p.out, definition...)
		p.location = fmt.Sprintf(", !dbg !DILocation(line: 0, scope: !%d)", node)
		attributes += fmt.Sprintf(" !dbg !%d", node)
	}
	result := extension(p.signature.Result) + p.typeName(p.signature.Result)
	name := global(p.Module, p.Symbol)
	p.out = fmt.Appendf(p.out, "define %s%s %s(%s) %s {\n", linkage(s), result, name, strings.Join(params, ", "), attributes)
	for id := range ssa.BlockID(len(p.Blocks)) {
		p.out = fmt.Appendf(p.out, "b%d:\n", id)
		if id == 0 {
			p.entry()
		} else {
			p.phis(id)
		}
		for _, v := range p.Blocks[id].Code {
			p.locate(p.Insts[v].At)
			p.instruction(v)
		}
		p.locate(p.Blocks[id].EndAt)
		p.terminator(&p.Blocks[id])
	}
	p.out = append(p.out, "}\n\n"...)
}

// findIntegerUses fills in asInteger. A comparison is an i1 and a slot is a ptr, and each is converted only if it is needed as an integer.
func (p *printer) findIntegerUses() {
	p.asInteger = ssa.Zeroed(p.asInteger, len(p.Insts))
	use := func(values []ssa.Value) {
		for _, v := range values {
			p.asInteger[v] = true
		}
	}
	for i := range p.Blocks {
		b := &p.Blocks[i]
		for _, v := range b.Code {
			operands := p.Operands(v)
			code := p.Insts[v].Op
			if code == op.Load || code == op.Store || code == op.Ternary && p.Insts[operands[0]].Op != op.Slot {
				operands = operands[1:]
			}
			use(operands)
		}
		use(b.Edges[0].Args)
		use(b.Edges[1].Args)
		p.asInteger[b.Condition] = p.asInteger[b.Condition] || p.Insts[b.Condition].Op == op.Slot
	}
}

// entry prints what the first block starts with: the slots, and the addresses of those and of aggregates that are passed in memory.
func (p *printer) entry() {
	for i, slot := range p.Slots {
		p.line("%%s%d = alloca [%d x i8], align %d", i, max(slot.Size, 1), slot.Align)
	}
	for v := range p.Insts {
		if in := &p.Insts[v]; in.Op == op.Slot && p.asInteger[v] {
			p.line("%%v%d = ptrtoint ptr %%s%d to i64", v, in.Index())
		}
	}
	for i, t := range p.signature.Params {
		if p.pointerAttribute(i, t, p.signature.Result) != "" {
			p.line("%s = ptrtoint ptr %%p%d to i64", p.value(p.Blocks[0].Params[i]), i)
		}
	}
}

func (p *printer) phis(id ssa.BlockID) {
	for i, param := range p.Blocks[id].Params {
		p.out = fmt.Appendf(p.out, "  %s = phi %s", p.value(param), p.typeName(p.Type(param)))
		for _, pred := range p.Preds(id) {
			p.out = fmt.Appendf(p.out, " [ %s, %%b%d ],", p.value(p.Incoming(pred).Args[i]), pred.From)
		}
		p.out[len(p.out)-1] = '\n' // in the place of the last comma
	}
}

func (p *printer) terminator(b *ssa.Block) {
	results := b.Edges[0].Args
	switch {
	case b.End == op.Goto:
		p.line("br label %%b%d", b.Edges[0].To)
	case b.End == op.If:
		p.line("br i1 %s, label %%b%d, label %%b%d", p.condition(b.Condition), b.Edges[0].To, b.Edges[1].To)
	case b.End == op.Unreachable:
		p.line("call void @llvm.trap()")
		p.line("unreachable")
	case len(results) == 0:
		p.line("ret void")
	case len(results) == 1:
		p.line("ret %s", p.typed(results[0]))
	default:
		structType := p.typeName(p.signature.Result)
		all := "poison"
		for i, part := range results {
			all = p.temporary("insertvalue %s %s, %s, %d", structType, all, p.typed(part), i)
		}
		p.line("ret %s %s", structType, all)
	}
}
