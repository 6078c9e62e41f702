package aarch64

import (
	"bytes"
	"debug/elf"
	"math"
	"math/bits"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/reference"
)

func finished(a *Assembler, write func(*Assembler)) []byte {
	a.Start(0, 2)
	write(a)
	return a.Finish().Bytes
}

func textOf(write func(*Assembler)) string {
	return string(finished(&Assembler{Names: func(int32) string { return "symbol" }}, write))
}

// agreeWithGNU checks that the GNU assembler makes the same machine code of the text.
func agreeWithGNU(t *testing.T, write func(*Assembler)) {
	t.Helper()
	text := textOf(write)
	path := filepath.Join(t.TempDir(), "code.o")
	as := exec.CommandContext(t.Context(), reference.Tool(t, reference.AArch64Prefix+"as", "binutils-aarch64-linux-gnu"), "-o", path)
	as.Stdin = strings.NewReader(text)
	if said, err := as.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%.2000s", err, said)
	}
	object, err := elf.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer object.Close()
	want, err := object.Section(".text").Data()
	if err != nil {
		t.Fatal(err)
	}
	got := finished(&Assembler{}, write)
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%d bytes, want %d", len(got), len(want))
	}
	lines := strings.Split(text, "\n")
	for at := 0; at < len(got); at += wordSize {
		if ours, theirs := got[at:at+wordSize], want[at:at+wordSize]; !bytes.Equal(ours, theirs) {
			t.Fatalf("near %q: got % x, want % x", lines[at/wordSize], ours, theirs)
		}
	}
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func TestIntegerInstructions(t *testing.T) {
	agreeWithGNU(t, func(a *Assembler) {
		r := rand.New(rand.NewPCG(1, 1))
		x := func() Reg { return Reg(r.IntN(31)) }
		for range 300 {
			size := pick[uint8](r, 4, 8)
			count := uint8(r.IntN(8 * int(size)))
			shifted := Shifted(x(), pick(r, LSL, LSR, ASR), count)
			extended := Extended(x(), ExtensionOf(pick(r, 1, 2, size), r.IntN(2) == 0), uint8(r.IntN(5)))
			for _, m := range []Operand{R(x()), shifted, extended, Imm(r.Int64N(4096)), Imm(r.Int64N(4096) << 12)} {
				a.Arithmetic(pick(r, Add, Sub), size, x(), x(), m)
				a.Arithmetic(pick(r, Compare, CompareNegated), size, ZR, x(), m)
			}
			a.Arithmetic(Sub, size, x(), ZR, R(x()))
			a.Arithmetic(Sub, 8, SP, SP, Extended(x(), Whole, 0))
			a.Logical(pick(r, And, Or, Xor), size, x(), x(), shifted)
			a.Logical(Test, size, ZR, x(), R(x()))
			a.Logical(OrNot, size, x(), ZR, R(x()))
			a.Binary(pick(r, Mul, SignedDiv, UnsignedDiv), size, x(), x(), x())
			a.Binary(pick(r, SignedMulHigh, UnsignedMulHigh), 8, x(), x(), x())
			a.Accumulate(pick(r, MulAdd, MulSub), size, x(), x(), x(), x())
			a.ShiftBy(pick(r, LSL, LSR, ASR), size, x(), x(), x())
			a.Shift(pick(r, LSL, LSR, ASR, ROR), size, x(), x(), count)
			a.Extract(r.IntN(2) == 0, size, x(), x(), count, 1+uint8(r.IntN(int(8*size-count))))
			a.Select(Condition(r.IntN(14)), x(), pick(r, x(), ZR), pick(r, x(), ZR))
			a.Set(Condition(r.IntN(14)), x())
			a.Move(x(), pick(r, x(), SP, ZR))
			a.MoveBits(x(), r.Uint64()&pick[uint64](r, 0, 0xffff, 0xffff0000ffff, math.MaxUint64)^pick[uint64](r, 0, math.MaxUint32, math.MaxUint64))
			a.CallThrough(x())
			a.Fixed(pick(r, Return, Breakpoint, Trap))
		}
	})
}

