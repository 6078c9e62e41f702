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

// defineLeaves gives a name in this block to those of the values that need one.
func (p *printer) defineLeaves(at uint32, values ...ssa.Value) {
	for _, v := range values {
		in := &p.Insts[v]
		if p.definedIn[v] == p.block+1 || !p.needsDefinition(in) {
			continue
		}
		p.definedIn[v] = p.block + 1
		if in.Op == op.Symbol {
			p.assign(at, p.name(v), op.SymbolLookupUnsized)
			p.words(p.Name(in.Symbol()))
		} else {
			integerType := types.Int(in.Type.Size())
			bits := "0x" + strconv.FormatUint(in.Bits(), 16) + p.Types.Name(integerType)
			p.assign(at, p.name(v), op.Bitcast)
			p.words(p.Types.Name(in.Type), bits)
		}
		p.end()
	}
}

// needsDefinition reports whether a value is a leaf that is not written as an operand: a symbol's address, an infinity or a NaN.
func (p *printer) needsDefinition(in *ssa.Inst) bool {
	if in.Op == op.Const {
		return !in.Type.IsInt() && p.literal(in.Type, in.Bits()) == ""
	}
	return in.Op == op.Symbol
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

// unverifiableOperand returns the index of an operand that the verifier would refuse, or -1. The optimiser may have found
// that a callee has another signature, or that an offset is outside its aggregate, in code that perhaps never runs.
// The printer hides such an operand behind a freeze, so that its text is still valid input.
func (p *printer) unverifiableOperand(v ssa.Value) int {
	outside := func(offset ssa.Value, part, whole types.Type) bool {
		n, ok := p.Constant(offset)
		return ok && n > uint64(p.Types.Size(whole)-p.Types.Size(part))
	}
	in := &p.Insts[v]
	switch {
	case in.Op == op.Call && p.isMismatchedCall(v):
		return 0
	case in.Op == op.Extract && outside(in.Args[0], in.Type, p.Type(in.Args[1])):
		return 0
	case in.Op == op.Inject && outside(in.Args[1], p.Type(in.Args[0]), in.Type):
		return 1
	}
	return -1
}

// isMismatchedCall reports whether a call names a symbol of the module that is not a function of the call's signature.
func (p *printer) isMismatchedCall(call ssa.Value) bool {
	id, direct := p.Callee(call)
	if !direct || p.Defined(id) == nil {
		return false
	}
	return p.Function(id) == nil || !p.MatchesSignature(call, &p.Symbols[id].Signature)
}

var decorators = [...]struct {
	flag syntax.Flags
	text string
}{
	{syntax.Volatile, "!volatile"},
	{syntax.NoInline, "!noinline"},
	{syntax.MicrosoftABI, "!abi_ms"},
}

func (p *printer) instruction(v ssa.Value, following []ssa.Value) {
	in := &p.Insts[v]
	operands := p.Operands(v)
	p.defineLeaves(in.At, operands...)
	if in.Op == op.Inline {
		p.inline(v, following)
		return
	}
	hidden := p.unverifiableOperand(v)
	frozen := ""
	if hidden >= 0 {
		frozen = p.uniqueName(0, "v")
		p.assign(in.At, frozen, op.Freeze)
		p.operands(operands[hidden])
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
		if i == hidden {
			p.words(frozen)
		} else {
			p.operands(operand)
		}
	}
	for _, decorator := range decorators {
		if in.Flags&decorator.flag != 0 {
			p.words(decorator.text)
		}
	}
	p.end()
}

// inline prints machine code. The Results of the outputs that are still used are at the start of following.
func (p *printer) inline(v ssa.Value, following []ssa.Value) {
	code := &p.Inlines[p.Insts[v].Index()]
	p.line(p.Insts[v].At, indent+code.Op.String())
	for i, r := range code.Outputs {
		if len(following) > 0 && p.Insts[following[0]].Op == op.Result && p.Insts[following[0]].ResultIndex() == i {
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
