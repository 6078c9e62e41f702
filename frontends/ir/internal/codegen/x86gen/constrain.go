package x86gen

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// Registers returns those that the allocator may give out.
func (g *generator) Registers() regalloc.Machine {
	registers := regalloc.Machine{Integers: integers, Floats: floats, CalleeSaved: calleeSaved}
	if g.Frame.Realigns() {
		registers.Integers &^= 1 << x86.RBP
	}
	return registers
}

// Constrain passes on what the machine demands: a division overwrites rdx, and a shift takes its count in cl.
func (g *generator) Constrain(n *codegen.Node, at regalloc.Position) {
	switch n.Op {
	case op.DivUnsafe, op.IDivUnsafe, op.RemUnsafe, op.IRemUnsafe, op.MulHigh, op.IMulHigh:
		g.Allocator.Clobber(at, 1<<x86.RDX)
	case op.ShlUnsafe, op.ShrUnsafe, op.SarUnsafe:
		if g.Insts[g.Unalias(n.B)].Op != op.Const {
			g.Allocator.Clobber(at, 1<<x86.RCX)
			g.Prefer(n.B, location(x86.RCX))
		}
	}
}

// OverwrittenOperand returns the operand that the result should share a register with, since most x86 instructions overwrite one.
func (g *generator) OverwrittenOperand(n *codegen.Node) ssa.Value {
	if n.Op == op.Ternary {
		return n.IfZero
	}
	// If there is a choice, take an operand that is not used again.
	if n.Op.Commutes() && n.B != 0 && g.Info[n.A].Uses > 1 && g.Info[n.B].Uses == 1 && g.Holder(n.B) != 0 {
		return n.B
	}
	return n.A
}
