package aarch64

import "fmt"

// How far jumps reach, in bytes either way.
const (
	Reach            = 1 << 27 // one with no condition
	conditionalReach = 1 << 20
	bitTestReach     = 1 << 15
)

// A Jump says when to jump. The zero Jump is always taken.
type Jump struct {
	test      jumpTest
	condition Condition // for a test of a register, Equal to zero or NotEqual
	reg       Reg
	number    uint8 // the register's size, or which of its bits
}

type jumpTest uint8

const (
	always jumpTest = iota
	ofFlags
	ofRegister
	ofBit
)

// If is taken if a condition holds.
func If(c Condition) Jump { return Jump{test: ofFlags, condition: c} }

// IfZero is taken if a register is zero.
func IfZero(r Reg, size uint8) Jump { return Jump{test: ofRegister, reg: r, number: size} }

// IfClear is taken if one bit of a register is zero.
func IfClear(r Reg, bit uint8) Jump { return Jump{test: ofBit, reg: r, number: bit} }

// Negated returns the jump that is taken when a conditional one is not.
func (j Jump) Negated() Jump {
	j.condition = j.condition.Negated()
	return j
}

// reaches takes the distance from the jump's own start.
func (j Jump) reaches(distance int64) bool {
	switch j.test {
	case always:
		return true
	case ofBit:
		return -bitTestReach <= distance && distance < bitTestReach
	default:
		return -conditionalReach <= distance && distance < conditionalReach
	}
}

func (j Jump) encode(distance int64) uint32 {
	words := uint32(distance / wordSize)
	ifNotZero := uint32(j.condition) << 24
	switch j.test {
	case always:
		return 0x14000000 | words&0x3ffffff
	case ofFlags:
		return 0x54000000 | words&0x7ffff<<5 | uint32(j.condition)
	case ofRegister:
		return 0x34000000 | wide(j.number) | ifNotZero | words&0x7ffff<<5 | j.reg.number()
	default:
		bit := uint32(j.number)
		return 0x36000000 | bit/32<<31 | ifNotZero | bit%32<<19 | words&0x3fff<<5 | j.reg.number()
	}
}

func (j Jump) appendText(out []byte, to string) []byte {
	zero := "z"
	if j.condition == NotEqual {
		zero = "nz"
	}
	switch j.test {
	case always:
		return fmt.Appendf(out, "\tb %s\n", to)
	case ofFlags:
		return fmt.Appendf(out, "\tb.%s %s\n", conditionNames[j.condition], to)
	case ofRegister:
		return fmt.Appendf(out, "\tcb%s %s, %s\n", zero, j.reg.Name(j.number), to)
	default:
		return fmt.Appendf(out, "\ttb%s %s, #%d, %s\n", zero, j.reg.Name(8), j.number, to)
	}
}
