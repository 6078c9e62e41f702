package lower

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/irtest"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func TestSignature(t *testing.T) {
	const (
		mixed    = "{ align.8 f.8 i.8 }"
		integers = "{ align.8 i.16 }"
		large    = "{ align.8 i.24 }"
		packed   = "{ packed align.1 i.5 }"
	)
	checkSignatures(t, target.X86, []signatureCase{
		{"scalars", "i8, iptr, f32", "iptr", "i8, i64, f32", "i64"},
		{"a register of each kind", mixed, mixed, "f64, i64", mixed},
		{"an integer decides its eightbyte", "{ align.4 f.4 i.4 f.4 }", "{ align.4 f.8 }", "i64, f64", "f64"},
		{"too large", large, large, "i64, " + large, "i64"},
		{"packed", packed + ", { packed align.1 f.8 i.4 }", "i8", packed + ", f64, i64", "i8"},
		{"one register too few", "i8, i8, i8, i8, i8, " + integers + ", " + mixed, "i8", "i8, i8, i8, i8, i8, " + integers + ", f64, i64", "i8"},
		{"the result's pointer takes a register", "i8, i8, i8, i8, " + integers, large, "i64, i8, i8, i8, i8, " + integers, "i64"},
		{"floats after the last integer register", "i8, i8, i8, i8, i8, i8, i8, { align.4 f.8 }", "i8", "i8, i8, i8, i8, i8, i8, i8, f64", "i8"},
	})
}

func TestSignatureOnAArch64(t *testing.T) {
	const (
		floats  = "{ align.4 f.12 }"
		doubles = "{ align.8 f.32 }"
		aligned = "{ align.16 i.16 }"
		large   = "{ align.4 f.20 }"
		seven   = "i8, i8, i8, i8, i8, i8, i8, "
	)
	checkSignatures(t, target.AArch64, []signatureCase{
		{"floats of one type", floats + ", " + doubles, floats, "f32, f32, f32, f64, f64, f64, f64", floats},
		{"any other small aggregate", "{ align.8 f.8 i.8 }, { packed align.1 i.5 }", "{ align.4 f.4 }", "i64, i64, i64", "f32"},
		{"too large", large, large, "i64, i64", large},
		{"an even register", "i8, " + aligned, "i8", "i8, i64, i64, i64", "i8"},
		{"the last register is given up", seven + "{ align.8 i.16 }, i8", "i8", seven + "i64, { align.8 i.16 }, i8", "i8"},
		{"the last float registers too", floats + ", " + floats + ", " + floats, "i8", "f32, f32, f32, f32, f32, f32, f32, f32, " + floats, "i8"},
		{"the result's pointer takes none of them", seven + "{ align.8 i.8 }", large, "i64, " + seven + "i64", large},
	})
}

type signatureCase struct{ name, params, result, wantParams, wantResult string }

func checkSignatures(t *testing.T, machine target.Target, cases []signatureCase) {
	for _, c := range cases {
		function := "func f returns " + c.result + ";"
		for i, param := range strings.Split(c.params, ", ") {
			function += fmt.Sprintf("arg a%d %s;", i, param)
		}
		m := irtest.Module(t, function+"exit 0i8; endfunc")
		m.Target = machine
		lowered := Signature(m, &m.Symbols[0].Signature)
		var names []string
		for _, param := range lowered.Params {
			names = append(names, m.Types.Name(param))
		}
		params := strings.Join(names, ", ")
		if result := m.Types.Name(lowered.Result); params != c.wantParams || result != c.wantResult {
			t.Errorf("%s: got (%s) %s, want (%s) %s", c.name, params, result, c.wantParams, c.wantResult)
		}
	}
}

