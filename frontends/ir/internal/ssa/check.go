package ssa

import (
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/op"
)

// Check reports the first way in which the function is not well formed. Tests run it after every pass.
func (e *Editor) Check() error {
	copied := Editor{Func: e.Func}
	copied.Blocks = append([]Block(nil), e.Blocks...)
	copied.Order()
	copied.FindDominators()
	c := checker{
		Editor:    &copied,
		definedIn: make([]BlockID, len(e.Insts)),
		defined:   make([]bool, len(e.Insts)),
	}
	for i := range c.Blocks {
		c.block(BlockID(i))
		if c.err != nil {
			return fmt.Errorf("block %d: %w", i, c.err)
		}
	}
	return nil
}

type checker struct {
	*Editor
	definedIn []BlockID
	defined   []bool
	err       error
}

func (c *checker) require(ok bool, v Value, what string) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf("value %d (%v) %s", v, c.Insts[v].Op, what)
	}
}

func (c *checker) block(id BlockID) {
	use := func(values ...Value) {
		for _, v := range values {
			v = c.Resolve(v)
			c.require(c.Insts[v].Op.IsLeaf() || c.defined[v] && c.Dominates(c.definedIn[v], id), v, "does not dominate its use")
		}
	}
	define := func(v Value) {
		c.require(!c.defined[v] && c.Insts[v].Op != op.Mov, v, "is defined twice")
		c.defined[v] = true
		c.definedIn[v] = id
	}
	b := &c.Blocks[id]
	for _, v := range b.Params {
		define(v)
	}
	for _, v := range b.Code {
		use(c.Operands(v)...)
		define(v)
		in := &c.Insts[v]
		switch in.Op.Rule() {
		case op.IntArithmetic, op.FloatArithmetic:
			c.require(c.Type(in.Args[0]) == in.Type && c.Type(in.Args[1]) == in.Type, v, "mixes types")
		case op.IntComparison, op.FloatComparison:
			c.require(c.Type(in.Args[0]) == c.Type(in.Args[1]), v, "mixes types")
		}
	}
	use(b.Edges[0].Args...)
	use(b.Edges[1].Args...)
	if b.End == op.If {
		use(b.Condition)
		c.require(b.Edges[0].To != b.Edges[1].To, b.Condition, "leads to one block both ways")
	}
	for _, edge := range b.Successors() {
		params := c.Blocks[edge.To].Params
		c.require(edge.To != 0 && len(params) == len(edge.Args), 0, "has an edge that does not fit its target")
		for i := 0; c.err == nil && i < len(params); i++ {
			c.require(c.Type(params[i]) == c.Type(edge.Args[i]), params[i], "gets another type")
		}
	}
}
