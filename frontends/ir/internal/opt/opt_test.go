package opt

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/irtest"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A passCase has the body of a function that returns an i64, before and after one pass. If after is empty, it must not change.
type passCase struct{ name, before, after string }

// testPass runs a pass on each case. Others is the rest of the module.
func testPass(t *testing.T, pass func(*Optimizer), others string, cases []passCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			e := irtest.Edit(t, "func f returns i64;"+c.before+";endfunc;"+others)
			pass(New(e))
			if c.after == "" {
				c.after = c.before
			}
			irtest.WantBody(t, e, c.after)
		})
	}
}

// The printer passes values to blocks as arguments again, so this looks at the parameters themselves.
func TestPrune(t *testing.T) {
	e := irtest.Edit(t, `func f returns i64; arg a i64; goto loop 0i64 a a a
		block loop; arg count i64; arg same i64; arg late i64; arg later i64
		next = add count 1i64; if next goto loop next same count late
		return later; endfunc`)
	if New(e).pruner.run() {
		t.Error("the pass reports a constant")
	}
	var kept []string
	for _, param := range e.Blocks[1].Params {
		kept = append(kept, e.Module.Tree.WordAt(e.Insts[param].At))
	}
	if want := []string{"count", "late", "later"}; !slices.Equal(kept, want) {
		t.Errorf("it keeps %v, want %v", kept, want)
	}
	if err := e.Check(); err != nil {
		t.Error(err)
	}
}

func TestPromote(t *testing.T) {
	testPass(t, func(o *Optimizer) { o.promoter.run() }, "", []passCase{
		{
			"stores meet in a parameter",
			`arg c i8; stack_slot s 8; store s 1i64; if c goto join else other
			block other; store s 2i64; goto join; block join; x = load i64 s; return x`,
			"arg c i8; if c goto join 1i64; goto other; block other; goto join 2i64; block join; arg s i64; return s",
		},
		{
			"a store on one side is not seen on the other",
			`arg c i8; stack_slot s 8; store s 1i64; if c goto left else right
			block left; x = load i64 s; return x; block right; store s 2i64; y = load i64 s; return y`,
			"arg c i8; if c goto left; goto right; block right; return 2i64; block left; return 1i64",
		},
		{
			"a store to a part keeps the rest",
			"arg a i64; arg b i8; stack_slot s 8; store s a; store s b; x = load i64 s; return x",
			"arg a i64; arg b i8; s = and a -256i64; s.1 = zext i64 b; s.2 = shl s.1 0i64; s.3 = or s s.2; return s.3",
		},
		{"an address that is stored escapes", "arg p iptr; stack_slot s 8; store p s; x = load i64 s; return x", ""},
		{"a variable offset escapes", "arg i i64; stack_slot s 16; p = add s i; x = load i64 p; return x", ""},
		{"overlapping accesses span too much", "stack_slot s 16; p = add s 4i64; store p 1i64; x = load i64 s; return x", ""},
	})
}

func TestSimplify(t *testing.T) {
	testPass(t, func(o *Optimizer) { o.simplifier.run() }, "", []passCase{
		{"constants fold", "x = mul 6i64 7i64; y = sub x 2i64; return y", "return 40i64"},
		{"a power of two shifts", "arg a i64; x = mul 8i64 a; return x", "arg a i64; x = shl a 3i64; return x"},
		{"constants combine", "arg a i64; x = add a 5i64; y = sub x 5i64; return y", "arg a i64; x = add a 5i64; return a"},
		{
			"equal values are shared",
			"arg a i64; arg b i64; x = add a b; y = add b a; z = xor x y; return z",
			"arg a i64; arg b i64; x = add a b; return 0i64",
		},
		{
			"a constant flows through a folded branch",
			"if 0i8 goto join 1i64; goto other; block other; goto join 2i64; block join; arg x i64; y = neg x; return y",
			"goto other; block other; goto join; block join; return -2i64",
		},
		{
			"a short copy is a load and a store",
			"arg p iptr; arg q iptr; memcpy p q 4i64; return 0i64",
			"arg p iptr; arg q iptr; memcpy = load i32 q; store p memcpy; return 0i64",
		},
		{
			"an earlier branch decides a later one",
			"arg a i64; if a goto set a; return 0i64; block set; arg a i64; z = cmp_eq a 0i64; x = ternary z 1i64 2i64; return x",
			"arg a i64; if a goto set a; goto b; block b; return 0i64; block set; arg a i64; z = cmp_eq a 0i64; return 2i64",
		},
	})
}

