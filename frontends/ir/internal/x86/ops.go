package x86

// An Op is an instruction. Its size, given apart, is that of its integer destination or of its floats, in bytes.
type Op uint8

// The instructions.
const (
	Add Op = iota
	Or
	And
	Sub
	Xor
	Cmp
	Mov
	Test
	Not
	Neg
	MulWide // into rdx and rax, like the next three
	IMulWide
	Div
	IDiv
	Rol
	Shl
	Shr
	Sar
	IMul
	Lea
	ZeroExtend8
	ZeroExtend16
	SignExtend8
	SignExtend16
	SignExtend32
	FMov // to or from memory
	FAdd
	FMul
	FSub
	FDiv
	FConvert // to the other size
	FCompare
	VectorMov          // between registers
	VectorMovUnaligned // to or from memory of any alignment
	VectorXor
	MovBits  // between the two kinds of register
	Int64ToF // the size is the float's
	FToInt64 // likewise
	X87Load  // pushes a float
	X87Store // pops one
	CallThrough
)

// A form is how an instruction's operands are encoded.
type form uint8

const (
	arithmetic form = iota // code is the row: see Assembler.arithmetic
	move
	test
	unary // code takes the place of ModRM's reg
	shift // likewise
	toRegister
	scalar // an xmm instruction whose prefix tells the size
	vector
	other
)

type encoding struct {
	name   string // without its suffix for the size; if it is empty, see sizedNames
	form   form
	code   uint16 // the opcode, unless the form says otherwise
	source uint8  // the source's size, if it differs from the destination's
}

var encodings = [...]encoding{
	Add:                {name: "add", form: arithmetic, code: 0},
	Or:                 {name: "or", form: arithmetic, code: 1},
	And:                {name: "and", form: arithmetic, code: 4},
	Sub:                {name: "sub", form: arithmetic, code: 5},
	Xor:                {name: "xor", form: arithmetic, code: 6},
	Cmp:                {name: "cmp", form: arithmetic, code: 7},
	Mov:                {name: "mov", form: move},
	Test:               {name: "test", form: test},
	Not:                {name: "not", form: unary, code: 2},
	Neg:                {name: "neg", form: unary, code: 3},
	MulWide:            {name: "mul", form: unary, code: 4},
	IMulWide:           {name: "imul", form: unary, code: 5},
	Div:                {name: "div", form: unary, code: 6},
	IDiv:               {name: "idiv", form: unary, code: 7},
	Rol:                {name: "rol", form: shift, code: 0, source: 1},
	Shl:                {name: "shl", form: shift, code: 4, source: 1},
	Shr:                {name: "shr", form: shift, code: 5, source: 1},
	Sar:                {name: "sar", form: shift, code: 7, source: 1},
	IMul:               {name: "imul", form: toRegister, code: 0x0faf},
	Lea:                {name: "lea", form: toRegister, code: 0x8d},
	ZeroExtend8:        {name: "movzb", form: toRegister, code: 0x0fb6, source: 1},
	ZeroExtend16:       {name: "movzw", form: toRegister, code: 0x0fb7, source: 2},
	SignExtend8:        {name: "movsb", form: toRegister, code: 0x0fbe, source: 1},
	SignExtend16:       {name: "movsw", form: toRegister, code: 0x0fbf, source: 2},
	SignExtend32:       {name: "movsl", form: toRegister, code: 0x63, source: 4},
	FMov:               {name: "mov", form: scalar, code: 0x0f10},
	FAdd:               {name: "add", form: scalar, code: 0x0f58},
	FMul:               {name: "mul", form: scalar, code: 0x0f59},
	FSub:               {name: "sub", form: scalar, code: 0x0f5c},
	FDiv:               {name: "div", form: scalar, code: 0x0f5e},
	FConvert:           {form: scalar, code: 0x0f5a},
	FCompare:           {name: "ucomi", form: scalar, code: 0x0f2e},
	VectorMov:          {name: "movaps", form: vector, code: 0x0f28},
	VectorMovUnaligned: {name: "movups", form: vector, code: 0x0f10},
	VectorXor:          {name: "xorps", form: vector, code: 0x0f57},
	MovBits:            {form: other, code: 0x0f6e},
	Int64ToF:           {form: other, code: 0x0f2a, source: 8},
	FToInt64:           {form: other, code: 0x0f2c},
	X87Load:            {form: other, code: 0},
	X87Store:           {form: other, code: 3},
	CallThrough:        {form: other, code: 2},
}

// A Fixed is an instruction with no operands to choose.
type Fixed uint8

// The fixed instructions.
const (
	Ret Fixed = iota
	Trap
	Breakpoint
	SignExtendEAX // into edx
	SignExtendRAX // into rdx
	X87Remainder
	X87Status // into ax
	X87Drop
)

var fixed = [...]struct{ text, code string }{
	Ret:           {"ret", "\xc3"},
	Trap:          {"ud2", "\x0f\x0b"},
	Breakpoint:    {"int3", "\xcc"},
	SignExtendEAX: {"cltd", "\x99"},
	SignExtendRAX: {"cqto", "\x48\x99"},
	X87Remainder:  {"fprem", "\xd9\xf8"},
	X87Status:     {"fnstsw %ax", "\xdf\xe0"},
	X87Drop:       {"fstp %st(0)", "\xdd\xd8"},
}

// nops has the recommended instruction of each length that does nothing.
var nops = [...]string{
	"", "\x90", "\x66\x90", "\x0f\x1f\x00", "\x0f\x1f\x40\x00", "\x0f\x1f\x44\x00\x00", "\x66\x0f\x1f\x44\x00\x00",
	"\x0f\x1f\x80\x00\x00\x00\x00", "\x0f\x1f\x84\x00\x00\x00\x00\x00", "\x66\x0f\x1f\x84\x00\x00\x00\x00\x00",
}

// Pad appends n bytes of instructions that do nothing.
func Pad(code []byte, n int) []byte {
	for ; n > 0; n -= len(nops) - 1 {
		code = append(code, nops[min(n, len(nops)-1)]...)
	}
	return code
}
