// Package ssa is the form in which functions are optimised and compiled.
//
// A function is a list of basic blocks. Each value is defined once, by an instruction or as a block's
// parameter. Parameters take the place of phi nodes: an edge passes one argument for each.
//
//	b0(x):     if x goto b1(1) else b2()
//	b2():      y = add x x; goto b1(y)
//	b1(z):     return z
//
// Unlike in the text, a value is visible in every block that its definition dominates, as x is in b2.
// Constants and the addresses of symbols and slots are called leaves. Each exists once in a function,
// belongs to no block, and is visible everywhere.
//
// There are no pointers between instructions and no lists of uses. A Value is an index in one array, so
// a pass keeps what it knows in slices of its own, indexed by Value, and the garbage collector has
// next to nothing to scan. Editor says how a function is changed.
package ssa

import (
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A Value is an index in Func.Insts. Zero is no value.
type Value int32

// An Inst is an instruction and the value that it gives. What follows the operands in Args depends on Op:
//
//	Const          the low and high halves of the bits, zero-extended
//	Symbol, Slot   an index
//	Result         which result
//	Inline         an index in Func.Inlines, and then as for any list
//	any list       nothing, and the start and length in Func.Lists; a Call's first is the callee
//
// A Mov is what Editor.Replace leaves behind. It stands for its operand, and is in no block.
type Inst struct {
	Op    op.Code
	Flags syntax.Flags
	Type  types.Type
	Args  [3]Value
	At    uint32 // where in the source its name or its statement starts
}

// Bits returns a constant's bits.
func (in *Inst) Bits() uint64 { return uint64(uint32(in.Args[0])) | uint64(in.Args[1])<<32 }

// Index returns which slot or piece of machine code the instruction is.
func (in *Inst) Index() int { return int(in.Args[0]) }

// Symbol returns which symbol an op.Symbol is the address of.
func (in *Inst) Symbol() SymbolID { return SymbolID(in.Args[0]) }

// ResultIndex returns which of its operand's results an op.Result is.
func (in *Inst) ResultIndex() int { return int(in.Args[1]) }

// Volatile reports whether the access must happen as it is written.
func (in *Inst) Volatile() bool { return in.Flags&syntax.Volatile != 0 }

// MustRun reports whether the instruction must run even if its value is not used.
func (in *Inst) MustRun() bool { return in.Op.HasEffect() || in.Volatile() }

// A BlockID is an index in Func.Blocks. Zero is the entry, to which no edge leads.
type BlockID int32

// An Edge is a jump with its arguments.
type Edge struct {
	To   BlockID
	Args []Value
}

// A Block is a basic block.
type Block struct {
	Params, Code []Value
	// Edges has a Goto's one and an If's two, which lead to different blocks.
	// The first one's Args are also what a Return gives.
	Edges     [2]Edge
	End       op.Code // Goto, If, Return or Unreachable
	Depth     uint8   // how many loops it is in; 0 if that was never worked out
	Condition Value
	Frequency float32 // a guess at how often it runs in one call; 0 if none was made
	At, EndAt uint32  // its label, or 0, and its last statement
}

// Successors returns the edges that lead somewhere.
func (b *Block) Successors() []Edge {
	switch b.End {
	case op.Goto:
		return b.Edges[:1]
	case op.If:
		return b.Edges[:]
	}
	return nil
}

// Jump ends the block with a Goto.
func (b *Block) Jump(e Edge) {
	b.End = op.Goto
	b.Condition = 0
	b.Edges = [2]Edge{e}
}

// TakeEnd ends the block as another ends.
func (b *Block) TakeEnd(from *Block) {
	b.End = from.End
	b.Condition = from.Condition
	b.Edges = from.Edges
	b.EndAt = from.EndAt
}

// A Slot is memory in the frame.
type Slot struct{ Size, Align, At uint32 }

// An Inline is machine code or assembly text. Its instruction's list has the inputs, and a Result follows for each output.
type Inline struct {
	Op              op.Code // as written
	Code            string
	Inputs, Outputs []syntax.Register
}

// IsText reports whether the code is for an assembler.
func (in Inline) IsText() bool { return in.Op == op.Asm || in.Op == op.AsmClobber }

// ListsClobbers reports whether the code says which registers it changes. If not, it may change those that a call may.
func (in Inline) ListsClobbers() bool { return in.Op == op.BytesClobber || in.Op == op.AsmClobber }

// IsOperation reports whether the code only stands in for an operation that the language lacks: it is bytes that make outputs
// of inputs. Other code may define labels or look at its frame, so it must stay in the function where it is written.
func (in Inline) IsOperation() bool {
	const stackPointer syntax.Register = 4 // of x86-64
	return in.Op == op.BytesClobber && len(in.Inputs) > 0 && len(in.Outputs) > 0 && !slices.Contains(in.Outputs, stackPointer)
}

// A Func is a function's body. Outside an Editor it is immutable, and its blocks are in reverse postorder.
type Func struct {
	Symbol  SymbolID
	Insts   []Inst
	Lists   []Value
	Blocks  []Block
	Slots   []Slot
	Inlines []Inline
	Origins []Origin // only with -g
	// LoosePointers says that a pointer which is computed from one object's address may lead into another.
	LoosePointers bool
}

// Operands returns an instruction's operands, which an Editor may change in place.
func (f *Func) Operands(v Value) []Value {
	in := &f.Insts[v]
	if in.Op.HasList() {
		start, length := in.Args[1], in.Args[2]
		return f.Lists[start : start+length]
	}
	return in.Args[:in.Op.Operands()]
}

// Type returns a value's type.
func (f *Func) Type(v Value) types.Type { return f.Insts[v].Type }

// Constant returns a value's bits if it is a constant.
func (f *Func) Constant(v Value) (uint64, bool) {
	in := &f.Insts[v]
	return in.Bits(), in.Op == op.Const
}

// Callee returns the symbol that a call names, if it names one.
func (f *Func) Callee(call Value) (SymbolID, bool) {
	callee := &f.Insts[f.Operands(call)[0]]
	return callee.Symbol(), callee.Op == op.Symbol
}

// MatchesSignature reports whether a call agrees with a signature.
func (f *Func) MatchesSignature(call Value, s *types.Signature) bool {
	args := f.Operands(call)[1:]
	if len(args) != len(s.Params) || f.Type(call) != s.Result.Plain() || f.Insts[call].Flags&syntax.MicrosoftABI != 0 {
		return false
	}
	for i, arg := range args {
		if f.Type(arg) != s.Params[i].Plain() {
			return false
		}
	}
	return true
}

// Length counts the instructions and the blocks.
func (f *Func) Length() int {
	n := len(f.Blocks)
	for i := range f.Blocks {
		n += len(f.Blocks[i].Code)
	}
	return n
}

// Size is the memory that a saved function holds.
func (f *Func) Size() int64 {
	size := int(unsafe.Sizeof(*f))
	size += cap(f.Insts) * int(unsafe.Sizeof(Inst{}))
	size += cap(f.Blocks) * int(unsafe.Sizeof(Block{}))
	size += cap(f.Lists) * int(unsafe.Sizeof(Value(0))) // the blocks' lists lie in its spare capacity
	size += len(f.Origins) * int(unsafe.Sizeof(Origin{}))
	return int64(size)
}

// Reserved returns an empty slice that holds n elements without growing, in s's memory if that is enough.
// A generous n is cheap: the system provides a page only when it is written, whereas append copies the slice each time it grows.
func Reserved[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, 0, n+n/2)
	}
	return s[:0]
}

// Zeroed returns n zero elements, in s's memory if that is enough. Passes keep their tables from one function to the next.
func Zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/2)
	}
	s = s[:n]
	clear(s)
	return s
}
