package verify

// This file turns labels and jumps into basic blocks and edges.

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
)

// A jump is an edge whose target may not have been read yet.
type jump struct {
	edge     ssa.Pred
	label    syntax.Token
	from, to int // its arguments, in Checker.arguments
}

// startBlock checks a "block" directive.
func (c *Checker) startBlock() {
	label := c.statement.Name
	c.takeParams()
	if c.scope == 1 && c.progress == empty && !label.Empty() {
		// A function that starts with a label jumps to it.
		c.jumps = append(c.jumps, jump{edge: ssa.Pred{From: c.block}, label: label})
		c.endBasicBlock(op.Goto)
	} else if c.progress == empty {
		c.progress = open
	}
	c.endWrittenBlock()
	c.scope++
	c.progress = empty
	c.lastAt = c.statement.At
	c.block = c.NewBlock()
	if !label.Empty() {
		c.defineLabel(label)
	}
}

func (c *Checker) defineLabel(label syntax.Token) {
	n := c.newName(label)
	if n.isLabel() {
		c.problems.Add(label.At, "the label %s is already defined", c.quoted(n.token)).
			Noting(n.labelAt, "it is defined here")
		return
	}
	if n.scope > 0 {
		c.problems.Add(label.At, "%s is a variable, and cannot also be a label", c.quoted(n.token)).
			Noting(n.variable.at, "it is defined here")
	}
	n.label = c.block
	n.labelAt = label.At
	c.Blocks[c.block].At = label.At
}

func (c *Checker) endWrittenBlock() {
	c.takeParams()
	if c.progress < mayEnd {
		c.problems.Add(c.lastAt, "the block has no terminator: it must end with 'goto', 'return' or 'exit'")
	}
	if c.progress < ended {
		c.endBasicBlock(op.Unreachable)
	}
}

func (c *Checker) endBasicBlock(terminator op.Code) {
	c.Flush(c.block)
	b := &c.Blocks[c.block]
	b.End = terminator
	b.EndAt = c.At
	c.progress = ended
}

// addJump looks up the arguments of one of the statement's jumps, and keeps it for connect.
func (c *Checker) addJump(edge ssa.Pred, written syntax.Jump) {
	from := len(c.arguments)
	for i := written.From; i < written.To; i++ {
		c.arguments = append(c.arguments, c.lookUp(i))
	}
	c.jumps = append(c.jumps, jump{edge: edge, label: written.Label, from: from, to: len(c.arguments)})
}

func (c *Checker) goTo(written syntax.Jump) {
	c.addJump(ssa.Pred{From: c.block}, written)
	c.endBasicBlock(op.Goto)
}

// branch checks an "if". That ends the basic block, and its second edge leads to a new one for the statements that follow.
func (c *Checker) branch() {
	jumps := c.statement.Jumps
	from := c.block
	condition := c.operand(0)
	c.requireInteger(condition)
	c.Blocks[from].Condition = condition.value
	c.addJump(ssa.Pred{From: from}, jumps[0])
	c.endBasicBlock(op.If)
	c.block = c.NewBlock()
	c.progress = afterIf
	c.Blocks[from].Edges[1].To = c.block
	if len(jumps) > 1 {
		c.elseJump(jumps[1])
	}
}

// elseJump checks an "else", or a "goto" straight after an "if". The jump becomes the branch's second edge, and the empty
// block that branch opened is dropped. But two edges may not have one target, so in that case the jump stays in that block.
func (c *Checker) elseJump(written syntax.Jump) {
	taken := c.jumps[len(c.jumps)-1]
	if c.spelling(taken.label) == c.spelling(written.Label) {
		c.goTo(written)
		return
	}
	c.addJump(ssa.Pred{From: taken.edge.From, Edge: 1}, written)
	c.Blocks = c.Blocks[:c.block]
	c.progress = ended
}

// connect checks a jump against its target, and makes the edge.
func (c *Checker) connect(j jump) {
	n := c.names.get(j.label)
	if !n.isLabel() {
		if !c.problems.Full() { // a suggestion is slow to find
			c.problems.Add(j.label.At, "there is no block %s", c.quoted(n.token)).
				Suggesting(c.names.closest(n, (*name).isLabel))
		}
		return
	}
	params := c.Blocks[n.label].Params
	arguments := c.arguments[j.from:j.to]
	if len(params) != len(arguments) {
		c.problems.Add(j.label.At, "the block %s takes %s, but gets %d",
			c.quoted(n.token), counted(len(params), "argument"), len(arguments)).
			Noting(n.labelAt, "the block is here")
		return
	}
	args := c.AllocValues(len(params))
	for i, param := range params {
		wanted := c.Type(param)
		c.At = arguments[i].at
		o := c.resolveType(arguments[i], wanted)
		args[i] = o.value
		if !compatible(o.typ, wanted) {
			c.problems.Add(o.at, "argument %d of the block %s must be %s, not %s",
				i+1, c.quoted(n.token), c.typeName(wanted), c.typeName(o.typ)).
				Noting(c.Insts[param].At, "it is declared here")
		}
	}
	// resolveType may have emitted conversions, which belong at the end of the block that jumps.
	if len(c.Pending) > 0 {
		from := &c.Blocks[j.edge.From]
		from.Code = append(from.Code, c.Pending...)
		c.Pending = c.Pending[:0]
	}
	*c.Incoming(j.edge) = ssa.Edge{To: n.label, Args: args}
}
