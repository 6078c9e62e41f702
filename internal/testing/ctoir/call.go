package ctoir

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// parameters reads those of a function's head.
func (f *function) parameters(l *line) {
	l.expect("(")
	numbered := 0
	for !l.accept(")") {
		if l.accept("...") {
			f.variadicParameters()
			continue
		}
		v := l.typedValue()
		l.accept(",")
		if _, err := strconv.Atoi(v.variable[1:]); err == nil {
			numbered++
		}
		if v.byValue == nil {
			f.addArgument(v.variable, v.typ.name())
			continue
		}
		slot := f.newSlot(v.byValue.size, "16")
		f.slotOf[v.variable] = slot.word
		f.do("store", slot, f.addArgument(f.newName("%:"), memoryAggregate(v)))
	}
	f.label = "L" + strconv.Itoa(numbered) // an entry with no label has the next number
}

// memoryAggregate spells the type of a struct that is passed in memory. A small one goes there only if it is packed.
func memoryAggregate(v value) string {
	packed := ""
	if v.byValue.size <= 16 {
		packed = "packed "
	}
	return fmt.Sprintf("{ %salign.%d i.%d }", packed, cmp.Or(v.align, 8), v.byValue.size)
}

// variadicParameters stands in for "...", which BBAE lacks. The function takes every argument register that is left, and
// some of the caller's stack, and saves them as x86-64's va_list expects.
func (f *function) variadicParameters() {
	const integerRegisters, floatRegisters, stackBytes = 6, 8, 256
	const firstFloat = 8 * integerRegisters
	integers, floats := 0, 0
	for _, name := range f.current.arguments {
		switch f.types[name][0] {
		case 'i':
			integers = min(integers+1, integerRegisters)
		case 'f':
			floats = min(floats+1, floatRegisters)
		}
	}
	registers := f.newSlot(firstFloat+16*floatRegisters, "16")
	stack := f.newSlot(stackBytes, "16")
	for i := integers; i < integerRegisters; i++ {
		f.do("store", f.offset(registers, 8*i), f.addArgument(f.newName("%:"), "i64"))
	}
	for i := floats; i < floatRegisters; i++ {
		f.do("store", f.offset(registers, firstFloat+16*i), f.addArgument(f.newName("%:"), "f64"))
	}
	f.do("store", stack, f.addArgument(f.newName("%:"), fmt.Sprintf("{ align.8 i.%d }", stackBytes)))
	f.vaList = []operand{literal(i32, 8*integers), literal(i32, firstFloat+16*floats), stack, registers}
}

func (f *function) call(l *line) operand {
	result := l.typ()
	isVariadic := l.accept("(") && slices.Contains(l.skipParentheses(), "...")
	callee := l.value(i64)
	intrinsic, isIntrinsic := strings.CutPrefix(callee.symbol, "llvm.")
	if isIntrinsic && isHint(intrinsic) {
		return operand{}
	}
	l.expect("(")
	arguments := list(l, ")", l.typedValue)
	if isIntrinsic {
		return f.intrinsic(intrinsic, result, arguments)
	}

	address := f.operand(callee)
	isExternal := callee.symbol != "" && !f.module.defined[callee.symbol]
	if isVariadic && f.module.defined[callee.symbol] { // hide the callee, whose signature differs
		slot := f.newSlot(8, "8")
		f.do("store", slot, address, volatile(true))
		address = f.load(i64, slot, volatile(true))
	}
	var operands []operand
	for _, v := range arguments {
		x := f.operand(v)
		if v.byValue != nil {
			copied := f.newName("%:")
			f.assign(copied, memoryAggregate(v), "load "+memoryAggregate(v), x)
			x = word(copied)
		} else if isExternal && v.has("signext") && v.typ.width < 32 {
			x = f.resize(x, i32, true)
		}
		operands = append(operands, x)
	}
	return f.callAddress(result, address, operands...)
}

func (f *function) callAddress(result *irType, callee operand, arguments ...operand) operand {
	operands := append([]operand{callee}, arguments...)
	if result == void {
		f.do("call", operands...)
		return operand{}
	}
	return f.typedOp(result, "call_eval", operands...)
}
