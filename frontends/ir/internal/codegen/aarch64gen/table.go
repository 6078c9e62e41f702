package aarch64gen

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
)

// JumpThrough jumps through a table.
func (g *generator) JumpThrough(t *codegen.JumpTable) {
	width := widthOf(t.Type)
	value := g.extended(t.Value, scratch, true)
	if aarch64.FitsArithmetic(t.Low) {
		g.asm.Arithmetic(aarch64.Sub, width, scratch, value, aarch64.Imm(t.Low))
	} else {
		g.asm.MoveBits(spare, uint64(t.Low))
		g.asm.Arithmetic(aarch64.Sub, width, scratch, value, aarch64.R(spare))
	}
	g.asm.Arithmetic(aarch64.Compare, width, aarch64.ZR, scratch, aarch64.Imm(int64(len(t.Targets)-1)))
	g.asm.Jump(aarch64.If(aarch64.Above), t.Otherwise)
	g.asm.JumpThrough(scratch, spare, t.Targets)
}
