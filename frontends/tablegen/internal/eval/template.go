package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// newTemplate returns a template whose arguments' names start with the prefix.
func (e *evaluator) newTemplate(prefix string, role value.Role) value.Template {
	t := value.Template{Self: e.Intern(prefix + "NAME"), Use: e.NewUse(role)}
	e.ShareUse(t.Self, t.Use)
	return t
}

// parameters reads the declarations of a template's arguments, if it has any.
func (e *evaluator) parameters(c *syntax.Children, t *value.Template) {
	list, ok := e.optional(c, syntax.Parameters)
	if !ok {
		return
	}
	prefix := strings.TrimSuffix(e.Text(t.Self), "NAME")
	for declarations := e.tree.Children(list); declarations.More(); {
		e.Spend(len(t.Parameters))
		declaration := e.next(&declarations)
		parts := e.tree.Children(declaration)
		typ := e.typ(e.next(&parts))
		nameNode := e.next(&parts)
		name := e.declared(nameNode)
		if t.Parameter(name) >= 0 {
			e.fail(declaration, "there is already a template argument named '%s'", e.Text(name))
		}
		qualified := e.Intern(prefix + e.Text(name))
		e.ShareUse(qualified, t.Use)
		// The argument is not in scope in its own default, where its name may mean a def.
		initial := assignment{name: qualified, value: value.Unset}
		if parts.More() {
			valueNode := e.next(&parts)
			initial.at = e.loc(valueNode)
			initial.value = e.value(valueNode, typ)
		}
		t.Parameters = append(t.Parameters, value.Parameter{
			Name: name, Qualified: qualified, Type: typ, Default: e.assigned(&initial, typ), At: e.loc(nameNode),
		})
	}
}

func (e *evaluator) warnOfUnused(t *value.Template) {
	for _, p := range t.Parameters {
		if e.in.WarnOfUnused && !p.Used {
			e.Report(&resolve.Problem{Severity: source.Warning, At: p.At, Message: "unused template argument: " + e.Text(p.Qualified)})
		}
	}
}

// arguments pushes the arguments of a reference to a template: for each its position or name, then its value.
func (e *evaluator) arguments(reference syntax.NodeID, t *value.Template) {
	start := len(e.stack)
	e.uncheckedArguments(reference, t)
	c := e.tree.Children(reference)
	for i := start; c.More(); i += 2 {
		e.stack[i+1] = e.argument(e.next(&c), &t.Parameters[t.Position(e.stack[i])], e.stack[i+1])
	}
}

// parentArguments is arguments for a multiclass's parent. llvm-tblgen 22 neither converts nor checks those, which shows in the
// anonymous numbering and lets ill-typed inputs through. Only bits are checked here, since the wrong width would give a wrong value.
func (e *evaluator) parentArguments(reference syntax.NodeID, t *value.Template) {
	start := len(e.stack)
	e.uncheckedArguments(reference, t)
	c := e.tree.Children(reference)
	for i := start; c.More(); i += 2 {
		id := e.next(&c)
		parameter := &t.Parameters[t.Position(e.stack[i])]
		if e.TypeKind(parameter.Type) == value.TypeBits {
			e.argument(id, parameter, e.stack[i+1])
		}
	}
}

// argument converts v, which is written at id, to its parameter's type.
func (e *evaluator) argument(id syntax.NodeID, parameter *value.Parameter, v value.Value) value.Value {
	converted := e.Coerce(v, parameter.Type)
	if converted == value.None {
		e.fail(id, "template argument '%s' of type '%s' cannot be %s",
			e.Text(parameter.Qualified), e.TypeString(parameter.Type), e.Describe(v))
	}
	return converted
}

// uncheckedArguments is arguments without their conversion to the parameters' types.
func (e *evaluator) uncheckedArguments(reference syntax.NodeID, t *value.Template) {
	named := false
	c := e.tree.Children(reference)
	for i := 0; c.More(); i++ {
		id := e.next(&c)
		if i == len(t.Parameters) {
			e.fail(id, "too many template arguments: '%s' takes %d", e.tree.TextOf(reference), i)
		}
		key := value.Small(i)
		v := value.None
		switch {
		case e.node(id).Kind == syntax.Named:
			key, v = e.namedArgument(id, t)
			named = true
		case named:
			e.value(id, value.NoType)
			e.fail(id, "a positional template argument cannot follow a named one")
		default:
			v = e.value(id, t.Parameters[i].Type)
		}
		e.stack = append(e.stack, key, v)
	}
}

func (e *evaluator) namedArgument(id syntax.NodeID, t *value.Template) (key, v value.Value) {
	c := e.tree.Children(id)
	nameNode := e.next(&c)
	text := e.value(nameNode, value.NoType)
	if !text.IsString() {
		e.fail(nameNode, "expected a template argument's name before '=', found %s", e.Describe(text))
	}
	name := text.Name()
	i := t.Parameter(name)
	if i < 0 {
		message := fmt.Sprintf("there is no template argument '%s'", e.Text(name))
		source.Abort(e.unknownName(e.loc(nameNode), name, message, slices.Values(e.parameterNames(t))))
	}
	valueNode := e.next(&c)
	v = e.value(valueNode, t.Parameters[i].Type)
	if v == value.Unset {
		e.fail(valueNode, "the named template argument '%s' cannot be '?'", e.Text(name))
	}
	return t.Parameters[i].Qualified.Value(), v
}

// bind pairs each of a template's parameters with its argument or its default,
// and NAME with self. The result is valid until the next call.
func (e *evaluator) bind(reference syntax.NodeID, t *value.Template, arguments []value.Value, self value.Value) []resolve.Binding {
	e.Spend(len(t.Parameters))
	bindings := e.bindings[:0]
	for i := range t.Parameters {
		bindings = append(bindings, resolve.Binding{Name: t.Parameters[i].Qualified})
	}
	for i := 0; i < len(arguments); i += 2 {
		b := &bindings[t.Position(arguments[i])]
		if b.Value != value.None {
			e.fail(reference, "template argument '%s' is given twice", e.Text(b.Name))
		}
		b.Value = arguments[i+1]
	}
	for i := range bindings {
		if bindings[i].Value != value.None {
			continue
		}
		parameter := &t.Parameters[i]
		if !e.Complete(parameter.Default) {
			source.Abort(&resolve.Problem{
				At:      e.loc(reference),
				Message: fmt.Sprintf("template argument '%s' needs a value", e.Text(parameter.Qualified)),
				Notes:   []resolve.Problem{resolve.Note(parameter.At, "it is declared here")},
			})
		}
		bindings[i].Value = parameter.Default
	}
	bindings = append(bindings, resolve.Binding{Name: t.Self, Value: self})
	e.bindings = bindings
	return bindings
}
