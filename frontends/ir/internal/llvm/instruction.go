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
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

var mnemonics = [...]string{
	op.Add: "add", op.Sub: "sub", op.Mul: "mul", op.And: "and", op.Or: "or", op.Xor: "xor",
	op.DivUnsafe: "udiv", op.IDivUnsafe: "sdiv", op.RemUnsafe: "urem", op.IRemUnsafe: "srem",
	op.ShlUnsafe: "shl", op.ShrUnsafe: "lshr", op.SarUnsafe: "ashr",
	op.FAdd: "fadd", op.FSub: "fsub", op.FMul: "fmul", op.FDiv: "fdiv", op.FRem: "frem",
	op.Eq: "icmp eq", op.Ne: "icmp ne", op.Less: "icmp ult", op.GreaterEq: "icmp uge", op.Greater: "icmp ugt", op.LessEq: "icmp ule",
	op.ILess: "icmp slt", op.IGreaterEq: "icmp sge", op.IGreater: "icmp sgt", op.ILessEq: "icmp sle",
	op.FEq: "fcmp oeq", op.FNe: "fcmp une", op.FLess: "fcmp olt", op.FGreaterEq: "fcmp oge", op.FGreater: "fcmp ogt", op.FLessEq: "fcmp ole",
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
		} else if p.line("%%c%d = %s", v, p.operation(in)); p.asInteger[v] {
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

// call gives a callee that it does not know a variadic type with no variable part, which suits either kind of function.
func (p *printer) call(v ssa.Value) {
	in := &p.Insts[v]
	operands := p.Operands(v)
	var args, params []string
	var argTypes []types.Type
	for _, arg := range operands[1:] {
		t := p.Type(arg)
		argTypes = append(argTypes, t)
		if t.IsAggregate() {
			args = append(args, p.byValue(t)+" "+p.pointer(p.Insts[arg].Args[0]))
			params = append(params, "ptr")
		} else {
			args = append(args, p.typeName(t)+" "+extension(t)+p.value(arg))
			params = append(params, p.typeName(t))
		}
	}
	result := ""
	callee := ""
	shape := fmt.Sprintf("%s (%s)", p.typeName(in.Type), strings.Join(append(params, "..."), ", "))
	id, direct := p.Callee(v)
	if !direct {
		callee = p.pointer(operands[0])
	} else if callee = p.symbol(&p.Insts[operands[0]], called); p.Module.Function(id) != nil {
		s := lower.Signature(p.Module.Types, &p.Module.Symbols[id].Signature)
		if s.Result == in.Type && slices.Equal(s.Params, argTypes) {
			shape = p.typeName(in.Type)
		}
	}
	if in.Flags&syntax.MicrosoftABI != 0 {
		shape = "win64cc " + shape
	}
	if in.Type != types.Void {
		result = p.value(v) + " = "
	}
	attribute := ""
	if in.Flags&syntax.NoInline != 0 {
		attribute = " noinline"
	}
	p.line("%scall %s %s(%s)%s", result, shape, callee, strings.Join(args, ", "), attribute)
}

const vectorType = "<2 x i64>"

// inline names its outputs after its own value. An input's register is an output too, since the code may change it.
func (p *printer) inline(v ssa.Value) {
	code := &p.Inlines[p.Insts[v].Index()]
	operands := p.Operands(v)
	registers := slices.Clone(code.Outputs)
	inputs := operands[:len(code.Inputs)]
	outputs := operands[len(code.Inputs):]
	var args, constraints, results []string
	wide := map[syntax.Register]bool{}
	for i, r := range code.Inputs {
		if in := &p.Insts[inputs[i]]; in.Op == op.ByValue {
			args = append(args, vectorType+" "+p.temporary("load %s, ptr %s, align 1", vectorType, p.pointer(in.Args[0])))
			wide[r] = true
		} else {
			args = append(args, p.typed(inputs[i]))
		}
		if !slices.Contains(registers, r) {
			registers = append(registers, r)
		}
	}
	for i, r := range registers {
		t := "i64"
		if wide[r] || i < len(outputs) && p.Insts[outputs[i]].Op == op.ByValue {
			t = vectorType
		} else if r.IsVector() {
			t = "double"
		}
		results = append(results, t)
		constraints = append(constraints, fmt.Sprintf("={%v}", x86.Reg(r)))
	}
	for _, r := range code.Inputs {
		constraints = append(constraints, fmt.Sprintf("{%v}", x86.Reg(r)))
	}
	for r := range x86.XMM15 + 1 {
		if !code.ListsClobbers() && x86.CallerSaved&(uint32(1)<<r) != 0 {
			constraints = append(constraints, fmt.Sprintf("~{%v}", r))
		}
	}
	call := fmt.Sprintf(`asm sideeffect %s, "%s"(%s)`, assembly(code), strings.Join(append(constraints, "~{memory},~{dirflag},~{fpsr},~{flags}"), ","), strings.Join(args, ", "))

	all := "{ " + strings.Join(results, ", ") + " }"
	switch len(results) {
	case 0:
		p.line("call void %s", call)
	case 1:
		p.line("%s_0 = call %s %s", p.value(v), results[0], call)
	default:
		name := p.temporary("call %s %s", all, call)
		for i := range outputs {
			p.line("%s_%d = extractvalue %s %s, %[2]d", p.value(v), i, all, name)
		}
	}
	for i, output := range outputs {
		if in := &p.Insts[output]; in.Op == op.ByValue {
			p.line("store %s %s_%d, ptr %s, align 1", vectorType, p.value(v), i, p.pointer(in.Args[0]))
		}
	}
}

func assembly(code *ssa.Inline) string {
	switch {
	case !code.IsText():
		return quote(string(x86.AppendBytes(nil, []byte(code.Code))))
	case x86.IsIntel(code.Code): // LLVM's own Intel dialect would rewrite the text
		return quote(".intel_syntax noprefix\n" + strings.ReplaceAll(code.Code, "$", "$$") + "\n.att_syntax")
	default:
		return quote(strings.ReplaceAll(code.Code, "$", "$$"))
	}
}
