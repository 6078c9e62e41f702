package netlist

import "github.com/frontd/frontd/frontends/rtlil/internal/logic"

// IsMemoryPort reports whether the cell reads, writes or initialises a Memory.
func (c *Cell) IsMemoryPort() bool {
	return c.Spec != nil && c.Spec.Has(MemoryID) && c.Type != "$mem" && c.Type != "$mem_v2"
}

// An Addend is one term of a multiply-accumulate cell: A, or A times B.
type Addend struct {
	A, B                       Signal
	Product, Signed, Subtracts bool
}

// Addends decodes a $macc or $macc_v2. It is not ok if the parameters do not match the ports.
func (c *Cell) Addends() (addends []Addend, ok bool) {
	a, b, rest := c.Port(`\A`), c.Port(`\B`), c.Port(`\C`)
	ok = true
	take := func(from *Signal, n int) (taken Signal) {
		if ok = ok && n <= len(*from); ok {
			taken, *from = (*from)[:n], (*from)[n:]
		}
		return taken
	}
	if c.Type == "$macc" {
		// CONFIG has the size of a width in four bits, and then two flags and two widths for each term.
		config := c.Parameters.Get(`\CONFIG`)
		size := config.Field(0, 4)
		for at := 4; at+2+2*size <= config.Width() && ok; at += 2 + 2*size {
			term := Addend{Signed: config.Bit(at) == logic.One, Subtracts: config.Bit(at+1) == logic.One}
			term.A = take(&a, config.Field(at+2, size))
			term.B = take(&a, config.Field(at+2+size, size))
			if term.Product = len(term.B) > 0; len(term.A) > 0 {
				addends = append(addends, term)
			}
		}
		for i := range b {
			addends = append(addends, Addend{A: b[i : i+1]})
		}
		return addends, ok && len(a) == 0
	}

	flag := func(name string, i int) bool { return c.Parameters.Get(name).Bit(i) == logic.One }
	width := func(name string, i int) int {
		widths := c.Parameters.Get(name)
		ok = ok && 16*(i+1) <= widths.Width()
		return widths.Field(16*i, 16)
	}
	for i := 0; i < c.Int(`\NPRODUCTS`) && ok; i++ {
		addends = append(addends, Addend{
			take(&a, width(`\A_WIDTHS`, i)), take(&b, width(`\B_WIDTHS`, i)), true, flag(`\A_SIGNED`, i), flag(`\PRODUCT_NEGATED`, i),
		})
	}
	for i := 0; i < c.Int(`\NADDENDS`) && ok; i++ {
		addends = append(addends, Addend{A: take(&rest, width(`\C_WIDTHS`, i)), Signed: flag(`\C_SIGNED`, i), Subtracts: flag(`\ADDEND_NEGATED`, i)})
	}
	return addends, ok && len(a)+len(b)+len(rest) == 0
}
