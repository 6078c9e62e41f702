package x86gen

// This file emits calls and machine code. Package lower has left only scalar arguments, and aggregates that
// are copied onto the stack. A call takes these steps: save the registers that hold values across it, store the
// stack arguments, move the others to their registers all at once, call, move the results to their locations, and
// restore the saved registers. The frame has room for the stack arguments of its largest call, so rsp does not move.

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

var (
	systemVIntegers   = [lower.IntegerArguments]x86.Reg{x86.RDI, x86.RSI, x86.RDX, x86.RCX, x86.R8, x86.R9}
	microsoftIntegers = [...]x86.Reg{x86.RCX, x86.RDX, x86.R8, x86.R9}
)

// arguments gives each lowered argument its place, from left to right.
type arguments struct {
	microsoft        bool
	integers, floats int
	stack            int64 // bytes taken
}

// An argumentPlace is a register or, if that is NoReg, an offset among the arguments on the stack.
type argumentPlace struct {
	register x86.Reg
	alsoIn   x86.Reg // where a variadic function in Microsoft's convention looks for a float, or NoReg
	offset   int32
}

func argumentsWith(flags syntax.Flags) arguments {
	if flags&syntax.MicrosoftABI != 0 {
		return arguments{microsoft: true, stack: 8 * int64(len(microsoftIntegers))} // room for the callee to store its register arguments
	}
	return arguments{}
}

// PlaceArguments fills in the place of each parameter, and returns the bytes that they take on the stack.
func (g *generator) PlaceArguments(places []codegen.Place, s *types.Signature, flags syntax.Flags) int64 {
	args := argumentsWith(flags)
	for i, t := range s.Params {
		p := args.next(g.Module.Types, t)
		places[i] = codegen.Place{Register: regalloc.Nowhere, Offset: p.offset}
		if p.register != x86.NoReg {
			places[i].Register = location(p.register)
		}
	}
	return args.stack
}

func (a *arguments) next(table *types.Table, t types.Type) argumentPlace {
	p := argumentPlace{register: x86.NoReg, alsoIn: x86.NoReg}
	switch {
	case a.microsoft && a.integers < len(microsoftIntegers):
		// The nth argument takes the nth register of its kind, so one count serves for both.
		p.register = microsoftIntegers[a.integers]
		if t.IsFloat() {
			p.alsoIn = p.register
			p.register = x86.XMM0 + x86.Reg(a.integers)
		}
		a.integers++
	case !a.microsoft && t.IsInt() && a.integers < lower.IntegerArguments:
		p.register = systemVIntegers[a.integers]
		a.integers++
	case !a.microsoft && t.IsFloat() && a.floats < lower.FloatArguments:
		p.register = x86.XMM0 + x86.Reg(a.floats)
		a.floats++
	default:
		a.stack = types.RoundUp(a.stack, int64(table.Align(t)))
		p.offset = int32(a.stack)
		a.stack += types.RoundUp(int64(table.Size(t)), 8)
	}
	return p
}

// resultRegisters returns where one or two scalars come back.
func resultRegisters(first, second types.Type) [2]x86.Reg {
	switch {
	case first.IsFloat() && second.IsFloat():
		return [...]x86.Reg{x86.XMM0, x86.XMM1}
	case first.IsFloat():
		return [...]x86.Reg{x86.XMM0, x86.RAX}
	case second.IsFloat():
		return [...]x86.Reg{x86.RAX, x86.XMM0}
	default:
		return [...]x86.Reg{x86.RAX, x86.RDX}
	}
}

// ResultRegister returns where the ith of one or two scalars comes back.
func (g *generator) ResultRegister(results []types.Type, i int) regalloc.Location {
	return location(resultRegisters(results[0], results[len(results)-1])[i])
}

// NamedRegister returns the register that machine code calls so.
func (g *generator) NamedRegister(r syntax.Register) regalloc.Location { return regalloc.Location(r) }

func (g *generator) call(n *codegen.Node) {
	operands := g.Operands(n.V)
	callee, direct := g.Callee(n.V)
	saved := g.Allocator.Saved(n.Call)
	g.SaveRegisters(saved)

	args := argumentsWith(g.Insts[n.V].Flags)
	for _, arg := range operands[1:] {
		p := args.next(g.Module.Types, g.Type(arg))
		if p.register == x86.NoReg {
			g.stackArgument(arg, p.offset)
			continue
		}
		if p.alsoIn != x86.NoReg {
			g.AddMove(location(p.alsoIn), arg)
		}
		g.AddMove(location(p.register), arg)
	}
	if !direct {
		g.load(spare, operands[0])
	}
	g.EmitMoves(codegen.Temporaries{Integer: location(scratch), Float: location(floatScratch)})
	if !direct || g.Module.Function(callee) == nil {
		g.prepareForC(n.V)
	}
	if direct {
		g.asm.Call(int32(callee))
	} else {
		g.asm.Emit(x86.CallThrough, 8, x86.R(spare), x86.Operand{})
	}
	g.TakeResults(n.V, g.Temporaries())
	g.RestoreRegisters(saved)
}

