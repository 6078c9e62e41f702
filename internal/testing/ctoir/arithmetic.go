package ctoir

var binaryOperations = map[string]string{
	"add": "add", "sub": "sub", "mul": "mul", "and": "and", "or": "or", "xor": "xor",
	"udiv": "div_unsafe", "urem": "rem_unsafe", "sdiv": "idiv_unsafe", "srem": "irem_unsafe",
	"shl": "shl", "lshr": "shr_unsafe", "ashr": "sar_unsafe",
	"fadd": "fadd", "fsub": "fsub", "fmul": "fmul", "fdiv": "fdiv", "frem": "frem",
}

// relations has BBAE's suffix for each of LLVM's.
var relations = map[string]string{"eq": "eq", "ne": "ne", "gt": "g", "ge": "ge", "lt": "l", "le": "le"}

var oppositeRelations = map[string]string{"gt": "le", "ge": "lt", "lt": "ge", "le": "gt"}

func (f *function) binary(opcode string, a, b operand) operand {
	switch opcode {
	case "and", "or", "xor":
		return f.op(a.typ, opcode, a, b)
	case "sdiv", "srem", "ashr":
		a = f.fillWithSign(a)
		b = f.fillWithSign(b)
	}
	return f.clearSpareBits(f.op(a.typ, binaryOperations[opcode], a, b))
}

func (f *function) clearSpareBits(x operand) operand {
	if x.typ.spareBits() == 0 {
		return x
	}
	return f.op(x.typ, "and", x, literal(x.typ, 1<<x.typ.width-1))
}

// fillWithSign copies the sign of an integer of an odd width into its spare bits.
func (f *function) fillWithSign(x operand) operand {
	if x.typ.spareBits() == 0 {
		return x
	}
	spare := literal(i8, x.typ.spareBits())
	return f.op(x.typ, "sar", f.op(x.typ, "shl", x, spare), spare)
}

func (f *function) resize(x operand, to *irType, isSigned bool) operand {
	switch {
	case to.width < x.typ.width:
		return f.clearSpareBits(f.typedOp(to, "trim", x))
	case isSigned:
		return f.clearSpareBits(f.typedOp(to, "sext", f.fillWithSign(x)))
	default:
		return f.typedOp(to, "zext", x)
	}
}

func (f *function) choose(condition, ifSet, ifZero operand) operand {
	return f.op(ifSet.typ, "ternary", condition, ifSet, ifZero)
}

// compare takes one of icmp's predicates, such as "eq" or "slt".
func (f *function) compare(predicate string, a, b operand) operand {
	relation := relations[predicate[len(predicate)-2:]]
	if predicate[0] == 's' {
		return f.op(i8, "icmp_"+relation, f.fillWithSign(a), f.fillWithSign(b))
	}
	return f.op(i8, "cmp_"+relation, a, b)
}

// compareFloats takes one of fcmp's predicates. Those that start with "u" hold for a NaN, and those with "o" do not.
func (f *function) compareFloats(predicate string, a, b operand) operand {
	switch predicate {
	case "uno":
		return f.op(i8, "or", f.op(i8, "fnan", a), f.op(i8, "fnan", b))
	case "one":
		return f.op(i8, "or", f.op(i8, "fcmp_l", a, b), f.op(i8, "fcmp_g", a, b))
	case "ord":
		return f.op(i8, "not", f.compareFloats("uno", a, b))
	case "ueq":
		return f.op(i8, "not", f.compareFloats("one", a, b))
	case "ugt", "uge", "ult", "ule":
		return f.op(i8, "not", f.compareFloats("o"+oppositeRelations[predicate[1:]], a, b))
	}
	return f.op(i8, "fcmp_"+relations[predicate[1:]], a, b)
}

func (f *function) cast(opcode string, x operand, to *irType) operand {
	switch opcode {
	case "fpext", "fptrunc":
		return f.op(to, x.typ.name()+"_to_"+to.name(), x)
	case "fptosi":
		return f.clearSpareBits(f.typedOp(to, "float_to_sint_unsafe", x))
	case "fptoui":
		return f.clearSpareBits(f.typedOp(to, "float_to_uint_unsafe", x))
	case "sitofp":
		return f.typedOp(to, "sint_to_float", f.fillWithSign(x))
	case "uitofp":
		return f.typedOp(to, "uint_to_float", x)
	case "bitcast":
		return f.typedOp(to, "bitcast", x)
	}
	return f.resize(x, to, opcode == "sext")
}
