package ctoir

import (
	"cmp"
	"slices"
	"strings"
)

// line translates a label or an instruction.
func (f *function) line(l *line) {
	switch first := l.peek(); {
	case first == "" || first[0] == '#': // a comment, or a record for debuggers
	case len(l.tokens) == 2 && l.tokens[1] == ":":
		f.label = "L" + first
		if len(f.current.statements) > 0 && f.endsBlock() {
			f.open(f.label)
		}
	case first[0] == '%':
		name := l.next()
		l.expect("=")
		if result := f.instruction(l, name); result.typ != nil {
			f.assign(name, result.typ.name(), "mov", result)
		}
	default:
		f.instruction(l, "")
	}
}

// endsBlock reports whether the last statement is a terminator. That is so at each label but the entry's.
func (f *function) endsBlock() bool {
	last := f.current.statements[len(f.current.statements)-1]
	return slices.Contains([]string{"goto", "return", "interrupt"}, last.words[0])
}

// instruction translates one, and returns the operand that holds its result, unless it has none or has defined name itself.
func (f *function) instruction(l *line, name string) operand {
	opcode := l.next()
	if strings.HasSuffix(opcode, "tail") {
		opcode = l.next()
	}
	if f.terminator(l, opcode) {
		return operand{}
	}
	flags := l.attributes()
	if flags.has("atomic") {
		panic(unsupported("atomics"))
	}
	if _, ok := binaryOperations[opcode]; ok {
		a, b := f.operandPair(l)
		return f.binary(opcode, a, b)
	}
	switch opcode {
	case "icmp":
		a, b := f.operandPair(l)
		return f.compare(flags.words[len(flags.words)-1], a, b)
	case "fcmp":
		a, b := f.operandPair(l)
		return f.compareFloats(flags.words[len(flags.words)-1], a, b)
	case "trunc", "zext", "sext", "ptrtoint", "ptrtoaddr", "inttoptr", "bitcast", "fpext", "fptrunc", "fptosi", "fptoui", "sitofp", "uitofp":
		x := f.nextOperand(l)
		l.expect("to")
		return f.cast(opcode, x, l.typ())
	case "fneg", "freeze":
		x := f.nextOperand(l)
		return f.op(x.typ, opcode, x)
	case "select":
		return f.choose(f.nextOperand(l), f.nextOperand(l), f.nextOperand(l))
	case "getelementptr":
		return f.elementAddress(l.elementPointer())
	case "extractvalue":
		whole := f.nextOperand(l)
		l.expect(",")
		part := whole.typ.part(l.number())
		return f.typedOp(part.typ, "extract", literal(i64, part.offset), whole)
	case "insertvalue":
		whole, x := f.nextOperand(l), f.nextOperand(l)
		l.expect(",")
		return f.op(whole.typ, "inject", x, literal(i64, whole.typ.part(l.number()).offset), whole)
	case "call":
		return f.call(l)
	case "load":
		t := l.typ()
		return f.load(t, f.nextOperand(l), volatile(flags.has("volatile")))
	case "store":
		x := f.nextOperand(l)
		f.store(f.nextOperand(l), x, volatile(flags.has("volatile")))
	case "alloca":
		size := l.typ().size
		if l.accept(",") && l.peek() != "align" {
			panic(unsupported("an array of variable length"))
		}
		f.slotOf[name] = f.newSlot(size, l.alignment()).word
	case "phi":
		f.phi(l, name)
	default:
		panic(unsupportedf("the instruction %s", opcode))
	}
	return operand{}
}

func (f *function) nextOperand(l *line) operand { return f.operand(l.typedValue()) }

// operandPair reads two operands, of which only the first is written with its type.
func (f *function) operandPair(l *line) (a, b operand) {
	a = f.nextOperand(l)
	return a, f.operand(l.value(a.typ))
}

func volatile(isVolatile bool) operand {
	if isVolatile {
		return word("!volatile")
	}
	return operand{}
}

func (f *function) elementAddress(p elementPointer) operand {
	address := f.operand(p.base)
	for _, i := range p.indexes {
		index := f.resize(f.operand(i.index), i64, true)
		address = f.op(i64, "add", address, f.op(i64, "mul", index, literal(i64, i.scale)))
	}
	return f.op(i64, "add", address, literal(i64, p.offset))
}

// storedBytes returns how many bytes a type has in memory. That is less than its size for an integer such as i24.
func storedBytes(t *irType) int {
	if t.kind == integerKind {
		return (t.width + 7) / 8
	}
	return t.size
}

func (f *function) load(t *irType, address, decorator operand) operand {
	if storedBytes(t) == t.size {
		return f.typedOp(t, "load", address, decorator)
	}
	x := literal(t, 0)
	for i := range storedBytes(t) {
		part := f.typedOp(t, "zext", f.typedOp(i8, "load", f.offset(address, i), decorator))
		x = f.op(t, "or", x, f.op(t, "shl", part, literal(i8, 8*i)))
	}
	return x
}

func (f *function) store(address, x, decorator operand) {
	if storedBytes(x.typ) == x.typ.size {
		f.do("store", address, x, decorator)
		return
	}
	for i := range storedBytes(x.typ) {
		part := f.typedOp(i8, "trim", f.op(x.typ, "shr", x, literal(i8, 8*i)))
		f.do("store", f.offset(address, i), part, decorator)
	}
}

func (f *function) phi(l *line, name string) {
	t := l.typ()
	f.addArgument(name, t.name())
	for l.accept("[") {
		v := l.value(t)
		l.expect(",")
		f.incoming[phiEdge{phi: name, source: "L" + l.next()[1:]}] = v
		l.expect("]")
		l.accept(",")
	}
}

// terminator translates an instruction that ends a block, and reports whether it was one.
func (f *function) terminator(l *line, opcode string) bool {
	switch opcode {
	case "br":
		if l.peek() != "label" {
			f.jumpIf(f.nextOperand(l), l.target())
		}
		f.jump(l.target())
	case "switch":
		x := f.nextOperand(l)
		otherwise := l.target()
		l.expect("[")
		cases := list(l, "]", func() switchCase { return switchCase{bits: l.typedValue().bits, target: l.target()} })
		slices.SortFunc(cases, func(a, b switchCase) int { return cmp.Compare(a.bits, b.bits) })
		f.search(x, cases, otherwise)
	case "ret":
		if l.accept("void") {
			f.do("return")
		} else {
			f.do("return", f.nextOperand(l))
		}
	case "unreachable":
		f.do("interrupt")
	default:
		return false
	}
	return true
}

func (l *line) target() string {
	l.accept(",")
	l.expect("label")
	return "L" + l.next()[1:]
}

type switchCase struct {
	bits   uint64
	target string
}

// search finds a value among sorted cases by halving them, since BBAE has no switch.
func (f *function) search(x operand, cases []switchCase, otherwise string) {
	const mostInTurn = 4
	if len(cases) > mostInTurn {
		half := len(cases) / 2
		upper := f.newName("L:")
		f.jumpIf(f.compare("uge", x, literal(x.typ, cases[half].bits)), upper)
		f.search(x, cases[:half], otherwise)
		f.open(upper)
		f.search(x, cases[half:], otherwise)
		return
	}
	for _, c := range cases {
		f.jumpIf(f.compare("eq", x, literal(x.typ, c.bits)), c.target)
	}
	f.jump(otherwise)
}
