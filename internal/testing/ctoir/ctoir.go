// Package ctoir translates C to the BBAE IR, so that programs which others wrote can test and measure frontd.
//
// Clang does the hard part, and writes LLVM's IR as text. Translate reads that a line at a time (line.go, types.go),
// and writes a few statements for each instruction (instruction.go, intrinsic.go). It does not optimise: the result
// is meant to look like the work of a simple front end.
//
// The input is always for x86-64, whose sizes and alignments AArch64 shares. So the result runs on either, unless
// it defines a variadic function, or passes a struct to a function that another compiler made.
package ctoir

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/frontd/frontd/internal/testing/reference"
)

// The programs of Debian's llvm-22 that Files runs, besides clang.
const (
	Linker = "llvm-link-22"
	Opt    = "opt-22"
)

// ErrUnsupported is wrapped by the error for what BBAE cannot express: vectors, integers over 64 bits, long double,
// arrays of variable length, atomics, thread-locals, exceptions, computed gotos, inline assembly and rarer intrinsics.
var ErrUnsupported = errors.New("cannot translate")

// Options say how to translate.
type Options struct {
	// ClangFlags are added to clang's, as for include folders and macros.
	ClangFlags []string
	// Passes is the pipeline for Opt. The default is "sroa", which only puts variables in SSA form.
	Passes string
	// Portable makes calls of libgcc, and not x86-64's machine code, of what BBAE has no operation for, such as counting bits.
	Portable bool
}

// Files translates C files to one module.
func Files(ctx context.Context, paths []string, options Options) (string, error) {
	dir, err := os.MkdirTemp("", "ctoir")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)

	var units []string
	for i, path := range paths {
		unit := filepath.Join(dir, fmt.Sprint(i, ".bc"))
		if _, err := pipe(ctx, nil, reference.Clang, slices.Concat(clangFlags, options.ClangFlags, []string{path, "-o", unit})...); err != nil {
			return "", err
		}
		units = append(units, unit)
	}
	linked, err := pipe(ctx, nil, Linker, units...)
	if err != nil {
		return "", err
	}
	llvm, err := pipe(ctx, linked, Opt, "-S", "-passes="+cmp.Or(options.Passes, "sroa"))
	if err != nil {
		return "", err
	}
	return Translate(string(llvm), options)
}

// clangFlags run no pass. With -O0 in their place, clang would mark each function as not to be optimised.
var clangFlags = []string{"--target=x86_64-linux-gnu", "-O1", "-Xclang", "-disable-llvm-passes", "-fno-pic", "-w", "-c", "-emit-llvm"}

func pipe(ctx context.Context, input []byte, program string, args ...string) ([]byte, error) {
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin = bytes.NewReader(input)
	cmd.Stderr = &messages
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%.2000s", program, err, &messages)
	}
	return output, nil
}

// Translate turns a module of LLVM 22's text into one of BBAE.
func Translate(llvm string, options Options) (bbae string, err error) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case unsupported:
			err = fmt.Errorf("%w %s", ErrUnsupported, string(problem))
		default:
			panic(problem)
		}
	}()
	m := &module{portable: options.Portable, typeTexts: map[string]string{}, types: map[string]*irType{}, defined: map[string]bool{}}
	m.translate(llvm)
	return m.out.String(), nil
}

// unsupported is the panic with which a translation gives up.
type unsupported string

func unsupportedf(format string, args ...any) unsupported {
	return unsupported(fmt.Sprintf(format, args...))
}
