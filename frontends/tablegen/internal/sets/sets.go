// Package sets is --print-sets: it evaluates the dags that LLVM builds ordered sets of defs from.
package sets

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// Print writes the elements of each def of the class Set.
func Print(v *view.View, out *view.Output) {
	e := &evaluator{View: v, class: v.MustClass(nil, "Set"), named: map[*value.Record][]*value.Record{}}
	for _, r := range v.Sort(v.DefsOf(e.class), value.CompareNatural) {
		out.Put(v.NameOf(r), " = [")
		for _, element := range e.expand(r) {
			out.Put(" ", v.NameOf(element))
		}
		out.Put(" ]\n")
	}
}

// A set keeps its elements in the order that they came.
type set struct {
	elements []*value.Record
	has      map[*value.Record]bool
}

type evaluator struct {
	*view.View
	class *value.Class
	named map[*value.Record][]*value.Record
	owner *value.Record // the def whose elements are being evaluated
}

func (e *evaluator) add(s *set, elements ...*value.Record) {
	const stepsPerElement = 8
	e.Spend(stepsPerElement * len(elements))
	if s.has == nil {
		s.has = map[*value.Record]bool{}
	}
	for _, r := range elements {
		if !s.has[r] {
			s.has[r] = true
			s.elements = append(s.elements, r)
		}
	}
}

// expand returns what a def stands for: the elements of a Set, or else itself.
func (e *evaluator) expand(r *value.Record) []*value.Record {
	if !e.Inherits(r, e.class) {
		return []*value.Record{r}
	}
	if _, begun := e.named[r]; !begun {
		outer := e.owner
		e.owner = r
		e.named[r] = nil // a set that refers to itself finds nothing there
		e.named[r] = e.union(e.MustGet(r, "Elements")).elements
		e.owner = outer
	}
	return e.named[r]
}

func (e *evaluator) union(values ...value.Value) *set {
	const stepsPerValue = 16
	s := &set{}
	e.EnterValue(e.owner)
	for _, x := range values {
		e.Spend(stepsPerValue)
		switch x.Kind() {
		case value.KindDef:
			e.add(s, e.expand(e.Def(x))...)
		case value.KindList:
			e.add(s, e.union(e.Operands(x)...).elements...)
		case value.KindDag:
			e.add(s, e.operation(x)...)
		default:
			e.Fail(e.owner, "%s cannot be in a set, which takes defs, lists and dags", e.Describe(x))
		}
	}
	e.Leave()
	return s
}

// need fails unless a dag is well formed.
func (e *evaluator) need(ok bool, dag value.Value, what string) {
	if !ok {
		e.Fail(e.owner, "%s needs %s", e.Brief(dag), what)
	}
}

func (e *evaluator) operation(dag value.Value) []*value.Record {
	const operators = "one of the operators add, sub, and, shl, trunc, rotl, rotr, decimate, interleave and sequence"
	var args []value.Value
	for pair := range slices.Chunk(e.Operands(dag), 2) {
		args = append(args, pair[0])
	}
	e.need(args[0].Kind() == value.KindDef, dag, operators)
	operator := e.NameOf(e.Def(args[0]))
	args = args[1:]
	switch operator {
	case "add":
		return e.union(args...).elements
	case "sub", "and":
		e.need(len(args) == 2 || len(args) > 2 && operator == "sub", dag, "two sets")
		first := e.union(args[0])
		rest := e.union(args[1:]...)
		if operator == "sub" {
			return slices.DeleteFunc(first.elements, func(r *value.Record) bool { return rest.has[r] })
		}
		return slices.DeleteFunc(first.elements, func(r *value.Record) bool { return !rest.has[r] })
	case "shl", "trunc", "rotl", "rotr", "decimate":
		e.need(len(args) == 2 && args[1].IsInt(), dag, "a set and an int")
		return e.pick(dag, operator, e.union(args[0]).elements, e.IntOf(args[1]))
	case "interleave":
		return e.interleave(args)
	case "sequence":
		return e.sequence(dag, args)
	}
	e.need(false, dag, operators)
	return nil
}

// pick carries out an operator that goes by the elements' positions.
func (e *evaluator) pick(dag value.Value, operator string, elements []*value.Record, n int64) []*value.Record {
	size := int64(len(elements))
	switch operator {
	case "shl", "trunc":
		e.need(n >= 0, dag, "a count that is not negative")
		if operator == "shl" {
			return elements[min(n, size):]
		}
		return elements[:min(n, size)]
	case "decimate":
		e.need(n > 0, dag, "a positive stride")
		var kept []*value.Record
		for i := int64(0); i < size; i += min(n, size) {
			kept = append(kept, elements[i])
		}
		return kept
	}
	if size == 0 {
		return nil
	}
	n %= size
	if operator == "rotr" {
		n = -n
	}
	n = (n + size) % size
	return slices.Concat(elements[n:], elements[:n])
}

func (e *evaluator) interleave(args []value.Value) (all []*value.Record) {
	var queues [][]*value.Record
	for _, arg := range args {
		queues = append(queues, e.union(arg).elements)
	}
	for len(queues) > 0 {
		queues = slices.DeleteFunc(queues, func(queue []*value.Record) bool { return len(queue) == 0 })
		for i, queue := range queues {
			all = append(all, queue[0])
			queues[i] = queue[1:]
		}
	}
	return all
}
