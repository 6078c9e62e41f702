package resolve_test

import (
	"errors"
	"strconv"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/resolve"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

type machine struct{ *resolve.Machine }

func newMachine(t *testing.T) machine {
	return machine{resolve.New(value.NewStore(t.Context(), &source.Limits{}))}
}

func (m machine) variable(name string) value.Value {
	return m.Var(m.Intern(name), value.IntType, value.RoleLoop)
}

func (m machine) intOp(op bang.Op, operands ...value.Value) value.Value {
	return m.Apply(nil, op, value.IntType, operands...)
}

func (m machine) substitute(v value.Value, name string, n int) value.Value {
	pass := m.Substitute([]resolve.Binding{{Name: m.Intern(name), Value: value.Small(n)}})
	defer pass.Done()
	return pass.Value(v)
}

func (m machine) want(t *testing.T, v value.Value, want string) {
	t.Helper()
	if got := m.Brief(v); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnOperatorIsFoldedOnceItsOperandsAreKnown(t *testing.T) {
	m := newMachine(t)
	v := m.intOp(bang.Add, m.variable("x"), m.intOp(bang.Mul, m.variable("y"), value.Small(2)))
	m.want(t, m.substitute(v, "other", 1), "!add(x, !mul(y, 2))")
	m.want(t, m.substitute(v, "y", 3), "!add(x, 6)")
	m.want(t, m.substitute(m.substitute(v, "y", 4), "x", 1), "9")
}

func TestOnlyTheChosenArmOfAnIfIsResolved(t *testing.T) {
	m := newMachine(t)
	x := m.variable("x")
	quotient := m.intOp(bang.Div, value.Small(6), x)
	m.want(t, m.substitute(m.intOp(bang.If, x, quotient, value.Small(-1)), "x", 0), "-1")

	err := source.Catch(func() { m.substitute(quotient, "x", 0) })
	if problem, ok := errors.AsType[*resolve.Problem](err); !ok || problem.Message != "!div divides 6 by zero" {
		t.Errorf("got %v", err)
	}
}

func TestAnOperatorsOwnVariableIsLeftAlone(t *testing.T) {
	m := newMachine(t)
	x := m.variable("x")
	listType := m.ListType(value.IntType)
	list := m.Apply(nil, bang.Range, listType, value.Small(0), x, value.Small(1))
	squares := m.Apply(nil, bang.Foreach, listType, m.Intern("x").Value(), list, m.intOp(bang.Mul, x, x))
	m.want(t, m.substitute(squares, "x", 4), "[0, 1, 4, 9]")
}

func TestASharedValueIsResolvedOnce(t *testing.T) {
	m := newMachine(t)
	v := m.variable("x")
	for range 40 {
		v = m.intOp(bang.Add, v, v)
	}
	before := m.Steps()
	m.want(t, m.substitute(v, "x", 1), strconv.Itoa(1<<40))
	if steps := m.Steps() - before; steps > 400 {
		t.Errorf("that took %d steps", steps)
	}
}

func TestFieldsAreBoundLate(t *testing.T) {
	v := evaltest.View(t, `class Op<int n> { int Size = n; int Bits = !mul(Size, 8); }
		def plain : Op<2>;
		def changed : Op<2> { let Size = 4; }`)
	for r, want := range map[*value.Record]string{
		&v.ClassNamed("Op").Record: "!mul(Size, 8)",
		v.DefNamed("plain"):        "16",
		v.DefNamed("changed"):      "32",
	} {
		if got := v.Print(r, v.MustGet(r, "Bits")); got != want {
			t.Errorf("%s has %s, not %s", v.NameOf(r), got, want)
		}
	}
}

func TestFolding(t *testing.T) {
	for expression, want := range map[string]string{
		`!range(5, 0, -2)`:                           "[5, 3, 1]",
		`!range(0, 5, -1)`:                           "[]",
		`!range(3, 3)`:                               "[]",
		`!srl(-1, 60)`:                               "15",
		`!toupper("a-z{")`:                           `"A-Z{"`,
		`!filter(n, [1, 2, 3], !ne(n, 2))`:           "[1, 3]",
		`!foldl(0, [1, 2, 3], sum, n, !add(sum, n))`: "6",
		`!con((op 1:$a), (? 2))`:                     "(op 1:$a, 2)",
		`!match("a]", "^[[:alpha:]]]$")`:             "1",
		`!match("a", "^\\.$")`:                       "0",
		`[Box<1>, Box<2>, Box<1>]`:                   "[anonymous_0, anonymous_1, anonymous_0]",
		`!foreach(x, [5], Box<!foldl(0, [1, 2], sum, y, !add(sum, y, x))>.n)`: "[13]",
	} {
		v := evaltest.View(t, "def op; class Box<int i> { int n = i; } defvar result = "+expression+";")
		if got := v.Print(nil, v.Global(v.FindName("result"))); got != want {
			t.Errorf("%s is %s, not %s", expression, got, want)
		}
	}
}
