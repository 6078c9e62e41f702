// Package op lists the IR's directives, operations and instructions, and those that only the compiler uses.
package op

// A Code identifies a directive, an operation or an instruction.
type Code uint8

// The codes. Those from Mov to AsmClobber are in the order of IrModule.Operation in ir.proto.
const (
	None Code = iota

	// Directives.
	Func
	Arg
	StackSlot
	Block
	EndFunc
	Global
	Static

	// Operations, which give a value.
	Mov
	Load
	Ternary
	Add
	Sub
	Mul
	IMul
	Div
	IDiv
	Rem
	IRem
	DivUnsafe
	IDivUnsafe
	RemUnsafe
	IRemUnsafe
	Shl
	Shr
	Sar
	ShrUnsafe
	SarUnsafe
	And
	Or
	Xor
	Eq
	Ne
	Less
	GreaterEq
	Greater
	LessEq
	ILess
	IGreaterEq
	IGreater
	ILessEq
	FEq
	FNe
	FLess
	FGreaterEq
	FGreater
	FLessEq
	BNot
	Neg
	Not
	Bool
	FAdd
	FSub
	FMul
	FDiv
	FRem
	FNeg
	FBool
	FNaN
	Trim
	QExt
	ZExt
	SExt
	F32ToF64
	F64ToF32
	FloatToUint
	FloatToSint
	FloatToUintUnsafe
	FloatToSintUnsafe
	UintToFloat
	SintToFloat
	Bitcast
	Extract
	Inject
	Build
	CallEval
	SymbolLookup
	SymbolLookupUnsized
	Freeze
	PtrReinterpret
	PtrMerge
	PtrDisjointLeft
	PtrDisjointRight
	PtrBless
	PtrCurse
	PtrToInt
	IntToPtrBlessed
	IntToPtrCursed

	// Instructions.
	Goto
	If
	Return
	Call
	Memcpy
	Memmove
	Store
	Exit
	Interrupt
	Bytes
	BytesClobber
	Asm
	AsmClobber

	// The compiler's own. The first three are leaves, which belong to no block.
	Const
	Symbol
	Slot
	Param
	Result      // one of the values that a call or machine code leaves in registers
	Inline      // any of the four kinds of machine code
	Unreachable // ends a block after exit or interrupt
	ByValue     // after lowering, the aggregate at an address, as an argument
	ShlUnsafe
	MulHigh
	IMulHigh
	Address // a sum that an addressing mode can do
	Rotate
	Copy // a leaf that is kept in a register

	count
)

// A Rule says how an operation's operands and result are typed.
type Rule uint8

// The rules. Special ones are each checked in their own way.
const (
	Special Rule = iota
	IntArithmetic
	Shift
	IntComparison
	IntUnary
	IntTest
	FloatArithmetic
	FloatComparison
	FloatUnary
	FloatTest
	Resize
	FloatToInt
	IntToFloat
	Provenance // it only guides alias analysis, and gives an operand back
)

type traits uint8

const (
	typed       traits = 1 << iota // a type comes before the operands
	list                           // any number of operands
	commutative                    // the operands can change places
	effect                         // it stays where it is, used or not
	pinned                         // it can be removed if unused, but not moved or merged with an equal one
	traps                          // it can fault for some operands, so it must not run where the program would not run it
)

type description struct {
	name     string
	operands uint8
	rule     Rule
	traits   traits
}

// String returns the code's name. Where the language has two spellings, it is the newer one.
func (c Code) String() string { return table[c].name }

// Operands returns how many values the code takes, unless it HasList.
func (c Code) Operands() int { return int(table[c].operands) }

// Rule returns how the code is typed.
func (c Code) Rule() Rule { return table[c].rule }

// Typed reports whether a type is written before the operands.
func (c Code) Typed() bool { return table[c].traits&typed != 0 }

// HasList reports whether the code takes any number of values.
func (c Code) HasList() bool { return table[c].traits&list != 0 }

// Commutes reports whether the two operands can change places.
func (c Code) Commutes() bool { return table[c].traits&commutative != 0 }

// HasEffect reports whether the code must run even if its value is not used. Any that does may write memory.
func (c Code) HasEffect() bool { return table[c].traits&effect != 0 }

// IsPure reports whether the value depends on the operands alone.
func (c Code) IsPure() bool { return table[c].traits&(effect|pinned) == 0 }

// CanSpeculate reports whether the code may run where the program would not have run it.
func (c Code) CanSpeculate() bool { return table[c].traits&(effect|pinned|traps) == 0 }

// IsOperation reports whether the code is written after "NAME =".
func (c Code) IsOperation() bool { return Mov <= c && c < Goto }

// IsLeaf reports whether the code is a constant or the address of a symbol or slot.
func (c Code) IsLeaf() bool { return Const <= c && c <= Slot }

// IsComparison reports whether the code compares two integers or two floats.
func (c Code) IsComparison() bool { return Eq <= c && c <= FLessEq }

// Negated returns the comparison with the opposite answer, or None if a NaN makes both false.
func (c Code) Negated() Code { return comparisons[c].negated }

// Swapped returns the code that gives the same answer for the operands in the other order. It is for comparisons and codes that commute.
func (c Code) Swapped() Code {
	if c.IsComparison() {
		return comparisons[c].swapped
	}
	return c
}

// Unsafe returns the form of a division or a shift that is undefined where the machine's instruction is. Any other code stays as it is.
func (c Code) Unsafe() Code {
	switch c {
	case Div:
		return DivUnsafe
	case IDiv:
		return IDivUnsafe
	case Rem:
		return RemUnsafe
	case IRem:
		return IRemUnsafe
	case Shl:
		return ShlUnsafe
	case Shr:
		return ShrUnsafe
	case Sar:
		return SarUnsafe
	}
	return c
}

var otherSpellings = [...]struct {
	word string
	code Code
}{
	{"addf", FAdd}, {"subf", FSub}, {"mulf", FMul}, {"divf", FDiv}, {"remf", FRem},
	{"ptralias", PtrReinterpret}, {"ptralias_disjoint", PtrDisjointLeft}, {"breakpoint", Interrupt},
}

// Words yields each word of the language, in both spellings, with its code.
func Words(yield func(string, Code) bool) {
	for c := Func; c < Const; c++ {
		if !yield(c.String(), c) {
			return
		}
	}
	for _, other := range otherSpellings {
		if !yield(other.word, other.code) {
			return
		}
	}
}
