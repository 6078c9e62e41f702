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
	arithmetic form = iota // code is the row of the classic eight
	move
	test
	unary // code extends the opcode, as for the next
	shift
	toRegister
	scalar // an xmm instruction whose prefix tells the size
	vector
	other
)

type encoding struct {
	name   string
	form   form
	code   uint16
	source uint8 // the source's size, if it differs
}

var encodings = [...]encoding{
	Add:                {"add", arithmetic, 0, 0},
	Or:                 {"or", arithmetic, 1, 0},
	And:                {"and", arithmetic, 4, 0},
	Sub:                {"sub", arithmetic, 5, 0},
	Xor:                {"xor", arithmetic, 6, 0},
	Cmp:                {"cmp", arithmetic, 7, 0},
	Mov:                {"mov", move, 0, 0},
	Test:               {"test", test, 0, 0},
	Not:                {"not", unary, 2, 0},
	Neg:                {"neg", unary, 3, 0},
	MulWide:            {"mul", unary, 4, 0},
	IMulWide:           {"imul", unary, 5, 0},
	Div:                {"div", unary, 6, 0},
	IDiv:               {"idiv", unary, 7, 0},
	Rol:                {"rol", shift, 0, 1},
	Shl:                {"shl", shift, 4, 1},
	Shr:                {"shr", shift, 5, 1},
	Sar:                {"sar", shift, 7, 1},
	IMul:               {"imul", toRegister, 0x0faf, 0},
	Lea:                {"lea", toRegister, 0x8d, 0},
	ZeroExtend8:        {"movzb", toRegister, 0x0fb6, 1},
	ZeroExtend16:       {"movzw", toRegister, 0x0fb7, 2},
	SignExtend8:        {"movsb", toRegister, 0x0fbe, 1},
	SignExtend16:       {"movsw", toRegister, 0x0fbf, 2},
	SignExtend32:       {"movsl", toRegister, 0x63, 4},
	FMov:               {"mov", scalar, 0x0f10, 0},
	FAdd:               {"add", scalar, 0x0f58, 0},
	FMul:               {"mul", scalar, 0x0f59, 0},
	FSub:               {"sub", scalar, 0x0f5c, 0},
	FDiv:               {"div", scalar, 0x0f5e, 0},
	FConvert:           {"", scalar, 0x0f5a, 0},
	FCompare:           {"ucomi", scalar, 0x0f2e, 0},
	VectorMov:          {"movaps", vector, 0x0f28, 0},
	VectorMovUnaligned: {"movups", vector, 0x0f10, 0},
	VectorXor:          {"xorps", vector, 0x0f57, 0},
	MovBits:            {"", other, 0x0f6e, 0},
	Int64ToF:           {"", other, 0x0f2a, 8},
	FToInt64:           {"", other, 0x0f2c, 0},
	X87Load:            {"", other, 0, 0},
	X87Store:           {"", other, 3, 0},
	CallThrough:        {"", other, 2, 0},
}

// A Fixed is an instruction with no operands to choose.
type Fixed uint8

// The fixed instructions.
const (
	Ret Fixed = iota
	Trap
	Breakpoint
	SignExtendEAX // from eax through edx
	SignExtendRAX
	X87Remainder
	X87Status // into ax
	X87Drop
)

var fixed = [...]struct{ text, code string }{
	Ret: {"ret", "\xc3"}, Trap: {"ud2", "\x0f\x0b"}, Breakpoint: {"int3", "\xcc"},
	SignExtendEAX: {"cltd", "\x99"}, SignExtendRAX: {"cqto", "\x48\x99"},
	X87Remainder: {"fprem", "\xd9\xf8"}, X87Status: {"fnstsw %ax", "\xdf\xe0"}, X87Drop: {"fstp %st(0)", "\xdd\xd8"},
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
