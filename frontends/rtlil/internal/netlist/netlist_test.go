package netlist

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/source"
)

// twoWires returns a module in which \a has the bits 6 to 8, and \b the bits 9 and 10.
func twoWires() *Module {
	m := &Module{}
	m.AddWire(Wire{Name: `\a`, Width: 3})
	m.AddWire(Wire{Name: `\b`, Width: 2})
	return m
}

func TestChunks(t *testing.T) {
	m := twoWires()
	var got []string
	signal := Signal{6, One, Zero, 7, 8, 9, 10}
	for len(signal) > 0 {
		got = append(got, m.SignalName(signal))
		_, signal = m.LastChunk(signal)
	}
	// Bits 8 and 9 are consecutive, but in different wires.
	if want := []string{`\b`, `\a [2:1]`, "1'1", `\a [0]`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNets(t *testing.T) {
	m := twoWires()
	m.Connections = []Assignment{
		{Target: Signal{10, 8}, Source: Signal{8, 7}},
		{Target: Signal{6, 9, 9}, Source: Signal{9, One, Zero}}, // the two constants stay apart
	}
	want := Nets{0, 1, 2, 3, 4, 5, One, 7, 7, One, 7}
	if got := m.OwnNets(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPortOrder(t *testing.T) {
	m := &Module{}
	for _, w := range []Wire{{Name: `\zero`}, {Name: `\y`, Port: 2}, {Name: `\x`, Port: 2}, {Name: `\z`, Port: 1}} {
		w.Direction = logic.Input
		m.AddWire(w)
	}
	m.AddWire(Wire{Name: `\inner`})
	m.OrderPorts()
	if want := []int32{3, 2, 1, 0}; !slices.Equal(m.Ports, want) {
		t.Errorf("got %v, want %v", m.Ports, want)
	}
}

func TestFlatNames(t *testing.T) {
	var namer Namer // one for all the cases, so that they go through its memory of recent scopes
	for _, c := range []struct{ instances, name, want, hdlname string }{
		{"", `\w`, `\w`, ""},
		{`\u`, `\w`, `\u.w`, "u w"},
		{`\u \v`, `\w`, `\u.v.w`, "u v w"},
		{`\u \v`, `$p`, `$flatten\u.\v.$p`, ""},
		{`\u $v`, `\w`, `$flatten\u.$v.w`, ""},
		{`$u \v`, `\w`, `$u.v.w`, ""},
		{`\u`, `$flatten\old.$p`, `$flatten\u.\old.$p`, ""},
	} {
		scope := &Scope{}
		for name := range strings.FieldsSeq(c.instances) {
			scope = &Scope{Parent: scope, Instance: &Cell{Name: name}}
		}
		name := namer.Name(scope, c.name)
		hdlname := namer.Attributes(scope, c.name, nil).Get(`\hdlname`).Text
		if name != c.want || hdlname != c.hdlname {
			t.Errorf("%s in %s is %s with the hdlname %q, want %s and %q", c.name, c.instances, name, hdlname, c.want, c.hdlname)
		}
	}
}

func TestBottomUp(t *testing.T) {
	leaf := &Module{}
	middle := &Module{Cells: []Cell{{Type: "$not"}, {Module: leaf}}}
	top := &Module{Cells: []Cell{{Module: middle}}, Inlined: []Cell{{Module: leaf}}}
	if order, cycle := BottomUp([]*Module{top, leaf}); !slices.Equal(order, []*Module{leaf, middle, top}) || cycle != nil {
		t.Errorf("got the order %v and the cycle %v", order, cycle)
	}

	leaf.Cells = []Cell{{Module: middle}}
	want := []Instantiation{{In: middle, Cell: &middle.Cells[1]}, {In: leaf, Cell: &leaf.Cells[0]}}
	if _, cycle := BottomUp([]*Module{top}); !slices.Equal(cycle, want) {
		t.Errorf("got the cycle %v, want %v", cycle, want)
	}
}

func TestAddendsMustFillThePorts(t *testing.T) {
	// A width takes 2 bits. The one term is a signed product of 2 bits and 1 bit.
	config := logic.Constant{Form: logic.Bits, Number: 10, Text: "01" + "10" + "0" + "1" + "0010"}
	macc := func(a Signal) *Cell {
		return &Cell{Type: "$macc", Parameters: Properties{{Name: `\CONFIG`, Value: config}}, Ports: []Port{{Name: `\A`, Signal: a}}}
	}
	addends, ok := macc(Signal{6, 7, 8}).Addends()
	if !ok || len(addends) != 1 {
		t.Fatalf("got %v, %t", addends, ok)
	}
	if term := addends[0]; !slices.Equal(term.A, Signal{6, 7}) || !slices.Equal(term.B, Signal{8}) || !term.Signed || term.Subtracts {
		t.Errorf("got %+v", term)
	}
	for _, a := range []Signal{{6, 7}, {6, 7, 8, 9}} {
		if _, ok := macc(a).Addends(); ok {
			t.Errorf("a port of %d bits is taken", len(a))
		}
	}
}

func TestJobsShareTheLimitOnMemory(t *testing.T) {
	var limits source.Limits
	var total atomic.Int64
	overHalf := int(limits.Max(source.MemoryBytes)/2 + 1)
	first := NewJob(t.Context(), twoWires(), &limits, &total)
	if !first.Run(func() { first.Charge(overHalf) }) {
		t.Fatalf("the first job fails: %v", first.Findings)
	}
	second := NewJob(t.Context(), twoWires(), &limits, &total)
	ok := second.Run(func() { second.Charge(overHalf) })
	if ok || len(second.Findings) != 1 || !strings.HasPrefix(second.Findings[0].Message, "the design takes too much memory") {
		t.Errorf("the second job gives %t and %v", ok, second.Findings)
	}
}

func TestJobCapsItsWarnings(t *testing.T) {
	job := NewJob(t.Context(), twoWires(), &source.Limits{}, &atomic.Int64{})
	for range 500 {
		job.Warn(0, "warning")
	}
	if len(job.Findings) != 101 || job.Findings[100].Severity != source.Note {
		t.Errorf("got %d diagnostics, want 100 and a note", len(job.Findings))
	}
}