func TestFloatInstructions(t *testing.T) {
	agreeWithGNU(t, func(a *Assembler) {
		r := rand.New(rand.NewPCG(2, 2))
		x := func() Reg { return Reg(r.IntN(31)) }
		v := func() Reg { return V0 + Reg(r.IntN(32)) }
		for range 500 {
			size, other := pick[uint8](r, 4, 8), pick[uint8](r, 4, 8)
			a.Binary(pick(r, FAdd, FSub, FMul, FDiv), size, v(), v(), v())
			a.Unary(pick(r, FAbs, FNeg), v(), size, v(), size)
			a.Unary(Widen, v(), 8, v(), 4)
			a.Unary(Narrow, v(), 4, v(), 8)
			a.Unary(pick(r, SignedToFloat, UnsignedToFloat), v(), size, x(), other)
			a.Unary(pick(r, FloatToSigned, FloatToUnsigned), x(), other, v(), size)
			a.CompareFloats(size, v(), pick(r, v(), ZR))
			a.Select(Condition(r.IntN(14)), v(), v(), v())
			a.Move(v(), pick(r, v(), x()))
			a.Move(x(), v())
			number := math.Ldexp(float64(r.IntN(65)-32), r.IntN(12)-9)
			a.MoveFloat(8, v(), math.Float64bits(number), x())
			a.MoveFloat(4, v(), uint64(math.Float32bits(float32(number))), x())
		}
	})
}

func TestLoadsAndStores(t *testing.T) {
	agreeWithGNU(t, func(a *Assembler) {
		r := rand.New(rand.NewPCG(3, 3))
		x := func() Reg { return Reg(r.IntN(31)) }
		v := func() Reg { return V0 + Reg(r.IntN(32)) }
		at := func(size uint8) Memory {
			extension := pick(r, Whole, ExtensionOf(4, false), ExtensionOf(4, true))
			index := Extended(x(), extension, pick(r, 0, uint8(log2(size))))
			return Memory{Base: pick(r, x(), SP), Plus: pick(r, index, Imm(0), Imm(r.Int64N(512)-256), Imm(r.Int64N(4096)*int64(size)))}
		}
		for range 500 {
			access := pick(r, Load, Store)
			size := pick[uint8](r, 1, 2, 4)
			a.Access(LoadSigned, size, x(), at(size))
			a.Access(access, size, pick(r, x(), ZR), at(size))
			a.Access(access, 8, x(), at(8))
			a.Access(access, 4*size, v(), at(4*size))
			a.Pair(access, FP, LR, 8*r.Int32N(128)-512, pick(r, Before, After, Never))
			a.Pair(access, V0+8, V0+9, 8*r.Int32N(64), Never)
			a.Address(x(), 0)
			a.LoadAddress(x(), 0)
			a.Call(0)
		}
	})
}

// logicalMasks returns every mask of 64 bits that a logical instruction can have, by the definition.
func logicalMasks() (masks []uint64) {
	for element := 2; element <= 64; element *= 2 {
		for ones := 1; ones < element; ones++ {
			mask := uint64(0)
			for at := 0; at < 64; at += element {
				mask |= (1<<ones - 1) << at
			}
			for rotation := range element {
				masks = append(masks, bits.RotateLeft64(mask, rotation))
			}
		}
	}
	return masks
}

func TestLogicalImmediates(t *testing.T) {
	masks := logicalMasks()
	isMask := map[uint64]bool{}
	for _, mask := range masks {
		isMask[mask] = true
	}
	for _, mask := range masks {
		for bit := range 64 {
			for _, near := range []uint64{mask ^ 1<<bit, mask << bit, mask ^ bits.RotateLeft64(mask, bit)} {
				if FitsLogical(near, 8) != isMask[near] {
					t.Fatalf("FitsLogical(%#x) is %t", near, !isMask[near])
				}
			}
		}
	}
	agreeWithGNU(t, func(a *Assembler) {
		for _, mask := range masks {
			a.Logical(And, 8, X0, X8, Imm(int64(mask)))
			if bits.RotateLeft64(mask, 32) == mask {
				a.Logical(Test, 4, ZR, X8, Imm(int64(uint32(mask))))
			}
		}
	})
}

func TestJumpsReach(t *testing.T) {
	filler := func(a *Assembler, bytes int) { a.Bytes(string(Pad(nil, bytes))) }
	cases := []struct {
		name  string
		jump  Jump
		reach int
	}{
		{"bit", IfClear(X8, 63).Negated(), bitTestReach},
		{"register", IfZero(X8, 4), conditionalReach},
		{"flags", If(Below), conditionalReach},
	}
	for _, c := range cases {
		for extra, wantLong := range []int{0, 2} {
			write := func(a *Assembler) {
				a.Jump(c.jump, 1)
				a.Bind(0)
				filler(a, c.reach-2*wordSize+extra*wordSize)
				a.Bind(1)
				filler(a, 2*wordSize)
				a.Jump(c.jump, 0)
			}
			if got := strings.Count(textOf(write), ".+8"); got != wantLong {
				t.Errorf("%s, %d words past its reach: %d jumps are long, want %d", c.name, extra, got, wantLong)
			}
			if c.reach == bitTestReach || !testing.Short() {
				agreeWithGNU(t, write)
			}
		}
	}
}
