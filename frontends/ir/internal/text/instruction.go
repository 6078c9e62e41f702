package text

import (
	"math"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// literal spells a constant, or returns "" for an infinity or a NaN.
func (p *printer) literal(t types.Type, bits uint64) string {
	if t.IsInt() {
		return strconv.FormatInt(t.Signed(bits), 10) + p.Types.Name(t)
	}
	f := math.Float64frombits(bits)
	if t == types.F32 {
		f = float64(math.Float32frombits(uint32(bits)))
	}
	if math.IsInf(f, 0) || math.IsNaN(f) {
		return ""
	}
	digits := strconv.FormatFloat(f, 'g', -1, int(t.Bits()))
	if !strings.ContainsAny(digits, ".e") {
		digits += ".0"
	}
	return digits + p.Types.Name(t)
}

// assign starts the line of an operation.
func (p *printer) assign(at uint32, name string, code op.Code) {
	p.line(at, indent)
	p.out = append(p.out, name...)
	p.words("=", code.String())
}

// defineLeaves defines in this block the leaves that cannot be written as operands.
func (p *printer) defineLeaves(at uint32, values ...ssa.Value) {
	for _, v := range values {
		in := &p.Insts[v]
		if p.definedIn[v] == p.block+1 || in.Op != op.Symbol && (in.Op != op.Const || in.Type.IsInt() || p.literal(in.Type, in.Bits()) != "") {
			continue
		}
		p.definedIn[v] = p.block + 1
		if in.Op == op.Symbol {
			p.assign(at, p.name(v), op.SymbolLookupUnsized)
			p.words(p.Name(ssa.SymbolID(in.Index())))
		} else {
			p.assign(at, p.name(v), op.Bitcast)
			p.words(p.Types.Name(in.Type), "0x"+strconv.FormatUint(in.Bits(), 16)+p.Types.Name(types.Int(in.Type.Size())))
		}
		p.end()
	}
}

func (p *printer) operand(v ssa.Value) string {
	if bits, ok := p.Constant(v); ok && p.names[v] == "" {
		return p.literal(p.Type(v), bits)
	}
	return p.name(v)
}

func (p *printer) operands(values ...ssa.Value) {
	for _, v := range values {
		p.words(p.operand(v))
	}
}

// unverifiableOperand returns the index of an operand that the optimiser has found to be one which the verifier
// would refuse to see, or -1. Such an instruction may never run.
func (p *printer) unverifiableOperand(v ssa.Value) int {
	outside := func(offset ssa.Value, part, whole types.Type) bool {
		n, ok := p.Constant(offset)
		return ok && n > uint64(p.Types.Size(whole)-p.Types.Size(part))
	}
	in := &p.Insts[v]
	switch {
	case in.Op == op.Call:
		id, ok := p.Callee(v)
		if ok && p.Defined(id) != nil && (p.Function(id) == nil || !p.MatchesSignature(v, &p.Symbols[id].Signature)) {
			return 0
		}
	case in.Op == op.Extract && outside(in.Args[0], in.Type, p.Type(in.Args[1])):
		return 0
	case in.Op == op.Inject && outside(in.Args[1], p.Type(in.Args[0]), in.Type):
		return 1
	}
	return -1
}

func (p *printer) instruction(v ssa.Value, following []ssa.Value) {
	in := &p.Insts[v]
	operands := p.Operands(v)
	p.defineLeaves(in.At, operands...)
	if in.Op == op.Inline {
		p.inline(v, following)
		return
	}
	doubtful := p.unverifiableOperand(v)
	frozen := ""
	if doubtful >= 0 {
		frozen = p.uniqueName(0, "v")
		p.assign(in.At, frozen, op.Freeze)
		p.operands(operands[doubtful])
		p.end()
	}
	code := in.Op
	if code == op.Call && in.Type != types.Void {
		code = op.CallEval
	}
	if code.IsOperation() {
		p.assign(in.At, p.name(v), code)
	} else {
		p.line(in.At, indent+code.String())
	}
	if code.Typed() {
		p.words(p.Types.Name(in.Type))
	}
	for i, operand := range operands {
		if i == doubtful {
			p.words(frozen)
		} else {
			p.operands(operand)
		}
	}
	for i, decorator := range [...]string{"!volatile", "!noinline", "!abi_ms"} {
		if in.Flags&(syntax.Volatile<<i) != 0 {
			p.words(decorator)
		}
	}
	p.end()
}

func (p *printer) inline(v ssa.Value, following []ssa.Value) {
	code := &p.Inlines[p.Insts[v].Index()]
	p.line(p.Insts[v].At, indent+code.Op.String())
	for i, r := range code.Outputs {
		if len(following) > 0 && p.Insts[following[0]].Op == op.Result && int(p.Insts[following[0]].Args[1]) == i {
			p.words(p.name(following[0]))
			following = following[1:]
		} else {
			p.words(p.uniqueName(0, "unused"))
		}
		p.words(strconv.Itoa(int(r.Number())))
	}
	if code.ListsClobbers() {
		p.words("<-")
	}
	if code.IsText() {
		p.words(code.Code)
	} else {
		p.bytes(code.Code)
	}
	if code.ListsClobbers() {
		p.words("<-")
	}
	for i, r := range code.Inputs {
		p.words(p.operand(p.Operands(v)[i]), strconv.Itoa(int(r.Number())))
	}
	p.end()
}
