package fold

import (
	"math/big"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// This file has Verilog's operators, on constants. A bitwise operator or a shift keeps
// an x in its own bit. For any other, one x in an operand makes all of the result x.

// operate returns the output of a cell with constant inputs, or nil if it is of a type that is not folded.
func operate(job *netlist.Job, c *netlist.Cell, a, b signal) signal {
	width := len(c.Port(`\Y`))
	signed := c.Flag(`\A_SIGNED`)
	job.Spend(width)
	switch c.Type {
	case "$pos", "$buf", "$_BUF_":
		return extend(a, width, signed)
	case "$concat":
		return slices.Concat(a, b)
	case "$slice":
		return a[c.Int(`\OFFSET`):][:width]
	case "$shl", "$sshl", "$shr", "$sshr", "$shift", "$shiftx":
		return shift(c, a, b, width)
	case "$eqx", "$nex":
		common := max(len(a), len(b))
		same := slices.Equal(extend(a, common, signed), extend(b, common, signed))
		return signalOf(truth(same == (c.Type == "$eqx")), width)
	}
	if operator := bitwiseOperator(c.Type); operator != nil {
		y := extend(a, width, signed)
		for i, other := range extend(b, width, signed) {
			y[i] = operator(y[i], other)
		}
		return y
	}
	if !isDefined(a) || !isDefined(b) {
		return unknown(c, width)
	}
	x := numberOf(a, signed)
	y := numberOf(b, c.Flag(`\B_SIGNED`))
	if holds, ok := predicate(c.Type, a, x, y); ok {
		return signalOf(truth(holds), width)
	}
	job.Spend((len(a) + width) / 64 * (len(b) / 64))
	return arithmetic(job, c.Type, x, y, width)
}

func isDefined(s signal) bool {
	return !slices.ContainsFunc(s, func(b bit) bool { return b > netlist.One })
}

// unknown is the result of an operator with an x in an operand, or nil for a type that is not folded.
func unknown(c *netlist.Cell, width int) signal {
	switch c.Type {
	case "$neg", "$add", "$sub", "$mul", "$div", "$mod", "$divfloor", "$modfloor", "$pow":
		return undefined(width)
	}
	return nil
}

func undefined(width int) signal { return slices.Repeat(signal{netlist.Unknown}, width) }

// extend returns a copy of a signal that is cut or padded to a width.
func extend(s signal, width int, signed bool) signal {
	extended := make(signal, width)
	n := copy(extended, s)
	for i := n; i < width && signed && n > 0; i++ {
		extended[i] = s[n-1]
	}
	return extended
}

func not(a bit) bit {
	if a > netlist.One {
		return netlist.Unknown
	}
	return a ^ 1
}

func and(a, b bit) bit {
	switch {
	case a == netlist.Zero || b == netlist.Zero:
		return netlist.Zero
	case a == netlist.One && b == netlist.One:
		return netlist.One
	}
	return netlist.Unknown
}

func or(a, b bit) bit  { return not(and(not(a), not(b))) }
func xor(a, b bit) bit { return or(and(a, not(b)), and(not(a), b)) }

func bitwiseOperator(cellType string) func(a, b bit) bit {
	switch cellType {
	case "$not", "$_NOT_":
		return func(a, _ bit) bit { return not(a) }
	case "$and", "$_AND_":
		return and
	case "$or", "$_OR_":
		return or
	case "$xor", "$_XOR_":
		return xor
	case "$xnor", "$_XNOR_":
		return func(a, b bit) bit { return not(xor(a, b)) }
	}
	return nil
}

func shift(c *netlist.Cell, a, b signal, width int) signal {
	if !isDefined(b) {
		return undefined(width)
	}
	signed := c.Flag(`\A_SIGNED`)
	goesBothWays := c.Type == "$shift" || c.Type == "$shiftx"
	distance := numberOf(b, goesBothWays && c.Flag(`\B_SIGNED`))
	right := distance.Sign() * (len(a) + width) // far enough to shift everything out
	if distance.BitLen() < 31 {
		right = int(distance.Int64())
	}
	if c.Type == "$shl" || c.Type == "$sshl" {
		right = -right
	}

	y := make(signal, width)
	switch {
	case c.Type == "$shiftx":
		y = undefined(width)
	case c.Type == "$sshr" && signed && len(a) > 0:
		y = slices.Repeat(a[len(a)-1:], width)
	default:
		a = extend(a, max(len(a), width), signed)
	}
	for i := range y {
		if from := i + right; from >= 0 && from < len(a) {
			y[i] = a[from]
		}
	}
	return y
}

// predicate evaluates a type whose result is one bit. X is the number in a.
func predicate(cellType string, a signal, x, y *big.Int) (holds, ok bool) {
	switch cellType {
	case "$lt":
		return x.Cmp(y) < 0, true
	case "$le":
		return x.Cmp(y) <= 0, true
	case "$eq":
		return x.Cmp(y) == 0, true
	case "$ne":
		return x.Cmp(y) != 0, true
	case "$ge":
		return x.Cmp(y) >= 0, true
	case "$gt":
		return x.Cmp(y) > 0, true
	case "$logic_not":
		return x.Sign() == 0, true
	case "$logic_and":
		return x.Sign() != 0 && y.Sign() != 0, true
	case "$logic_or":
		return x.Sign() != 0 || y.Sign() != 0, true
	case "$reduce_or", "$reduce_bool":
		return x.Sign() != 0, true
	case "$reduce_and":
		return !slices.Contains(a, netlist.Zero), true
	case "$reduce_xor":
		return isOdd(a), true
	case "$reduce_xnor":
		return !isOdd(a), true
	}
	return false, false
}

// isOdd reports whether a signal has an odd number of ones.
func isOdd(s signal) bool {
	parity := netlist.Zero
	for _, b := range s {
		parity ^= b
	}
	return parity == netlist.One
}

func arithmetic(job *netlist.Job, cellType string, x, y *big.Int, width int) signal {
	result := new(big.Int)
	switch cellType {
	case "$neg":
		result.Neg(x)
	case "$add":
		result.Add(x, y)
	case "$sub":
		result.Sub(x, y)
	case "$mul":
		result.Mul(x, y)
	case "$div", "$mod", "$divfloor", "$modfloor":
		result = divide(cellType, x, y)
	case "$pow":
		words := width/64 + 1
		job.Spend(y.BitLen() * words * words)
		result = power(x, y, width)
	default:
		return nil
	}
	if result == nil {
		return undefined(width)
	}
	return signalOf(result, width)
}

// divide returns nil for a division by zero.
func divide(cellType string, x, y *big.Int) *big.Int {
	if y.Sign() == 0 {
		return nil
	}
	quotient, remainder := new(big.Int).QuoRem(x, y, new(big.Int))
	roundsDown := cellType == "$divfloor" || cellType == "$modfloor"
	if roundsDown && remainder.Sign() == -y.Sign() {
		quotient.Sub(quotient, big.NewInt(1))
		remainder.Add(remainder, y)
	}
	if cellType == "$div" || cellType == "$divfloor" {
		return quotient
	}
	return remainder
}

// power returns the low bits of a power, or nil for a negative power of zero.
func power(x, y *big.Int, width int) *big.Int {
	switch {
	case y.Sign() < 0 && x.Sign() == 0:
		return nil
	case y.Sign() < 0 && x.BitLen() > 1:
		return new(big.Int) // a fraction
	}
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(width))
	base := new(big.Int).Mod(x, modulus)
	return base.Exp(base, new(big.Int).Abs(y), modulus)
}

func truth(holds bool) *big.Int {
	if holds {
		return big.NewInt(1)
	}
	return new(big.Int)
}

// numberOf reads a signal of zeros and ones.
func numberOf(s signal, signed bool) *big.Int {
	n := new(big.Int)
	for i, b := range slices.Backward(s) {
		if b == netlist.One {
			n.SetBit(n, i, 1)
		}
	}
	if signed && len(s) > 0 && s[len(s)-1] == netlist.One {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(len(s))))
	}
	return n
}

// signalOf returns the low bits of a number in two's complement.
func signalOf(n *big.Int, width int) signal {
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(width))
	low := new(big.Int).Mod(n, modulus)
	s := make(signal, width)
	for i := range s {
		s[i] = bit(low.Bit(i))
	}
	return s
}
