package x86gen

// An x86 instruction can read memory, change it and write it back, so these three become "addq $1, (p)":
//
//	x = load i64 p
//	y = add x 1
//	store p y

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// selectUpdate makes a store's node such an instruction if it can. It then has InMemory set, and the other operand in B.
func (g *generator) selectUpdate(n *codegen.Node, store *ssa.Inst) bool {
	change := g.SingleUse(store.Args[1], g.Insts[store.Args[1]].Op)
	if change == nil {
		return false
	}
	switch change.Op {
	case op.Add, op.Sub, op.And, op.Or, op.Xor:
	default:
		return false
	}
	old, other := change.Args[0], change.Args[1]
	if change.Op.Commutes() && !g.isOldContent(old, store) {
		old, other = other, old
	}
	if !g.isOldContent(old, store) {
		return false
	}
	n.InMemory = true
	n.B = other
	return true
}

// isOldContent reports whether a value is loaded from where a store writes, for no other use and with no write since.
func (g *generator) isOldContent(v ssa.Value, store *ssa.Inst) bool {
	load := g.SingleUse(v, op.Load)
	return load != nil && load.Args[0] == store.Args[0] && g.Info[v].Writes == g.Writes && !store.Volatile()
}

func (g *generator) update(n *codegen.Node) {
	change := g.Insts[g.Insts[n.V].Args[1]].Op
	to := g.memory(n.Address)
	g.asm.Emit(direct[change], sizeOf(n.Type), to, g.immediateOrRegister(n.B, n.Type, scratch))
}
