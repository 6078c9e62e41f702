package llvm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

var mnemonics = [...]string{
	op.Add: "add", op.Sub: "sub", op.Mul: "mul", op.And: "and", op.Or: "or", op.Xor: "xor",
	op.DivUnsafe: "udiv", op.IDivUnsafe: "sdiv", op.RemUnsafe: "urem", op.IRemUnsafe: "srem",
	op.ShlUnsafe: "shl", op.ShrUnsafe: "lshr", op.SarUnsafe: "ashr",
	op.FAdd: "fadd", op.FSub: "fsub", op.FMul: "fmul", op.FDiv: "fdiv", op.FRem: "frem",

	op.Eq: "icmp eq", op.Ne: "icmp ne",
	op.Less: "icmp ult", op.GreaterEq: "icmp uge", op.Greater: "icmp ugt", op.LessEq: "icmp ule",
	op.ILess: "icmp slt", op.IGreaterEq: "icmp sge", op.IGreater: "icmp sgt", op.ILessEq: "icmp sle",
	op.FEq: "fcmp oeq", op.FNe: "fcmp une",
	op.FLess: "fcmp olt", op.FGreaterEq: "fcmp oge", op.FGreater: "fcmp ogt", op.FLessEq: "fcmp ole",

	op.Trim: "trunc", op.ZExt: "zext", op.SExt: "sext", op.F32ToF64: "fpext", op.F64ToF32: "fptrunc",
	op.UintToFloat: "uitofp", op.SintToFloat: "sitofp", op.Bitcast: "bitcast",
}

func (p *printer) instruction(v ssa.Value) {
	in := &p.Insts[v]
	volatile := ""
	a, b, c := in.Args[0], in.Args[1], in.Args[2]
	if in.Volatile() {
		volatile = "volatile "
	}
	switch in.Op {
	case op.ByValue:
	// The call or the machine code that uses it prints it.
	case op.Store:
		p.line("store %s%s, ptr %s, align 1", volatile, p.typed(b), p.pointer(a))
	case op.Load:
		p.line("%s = load %s%s, ptr %s, align 1", p.value(v), volatile, p.typeName(in.Type), p.pointer(a))
	case op.Memcpy, op.Memmove:
		p.line("call void @llvm.%v.p0.p0.i64(ptr %s, ptr %s, %s, i1 %t)", in.Op, p.pointer(a), p.pointer(b), p.typed(c), in.Volatile())
	case op.Interrupt:
		p.line("call void @llvm.debugtrap()")
	case op.Call:
		p.call(v)
	case op.Inline:
		p.inline(v)
	case op.Result:
		if p.Insts[a].Op == op.Inline {
			p.line("%s = freeze %s %s_%d", p.value(v), p.typeName(in.Type), p.value(a), b)
		} else {
			p.line("%s = extractvalue %s, %d", p.value(v), p.typed(a), b)
		}
	default:
		if !in.Op.IsComparison() {
			p.line("%s = %s", p.value(v), p.operation(in))
			return
		}
		p.line("%%c%d = %s", v, p.operation(in))
		if p.asInteger[v] {
			p.line("%s = zext i1 %%c%d to i8", p.value(v), v)
		}
	}
}

func (p *printer) operation(in *ssa.Inst) string {
	a := in.Args[0]
	b := in.Args[1]
	t := p.typeName(in.Type)
	switch in.Op {
	case op.Ternary:
		return fmt.Sprintf("select i1 %s, %s, %s", p.condition(a), p.typed(b), p.typed(in.Args[2]))
	case op.BNot:
		return "xor " + p.typed(a) + ", -1"
	case op.Neg:
		return "sub " + t + " 0, " + p.value(a)
	case op.FNeg:
		return "fneg " + p.typed(a)
	case op.FloatToSintUnsafe: // out of range it may be anything but poison
		return "freeze " + t + " " + p.temporary("fptosi %s to %s", p.typed(a), t)
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe:
		return mnemonics[in.Op] + " " + p.typed(a) + ", " + p.count(b, in.Type)
	}
	if in.Op.Operands() == 1 {
		return mnemonics[in.Op] + " " + p.typed(a) + " to " + t
	}
	return mnemonics[in.Op] + " " + p.typed(a) + ", " + p.value(b)
}

// count returns a shift's count in its type, and below its width.
func (p *printer) count(v ssa.Value, t types.Type) string {
	if bits, ok := p.Constant(v); ok {
		return strconv.FormatUint(bits&(t.Bits()-1), 10)
	}
	count := p.value(v)
	if p.Type(v) < t {
		count = p.temporary("zext %s to %s", p.typed(v), p.typeName(t))
	} else if p.Type(v) > t {
		count = p.temporary("trunc %s to %s", p.typed(v), p.typeName(t))
	}
	return p.temporary("and %s %s, %d", p.typeName(t), count, t.Bits()-1)
}

func (p *printer) call(v ssa.Value) {
	in := &p.Insts[v]
	var args []string
	for _, arg := range p.Operands(v)[1:] {
		args = append(args, p.argument(arg))
	}
	callee := p.callee(v)
	var result, convention, attribute string
	if in.Type != types.Void {
		result = p.value(v) + " = "
	}
	if in.Flags&syntax.MicrosoftABI != 0 {
		convention = "win64cc "
	}
	if in.Flags&syntax.NoInline != 0 {
		attribute = " noinline"
	}
	p.line("%scall %s%s %s(%s)%s", result, convention, p.callType(v), callee, strings.Join(args, ", "), attribute)
}

