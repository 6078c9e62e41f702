package aarch64gen

import (
	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// IsCostly reports whether a node needs instructions to make a leaf that is worth keeping in a register.
func (g *generator) IsCostly(n *codegen.Node, leaf ssa.Value) bool {
	pattern, isConstant := g.Constant(leaf)
	t := g.Type(leaf)
	switch {
	case !isConstant:
		return true
	case t.IsFloat(), n.Op == op.Mul, n.Inner == op.Mul:
		return pattern != 0
	}
	number := t.Signed(pattern)
	return number != int64(int16(number)) && !aarch64.FitsLogical(pattern, widthOf(t)) && !aarch64.FitsArithmetic(number)
}