func TestPiecesEndWhereFieldsDo(t *testing.T) {
	var got []string
	var table types.Table
	for _, p := range pieces(nil, []types.Run{{Size: 3}, {Float: true, Size: 13}, {Size: 10}}) {
		got = append(got, fmt.Sprintf("%s@%d", table.Name(p.typ), p.offset))
	}
	if want := "i16@0 i8@2 i8@3 f32@4 f64@8 i64@16 i16@24"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func lowered(t *testing.T, function string) *Lowerer {
	t.Helper()
	m := irtest.Module(t, function)
	m.Optimized = true
	l := New(t.Context(), m, ForMachine)
	if err := l.Function(m.Symbols[0].Body); err != nil {
		t.Fatal(err)
	}
	return l
}

func TestSmallAggregatesNeedNoMemory(t *testing.T) {
	l := lowered(t, "func f returns i64; arg pair { align.8 f.8 i.8 }; x = extract i64 8 pair; return x; endfunc")
	entry := &l.Blocks[0]
	if len(entry.Code) > 0 || len(entry.Params) != 2 || entry.Edges[0].Args[0] != entry.Params[1] {
		t.Errorf("the function does not just return its second parameter: %+v", entry)
	}
}

// evaluate runs the code that a division by a constant is lowered to, which must have no division.
func evaluate(t *testing.T, f *ssa.Func, v ssa.Value, argument uint64) uint64 {
	in := &f.Insts[v]
	switch in.Op {
	case op.Param:
		return argument
	case op.Const:
		return in.Bits()
	}
	operands := f.Operands(v)
	a := evaluate(t, f, operands[0], argument)
	b := evaluate(t, f, operands[len(operands)-1], argument)
	signed := f.Type(operands[0]).Signed(a)
	var result uint64
	switch in.Op {
	case op.Add:
		result = a + b
	case op.Sub:
		result = a - b
	case op.Mul:
		result = a * b
	case op.Neg:
		result = -a
	case op.ShlUnsafe:
		result = a << b
	case op.ShrUnsafe:
		result = a >> b
	case op.SarUnsafe:
		result = uint64(signed >> b)
	case op.ZExt, op.Trim:
		result = a
	case op.SExt:
		result = uint64(signed)
	case op.MulHigh:
		result, _ = bits.Mul64(a, b)
	case op.IMulHigh:
		// A negative factor is 2^64 less than its bits say.
		result, _ = bits.Mul64(a, b)
		result -= a>>63*b + b>>63*a
	default:
		t.Fatalf("the lowered code has %v", in.Op)
	}
	return result & in.Type.Mask()
}

func checkDivisor(t *testing.T, typ types.Type, d uint64, dividends []uint64) {
	if d <= 1 || d == typ.Mask() {
		return // these keep their division
	}
	for operation, exact := range map[string]func(a uint64) uint64{
		"div":  func(a uint64) uint64 { return a / d },
		"rem":  func(a uint64) uint64 { return a % d },
		"idiv": func(a uint64) uint64 { return uint64(typ.Signed(a) / typ.Signed(d)) },
		"irem": func(a uint64) uint64 { return uint64(typ.Signed(a) % typ.Signed(d)) },
	} {
		l := lowered(t, fmt.Sprintf("func f returns i%d; arg a i%[1]d; x = %s a %di%[1]d; return x; endfunc", typ.Bits(), operation, d))
		for _, a := range dividends {
			a &= typ.Mask()
			got := evaluate(t, &l.Func, l.Blocks[0].Edges[0].Args[0], a)
			if want := exact(a) & typ.Mask(); got != want {
				t.Fatalf("in %d bits, %s %#x %#x gives %#x, want %#x", typ.Bits(), operation, a, d, got, want)
			}
		}
	}
}

func TestDivisionByConstants(t *testing.T) {
	var bytes []uint64
	for n := range uint64(256) {
		bytes = append(bytes, n)
	}
	for _, d := range bytes {
		checkDivisor(t, types.I8, d, bytes)
	}
	r := rand.New(rand.NewPCG(1, 1))
	for _, typ := range []types.Type{types.I16, types.I32, types.I64} {
		for range 300 {
			most := typ.Mask()
			d := max(r.Uint64()&most>>r.Uint64N(typ.Bits()), 2)
			// A reciprocal that is too coarse fails first beside the largest multiple.
			unsigned := most / d * d
			signed := most / 2 / d * d
			dividends := []uint64{0, d - 1, d, -d, most, most / 2, most/2 + 1, unsigned - 1, unsigned, signed - 1, signed, -signed, 1 - signed}
			checkDivisor(t, typ, d, dividends)
			checkDivisor(t, typ, -d&most, dividends)
		}
	}
}
