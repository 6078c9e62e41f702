package aarch64

// The operations for Binary, on floats.
var (
	FMul = Op{"fmul", 0x1e200800}
	FDiv = Op{"fdiv", 0x1e201800}
	FAdd = Op{"fadd", 0x1e202800}
	FSub = Op{"fsub", 0x1e203800}
)

// The operations for Unary. A conversion to an integer rounds towards zero, clamps what is out of range, and makes a NaN 0.
var (
	FAbs            = Op{"fabs", 0x1e20c000}
	FNeg            = Op{"fneg", 0x1e214000}
	Widen           = Op{"fcvt", 0x1e22c000}
	Narrow          = Op{"fcvt", 0x1e224000}
	SignedToFloat   = Op{"scvtf", 0x1e220000}
	UnsignedToFloat = Op{"ucvtf", 0x1e230000}
	FloatToSigned   = Op{"fcvtzs", 0x1e380000}
	FloatToUnsigned = Op{"fcvtzu", 0x1e390000}
)

// double returns the bit that makes a float instruction work on 8 bytes.
func double(size uint8) uint32 { return uint32(size/8) << 22 }

// Unary applies an operation whose operand or result is a float. Each register comes with its own size.
func (a *Assembler) Unary(op Op, d Reg, dSize uint8, n Reg, nSize uint8) {
	if a.Names != nil {
		a.instruction("%s %s, %s", op.name, d.Name(dSize), n.Name(nSize))
		return
	}
	word := op.code | sizeBit(n, nSize) | fields(d, n, 0)
	if d.IsVector() != n.IsVector() {
		word |= sizeBit(d, dSize)
	}
	a.word(word)
}

// CompareFloats sets the flags. M may be ZR.
func (a *Assembler) CompareFloats(size uint8, n, m Reg) {
	const code, withZero = 0x1e202000, 8
	switch {
	case a.Names != nil && m == ZR:
		a.instruction("fcmp %s, #0.0", n.Name(size))
	case a.Names != nil:
		a.instruction("fcmp %s, %s", n.Name(size), m.Name(size))
	case m == ZR:
		a.word(code | double(size) | fields(0, n, 0) | withZero)
	default:
		a.word(code | double(size) | fields(0, n, m))
	}
}
