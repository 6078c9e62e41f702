package inspect

import (
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// An operator is the help for a bang operator.
type operator struct {
	name     string // with its bang, and any type in angle brackets
	operands string // with ", " between them
	meaning  string
}

func (op operator) signature() string { return op.name + "(" + op.operands + ")" }

// operatorHelp has a line for each operator: its signature, two spaces, and its meaning.
const operatorHelp = `
!add(a, b, ...)  The sum.
!and(a, b, ...)  The bitwise and.
!cast<type>(value)  The def that a string names, the name of a def, or a value as another type.
!con(a, b, ...)  One dag with the arguments of several that have the same operator.
!cond(condition: value, ...)  The value of the first condition that holds.
!dag(operator, arguments, names)  A dag, from lists of its arguments and of their names.
!div(a, b)  The signed quotient.
!empty(value)  Whether a string, a list or a dag has nothing in it.
!eq(a, b)  Whether the two are equal.
!exists<type>(name)  Whether there is a def of the type with this name.
!filter(variable, list, condition)  The elements for which the condition holds.
!find(string, sought, start)  Where a string first has another, or -1. The start is optional.
!foldl(first, list, accumulator, variable, next)  The last value of the accumulator, which becomes next for each element in turn.
!foreach(variable, sequence, value)  The list or dag with the value in the place of each element.
!ge(a, b)  Whether a is at least b.
!getdagarg<type>(dag, key)  The argument with an index or a name.
!getdagname(dag, index)  The name of an argument.
!getdagop(dag)  The dag's operator. A type in angle brackets is optional.
!getdagopname(dag)  The name of the dag's operator.
!gt(a, b)  Whether a is more than b.
!head(list)  The first element.
!if(condition, then, else)  One of two values.
!initialized(value)  Whether the value is other than ?.
!instances<type>(pattern)  The defs of the type so far. A regular expression for their names is optional.
!interleave(list, separator)  The elements as one string, with the separator between them.
!isa<type>(value)  Whether the value is of the type.
!le(a, b)  Whether a is at most b.
!listconcat(a, b, ...)  The lists, one after another.
!listflatten(lists)  The elements of a list's lists.
!listremove(list, unwanted)  The list without the elements that another has.
!listsplat(value, count)  A list that repeats the value.
!logtwo(a)  The logarithm to the base 2, rounded down.
!lt(a, b)  Whether a is less than b.
!match(string, pattern)  Whether a regular expression matches within the string.
!mul(a, b, ...)  The product.
!ne(a, b)  Whether the two differ.
!not(a)  1 for 0, and otherwise 0.
!or(a, b, ...)  The bitwise or.
!range(start, end, step)  The integers from start up to but not with end. With one operand, those below it, or a list's indices.
!repr(value)  The value as text, for debugging.
!setdagarg(dag, key, value)  The dag with a new value for the argument with an index or a name.
!setdagname(dag, key, name)  The dag with a new name for the argument with an index or a name.
!setdagop(dag, operator)  The dag with another operator.
!setdagopname(dag, name)  The dag with another name for its operator.
!shl(a, count)  A shift to the left.
!size(value)  The length of a string or a list, or the number of a dag's arguments.
!sort(variable, list, key)  The elements in the order of their keys.
!sra(a, count)  A shift to the right that keeps the sign.
!srl(a, count)  A shift to the right that brings in zeros.
!strconcat(a, b, ...)  The strings, one after another.
!sub(a, b)  The difference.
!subst(old, new, value)  The string or def with new in the place of old.
!substr(string, start, length)  A part of the string. The length is optional.
!switch(key, case: value, ..., default)  The value of the first case that equals the key.
!tail(list)  All but the first element.
!tolower(string)  The string in lower case.
!toupper(string)  The string in upper case.
!xor(a, b, ...)  The bitwise exclusive or.
`

func describeOperator(op bang.Op) operator {
	for line := range strings.Lines(operatorHelp) {
		signature, meaning, _ := strings.Cut(strings.TrimSpace(line), ")  ")
		name, operands, _ := strings.Cut(signature, "(")
		if strings.TrimSuffix(name, "<type>") == "!"+op.String() {
			return operator{name: name, operands: operands, meaning: meaning}
		}
	}
	return operator{name: "!" + op.String(), operands: "..."}
}