func (p *printer) argument(v ssa.Value) string {
	t := p.Type(v)
	if t.IsAggregate() {
		return p.byValue(t) + " " + p.pointer(p.Insts[v].Args[0])
	}
	return p.typeName(t) + " " + extension(t) + p.value(v)
}

func (p *printer) callee(call ssa.Value) string {
	v := p.Operands(call)[0]
	if in := &p.Insts[v]; in.Op == op.Symbol {
		return p.symbol(in, called)
	}
	return p.pointer(v)
}

// callType returns the type to write after "call". For one of the module's own functions that is only the result's type.
// Any other callee may or may not be variadic. It gets a variadic type in which all arguments are fixed, which suits both.
func (p *printer) callType(call ssa.Value) string {
	result := p.Type(call)
	var argTypes []types.Type
	var params []string
	for _, arg := range p.Operands(call)[1:] {
		t := p.Type(arg)
		argTypes = append(argTypes, t)
		if t.IsAggregate() {
			params = append(params, "ptr")
		} else {
			params = append(params, p.typeName(t))
		}
	}
	if id, direct := p.Callee(call); direct && p.Module.Function(id) != nil {
		signature := lower.Signature(p.Module.Types, &p.Module.Symbols[id].Signature)
		if signature.Result == result && slices.Equal(signature.Params, argTypes) {
			return p.typeName(result)
		}
	}
	params = append(params, "...")
	return fmt.Sprintf("%s (%s)", p.typeName(result), strings.Join(params, ", "))
}

const vectorType = "<2 x i64>"

// inline prints machine code as a call of inline assembly. If the instruction is %v7, its outputs are %v7_0, %v7_1 and so on.
func (p *printer) inline(v ssa.Value) {
	code := &p.Inlines[p.Insts[v].Index()]
	inputs := p.Operands(v)[:len(code.Inputs)]
	outputs := p.Operands(v)[len(code.Inputs):]

	// The code may change its inputs' registers, so LLVM is told that they are outputs too.
	written := slices.Clone(code.Outputs)
	holdsVector := map[syntax.Register]bool{}
	var args []string
	for i, r := range code.Inputs {
		if in := &p.Insts[inputs[i]]; in.Op == op.ByValue {
			loaded := p.temporary("load %s, ptr %s, align 1", vectorType, p.pointer(in.Args[0]))
			args = append(args, vectorType+" "+loaded)
			holdsVector[r] = true
		} else {
			args = append(args, p.typed(inputs[i]))
		}
		if !slices.Contains(written, r) {
			written = append(written, r)
		}
	}
	var resultTypes []string
	for i, r := range written {
		switch {
		case holdsVector[r], i < len(outputs) && p.Insts[outputs[i]].Op == op.ByValue:
			resultTypes = append(resultTypes, vectorType)
		case r.IsVector():
			resultTypes = append(resultTypes, "double")
		default:
			resultTypes = append(resultTypes, "i64")
		}
	}

	call := fmt.Sprintf(`asm sideeffect %s, "%s"(%s)`, assembly(code), constraints(code, written), strings.Join(args, ", "))
	switch len(resultTypes) {
	case 0:
		p.line("call void %s", call)
	case 1:
		p.line("%s_0 = call %s %s", p.value(v), resultTypes[0], call)
	default:
		structType := "{ " + strings.Join(resultTypes, ", ") + " }"
		results := p.temporary("call %s %s", structType, call)
		for i := range outputs {
			p.line("%s_%d = extractvalue %s %s, %d", p.value(v), i, structType, results, i)
		}
	}
	for i, output := range outputs {
		if in := &p.Insts[output]; in.Op == op.ByValue {
			p.line("store %s %s_%d, ptr %s, align 1", vectorType, p.value(v), i, p.pointer(in.Args[0]))
		}
	}
}

// constraints lists, in LLVM's notation, the registers that machine code writes, reads and clobbers.
func constraints(code *ssa.Inline, written []syntax.Register) string {
	var list []string
	for _, r := range written {
		list = append(list, fmt.Sprintf("={%v}", x86.Reg(r)))
	}
	for _, r := range code.Inputs {
		list = append(list, fmt.Sprintf("{%v}", x86.Reg(r)))
	}
	for r := range x86.XMM15 + 1 {
		if !code.ListsClobbers() && x86.CallerSaved&(uint32(1)<<r) != 0 {
			list = append(list, fmt.Sprintf("~{%v}", r))
		}
	}
	list = append(list, "~{memory}", "~{dirflag}", "~{fpsr}", "~{flags}")
	return strings.Join(list, ",")
}

func assembly(code *ssa.Inline) string {
	switch {
	case !code.IsText():
		return quote(string(machine.AppendBytes(nil, []byte(code.Code))))
	case x86.IsIntel(code.Code): // LLVM's own Intel dialect would rewrite the text
		return quote(".intel_syntax noprefix\n" + strings.ReplaceAll(code.Code, "$", "$$") + "\n.att_syntax")
	default:
		return quote(strings.ReplaceAll(code.Code, "$", "$$"))
	}
}