func TestForward(t *testing.T) {
	forward := func(o *Optimizer) {
		o.pruner.run()
		o.aliases.run()
		o.forwarder.run()
	}
	const globals = "global { align.8 i.64 } g; global { align.8 i.64 } h"
	const lookUp = "@g = symbol_lookup_unsized g; store @g 1i64;"
	testPass(t, forward, globals, []passCase{
		{
			"a store beside a known value keeps it",
			"arg p iptr; q = add p 8i64; store p 1i64; store q 2i64; x = load i64 p; return x",
			"arg p iptr; q = add p 8i64; store p 1i64; store q 2i64; return 1i64",
		},
		{"a store of what is there goes", "arg p iptr; x = load i64 p; store p x; return x", "arg p iptr; x = load i64 p; return x"},
		{"a store that overlaps forgets it", "arg p iptr; q = add p 7i64; store p 1i64; store q 2i8; x = load i64 p; return x", ""},
		{"so does one through another pointer", "arg p iptr; arg q iptr; store p 1i64; store q 2i64; x = load i64 p; return x", ""},
		{"and a call", "arg p iptr; store p 1i64; call p; x = load i64 p; return x", ""},
		{
			"no pointer reaches a private slot",
			"arg p iptr; stack_slot s 16; q = add s p; store q 1i64; store p 2i64; x = load i64 q; return x",
			"arg p iptr; stack_slot s 16; q = add s p; store q 1i64; store p 2i64; return 1i64",
		},
		{"any may reach one that has escaped", "arg p iptr; stack_slot s 8; call p s; store s 1i64; store p 2i64; x = load i64 s; return x", ""},
		{
			"an index stays in its array",
			"arg i i64;" + lookUp + "o = shl i 3i64; @h = symbol_lookup_unsized h; q = add @h o; store q 2i64; x = load i64 @g; return x",
			"arg i i64;" + lookUp + "o = shl i 3i64; @h = symbol_lookup_unsized h; q = add @h o; store q 2i64; return 1i64",
		},
		{
			"what may be a distance does not",
			"arg d i64;" + lookUp + "@h = symbol_lookup_unsized h; q = add @h d; store q 2i64; x = load i64 @g; return x", "",
		},
	})
}

func TestRemoveDead(t *testing.T) {
	testPass(t, (*Optimizer).removeDead, "", []passCase{
		{
			"a variable that only feeds itself goes",
			`arg a i64; goto loop a 0i64; block loop; arg n i64; arg sum i64
			more = add sum n; less = sub n 1i64; if less goto loop less more else done; block done; return 0i64`,
			"arg a i64; goto loop a; block loop; arg n i64; less = sub n 1i64; if less goto loop less; goto done; block done; return 0i64",
		},
		{
			"effects stay",
			"arg p iptr; x = load i8 p; y = load i8 p !volatile; z = call_eval i8 p; return 0i64",
			"arg p iptr; y = load i8 p !volatile; z = call_eval i8 p; return 0i64",
		},
	})
}

func TestSimplifyFlow(t *testing.T) {
	branchAround := func(statement string) string {
		return "arg a i64; if a goto join a; goto side a; block side; arg a i64;" + statement + "; goto join x; block join; arg r i64; return r"
	}
	pruneFirst := func(o *Optimizer) {
		o.pruner.run()
		o.simplifyFlow()
	}
	testPass(t, pruneFirst, "", []passCase{
		{"a chain is joined", "goto b; block b; goto c; block c; return 1i64", "return 1i64"},
		{"a short branch is a ternary", branchAround("x = neg a"), "arg a i64; x = neg a; r = ternary a a x; return r"},
		{"a load stays behind its branch", branchAround("x = load i64 a"), ""},
	})
}

func TestHoist(t *testing.T) {
	// The loop's header has the first statements, and its second block the others.
	loop := func(header, body string) string {
		return `func f; arg a i64; arg p iptr; goto head a p; block head; arg a i64; arg p iptr;` + header +
			`; if a goto done;` + body + `; goto head a p; block done; return; endfunc; global i64 g`
	}
	cases := []struct {
		name, header, body string
		hoisted            []op.Code
	}{
		{"invariants, in order", "", "x = neg a; y = mul x x", []op.Code{op.Neg, op.Mul}},
		{"not what may trap", "", "x = div_unsafe a a; y = neg x", nil},
		{"a load only if it always runs", "x = load i8 p", "y = load i8 a", []op.Code{op.Load}},
		{"or cannot fault", "", "g = symbol_lookup g 8; x = load i8 g", []op.Code{op.Load}},
		{"no load past a store", "x = load i8 p", "store a 1i8", nil},
		{"but past one beside it", "x = load i8 p", "q = add p 1; store q 1i8", []op.Code{op.Load}},
		{"an offset only for its user", "q = add p 1; x = load i8 q", "r = add p 2; y = load i8 r", []op.Code{op.Add, op.Load}},
	}
	for _, c := range cases {
		o := New(irtest.Edit(t, loop(c.header, c.body)))
		o.pruner.run()
		o.findLoops()
		o.aliases.run()
		o.FindDominators()
		o.estimateFrequencies()
		o.hoister.run()
		var hoisted []op.Code
		for _, v := range o.Blocks[0].Code {
			hoisted = append(hoisted, o.Insts[v].Op)
		}
		if err := o.Check(); err != nil || !slices.Equal(hoisted, c.hoisted) {
			t.Errorf("%s: it hoists %v, want %v (%v)", c.name, hoisted, c.hoisted, err)
		}
	}
}

