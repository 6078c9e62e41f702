package netlist

import (
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
)

// IsInstance reports whether the cell's type names a module. If no file declares that module,
// the cell has no Module and its ports have no Direction.
func (c *Cell) IsInstance() bool {
	if c.Spec != nil || c.Module != nil {
		return c.Module != nil
	}
	isPlaceholder := strings.HasPrefix(c.Type, "$__") // between two of Yosys's passes
	return !isPlaceholder && !library.IsReserved(c.Type)
}

// IsMemoryPort reports whether the cell reads, writes or initialises a Memory.
func (c *Cell) IsMemoryPort() bool {
	return c.Spec != nil && c.Spec.IsMemory && c.Type != "$mem" && c.Type != "$mem_v2"
}

// MemoryName returns that of the memory that the cell is or belongs to, or "".
func (c *Cell) MemoryName() string {
	if c.Spec == nil || !c.Spec.IsMemory {
		return ""
	}
	return c.Parameters.Get(MemoryID).Text
}

// An Addend is one term of a multiply-accumulate cell: A, or A times B.
type Addend struct {
	A, B                       Signal
	Product, Signed, Subtracts bool
}

// Addends decodes a $macc or $macc_v2. It is not ok if the parameters do not match the ports.
func (c *Cell) Addends() (addends []Addend, ok bool) {
	if c.Type == "$macc" {
		return c.maccAddends()
	}
	return c.maccV2Addends()
}

// A packedPort is a port that holds several operands side by side.
type packedPort struct {
	rest    Signal
	overrun bool
}

// take returns the next operand.
func (p *packedPort) take(width int) Signal {
	if width > len(p.rest) {
		p.overrun = true
		return nil
	}
	operand := p.rest[:width]
	p.rest = p.rest[width:]
	return operand
}

// usedUp reports whether the operands so far make up exactly the port.
func (p *packedPort) usedUp() bool { return !p.overrun && len(p.rest) == 0 }

// maccAddends reads CONFIG, which has the size of a width in four bits, and then two flags and two widths for each term.
// The operands are all in port A, and each bit of port B is one more term.
func (c *Cell) maccAddends() (addends []Addend, ok bool) {
	a := packedPort{rest: c.Port(`\A`)}
	config := c.Parameters.Get(`\CONFIG`)
	size := config.Field(0, 4)
	termSize := 2 + 2*size
	for at := 4; at+termSize <= config.Width() && !a.overrun; at += termSize {
		term := Addend{Signed: config.Bit(at) == logic.One, Subtracts: config.Bit(at+1) == logic.One}
		term.A = a.take(config.Field(at+2, size))
		term.B = a.take(config.Field(at+2+size, size))
		term.Product = len(term.B) > 0
		if len(term.A) > 0 {
			addends = append(addends, term)
		}
	}
	b := c.Port(`\B`)
	for i := range b {
		addends = append(addends, Addend{A: b[i : i+1]})
	}
	return addends, a.usedUp()
}

// maccV2Addends reads the products from ports A and B, and the other terms from port C. A width takes 16 bits of its parameter.
func (c *Cell) maccV2Addends() (addends []Addend, ok bool) {
	a := packedPort{rest: c.Port(`\A`)}
	b := packedPort{rest: c.Port(`\B`)}
	summands := packedPort{rest: c.Port(`\C`)}
	flag := func(name string, i int) bool { return c.Parameters.Get(name).Bit(i) == logic.One }
	width := func(name string, i int) int { return c.Parameters.Get(name).Field(16*i, 16) }
	widths := func(name string) int { return c.Parameters.Get(name).Width() / 16 }
	if c.Int(`\NPRODUCTS`) > min(widths(`\A_WIDTHS`), widths(`\B_WIDTHS`)) || c.Int(`\NADDENDS`) > widths(`\C_WIDTHS`) {
		return nil, false
	}
	for i := range c.Int(`\NPRODUCTS`) {
		addends = append(addends, Addend{
			A:         a.take(width(`\A_WIDTHS`, i)),
			B:         b.take(width(`\B_WIDTHS`, i)),
			Product:   true,
			Signed:    flag(`\A_SIGNED`, i),
			Subtracts: flag(`\PRODUCT_NEGATED`, i),
		})
	}
	for i := range c.Int(`\NADDENDS`) {
		addends = append(addends, Addend{
			A:         summands.take(width(`\C_WIDTHS`, i)),
			Signed:    flag(`\C_SIGNED`, i),
			Subtracts: flag(`\ADDEND_NEGATED`, i),
		})
	}
	return addends, a.usedUp() && b.usedUp() && summands.usedUp()
}
