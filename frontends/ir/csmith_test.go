package ir_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/frontd/frontd/internal/testing/ctoir"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

var csmithPrograms = flag.Uint64("csmith", 6, "how many of Csmith's programs to run, from -first-seed on")

const csmithHeaders = "-I/usr/include/csmith"

// Csmith writes random C with no undefined behaviour, which prints a checksum of its variables.
func TestCsmith(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs Csmith and clang")
	}
	reference.Tool(t, ctoir.Opt, "llvm-22")
	for seed := *firstSeed; seed < *firstSeed+*csmithPrograms; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			dir := newFolder(t)
			text, err := dir.csmithModule(seed)
			if errors.Is(err, ctoir.ErrUnsupported) { // clang reads a long row of bit fields as one integer, which may have over 64 bits
				text, err = dir.csmithModule(seed, "--no-bitfields")
			}
			if err != nil {
				t.Fatal(err)
			}
			want := dir.csmithChecksum()
			checkPasses(t, text)
			programPrints(t, text, want)
		})
	}
}

// csmithModule has Csmith write random.c, and translates it.
func (dir folder) csmithModule(seed uint64, flags ...string) (string, error) {
	csmith := reference.Tool(dir, "csmith", "csmith and libcsmith-dev")
	dir.quietly(csmith, append(flags, "--seed", strconv.FormatUint(seed, 10), "--output", "random.c")...)
	// Code that LLVM has worked on has other shapes, such as integers of odd widths, so every third program gets that.
	options := ctoir.Options{ClangFlags: []string{csmithHeaders}, Portable: true}
	if seed%3 == 0 {
		options.Passes = "function(sroa,instcombine<no-verify-fixpoint>,simplifycfg,loop(loop-rotate))"
	}
	return dir.translate("random.c", options)
}

// csmithChecksum returns what random.c prints when clang compiles it. Csmith does not promise that a program ends.
func (dir folder) csmithChecksum() string {
	dir.quietly(reference.Clang, "-w", csmithHeaders, "random.c", "-o", "reference")
	ctx, cancel := context.WithTimeout(dir.Context(), 2*time.Second)
	defer cancel()
	checksum, err := exec.CommandContext(ctx, filepath.Join(dir.path, "reference")).Output()
	if ctx.Err() != nil {
		dir.Skip("the program does not end soon")
	}
	if err != nil {
		dir.Fatalf("as clang compiles it: %v", err)
	}
	return string(checksum)
}

// The translator's own cases, which Csmith does not write: floats, variadic functions, structs, switches and intrinsics.
func TestTranslatedC(t *testing.T) {
	reference.Tool(t, ctoir.Opt, "llvm-22")
	dir := newFolder(t)
	source := dir.write("features.c", frontdtest.ReadFile(t, testdata+"/c/features.c"))
	dir.quietly(reference.Clang, source, "-lm", "-o", "reference")
	want := dir.tool("./reference")
	for _, options := range []ctoir.Options{{}, {Passes: "default<O1>", Portable: true}} {
		text, err := dir.translate(source, options)
		if err != nil {
			t.Fatal(err)
		}
		checkPasses(t, text)
		for _, r := range quickRoutes {
			if got := dir.execute(dir.object(text, r)); got != want {
				t.Errorf("%s, with %+v, prints\n%s\nwant\n%s", r.name, options, got, want)
			}
		}
	}
}

func (dir folder) translate(file string, options ctoir.Options) (string, error) {
	return ctoir.Files(dir.Context(), []string{filepath.Join(dir.path, file)}, options)
}

// programPrints checks the output of a module that has a main function, on each target and at both levels.
func programPrints(t *testing.T, text, want string) {
	for _, machine := range targets {
		dir := newFolderFor(t, machine)
		for _, r := range objectRoutes {
			if got := dir.execute(dir.object(text, r)); got != want {
				t.Errorf("for %v at %s, it prints %q, want %q", machine, r.name, got, want)
			}
		}
	}
}