// prepareForC does what code from a C compiler may count on, and the module's own functions do not:
// narrow arguments are extended, and al tells a variadic function how many xmm registers hold arguments.
func (g *generator) prepareForC(call ssa.Value) {
	args := argumentsWith(g.Insts[call].Flags)
	for _, arg := range g.Operands(call)[1:] {
		if p := args.next(g.Module.Types, g.Type(arg)); p.register != x86.NoReg {
			g.zeroExtendNarrow(p.register, arg)
		}
	}
	g.loadBits(x86.RAX, uint64(args.floats))
}

// zeroExtendNarrow clears what is above a narrow integer in its register.
func (g *generator) zeroExtendNarrow(r x86.Reg, v ssa.Value) {
	t := g.Type(v)
	if (t == types.I8 || t == types.I16) && g.Insts[v].Op != op.Const && !g.IsZeroExtended(v) {
		g.extend(r, x86.R(r), t, false)
	}
}

// maxUnrolledCopy is the most bytes of an argument that are copied with no loop.
const maxUnrolledCopy = 128

func (g *generator) stackArgument(arg ssa.Value, offset int32) {
	in := &g.Insts[arg]
	switch {
	case in.Op == op.ByValue:
		g.stackAggregate(in, offset)
	case in.Type.Size() >= 4:
		g.copyTo(x86.Mem(x86.RSP, offset), arg)
	default:
		g.load(scratch, arg)
		g.zeroExtendNarrow(scratch, arg)
		g.move(x86.Mem(x86.RSP, offset), x86.R(scratch))
	}
}

// stackAggregate copies an aggregate to the stack, 8 bytes at a time. Its slot has room for whole words.
func (g *generator) stackAggregate(byValue *ssa.Inst, offset int32) {
	from := g.register(byValue.Args[0], spare)
	size := int32(types.RoundUp(g.Module.Types.Size(byValue.Type), 8))
	// The integer scratch registers hold the address and the count.
	copyWord := func(to, from x86.Operand) {
		g.move(x86.R(floatScratch), from)
		g.move(to, x86.R(floatScratch))
	}
	if size <= maxUnrolledCopy {
		for i := int32(0); i < size; i += 8 {
			copyWord(x86.Mem(x86.RSP, offset+i), x86.Mem(from, i))
		}
		return
	}
	again := g.asm.NewLabel()
	g.loadBits(scratch, uint64(size))
	g.asm.Bind(again)
	copyWord(x86.Indexed(x86.RSP, scratch, 0, offset-8), x86.Indexed(from, scratch, 0, -8))
	g.asm.Emit(x86.Sub, 4, x86.R(scratch), x86.Imm(8))
	g.asm.Jump(x86.NotEqual, again)
}

// redZone returns one of the words just below rsp, which the convention lets a function use between calls.
func redZone(word int32) x86.Operand { return x86.Mem(x86.RSP, -8*(word+1)) }

// inline emits machine code or assembly text. Even the scratch registers may be its operands,
// so a cycle among its moves is broken through memory.
func (g *generator) inline(n *codegen.Node) {
	in := &g.Insts[n.V]
	operands := g.Operands(n.V)
	code := &g.Inlines[in.Index()]
	throughMemory := codegen.Temporaries{Integer: inRedZone, Float: inRedZone}
	saved := regalloc.Mask(0)
	if n.Call != codegen.NoCall {
		saved = g.Allocator.Saved(n.Call)
	} else if g.Frame.Realigns() {
		saved = 1 << x86.RBP // the code may use it, and the epilogue needs it
	}
	// vector returns the slot of an operand that fills an xmm register.
	vector := func(v ssa.Value) (x86.Operand, bool) {
		if g.Insts[v].Op != op.ByValue {
			return x86.Operand{}, false
		}
		return g.memory(codegen.Address{Base: g.Insts[v].Args[0]}), true
	}

	g.SaveRegisters(saved)
	for i, r := range code.Inputs {
		if _, ok := vector(operands[i]); !ok {
			g.AddMove(regalloc.Location(r), operands[i])
		}
	}
	g.EmitMoves(throughMemory)
	for i, r := range code.Inputs {
		if slot, ok := vector(operands[i]); ok {
			g.asm.Emit(x86.VectorMovUnaligned, 16, x86.R(x86.Reg(r)), slot)
		}
	}
	if !code.IsText() {
		g.asm.Bytes(code.Code)
	} else {
		at := g.Module.Tree.Text.Position(0, in.At)
		g.asm.Text(code.Code, at.Line, at.Excerpt)
	}
	for i, r := range code.Outputs {
		if slot, ok := vector(operands[len(code.Inputs)+i]); ok {
			g.asm.Emit(x86.VectorMovUnaligned, 16, slot, x86.R(x86.Reg(r)))
		}
	}
	g.TakeResults(n.V, throughMemory)
	g.RestoreRegisters(saved)
}
