package ir_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// expected gathers what a program's comments say that it emits.
func expected(t *testing.T, text string) (out string) {
	for _, match := range regexp.MustCompile(`(?m)# => (\w+)$`).FindAllStringSubmatch(text, -1) {
		out += match[1] + "\n"
	}
	if out == "" {
		t.Error("the program does not say what it emits")
	}
	return out
}

func TestPrograms(t *testing.T) {
	for _, path := range frontdtest.Glob(t, testdata+"/programs/*.bbae") {
		text := frontdtest.ReadFile(t, path)
		t.Run(filepath.Base(path), func(t *testing.T) {
			for _, machine := range targetsOf(text) {
				eachRouteFor(t, machine, allRoutes, func(dir folder, r route) {
					if got := dir.emitted(text, r); got != expected(t, text) {
						dir.Errorf("got %v\nwant %v", strings.Fields(got), strings.Fields(expected(t, text)))
					}
				})
			}
		})
	}
}

// targetsOf returns the targets that a program is for. One with machine code says which in a comment.
func targetsOf(text string) []target.Target {
	for _, machine := range targets {
		if strings.Contains(text, "# Only for "+machine.String()) {
			return []target.Target{machine}
		}
	}
	return targets
}

func TestLinkers(t *testing.T) { eachTarget(t, testLinkers) }

func testLinkers(dir folder) {
	t := dir.T
	dir.quietly("gcc", "-c", dir.write("driver.c", emitDriver))
	if err := os.Symlink(reference.Tool(t, "ld.lld-22", "lld-22"), dir.path+"/ld.lld"); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"grammar", "calls"} {
		text := frontdtest.ReadFile(t, testdata+"/programs/"+name+".bbae")
		object := dir.object(text, optimized)
		for _, linker := range []string{"-fuse-ld=bfd", "-fuse-ld=lld"} {
			link := func(args ...string) {
				dir.quietly("gcc", append(args, "-B.", linker, "-Wl,--fatal-warnings,-z,text")...)
			}
			link("-shared", object, "-o", "libmodule.so")
			for _, args := range []string{"-pie " + object, "-no-pie " + object, "-static " + object, "./libmodule.so"} {
				link(strings.Fields("driver.o -o program " + args)...)
				if dir.tool("./program") != expected(t, text) {
					t.Errorf("%s gives other results with %s %s", name, linker, args)
				}
			}
			headers := dir.tool("readelf", "-lW", "libmodule.so")
			if !regexp.MustCompile(`GNU_STACK.* RW  `).MatchString(headers) {
				t.Errorf("the stack is executable:\n%s", headers)
			}
		}
	}
}

// An executable copies a library's variable, and the library must then use the copy.
func TestSharedVariableAndInitialisers(t *testing.T) {
	const module = `global i64 own !private
func _global_init
    count = symbol_lookup count 8
    before = load i64 count
    after = add before 1i64
    store count after
    return
endfunc
`
	eachTarget(t, func(dir folder) {
		dir.write("a.o", dir.compile("global i64 count\n"+module, 1, "obj"))
		dir.write("b.o", dir.compile(module, 1, "obj"))
		dir.quietly("gcc", "-shared", "a.o", "b.o", "-o", "libboth.so")
		driver := dir.write("main.c", "#include <stdio.h>\nextern long count;\nint main(void) { printf(\"%ld\", count); }")
		got := dir.execute(driver, "./libboth.so")
		if got != "2" {
			dir.Errorf("%s initialisers ran", got)
		}
		if got := strings.Fields(dir.tool("nm", "-j", "-g", "a.o")); !slices.Equal(got, []string{"count"}) {
			dir.Errorf("the public symbols are %v", got)
		}
	})
}

func TestModulesWithNoCode(t *testing.T) {
	eachRoute(t, routesWithPlainClang, func(dir folder, r route) {
		dir.execute(dir.write("main.c", "int main(void) {}"), dir.object("", r))
		dir.execute(dir.write("main.c", "extern char s;\nint main(void) { return s - 7; }"), dir.object("static i8 s = 7", r))
	})
}

