package render

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// A template's values are int, bool, string and these. None is ever nil.
//
// Lists and dicts can share their parts or hold themselves, and text/template
// prints values in its errors, so their String methods say nothing of the content.
type (
	unset  bool // always false, for {{if}}
	record struct{ *value.Record }
	list   []any
	dict   map[string]any
	bits   []any // of bit, least significant first

	// A node is a dag, or an expression that a field with the field keyword left unresolved.
	node struct {
		owner *value.Record
		value value.Value
	}
)

func (unset) String() string  { return "?" }
func (record) String() string { return "a record" }
func (list) String() string   { return "a list" }
func (dict) String() string   { return "a dict" }
func (bits) String() string   { return "bits" }
func (node) String() string   { return "a dag or an expression" }

// bytesPerElement is about what a value takes in a list.
const bytesPerElement = 32

// convert makes one of a record's values a template's.
func (r *run) convert(owner *value.Record, x value.Value) any {
	switch x.Kind() {
	case value.KindUnset:
		return unset(false)
	case value.KindBit, value.KindSmallInt, value.KindLargeInt:
		n, _ := r.Number(x)
		return int(n)
	case value.KindString, value.KindCode:
		return r.TextOf(x)
	case value.KindDef:
		return record{r.Def(x)}
	case value.KindBits:
		return r.bitsOf(owner, x)
	case value.KindList:
		elements := r.newList(len(r.Operands(x)))
		for _, element := range r.Operands(x) {
			elements = append(elements, r.convert(owner, element))
		}
		return elements
	}
	return node{owner: owner, value: x}
}

// newList returns an empty list with room for n elements, and counts them against the limits.
func (r *run) newList(n int) list {
	r.Spend(2 * n)
	r.Charge(bytesPerElement * n)
	return make(list, 0, n)
}

func (r *run) kind(x any) string {
	switch x := x.(type) {
	case unset, nil:
		return "unset"
	case int:
		return "int"
	case bool:
		return "bool"
	case string:
		return "string"
	case record:
		return "record"
	case list:
		return "list"
	case dict:
		return "dict"
	case bits:
		return "bits"
	case bit:
		return "bit"
	case node:
		if x.value.Kind() == value.KindDag {
			return "dag"
		}
		return "expression"
	}
	return "number" // a constant that is not an int
}

// mismatch ends the run because a value is not of the kind that was wanted.
func (r *run) mismatch(wanted string, x any) {
	if _, isUnset := x.(unset); isUnset && r.lastUnset != "" {
		r.Fail(nil, "expected %s, but the value is '?'; the last such field to be read was %s", wanted, r.lastUnset)
	}
	r.Fail(nil, "expected %s, found a value of kind %s", wanted, r.kind(x))
}

// member returns subject.name.
func (r *run) member(name string, subject any) any {
	switch subject := subject.(type) {
	case record:
		if name == "NAME" {
			return r.NameOf(subject.Record)
		}
		x := r.MustGet(subject.Record, name)
		if x == value.Unset {
			r.lastUnset = r.NameOf(subject.Record) + "." + name
		}
		return r.convert(subject.Record, x)
	case dict:
		x, found := subject[name]
		if !found {
			r.noMember("the dict", name, slices.Sorted(maps.Keys(subject))...)
		}
		return x
	case bits:
		return r.bitsMember(subject, name)
	case bit:
		return r.bitMember(subject, name)
	case node:
		if subject.value.Kind() == value.KindDag {
			return r.dagMember(subject, name)
		}
	}
	r.mismatch("something with a field '"+name+"'", subject)
	return nil
}

func (r *run) noMember(what, name string, names ...string) {
	const most = 10
	hint := view.Suggest(name, slices.Values(names))
	if hint == "" {
		hint = "; it has: " + strings.Join(names[:min(len(names), most)], ", ")
	}
	r.Fail(nil, "%s has no field '%s'%s", what, name, hint)
}

func (r *run) dagMember(dag node, name string) any {
	operands := r.Operands(dag.value)
	nameAt := func(i int) string {
		if operands[i].IsString() {
			return r.TextOf(operands[i])
		}
		return ""
	}
	switch name {
	case "Operator":
		return r.convert(dag.owner, operands[0])
	case "Name":
		return nameAt(1)
	case "Args":
		args := r.newList(len(operands)/2 - 1)
		for i := 2; i < len(operands); i += 2 {
			args = append(args, r.newDict("Value", r.convert(dag.owner, operands[i]), "Name", nameAt(i+1)))
		}
		return args
	}
	r.noMember("a dag", name, "Operator", "Name", "Args")
	return nil
}

// number is for what may stand for an int.
func (r *run) number(x any) (n int, ok bool) {
	switch x := x.(type) {
	case int:
		return x, true
	case bool:
		return value.Bit(x).BitNumber(), true
	case bit:
		return x.number(), x.known()
	case bits:
		r.Spend(len(x))
		return x.number()
	}
	return 0, false
}

func (r *run) integer(x any) int {
	n, ok := r.number(x)
	if ok {
		return n
	}
	if b, isBits := x.(bits); isBits {
		r.Fail(nil, "the bits %s are not all known, or do not fit an int", r.format(b))
	}
	r.mismatch("an int", x)
	return 0
}

// format returns what {{x}} prints.
func (r *run) format(x any) string {
	if n, ok := r.number(x); ok {
		switch x := x.(type) {
		case bool:
			return strconv.FormatBool(x)
		case bits:
			return strconv.FormatUint(uint64(n), 10)
		}
		return strconv.Itoa(n)
	}
	switch x := x.(type) {
	case string:
		r.Spend(len(x) / 8)
		return x
	case record:
		return r.NameOf(x.Record)
	case node:
		return r.keep(r.Print(x.owner, x.value))
	case bit:
		return r.keep(r.Print(nil, x.value))
	case bits:
		return "{ " + r.join(", ", r.reverse(list(x))) + " }"
	case list:
		r.EnterValue(nil)
		defer r.Leave()
		return "[" + r.join(", ", x) + "]"
	}
	r.mismatch("something to print", x)
	return ""
}

// compare orders numbers by value, and strings and records by their text.
func (r *run) compare(a, b any) int {
	m, isNumber := r.number(a)
	n, bothNumbers := r.number(b)
	switch {
	case isNumber && bothNumbers:
		return cmp.Compare(m, n)
	case !isText(a) || !isText(b):
		r.Fail(nil, "values of the kinds %s and %s cannot be compared", r.kind(a), r.kind(b))
	}
	return strings.Compare(r.format(a), r.format(b))
}

func isText(x any) bool {
	switch x.(type) {
	case string, record:
		return true
	}
	return false
}

// An identity is the same for equal values. A record equals its name, and bits their number.
type identity struct{ kind, text string }

func (r *run) identify(x any) identity {
	if n, ok := r.number(x); ok {
		return identity{"int", strconv.Itoa(n)}
	}
	switch kind := r.kind(x); {
	case kind == "unset":
		return identity{kind: kind}
	case isText(x):
		return identity{"string", r.format(x)}
	default:
		return identity{kind, r.format(x)}
	}
}

// equal refuses to compare a number with text, which is sure to be a mistake. Anything may be compared with "?".
func (r *run) equal(a, b any) bool {
	x, y := r.identify(a), r.identify(b)
	if x.kind == "int" && y.kind == "string" || x.kind == "string" && y.kind == "int" {
		r.compare(a, b) // fails, with a message that names the two kinds
	}
	return x == y
}
