package ir_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func TestMachineCodeForTheOtherTarget(t *testing.T) {
	cases := []struct {
		target     target.Target
		line, want string // nothing is wanted for code that may be right
	}{
		{target.AArch64, "bytes 0x48 0xFF 0xC0", "not for AArch64: its length is no multiple of 4 bytes; is it meant for --target x86_64-linux?"},
		{target.AArch64, "bytes 0x48 0x83 0xC0 0x02", "it starts with no valid instruction"},
		{target.AArch64, "asm_clobber y 0 <- inc rax <- p 0", "rax is a register of x86-64"},
		{target.AArch64, "asm addq $3, %r8", "r8 is a register of x86-64"},
		{target.AArch64, "asm SQRTPD XMM0, XMM0", "XMM0 is a register of x86-64"},
		{target.AArch64, "asm nop // as with rax", ""},
		{target.AArch64, "asm adrp x0, rax", ""},
		{target.AArch64, "asm bl rax", ""},
		{target.AArch64, "bytes_clobber y 4 <- 0x84 0x04 0x00 0x91 <- p 4", ""},
		{target.X86, "asm add x0, x0, #1", "not for x86-64: x0 is a register of AArch64; is it meant for --target aarch64-linux?"},
		{target.X86, "bytes 0x1F 0x20 0x03 0xD5", "it starts with no valid instruction"},
		{target.X86, "bytes 0xB8\nbytes 0x1F 0x20 0x03 0xD5", ""},
		{target.X86, "asm call x1", ""},
		{target.X86, "asm movq x1, %rax", ""},
		{target.X86, "asm movb x1, %al", ""},
		{target.X86, "asm nop # not x0, x1", ""},
	}
	for _, c := range cases {
		for _, kind := range []string{"asm", "llvm"} {
			result := run(t, requestFor(c.target, inFunction(c.line), 1), kind)
			got := frontdtest.Describe(result)
			refused := !result.OK && strings.HasPrefix(got, "main.bbae:3:1: error: ") && strings.Contains(got, c.want)
			if c.want == "" && !result.OK || c.want != "" && !refused {
				t.Errorf("%q for %v: want %q, got:\n%s", c.line, c.target, c.want, got)
			}
		}
	}
	if result := run(t, request(inFunction("asm add x0, x0, #1"), 1), expanded); !result.OK {
		t.Errorf("expanding needs the target: %s", frontdtest.Describe(result))
	}
}

// These offsets and distances fit in no instruction of AArch64's.
func TestFarOffsetsAndJumps(t *testing.T) {
	const values = 40 // more than there are registers
	module := "func sum returns i64\n" + numbered(5000, "arg a%d i64 # %d\n") + "s = add a4999 a4998\nreturn s\nendfunc\n" +
		"func run\nstack_slot near 8\nstack_slot gap 3000000\nstack_slot far 8\nemit = symbol_lookup_unsized emit\n" +
		"store near 1i64 !volatile\nstore gap 2i64 !volatile\nstore far 3i64 !volatile\n" +
		"end = add gap 2999991i64\nstore end 4i64 !volatile\nback = sub end 2999991i64\n" +
		numbered(values, "v%d = load i64 far !volatile # %d\n") +
		"sum = symbol_lookup_unsized sum\nt0 = call_eval i64 sum" + strings.Repeat(" v0", 5000) + " !noinline\n" +
		numbered(values, "t%[2]d = add t%[1]d v%[1]d\n") +
		fmt.Sprintf("call emit t%d # => 7e\n", values) +
		"two = load i64 back !volatile\ncall emit two # => 2\n" +
		"four = load i64 end !volatile\ncall emit four # => 4\n" +
		"one = load i64 near !volatile\nodd = and one 1i64\nif odd goto out\n" +
		strings.Repeat("store near one !volatile\n", 9000) + "call emit 0i64\nreturn\n" +
		"block out\nemit = symbol_lookup_unsized emit\ncall emit 5i64 # => 5\nreturn\nendfunc\n"
	eachRouteFor(t, target.AArch64, []route{unoptimized, optimized, assembled}, func(dir folder, r route) {
		if got := dir.emitted(module, r); got != expected(t, module) {
			dir.Errorf("got %q, want %q", got, expected(t, module))
		}
	})
}

// An exception restores the callee-saved registers from the unwind tables, as pthread_exit does here on its way to a cleanup.
func TestUnwindingRestoresRegisters(t *testing.T) {
	const driver = `#include <pthread.h>
#include <stdio.h>
struct kept { long a, b, c, d, e; double x, y, z; };
volatile long integer = 1;
volatile double real = 1;
void through(volatile void *, void (*)(void *));
#define KEPT(type, name, from) __attribute__((cleanup(show_##type))) type name = from++
static inline void show_long(long *n) { printf("%ld ", *n); }
static inline void show_double(double *n) { printf("%g ", *n); }
static void *run(void *unused) {
  KEPT(long, a, integer); KEPT(long, b, integer); KEPT(long, c, integer); KEPT(long, d, integer);
  KEPT(double, x, real); KEPT(double, y, real); KEPT(double, z, real);
  static long other = 0x4059000000000099;
  through(&other, pthread_exit);
  return 0;
}
int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, run, 0);
  pthread_join(thread, 0);
}
`
	eachTarget(t, func(shared folder) {
		shared.quietly("gcc", "-O2", "-fexceptions", "-c", shared.write("driver.c", driver))
		eachRouteFor(shared.T, shared.target, []route{optimized, assembled}, func(dir folder, r route) {
			for _, slot := range []string{"8", "20000", "64 !align.64"} {
				module := "func through\narg p iptr\narg f iptr\nstack_slot s " + slot + "\nif p goto on p f\nreturn\nblock on\narg p iptr\narg f iptr\n" +
					numbered(11, "n%d = load i64 p !volatile # %d\nx%[1]d = load f64 p !volatile\n") + "call f s\n" +
					numbered(11, "store p n%d !volatile # %d\nstore p x%[1]d !volatile\n") + "return\nendfunc\n"
				if got := dir.execute(shared.path+"/driver.o", dir.object(module, r)); got != "3 2 1 4 3 2 1 " {
					dir.Errorf("with a slot of %s, got %q", slot, got)
				}
			}
		})
	})
}

// An assembler could take these for registers, operators or comments.
func TestSymbolsWithOddNames(t *testing.T) {
	var module, body, want strings.Builder
	for i, name := range strings.Fields(`x0 w1 sp lr v2 lsl rax a/b a:b a;b a,b a"b a\b [a] a+b a! $x $d a@b`) {
		private := []string{"", "!private"}[i%2]
		fmt.Fprintf(&module, "func %s returns i64 %s\nreturn %di64\nendfunc\n", name, private, i)
		fmt.Fprintf(&body, "g%d = symbol_lookup_unsized %s\na%[1]d = call_eval i64 g%[1]d !noinline\n", i, name)
		fmt.Fprintf(&body, "store s g%d !volatile\nh%[1]d = load iptr s !volatile\nb%[1]d = call_eval i64 h%[1]d\n", i)
		fmt.Fprintf(&body, "call emit a%d\ncall emit b%[1]d\n", i)
		fmt.Fprintf(&want, "%x\n%[1]x\n", i)
	}
	text := module.String() + "func run\nstack_slot s 8\nemit = symbol_lookup_unsized emit\n" + body.String() + "return\nendfunc\n"
	eachRoute(t, []route{optimized, assembled}, func(dir folder, r route) {
		dir.debug = true
		if got := dir.emitted(text, r); got != want.String() {
			dir.Errorf("got %v", strings.Fields(got))
		}
	})
}
