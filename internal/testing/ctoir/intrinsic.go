package ctoir

import (
	"slices"
	"strings"
)

var (
	hints         = strings.Fields("lifetime assume dbg experimental prefetch va_end invariant")
	libmFunctions = strings.Fields("sqrt floor ceil trunc round rint pow exp exp2 log log2 log10 sin cos tan asin acos atan atan2 ldexp")
)

// isHint reports whether an intrinsic can be left out. Its name has no "llvm.".
func isHint(name string) bool {
	family, _, _ := strings.Cut(name, ".")
	return slices.Contains(hints, family)
}

func (f *function) intrinsic(name string, t *irType, arguments []value) operand {
	var x []operand
	for _, v := range arguments {
		x = append(x, f.operand(v))
	}
	family, rest, _ := strings.Cut(name, ".")
	switch family {
	case "memcpy", "memmove":
		f.do(family, x[0], x[1], x[2], volatile(arguments[3].bits != 0))
	case "memset":
		f.callAddress(void, f.addressOf("memset"), x[0], f.resize(x[1], i32, false), x[2])
	case "trap":
		f.callAddress(void, f.addressOf("abort"))
	case "va_start":
		for i, offset := range []int{0, 4, 8, 16} {
			f.do("store", f.offset(x[0], offset), f.vaList[i])
		}
	case "va_copy":
		f.do("memcpy", x[0], x[1], literal(i64, 24))
	case "expect":
		return x[0]
	case "is":
		if strings.HasPrefix(rest, "constant") {
			return literal(t, 0)
		}
		return f.isInClass(x[0], arguments[1].bits)
	case "cttz", "ctlz":
		count := f.countBits(family, x[0])
		if zeroIsUndefined := arguments[1].bits != 0; zeroIsUndefined {
			return count
		}
		return f.choose(x[0], count, literal(t, t.width))
	default:
		return f.arithmeticIntrinsic(name, t, x)
	}
	return operand{}
}

// extremePredicates say when a minimum or a maximum is its first operand.
var extremePredicates = map[string]string{"smax": "sgt", "smin": "slt", "umax": "ugt", "umin": "ult"}

func (f *function) arithmeticIntrinsic(name string, t *irType, x []operand) operand {
	switch family, _, _ := strings.Cut(name, "."); {
	case slices.Contains(libmFunctions, family):
		if t == f32 {
			family += "f"
		}
		return f.callAddress(t, f.addressOf(family), x...)
	case extremePredicates[family] != "":
		return f.choose(f.compare(extremePredicates[family], x[0], x[1]), x[0], x[1])
	case family == "scmp", family == "ucmp":
		above := f.compare(family[:1]+"gt", x[0], x[1])
		below := f.compare(family[:1]+"lt", x[0], x[1])
		return f.resize(f.op(i8, "sub", above, below), t, true)
	case family == "abs":
		return f.choose(f.compare("slt", x[0], literal(t, 0)), f.clearSpareBits(f.op(t, "neg", x[0])), x[0])
	case strings.HasPrefix(name, "usub.sat"):
		return f.choose(f.compare("ugt", x[0], x[1]), f.op(t, "sub", x[0], x[1]), literal(t, 0))
	case family == "fshl", family == "fshr":
		left := f.op(t, "rem", x[2], literal(t, t.width))
		right := f.op(t, "sub", literal(t, t.width), left)
		if family == "fshr" {
			left, right = right, left
		}
		return f.clearSpareBits(f.op(t, "or", f.op(t, "shl", x[0], left), f.op(t, "shr", x[1], right)))
	case family == "fmuladd":
		return f.op(t, "fadd", f.op(t, "fmul", x[0], x[1]), x[2])
	case family == "fabs":
		bits := f.typedOp(integer(t.width), "bitcast", x[0])
		allButSign := literal(bits.typ, uint64(1)<<(t.width-1)-1)
		return f.typedOp(t, "bitcast", f.op(bits.typ, "and", bits, allButSign))
	case family == "bswap":
		swapped := f.bitOperation(family, x[0])
		return f.resize(f.op(i64, "shr", swapped, literal(i8, 64-t.width)), t, false)
	case family == "ctpop":
		return f.countBits(family, x[0])
	}
	panic(unsupportedf("llvm.%s", name))
}

// isInClass does llvm.is.fpclass, for the classes that C's isnan, isinf and isfinite ask about.
func (f *function) isInClass(x operand, classes uint64) operand {
	const nan, infinite, finite = 0x003, 0x204, 0x1f8
	isFinite := func() operand { return f.op(i8, "not", f.op(i8, "fnan", f.op(x.typ, "fsub", x, x))) }
	switch classes {
	case nan:
		return f.op(i8, "fnan", x)
	case finite:
		return isFinite()
	case infinite:
		return f.op(i8, "not", f.op(i8, "or", isFinite(), f.op(i8, "fnan", x)))
	}
	panic(unsupportedf("the class of floats %#x", classes))
}

func (f *function) countBits(family string, x operand) operand {
	count := f.bitOperation(family, x)
	switch {
	case family != "ctlz":
	case f.module.portable: // it has counted the zeros of 64 bits
		count = f.op(i64, "sub", count, literal(i64, 64-x.typ.width))
	default: // it has found the highest bit
		count = f.op(i64, "sub", literal(i64, x.typ.width-1), count)
	}
	return f.resize(count, x.typ, false)
}

// bitOperations are what BBAE has no operation for: as x86-64's instruction from rax to rax, and as libgcc's function.
var bitOperations = map[string]struct {
	machineCode string
	function    string
	result      *irType // the function's
}{
	"bswap": {"0x48 0x0f 0xc8", "__bswapdi2", i64},
	"ctpop": {"0xf3 0x48 0x0f 0xb8 0xc0", "__popcountdi2", i32},
	"cttz":  {"0x48 0x0f 0xbc 0xc0", "__ctzdi2", i32},
	"ctlz":  {"0x48 0x0f 0xbd 0xc0", "__clzdi2", i32},
}

// bitOperation does one of them in 64 bits.
func (f *function) bitOperation(family string, x operand) operand {
	o := bitOperations[family]
	wide := f.resize(x, i64, false)
	if f.module.portable {
		return f.resize(f.callAddress(o.result, f.addressOf(o.function), wide), i64, false)
	}
	result := f.newName("%:")
	f.do("bytes_clobber "+result+" 0 <- "+o.machineCode+" <-", wide, word("0")).defines = result
	return operand{word: result, typ: i64}
}
