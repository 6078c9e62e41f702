package verify

import (
	"math/bits"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// A Checker verifies one function after another, and leaves each in its editor.
type Checker struct {
	*ssa.Editor
	reader    *syntax.Reader
	statement *syntax.Statement
	problems  syntax.Problems
	names     names
	function  *ssa.Symbol

	scope     int32       // which written block this is, from 1
	block     ssa.BlockID // the basic block that is open
	progress  progress
	lastAt    uint32 // the written block's last statement
	params    []ssa.Value
	jumps     []jump
	arguments []operand // of all the jumps
	values    []ssa.Value
	slotBytes int64
}

// progress is how far the written block has come.
type progress uint8

const (
	empty progress = iota
	open
	afterIf
	mayEnd // after an interrupt, or a line that could not be read
	ended
	overrun // a statement after the end has been reported
)

// A jump is an edge whose target may not have been read yet.
type jump struct {
	edge     ssa.Pred
	label    syntax.Token
	from, to int // in arguments
}

// New returns a checker that builds in an editor.
func New(e *ssa.Editor) *Checker {
	r := e.Module.Tree.NewReader()
	return &Checker{Editor: e, reader: r, statement: &r.Statement, names: names{text: e.Module.Tree.Text.String()}}
}

func (c *Checker) spelling(t syntax.Token) string { return c.names.text[t.At:t.End] }
func (c *Checker) quoted(t syntax.Token) string   { return syntax.Quote(c.spelling(t)) }
func (c *Checker) quotedKeyword() string          { return c.quoted(c.statement.Word) }

// memoryPerSourceByte is about the most that the passes' tables take for a function.
const memoryPerSourceByte = 24

// Function verifies a function. Unless that fails, the editor then has its blocks in order.
func (c *Checker) Function(id ssa.SymbolID) (problems []syntax.Problem, ok bool) {
	c.function = &c.Module.Symbols[id]
	c.problems = syntax.NewProblems(&c.Module.Limits)
	d := c.function.Declaration
	length := d.Body.End - min(d.Body.At, d.Body.End)
	if int64(length)*memoryPerSourceByte > c.Module.Limits.Max(source.MemoryBytes) {
		c.problems.Add(d.At, "%s", c.Module.Limits.Exceeded(source.MemoryBytes, "the function needs too much memory"))
		return c.problems.List, false
	}
	lines := strings.Count(c.names.text[d.Body.End-length:d.Body.End], "\n")
	lines = min(lines, int(length)/8)
	c.Reset(id, lines+lines/4, lines/4)
	c.names.reset(lines)
	c.jumps = ssa.Reserved(c.jumps, lines/4)
	c.arguments = c.arguments[:0]
	c.params = c.params[:0]
	c.slotBytes = 0
	c.scope = 1
	c.block = c.NewBlock()
	c.progress = empty
	c.lastAt = d.At
	c.checkWidth(d.Type, d.TypeAt)
	c.reader.Open(d, &c.problems)
	for c.reader.Next() {
		c.checkStatement()
	}
	if c.problems.Full() {
		return c.problems.List, false
	}
	if !d.Closed && c.progress < ended {
		c.progress = mayEnd
	}
	c.endWrittenBlock()
	for _, j := range c.jumps {
		c.connect(j)
	}
	if c.problems.Failed() || d.Broken || !d.Closed {
		return c.problems.List, false
	}
	c.Order()
	return c.problems.List, true
}

func (c *Checker) checkStatement() {
	s := c.statement
	c.At = s.At
	if !s.Name.Empty() {
		c.At = s.Name.At
	}
	switch s.Op {
	case op.Arg:
		c.checkWidth(s.Type, s.TypeAt)
		c.params = append(c.params, c.NewParam(s.Type.Plain(), c.At))
		c.define(s.Name, typed(c.params[len(c.params)-1], s.Type), c.scope)
		return
	case op.StackSlot:
		c.slot()
		return
	case op.Block:
		c.startBlock()
		return
	}

	c.takeParams()
	if c.progress >= ended {
		if c.progress == ended && !s.Broken {
			c.problems.Add(s.At, "the statement follows the end of its block").Noting(c.lastAt, "the block ends here")
		}
		c.block = c.NewBlock()
		defer func() { c.progress = overrun }()
	}
	before := c.progress
	c.progress = open
	c.lastAt = s.At
	switch {
	case s.Broken:
		c.progress = mayEnd
		for _, name := range append(s.Outputs, s.Name) {
			c.define(name, c.invalid(), c.scope)
		}
	case s.Op.IsOperation():
		c.define(s.Name, c.operation(), c.scope)
	case s.Op == op.Goto && before == afterIf && c.completesIf():
	default:
		c.instruction()
	}
}

// takeParams closes the list of arguments that follows func or block.
func (c *Checker) takeParams() {
	if c.progress == empty {
		c.Blocks[c.block].Params = c.CopyValues(c.params...)
		c.params = c.params[:0]
	}
}

// StandardAlignment returns that of a slot with no decorator.
func StandardAlignment(size uint32) uint32 {
	const widest = 64
	return min(uint32(1)<<bits.Len32(max(size, 1)-1), widest)
}

func (c *Checker) slot() {
	s := c.statement
	size := uint32(s.Size)
	align := uint32(1)
	if s.Type != types.Void {
		size = c.Module.Types.Size(s.Type)
		align = c.Module.Types.Align(s.Type)
	}
	if s.Align != 0 {
		align = s.Align
	} else {
		align = max(align, StandardAlignment(size))
	}
	before := c.slotBytes
	c.slotBytes += int64(size)
	if before <= types.MaxSize && c.slotBytes > types.MaxSize {
		c.problems.Add(s.At, "the slots are too large together: the limit is %d bytes", types.MaxSize)
	}
	c.define(s.Name, typed(c.NewSlot(ssa.Slot{Size: size, Align: align, At: c.At}), types.Ptr), functionScope)
}

func (c *Checker) startBlock() {
	label := c.statement.Name
	c.takeParams()
	if c.scope == 1 && c.progress == empty && !label.Empty() {
		// A function may start with a label.
		c.jumps = append(c.jumps, jump{edge: ssa.Pred{From: c.block}, label: label})
		c.endBasicBlock(op.Goto)
	} else if c.progress == empty {
		c.progress = open
	}
	c.endWrittenBlock()
	c.scope = c.scope + 1
	c.progress = empty
	c.lastAt = c.statement.At
	c.block = c.NewBlock()
	if label.Empty() {
		return
	}
	n := c.newName(label)
	if n.labelAt != 0 {
		c.problems.Add(label.At, "the label %s is already defined", c.quoted(n.token)).Noting(n.labelAt, "it is defined here")
		return
	}
	if n.scope > 0 {
		c.problems.Add(label.At, "%s is a variable, and cannot also be a label", c.quoted(n.token)).Noting(n.variable.at, "it is defined here")
	}
	n.label = c.block
	n.labelAt = label.At
	c.Blocks[c.block].At = label.At
}

// endWrittenBlock finishes a written block.
func (c *Checker) endWrittenBlock() {
	c.takeParams()
	if c.progress < mayEnd {
		c.problems.Add(c.lastAt, "the block has no terminator: it must end with 'goto', 'return' or 'exit'")
	}
	if c.progress < ended {
		c.endBasicBlock(op.Unreachable)
	}
}

// endBasicBlock finishes the basic block.
func (c *Checker) endBasicBlock(how op.Code) {
	c.Flush(c.block)
	c.Blocks[c.block].End = how
	c.Blocks[c.block].EndAt = c.At
	c.progress = ended
}

// jump makes one of the statement's jumps an edge.
func (c *Checker) jump(edge ssa.Pred, written syntax.Jump) {
	from := len(c.arguments)
	for i := written.From; i < written.To; i++ {
		c.arguments = append(c.arguments, c.lookUp(i, false))
	}
	c.jumps = append(c.jumps, jump{edge: edge, label: written.Label, from: from, to: len(c.arguments)})
}

func (c *Checker) branch() {
	s := c.statement
	from := c.block
	condition := c.operand(0)
	c.requireInteger(condition)
	c.Blocks[from].Condition = condition.value
	c.jump(ssa.Pred{From: from}, s.Jumps[0])
	c.endBasicBlock(op.If)
	c.block = c.NewBlock()
	c.progress = afterIf
	c.Blocks[from].Edges[1].To = c.block
	if len(s.Jumps) > 1 {
		s.Jumps = s.Jumps[1:]
		if !c.completesIf() {
			c.goTo()
		}
	}
}

// completesIf makes a goto the other edge of the if before it, unless both have one target.
func (c *Checker) completesIf() bool {
	taken := c.jumps[len(c.jumps)-1]
	written := c.statement.Jumps[0]
	if c.spelling(taken.label) == c.spelling(written.Label) {
		return false
	}
	c.jump(ssa.Pred{From: taken.edge.From, Edge: 1}, written)
	c.Blocks = c.Blocks[:c.block]
	c.progress = ended
	return true
}

func (c *Checker) goTo() {
	c.jump(ssa.Pred{From: c.block}, c.statement.Jumps[0])
	c.endBasicBlock(op.Goto)
}

// connect checks a jump against its target.
func (c *Checker) connect(j jump) {
	n := c.names.get(j.label)
	if n.labelAt == 0 {
		if !c.problems.Full() {
			c.problems.Add(j.label.At, "there is no block %s", c.quoted(n.token)).Suggesting(c.names.closest(n, func(n *name) bool { return n.labelAt != 0 }))
		}
		return
	}
	params := c.Blocks[n.label].Params
	arguments := c.arguments[j.from:j.to]
	if len(params) != len(arguments) {
		c.problems.Add(j.label.At, "the block %s takes %s, but gets %d", c.quoted(n.token), counted(len(params), "argument"), len(arguments)).Noting(n.labelAt, "the block is here")
		return
	}
	args := c.AllocValues(len(params))
	for i, param := range params {
		c.At = arguments[i].at
		o := c.resolveType(arguments[i], c.Type(param))
		args[i] = o.value
		if !compatible(o.typ, c.Type(param)) {
			c.problems.Add(o.at, "argument %d of the block %s must be %s, not %s", i+1, c.quoted(n.token), c.typeName(c.Type(param)), c.typeName(o.typ)).
				Noting(c.Insts[param].At, "it is declared here")
		}
	}
	from := &c.Blocks[j.edge.From]
	if len(c.Pending) > 0 {
		from.Code = append(from.Code, c.Pending...)
		c.Pending = c.Pending[:0]
	}
	*c.Incoming(j.edge) = ssa.Edge{To: n.label, Args: args}
}

// checkWidth checks the size of a type that a value is to have.
func (c *Checker) checkWidth(t types.Type, at uint32) {
	limits := &c.Module.Limits
	if t.IsAggregate() && 8*int64(c.Module.Types.Size(t)) > limits.Max(source.Width) {
		c.problems.Add(at, "%s", limits.Exceeded(source.Width, "the aggregate has too many bits to be a value"))
	}
}