func TestFrequencies(t *testing.T) {
	o := New(irtest.Edit(t, `func f; block outer; if 1i8 goto done else inner
		block inner; if 1i8 goto latch else body; block body; if 1i8 goto half else inner; block half; goto inner
		block latch; if 1i8 goto trap else outer; block trap; interrupt; block done; return; endfunc`))
	o.Estimate()
	want := map[string]float32{"func": 1, "outer": 8, "inner": 64, "body": 64, "half": 32, "latch": 8, "done": 0.5, "trap": 0.5}
	for _, b := range o.Blocks {
		if label := o.Module.Tree.WordAt(b.At); b.Frequency != want[label] {
			t.Errorf("%s has the frequency %g, want %g", label, b.Frequency, want[label])
		}
	}
}

func TestInline(t *testing.T) {
	long := strings.Repeat("store n n !volatile;", maxCost+1)
	callees := `func small returns i64; arg n i64; y = neg n; return y; endfunc
		func recursive returns i64; arg n i64; g = symbol_lookup_unsized recursive; y = call_eval i64 g n; return y; endfunc
		func framed returns i64; arg n i64; bytes_clobber y 4 <- <- n 0; return y; endfunc
		func large returns i64; arg n i64;` + long + `return n; endfunc
		func once returns i64 !private; arg n i64;` + long + "return n; endfunc"
	call := func(callee string) string {
		return "arg a i64; @" + callee + " = symbol_lookup_unsized " + callee + "; x = call_eval i64 @" + callee + " a"
	}
	inline := func(o *Optimizer) { o.Inline(NewPlan(o.Module)) }
	testPass(t, inline, callees, []passCase{
		{"a small function", call("small") + "; z = sub a x; return z", "arg a i64; z = add a a; return z"},
		{"not if the call forbids it", call("small") + " !noinline; return x", ""},
		{"not a recursive one", call("recursive") + "; return x", ""},
		{"not one that looks at its frame", call("framed") + "; return x", ""},
		{"not a large one", call("large") + "; return x", ""},
		{"unless this is its only use", call("once") + "; return x", "arg a i64;" + strings.ReplaceAll(long, "n n", "a a") + "return a"},
	})
}

func TestFoldLeavesToTheProcessor(t *testing.T) {
	infinity := math.Float64bits(math.Inf(1))
	cases := []struct {
		code     op.Code
		to, from types.Type
		a, b     uint64
	}{
		{op.DivUnsafe, types.I8, types.I8, 1, 0},
		{op.FSub, types.F64, types.F64, infinity, infinity},
		{op.FloatToSintUnsafe, types.I8, types.F64, math.Float64bits(128), 0},
	}
	for _, c := range cases {
		if bits, ok := fold(c.code, c.to, c.from, c.a, c.b); ok {
			t.Errorf("%v of %#x and %#x is folded to %#x", c.code, c.a, c.b, bits)
		}
	}
}

func TestNegatedAndSwappedComparisons(t *testing.T) {
	values := []uint64{0, math.Float64bits(1), math.Float64bits(-1), math.Float64bits(math.NaN())}
	for code := op.Eq; code.IsComparison(); code++ {
		answer := func(code op.Code, a, b uint64) uint64 {
			from := types.I64
			if code.Rule() == op.FloatComparison {
				from = types.F64
			}
			bits, _ := fold(code, types.I8, from, a, b)
			return bits
		}
		for _, a := range values {
			for _, b := range values {
				if answer(code.Swapped(), b, a) != answer(code, a, b) {
					t.Errorf("%v is not %v swapped, for %#x and %#x", code.Swapped(), code, a, b)
				}
				if code.Negated() != op.None && answer(code.Negated(), a, b) == answer(code, a, b) {
					t.Errorf("%v is not %v negated, for %#x and %#x", code.Negated(), code, a, b)
				}
			}
		}
	}
}
