package ssa_test

import (
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/irtest"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

const chain = "func f returns i8; arg a i8; stack_slot unused 8; x = neg a; y = neg x; z = add y y; return z; endfunc"

func TestSaveFollowsReplacements(t *testing.T) {
	e := irtest.Edit(t, chain)
	entry := &e.Blocks[0]
	x, y, z := entry.Code[0], entry.Code[1], entry.Code[2]
	e.Replace(y, x)
	e.Replace(x, entry.Params[0])
	e.Pending = append(e.Pending, z)
	e.Flush(0)
	if got := e.Resolve(y); got != entry.Params[0] {
		t.Errorf("y stands for value %d", got)
	}
	if saved := e.Save(); len(saved.Insts) != 3 || len(saved.Slots) != 0 {
		t.Errorf("the saved function has %v and %v; want only value 0, a and z", saved.Insts, saved.Slots)
	}
	irtest.WantBody(t, e, "arg a i8; z = add a a; return z")
}

func TestEditingLeavesTheSavedFunctionAlone(t *testing.T) {
	e := irtest.Edit(t, "func f; arg g iptr; call g 1i8; goto b 2i8; block b; arg x i8; return; endfunc")
	saved := e.Module.Symbols[0].Body
	other := e.Const(types.I8, 9)
	e.Operands(e.Blocks[0].Code[0])[1] = other
	e.Blocks[0].Edges[0].Args[0] = other
	e.Load(saved)
	irtest.WantBody(t, e, "arg g iptr; call g 1i8; goto b 2i8; block b; arg x i8; return")
}

func TestEachLeafExistsOnce(t *testing.T) {
	e := irtest.Edit(t, "func f returns i8; return -1i8; endfunc")
	if e.Const(types.I8, 0xffff) != e.Blocks[0].Edges[0].Args[0] {
		t.Error("a loaded constant is made again")
	}
	if e.Const(types.I32, 1) == e.Const(types.F32, 1) || e.Leaf(op.Symbol, 0) == e.Const(types.I64, 0) {
		t.Error("leaves of different kinds are one value")
	}
	var made []ssa.Value
	for n := range uint64(1000) { // enough for the table to grow
		made = append(made, e.Const(types.I64, n<<30))
	}
	for n, v := range made {
		want := uint64(n) << 30
		if bits, _ := e.Constant(v); bits != want || e.Const(types.I64, want) != v {
			t.Fatalf("the constant %#x is lost", want)
		}
	}
}

func TestReinterpret(t *testing.T) {
	e := irtest.Edit(t, "func f returns f64; arg a f32; return 0f64; endfunc")
	entry := &e.Blocks[0]
	entry.Edges[0].Args[0] = e.Reinterpret(entry.Params[0], types.F64)
	e.Flush(0)
	irtest.WantBody(t, e, "arg a f32; v = bitcast i32 a; v.1 = zext i64 v; v.2 = bitcast f64 v.1; return v.2")
}

// The other tests rely on Check, so it must find each kind of damage.
func TestCheck(t *testing.T) {
	const function = "func f; arg a i8; x = neg a; y = add x a; if y goto b y; return; block b; arg p i8; return; endfunc"
	for want, damage := range map[string]func(e *ssa.Editor, entry *ssa.Block){
		"does not dominate its use":    func(_ *ssa.Editor, b *ssa.Block) { b.Code[0], b.Code[1] = b.Code[1], b.Code[0] },
		"is defined twice":             func(_ *ssa.Editor, b *ssa.Block) { b.Code = append(b.Code, b.Code[0]) },
		"mixes types":                  func(e *ssa.Editor, b *ssa.Block) { e.Insts[b.Code[0]].Type = types.I16 },
		"leads to one block both ways": func(_ *ssa.Editor, b *ssa.Block) { b.Edges[1] = b.Edges[0] },
		"does not fit its target":      func(_ *ssa.Editor, b *ssa.Block) { b.Edges[0].Args = nil },
		"gets another type":            func(e *ssa.Editor, b *ssa.Block) { b.Edges[0].Args[0] = e.Const(types.I64, 0) },
	} {
		e := irtest.Edit(t, function)
		if err := e.Check(); err != nil {
			t.Fatal(err)
		}
		damage(e, &e.Blocks[0])
		if err := e.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
