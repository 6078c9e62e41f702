package codegen

import (
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/regalloc"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A Backend is what differs between targets. It embeds the Generator, which calls it for each step.
type Backend interface {
	Selector
	Convention
	Emitter
}

// A Selector chooses instructions.
type Selector interface {
	// Select fills in the node of any instruction but a call or machine code. The node has its Op and V already.
	Select(n *Node, in *ssa.Inst)
	// SelectTest makes a node test whether a value is not zero.
	SelectTest(n *Node, condition ssa.Value)
	// IsZeroExtended reports whether a value's instruction clears the rest of its register.
	IsZeroExtended(v ssa.Value) bool
	// IsCostly reports whether a node needs instructions to make a leaf that is worth keeping in a register.
	IsCostly(n *Node, leaf ssa.Value) bool
	// Constrain tells the allocator which registers a node clobbers at a position, and where it would like its operands.
	Constrain(n *Node, at regalloc.Position)
	// OverwrittenOperand returns the operand whose register a node's result should have, or 0.
	OverwrittenOperand(n *Node) ssa.Value
}

// A Convention says what the registers are for, and how a frame is built.
type Convention interface {
	// Registers returns those that the allocator may give out. The frame's alignment is known by then.
	Registers() regalloc.Machine
	// Temporaries returns registers that are free between nodes.
	Temporaries() Temporaries
	// NamedRegister returns the register that machine code calls so.
	NamedRegister(r syntax.Register) regalloc.Location
	// PlaceArguments fills in the place of each parameter of a lowered signature, and returns the bytes that they take on the stack.
	PlaceArguments(places []Place, s *types.Signature, flags syntax.Flags) int64
	// ResultRegister returns where the ith of some scalars comes back.
	ResultRegister(results []types.Type, i int) regalloc.Location
	// LayOutFrame calls PlaceLocals, and lays out the rest of the frame.
	LayOutFrame()
	// Prologue builds the frame.
	Prologue()
	// LoadParam sets a parameter that the caller has left at an offset on the stack.
	LoadParam(param ssa.Value, t types.Type, offset int32)
	// Epilogue returns from the function, whose results are in their registers.
	Epilogue(results []ssa.Value)
}

// An Emitter writes instructions.
type Emitter interface {
	// EmitNode emits any node but a terminator.
	EmitNode(n *Node)
	// Move copies 64 bits.
	Move(to, from regalloc.Location)
	// MoveLeaf puts a constant or an address in a location.
	MoveLeaf(to regalloc.Location, leaf ssa.Value)
	Jump(to machine.Label)
	// JumpIf jumps if the answer to a terminator's test is as given.
	JumpIf(terminator *Node, answer bool, to machine.Label)
	// JumpThrough jumps through a table.
	JumpThrough(t *JumpTable)
	Trap()
}

// An Assembler is what the Generator itself needs of a target's assembler.
type Assembler interface {
	Start(function int32, labels int)
	NewLabel() machine.Label
	Bind(l machine.Label)
	// Align pads the code, for the top of a loop.
	Align()
	// Directive adds a line to the text that makes no code.
	Directive(text string)
	Finish() machine.Code
	// Offset returns where a label is in the finished code.
	Offset(l machine.Label) uint32
}
