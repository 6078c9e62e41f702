package interpret

import (
	"cmp"
	"math"
	"math/big"
	"strings"
)

func float(size int, f float64) value {
	v := number(8, math.Float64bits(f))
	if size == 4 {
		v = number(4, uint64(math.Float32bits(float32(f))))
	}
	v.isFloat = true
	return v
}

func (v value) float() float64 {
	if len(v.bytes) == 4 {
		return float64(math.Float32frombits(uint32(v.unsigned())))
	}
	return math.Float64frombits(v.unsigned())
}

func truth(b bool) value {
	if b {
		return number(1, 1)
	}
	return number(1, 0)
}

// holds answers a comparison such as "icmp_ge", given how its operands compare.
func holds(name string, order int) value {
	_, relation, _ := strings.Cut(name, "_")
	switch relation {
	case "eq":
		return truth(order == 0)
	case "ne":
		return truth(order != 0)
	case "l":
		return truth(order < 0)
	case "le":
		return truth(order <= 0)
	case "g":
		return truth(order > 0)
	case "ge":
		return truth(order >= 0)
	}
	panic("cannot interpret " + name)
}

// integerOperation takes the size of the type that is written, if one is.
func integerOperation(name string, size int, a, b value) value {
	name = strings.TrimSuffix(name, "_unsafe")
	switch {
	case strings.HasPrefix(name, "cmp_"):
		return holds(name, cmp.Compare(a.unsigned(), b.unsigned()))
	case strings.HasPrefix(name, "icmp_"):
		return holds(name, cmp.Compare(a.signed(), b.signed()))
	case name == "not":
		return truth(a.unsigned() == 0)
	case name == "bool":
		return truth(a.unsigned() != 0)
	case name == "uint_to_float":
		return rounded(size, new(big.Float).SetUint64(a.unsigned()))
	case name == "sint_to_float":
		return rounded(size, new(big.Float).SetInt64(a.signed()))
	}
	return number(cmp.Or(size, len(a.bytes)), arithmetic(name, a, b))
}

func rounded(size int, exact *big.Float) value {
	if size == 4 {
		f, _ := exact.Float32()
		return float(size, float64(f))
	}
	f, _ := exact.Float64()
	return float(size, f)
}

func arithmetic(name string, a, b value) uint64 {
	x := a.unsigned()
	y := b.unsigned()
	if y == 0 && strings.HasSuffix(name, "div") {
		return 1
	}
	if y == 0 && strings.HasSuffix(name, "rem") {
		return 0
	}
	switch name {
	case "add":
		return x + y
	case "sub":
		return x - y
	case "mul", "imul":
		return x * y
	case "div":
		return x / y
	case "rem":
		return x % y
	case "idiv":
		return uint64(a.signed() / b.signed())
	case "irem":
		return uint64(a.signed() % b.signed())
	case "shl":
		return x << y
	case "shr":
		return x >> y
	case "sar":
		return uint64(a.signed() >> y)
	case "and":
		return x & y
	case "or":
		return x | y
	case "xor":
		return x ^ y
	case "bnot":
		return ^x
	case "neg":
		return -x
	case "trim", "zext":
		return x
	case "sext":
		return uint64(a.signed())
	}
	panic("cannot interpret " + name)
}

func floatOperation(name string, size int, a, b value) value {
	x := a.float()
	y := b.float()
	own := len(a.bytes)
	name = strings.TrimSuffix(name, "_unsafe")
	switch name {
	case "fadd", "addf":
		return float(own, x+y)
	case "fsub", "subf":
		return float(own, x-y)
	case "fmul", "mulf":
		return float(own, x*y)
	case "fdiv", "divf":
		return float(own, x/y)
	case "frem", "remf":
		return float(own, math.Mod(x, y))
	case "fneg":
		return float(own, -x)
	case "fbool":
		return truth(x != 0)
	case "fnan":
		return truth(math.IsNaN(x))
	case "f32_to_f64":
		return float(8, x)
	case "f64_to_f32":
		return float(4, x)
	case "float_to_uint", "float_to_sint":
		return clamped(x, size, name == "float_to_sint")
	}
	if math.IsNaN(x) || math.IsNaN(y) {
		return truth(name == "fcmp_ne")
	}
	return holds(name, cmp.Compare(x, y))
}

func clamped(f float64, size int, signed bool) value {
	if math.IsNaN(f) {
		return number(size, 0)
	}
	exact := big.NewFloat(f)
	all := ^uint64(0) >> (64 - 8*size)
	if !signed {
		n, _ := exact.Uint64() // it saturates
		return number(size, min(n, all))
	}
	n, _ := exact.Int64()
	highest := int64(all >> 1)
	n = min(n, highest)
	n = max(n, -highest-1)
	return number(size, uint64(n))
}
