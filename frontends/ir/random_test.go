package ir_test

import (
	"flag"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/ir/internal/expand"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/testing/randomir"
)

var (
	firstSeed = flag.Uint64("first-seed", 1, "the first random program")
	programs  = flag.Uint64("programs", 100, "how many random programs to run")
)

// batch is how many programs share a module, so that few links are needed.
const batch = 25

func TestRandomPrograms(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*programs; seed += batch {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			text := randomir.Program(seed, min(batch, *programs))
			chosen := allRoutes
			if (seed-*firstSeed)%(8*batch) != 0 { // clang takes ten times as long as all the rest
				chosen = quickRoutes
			}
			checkPasses(t, text)
			var emitters []string
			for _, main := range strings.Split(text, "_main\n")[1:] {
				main, _, _ = strings.Cut(main, "endfunc")
				emitters = append(emitters, regexp.MustCompile(`p\d+_f\d+`).FindAllString(main, -1)...)
			}
			agreeWithInterpreter(t, text, chosen, func(n int) string { return "after " + emitters[n] })
		})
	}
}

// checkPasses checks that each pass leaves each function well formed.
func checkPasses(t *testing.T, text string) {
	var checked atomic.Bool
	check := func(pass string, e *ssa.Editor) {
		checked.Store(true)
		if err := e.Check(); err != nil {
			t.Errorf("%s after %s: %v", e.Module.Name(e.Symbol), pass, err)
		}
	}
	tree := syntax.Parse(source.Decode([]byte(text)), source.Limits{})
	result, diagnostics := expand.Run(t.Context(), tree, expand.Options{Optimize: true, AfterPass: check})
	if result == nil {
		t.Fatalf("the module does not expand: %v", diagnostics)
	}
	if len(result.Functions) > 0 && !checked.Load() {
		t.Error("no pass was checked")
	}
}

func TestOutputIsTheSameOnAnyCores(t *testing.T) {
	text := randomir.Program(1, 20) + "func externals\n"
	for i := range 50 {
		text += fmt.Sprintf("e = symbol_lookup_unsized e%d\ncall e\nreturn\nendfunc\nfunc f%[1]d\n", i)
	}
	text += "return\nendfunc\n"
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, kind := range []string{"obj", "asm", "llvm", "dot", expanded} {
		runtime.GOMAXPROCS(1)
		want := emit(t, text, 1, kind)
		runtime.GOMAXPROCS(8)
		if emit(t, text, 1, kind) != want {
			t.Errorf("the output %q depends on the cores", kind)
		}
	}
}

// The object and the assembled text must decode to the same instructions at the same addresses, with the same unwind rules.
func TestAssemblyIsTheSameCode(t *testing.T) { eachTarget(t, testAssemblyIsTheSameCode) }

func testAssemblyIsTheSameCode(dir folder) {
	t := dir.T
	text := randomir.Program(1, 12)
	dir.quietly("gcc", "-c", dir.write("driver.c", emitDriver))
	// The padding may differ, and so may the entries that the unwind tables start from.
	ignored := regexp.MustCompile(`(?m)^.*(nop|xchg +%ax,%ax|CIE|FDE|ZERO).*\n|^( +LOC.*|0{16} .*|)\n|<__FRAME_END__.*`)
	for _, level := range []uint64{0, 1} {
		var listings [2][]string
		for i, kind := range []string{"obj", "asm"} {
			const addresses = "-Wl,-Ttext=0x100000,--section-start=.rodata=0x400000,-Tbss=0x600000"
			dir.quietly("gcc", "driver.o", dir.object(text, route{level: level, kind: kind}), addresses, "-o", "program")
			listing := dir.tool("objdump", "-d", "-j", ".text", "--insn-width=16", "program")
			listing += dir.tool("readelf", "--debug-dump=frames-interp", "program")
			listings[i] = strings.Split(ignored.ReplaceAllString(listing, ""), "\n")
		}
		if len(listings[0]) < 5000 {
			t.Fatalf("the listing has only %d lines", len(listings[0]))
		}
		for i := range min(len(listings[0]), len(listings[1])) {
			if diff := cmp.Diff(listings[0][i], listings[1][i]); diff != "" {
				t.Fatalf("-O%d (-object +assembled):\n%s", level, diff)
			}
		}
		if len(listings[0]) != len(listings[1]) {
			t.Errorf("-O%d: the object's listing has %d lines, and the other %d", level, len(listings[0]), len(listings[1]))
		}
	}
}
