package x86gen

import (
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// JumpThrough jumps through a table. Each entry is the distance from the table to its target, so the linker has nothing to do.
func (g *generator) JumpThrough(t *codegen.JumpTable) {
	index := x86.R(scratch)
	width := widthOf(t.Type)
	g.extend(scratch, g.registerOrMemory(t.Value, scratch), t.Type, t.Type < types.I32)
	switch {
	case t.Low != int64(int32(t.Low)):
		g.loadBits(spare, uint64(t.Low))
		g.asm.Emit(x86.Sub, width, index, x86.R(spare))
	case t.Low != 0, t.Type < types.I32: // this also clears the top half of the register
		g.asm.Emit(x86.Sub, width, index, x86.Imm(int32(t.Low)))
	}
	g.asm.Emit(x86.Cmp, width, index, x86.Imm(int32(len(t.Targets))))
	g.asm.Jump(x86.AboveEq, t.Otherwise)
	g.asm.LoadTableAddress(spare, t.Targets)
	g.asm.Emit(x86.SignExtend32, 8, index, x86.Indexed(spare, scratch, 2, 0))
	g.asm.Emit(x86.Add, 8, index, x86.R(spare))
	g.asm.JumpTo(scratch)
}
