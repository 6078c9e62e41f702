package llvm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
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
	isOwn := p.callsOwnFunction(v)
	var args, params []string
	for i, arg := range p.Operands(v)[1:] {
		typeName, rest := p.argument(i, arg, in.Type, isOwn)
		args = append(args, typeName+" "+rest)
		params = append(params, typeName)
	}
	// Any other callee may or may not be variadic. It gets a variadic type in which all arguments are fixed, which suits both.
	callType := p.typeName(in.Type)
	if !isOwn {
		callType += " (" + strings.Join(append(params, "..."), ", ") + ")"
	}
	callee := p.callee(v)
	var result, convention, attribute string
	if in.Type != types.Void && !lower.HasResultPointer(p.Module, in.Type) {
		result = p.value(v) + " = "
	}
	if in.Flags&syntax.MicrosoftABI != 0 && p.Module.Target == target.X86 {
		convention = "win64cc "
	}
	if in.Flags&syntax.NoInline != 0 {
		attribute = " noinline"
	}
	p.line("%scall %s%s %s(%s)%s", result, convention, callType, callee, strings.Join(args, ", "), attribute)
}

func (p *printer) callee(call ssa.Value) string {
	v := p.Operands(call)[0]
	if in := &p.Insts[v]; in.Op == op.Symbol {
		return p.symbol(in, called)
	}
	return p.pointer(v)
}

// argument returns the type of a call's ith argument, and its attributes and value.
func (p *printer) argument(i int, v ssa.Value, result types.Type, toOwnFunction bool) (typeName, rest string) {
	t := p.Type(v)
	if t.IsAggregate() {
		v = p.Insts[v].Args[0]
	}
	if attribute := p.pointerAttribute(i, t, result); attribute != "" {
		return "ptr", attribute + " " + p.pointer(v)
	}
	if extension(t) != "" && !toOwnFunction && p.Module.Target == target.AArch64 { // there LLVM ignores the attribute
		return "i32", p.temporary("zext %s to i32", p.typed(v))
	}
	return p.typeName(t), extension(t) + p.value(v)
}

// callsOwnFunction reports whether a call names one of the module's functions, and agrees with its lowered signature.
func (p *printer) callsOwnFunction(call ssa.Value) bool {
	id, direct := p.Callee(call)
	if !direct || p.Module.Function(id) == nil {
		return false
	}
	signature := lower.Signature(p.Module, &p.Module.Symbols[id].Signature)
	hasType := func(arg ssa.Value, t types.Type) bool { return p.Type(arg) == t }
	return signature.Result == p.Type(call) && slices.EqualFunc(p.Operands(call)[1:], signature.Params, hasType)
}