func TestBacktrace(t *testing.T) {
	const module = `func inner returns i64 !private
    arg n i64
    stack_slot wide 100
    if n goto stop wide
    return 0i64
block stop
    arg p iptr
    store p 1i8 !volatile
    interrupt
    return 1i64
endfunc
func outer returns i64
    arg n i64
    stack_slot small 8
    store small n !volatile
    inner = symbol_lookup_unsized inner
    first = call_eval i64 inner 0i64 !noinline
    second = call_eval i64 inner n !noinline
    sum = add first second
    return sum
endfunc
`
	eachRoute(t, ownRoutes, func(dir folder, r route) {
		driver := dir.write("main.c", "long outer(long);\nint main(void) { return outer(1); }")
		dir.quietly("gcc", driver, dir.object(module, r), "-o", "program")
		out := dir.debugged(nil, "backtrace")
		if !regexp.MustCompile(`SIGTRAP(?s:.*)#0 .* inner .*\n#1 .* outer .*\n#2 .* main `).MatchString(out) {
			dir.Errorf("gdb says:\n%s", out)
		}
	})
}

// These registers are not ones that LLVM can be asked for.
func TestFrameRegistersAsOperands(t *testing.T) {
	const module = `func run
    stack_slot wide 64
    emit = symbol_lookup_unsized emit
    store wide 6i64 !volatile
    six = load i64 wide !volatile
    bytes_clobber seven 5 top 4 <- 0x48 0xFF 0xC5 <- six 5 # inc rbp
    call emit seven # => 7
    misaligned = and top 63i64
    call emit misaligned # => 0
    return
endfunc
`
	eachRouteFor(t, target.X86, objectRoutes, func(dir folder, r route) {
		if got := dir.emitted(module, r); got != expected(t, module) {
			dir.Errorf("got %q", got)
		}
	})
}

func TestVariadicCallInMicrosoftConvention(t *testing.T) {
	const driver = `#include <stdio.h>
__attribute__((ms_abi)) void show(int n, ...) {
  __builtin_ms_va_list list;
  for (__builtin_ms_va_start(list, n); n--;) printf("%g ", __builtin_va_arg(list, double));
}
void f(void *);
int main(void) { f(show); }
`
	eachRouteFor(t, target.X86, routesWithPlainClang, func(dir folder, r route) {
		module := inFunction("call p 5i32 1.5f64 2f64 3f64 4f64 5f64 !abi_ms")
		if got := dir.execute(dir.write("driver.c", driver), dir.object(module, r)); got != "1.5 2 3 4 5 " {
			dir.Errorf("got %q", got)
		}
	})
}

func TestLLVMForAnotherTarget(t *testing.T) {
	dir := newFolder(t)
	dir.write("module.ll", emit(t, frontdtest.ReadFile(t, testdata+"/programs/grammar.bbae"), 1, "llvm"))
	dir.quietly(reference.Clang, "--target=aarch64-linux-gnu", "-Wno-override-module", "-O2", "-c", "module.ll")
	if header := dir.tool("readelf", "-h", "module.o"); !strings.Contains(header, "AArch64") {
		t.Error(header)
	}
}

// The values are those that BBAE's src/tests.c states, and for the last three what the text plainly gives.
func TestBBAE(t *testing.T) {
	checkout := os.Getenv(reference.BBAEVariable)
	if checkout == "" {
		t.Skipf("set %s to a checkout of BBAE", reference.BBAEVariable)
	}
	// BBAE's main returns what C's cannot, so a constructor calls it.
	const driver = `#include <unistd.h>
typeof(WANT + 0L) entry(long, long) __asm__("main");
__attribute__((constructor)) static void check(void) { _exit(entry(37, 0) != WANT); }
`
	for _, c := range []struct{ name, want string }{
		{"tests/retsanitytest", "0.0"},
		{"tests/retsanitytest_int", "0"},
		{"tests/optsanitytest", "0.0"},
		{"tests/loopsanity", "0.0"},
		{"examples/gravity", "4899999.999928221106529235839844"},
		{"tests/gravtest", "4899999.999928221106529235839844"},
		{"examples/too_simple", "3.141592652588050427198141"},
		{"examples/fib", "433494437"},
		{"examples/global", "1"},
		{"tests/condensanity", "0.0"},
		{"tests/tiny", "42"},
	} {
		t.Run(c.name, func(t *testing.T) {
			module := frontdtest.ReadFile(t, filepath.Join(checkout, c.name+".bbae"))
			eachRoute(t, allRoutes, func(dir folder, r route) {
				if c.name == "examples/too_simple" && dir.target != target.X86 {
					dir.Skip("its billion rounds take minutes in the emulator")
				}
				dir.write("driver.c", strings.ReplaceAll(driver, "WANT", c.want))
				dir.execute("driver.c", dir.object(module, r))
			})
		})
	}
}
