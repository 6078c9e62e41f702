package eval

// The body of a multiclass or loop is read once, with its variables unknown. What it
// would have done is kept as a list of entries. For
//
//	multiclass M<list<int> sizes> { foreach n = sizes in def _#n : Op<n>; }
//
// the multiclass has one entry, a loop, which has one entry, a record with n in its
// values. A defm expands the entries: it copies them, substitutes its arguments, and
// unrolls each loop whose list is then known. The copies go to the multiclass or loop
// around the defm if there is one, and otherwise become defs.

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// An entry is what a statement in a multiclass or loop leaves to be done: a record, a loop or a check.
type entry struct {
	record *value.Record
	loop   *loop
	check  value.Check
}

func eachRecord(entries []entry, do func(*value.Record)) {
	for _, x := range entries {
		if x.record != nil {
			do(x.record)
		} else if x.loop != nil {
			eachRecord(x.loop.entries, do)
		}
	}
}

// add hands an entry to the enclosing loop or multiclass, or carries it out if there is none.
func (e *evaluator) add(x entry) {
	var into *[]entry
	if len(e.loops) > 0 {
		into = &e.loops[len(e.loops)-1].entries
	} else if e.multiclass != nil {
		into = &e.multiclass.entries
	}
	if x.loop != nil && len(e.loops) == 0 {
		run := expansion{evaluator: e, into: into, final: into == nil}
		run.loop(x.loop)
	} else {
		e.deliver(x, into)
	}
}

// deliver appends an entry to a list, or carries it out if the list is nil.
func (e *evaluator) deliver(x entry, into *[]entry) {
	switch {
	case into != nil:
		e.Charge(int(unsafe.Sizeof(x)))
		*into = append(*into, x)
	case x.record != nil:
		e.addDef(x.record)
	default:
		e.Run(x.check, nil)
	}
}

// An expansion copies entries, substituting its bindings and unrolling each loop whose list is known.
type expansion struct {
	*evaluator
	bindings []resolve.Binding
	into     *[]entry  // nil to carry the copies out
	from     value.Loc // the reference to the multiclass that is being expanded, if one is
	final    bool      // no later substitution will come, so every loop must unroll now
}

// entries expands entries. The event joins the origin of each record that is not in a loop.
func (x *expansion) entries(entries []entry, event value.Event) {
	x.Enter(value.TooDeep)
	pass := x.Substitute(x.bindings)
	for _, original := range entries {
		x.Spend(1)
		switch {
		case original.loop != nil:
			x.loop(original.loop)
		case original.record != nil:
			r := x.Keep(original.record)
			if slices.ContainsFunc(r.Checks, value.Check.IsDump) {
				// A copy has no dumps in llvm-tblgen, and running them could change the anonymous numbering.
				r.Checks = slices.DeleteFunc(slices.Clone(r.Checks), value.Check.IsDump)
			}
			r.Origin = x.After(r.Origin, event)
			pass.Record(r)
			x.deliver(entry{record: r}, x.into)
		default:
			pass.For(nil)
			x.deliver(entry{check: pass.Check(original.check)}, x.into)
		}
	}
	pass.Done()
	x.Leave()
}

func (x *expansion) loop(l *loop) {
	list := x.list(l)
	copied := value.Event{Kind: value.Copied, At: x.from}
	if list.Kind() != value.KindList {
		if x.final {
			source.Abort(&resolve.Problem{At: l.at, Message: fmt.Sprintf("the loop's list is not known: %s", x.Brief(list))})
		}
		waiting := &loop{at: l.at, variable: l.variable, list: list}
		inner := expansion{evaluator: x.evaluator, bindings: x.bindings, into: &waiting.entries, from: x.from}
		inner.entries(l.entries, copied)
		x.deliver(entry{loop: waiting}, x.into)
		return
	}
	if len(x.Operands(list)) == 0 {
		return
	}
	inner := *x
	if l.variable != 0 {
		const stepsPerAllocation = 4
		x.Surcharge(stepsPerAllocation)
		inner.bindings = append(slices.Clip(x.bindings), resolve.Binding{Name: l.variable})
	}
	for _, element := range x.Operands(list) {
		if l.variable != 0 {
			inner.bindings[len(x.bindings)].Value = element
		}
		inner.entries(l.entries, copied)
	}
}

// list resolves what a loop goes over.
func (x *expansion) list(l *loop) value.Value {
	pass := x.Substitute(x.bindings)
	defer pass.Done()
	list := pass.Value(l.list)
	if !x.final || list.Kind() != value.KindOp || x.Op(list) != bang.If {
		return list
	}
	// The choice cannot wait for the records, so a def that its condition looks for has to exist by now.
	operands := x.Operands(list)
	condition := pass.Final(operands[0])
	if condition == operands[0] {
		source.Abort(&resolve.Problem{At: l.at, Message: fmt.Sprintf("the condition is not known: %s", x.Brief(condition))})
	}
	return x.Apply(nil, bang.If, x.TypeOf(list), condition, operands[1], operands[2])
}
