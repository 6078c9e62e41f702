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
	statement *syntax.Statement // the one being checked
	problems  syntax.Problems
	names     names
	function  *ssa.Symbol

	scope     int32       // which written block this is, from 1
	block     ssa.BlockID // the basic block that is open
	progress  progress
	lastAt    uint32      // the written block's last statement
	params    []ssa.Value // of the open block, until its first statement
	jumps     []jump
	arguments []operand   // of all the jumps
	values    []ssa.Value // a buffer for one instruction's operands
	slotBytes int64
}

// progress is how far the written block has come.
type progress uint8

const (
	empty   progress = iota // it has no statement yet, so "arg" may follow
	open                    // it needs a terminator
	afterIf                 // it needs a terminator, and its last statement is an "if"
	mayEnd                  // it may end or go on: its last statement is an interrupt, or could not be read
	ended                   // it has its terminator
	overrun                 // a statement after the end has been reported
)

// New returns a checker that builds in an editor.
func New(e *ssa.Editor) *Checker {
	r := e.Module.Tree.NewReader()
	return &Checker{
		Editor:    e,
		reader:    r,
		statement: &r.Statement,
		names:     names{text: e.Module.Tree.Text.String()},
	}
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
	body := c.names.text[min(d.Body.At, d.Body.End):d.Body.End] // it starts past its end if the file ends on the line of func
	if int64(len(body))*memoryPerSourceByte > c.Module.Limits.Max(source.MemoryBytes) {
		c.problems.Exceeded(d.At, source.MemoryBytes, "the function needs too much memory")
		return c.problems.List, false
	}
	c.start(id, body)
	c.checkWidth(d.Type, d.TypeAt)
	c.reader.Open(d, &c.problems)
	for c.reader.Next() {
		c.checkStatement()
	}
	if c.problems.Full() {
		return c.problems.List, false
	}
	if !d.Closed && c.progress < ended {
		c.progress = mayEnd // the missing endfunc has been reported, and one error is enough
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

// start empties the tables, with sizes guessed from the function's text, and opens the entry block.
func (c *Checker) start(id ssa.SymbolID, body string) {
	const shortLine = 8 // so that blank lines reserve little
	lines := min(strings.Count(body, "\n"), len(body)/shortLine)
	c.Reset(id, lines+lines/4, lines/4)
	c.names.reset(lines)
	c.jumps = ssa.Reserved(c.jumps, lines/4)
	c.arguments = ssa.Reserved(c.arguments, lines)
	c.params = c.params[:0]
	c.slotBytes = 0
	c.scope = 1
	c.block = c.NewBlock()
	c.progress = empty
	c.lastAt = c.function.At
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
		param := c.NewParam(s.Type.Plain(), c.At)
		c.params = append(c.params, param)
		c.define(s.Name, typed(param, s.Type), c.scope)
	case op.StackSlot:
		c.slot()
	case op.Block:
		c.startBlock()
	default:
		c.takeParams()
		if c.progress >= ended {
			c.codeAfterEnd()
		} else {
			c.code()
		}
	}
}

// code checks a statement that is not a directive.
func (c *Checker) code() {
	s := c.statement
	followsIf := c.progress == afterIf
	c.progress = open
	c.lastAt = s.At
	switch {
	case s.Broken:
		// It may have been meant to end the block, or to define names.
		c.progress = mayEnd
		for _, name := range s.Outputs {
			c.define(name, c.invalid(), c.scope)
		}
		c.define(s.Name, c.invalid(), c.scope)
	case s.Op.IsOperation():
		c.define(s.Name, c.operation(), c.scope)
	case s.Op == op.Goto && followsIf:
		c.elseJump(s.Jumps[0])
	default:
		c.instruction()
	}
}

// codeAfterEnd checks a statement that follows its block's terminator. Only the first such statement is reported as misplaced.
func (c *Checker) codeAfterEnd() {
	if c.progress == ended && !c.statement.Broken {
		c.problems.Add(c.statement.At, "the statement follows the end of its block").Noting(c.lastAt, "the block ends here")
	}
	c.block = c.NewBlock()
	c.code()
	c.progress = overrun
}

// takeParams closes the list of arguments that follows func or block.
func (c *Checker) takeParams() {
	if c.progress == empty {
		c.Blocks[c.block].Params = c.CopyValues(c.params...)
		c.params = c.params[:0]
	}
}

// StandardAlignment returns the alignment of a slot with no decorator: its size, rounded up to a power of two, and 64 at most.
func StandardAlignment(size uint32) uint32 {
	const widest = 64
	powerOfTwo := uint32(1) << bits.Len32(max(size, 1)-1)
	return min(powerOfTwo, widest)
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
	address := c.NewSlot(ssa.Slot{Size: size, Align: align, At: c.At})
	c.define(s.Name, typed(address, types.Ptr), functionScope)
}

// checkWidth checks the size of a type that a value is to have.
func (c *Checker) checkWidth(t types.Type, at uint32) {
	if t.IsAggregate() && 8*int64(c.Module.Types.Size(t)) > c.Module.Limits.Max(source.Width) {
		c.problems.Exceeded(at, source.Width, "the aggregate has too many bits to be a value")
	}
}
