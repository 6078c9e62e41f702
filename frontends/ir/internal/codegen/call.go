package codegen

import (
	"math/bits"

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

// A argumentPlace is a register, or else an offset among the arguments on the stack.
type argumentPlace struct {
	register x86.Reg
	alsoIn   x86.Reg // where a variadic function in Microsoft's convention looks for a float
	offset   int32
}

func (g *Generator) argumentsOf(call ssa.Value) arguments {
	if g.Insts[call].Flags&syntax.MicrosoftABI != 0 {
		return arguments{microsoft: true, stack: 8 * int64(len(microsoftIntegers))} // the callee's room for its registers
	}
	return arguments{}
}

func (a *arguments) next(table *types.Table, t types.Type) argumentPlace {
	p := argumentPlace{register: x86.NoReg, alsoIn: x86.NoReg}
	switch {
	case a.microsoft && a.integers < len(microsoftIntegers):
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
		a.stack = a.stack + types.RoundUp(int64(table.Size(t)), 8)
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

func (g *Generator) returnRegister(results []ssa.Value, i int) x86.Reg {
	return resultRegisters(g.Type(results[0]), g.Type(results[len(results)-1]))[i]
}

func (g *Generator) registerOfResult(of *ssa.Inst, i int) x86.Reg {
	if of.Op == op.Inline {
		return x86.Reg(g.Inlines[of.Index()].Outputs[i])
	}
	parts := lower.Eightbytes(g.Module.Types.Aggregate(of.Type))
	return resultRegisters(parts[0], parts[1])[i]
}

// keep saves or restores registers that hold values across a call.
func (g *Generator) keep(registers regalloc.Mask, restore bool) {
	for ; registers != 0; registers &= registers - 1 {
		r := x86.Reg(bits.TrailingZeros32(uint32(registers)))
		to := g.frame.savedAt(r)
		from := x86.R(r)
		if restore {
			g.move(from, to)
		} else {
			g.move(to, from)
		}
	}
}

func (g *Generator) call(n *node) {
	saved := g.allocator.Saved(n.call)
	operands := g.Operands(n.v)
	callee := &g.Insts[operands[0]]
	// C compilers may count on narrow integers being extended. The module's own functions do not.
	foreign := callee.Op != op.Symbol || g.Module.Function(ssa.SymbolID(callee.Index())) == nil
	g.keep(saved, false)

	args := g.argumentsOf(n.v)
	for _, arg := range operands[1:] {
		p := args.next(g.Module.Types, g.Type(arg))
		switch {
		case p.register == x86.NoReg:
			g.stackArgument(arg, p.offset)
		case p.alsoIn != x86.NoReg:
			g.addMove(regalloc.Location(p.alsoIn), arg)
			fallthrough
		default:
			g.addMove(regalloc.Location(p.register), arg)
		}
	}
	if callee.Op != op.Symbol {
		g.load(spare, operands[0])
	}
	g.emitMoves(x86.R(scratch), x86.R(floatScratch))
	if foreign {
		args = g.argumentsOf(n.v)
		for _, arg := range operands[1:] {
			if p := args.next(g.Module.Types, g.Type(arg)); p.register != x86.NoReg {
				g.zeroExtendNarrow(p.register, arg)
			}
		}
		g.loadBits(x86.RAX, uint64(args.floats)) // a variadic function wants to know
	}
	if callee.Op == op.Symbol {
		g.asm.Call(int32(callee.Index()))
	} else {
		g.asm.Emit(x86.CallThrough, 8, x86.R(spare), x86.Operand{})
	}
	g.takeResults(n.v, x86.R(spare), x86.R(floatScratch))
	g.keep(saved, true)
}

// zeroExtendNarrow clears what is above a narrow integer in its register.
func (g *Generator) zeroExtendNarrow(r x86.Reg, v ssa.Value) {
	t := g.Type(v)
	if (t == types.I8 || t == types.I16) && g.Insts[v].Op != op.Const && !g.isZeroExtended(v) {
		g.extend(r, x86.R(r), t, false)
	}
}

func (g *Generator) takeResults(v ssa.Value, temporary, floatTemporary x86.Operand) {
	for result, r := range g.results(v) {
		g.moves.add(g.allocator.Location(result), regalloc.Location(r))
	}
	g.emitMoves(temporary, floatTemporary)
}

// maxUnrolledCopy is the most bytes of an argument that are copied with no loop.
const maxUnrolledCopy = 128

func (g *Generator) stackArgument(arg ssa.Value, offset int32) {
	in := &g.Insts[arg]
	if in.Op != op.ByValue {
		if in.Type.Size() >= 4 {
			g.copyTo(x86.Mem(x86.RSP, offset), arg)
			return
		}
		g.load(scratch, arg)
		g.zeroExtendNarrow(scratch, arg)
		g.move(x86.Mem(x86.RSP, offset), x86.R(scratch))
		return
	}
	from := g.register(in.Args[0], spare)
	size := int32(types.RoundUp(g.Module.Types.Size(in.Type), 8))
	through := func(to, from x86.Operand) {
		g.move(x86.R(floatScratch), from)
		g.move(to, x86.R(floatScratch))
	}
	if size <= maxUnrolledCopy {
		for i := int32(0); i < size; i += 8 {
			through(x86.Mem(x86.RSP, offset+i), x86.Mem(from, i))
		}
		return
	}
	again := g.asm.NewLabel()
	g.loadBits(scratch, uint64(size))
	g.asm.Bind(again)
	through(x86.Indexed(x86.RSP, scratch, 0, offset-8), x86.Indexed(from, scratch, 0, -8))
	g.asm.Emit(x86.Sub, 4, x86.R(scratch), x86.Imm(8))
	g.asm.Jump(x86.NotEqual, again)
}

// redZone returns a word in the red zone, which nothing else uses.
func redZone(word int32) x86.Operand { return x86.Mem(x86.RSP, -8*(word+1)) }

// inline emits machine code or assembly text. Any register may be its operand, so its moves go round through memory.
func (g *Generator) inline(n *node) {
	in := &g.Insts[n.v]
	operands := g.Operands(n.v)
	code := &g.Inlines[in.Index()]
	saved := regalloc.Mask(0)
	if n.call >= 0 {
		saved = g.allocator.Saved(n.call)
	} else if g.frame.realigns() {
		saved = 1 << x86.RBP
	}
	// vector returns the slot of an operand that fills an xmm register.
	vector := func(v ssa.Value) (x86.Operand, bool) {
		if g.Insts[v].Op != op.ByValue {
			return x86.Operand{}, false
		}
		return g.memory(address{base: g.Insts[v].Args[0]}), true
	}

	g.keep(saved, false)
	for i, r := range code.Inputs {
		if _, ok := vector(operands[i]); !ok {
			g.addMove(regalloc.Location(r), operands[i])
		}
	}
	g.emitMoves(redZone(0), redZone(0))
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
	g.takeResults(n.v, redZone(0), redZone(0))
	g.keep(saved, true)
}
