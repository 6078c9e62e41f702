package main

import (
	"embed"
	"errors"
	"math"
	"os"
	"os/exec"
	"time"

	"github.com/frontd/frontd/internal/testing/reference"
)

// irRuns is high because the runs are short.
const irRuns = 5

func needClang() error {
	_, err := exec.LookPath(reference.Clang)
	return err
}

func clang(args ...string) command {
	return program(append([]string{reference.Clang}, args...)...)
}

func (b *bench) irRows() ([]row, error) {
	if err := needClang(); err != nil {
		return nil, err
	}
	return b.rows(
		b.besideClang("100,000 lines at -O1, beside clang -O0", "-O0"),
		b.besideClang("the same, with clang given frontd's optimised output", "-O1"),
	), nil
}

// besideClang gives clang the module in LLVM's language, as frontd translates it at a level.
func (b *bench) besideClang(name, level string) comparison {
	return comparison{
		name:      name,
		reference: b.objectByClang("module", level),
		frontd:    b.objectByFrontd("module"),
		runs:      irRuns,
		prepare: func() error {
			if err := b.writeModule(); err != nil {
				return err
			}
			return b.translateToLLVM("module", level)
		},
		target: faster(5),
	}
}

func (b *bench) writeModule() error {
	return b.write("module.bbae", irModule(100_000))
}

func (b *bench) translateToLLVM(name, level string) error {
	return b.cold("compile", b.path(name+".bbae"), level, "--emit", "llvm", "-o", b.path(name+level+".ll")).run()
}

func (b *bench) objectByClang(name, level string) job {
	return job{command: clang("-O0", "-c", b.path(name+level+".ll"), "-o", b.output("object.o")), describe: b.linkAndRun}
}

func (b *bench) objectByFrontd(name string) job {
	return job{command: b.cold("compile", b.path(name+".bbae"), "--emit", "obj", "-o", b.output("object.o")), describe: b.linkAndRun}
}

// linkAndRun returns the checksum that the object in the output folder computes.
func (b *bench) linkAndRun() (string, error) {
	if err := b.unpack(kernelFiles, "kernels"); err != nil {
		return "", err
	}
	err := runAll(
		clang(b.path("kernels/main.c"), b.output("object.o"), "-o", b.path("linked")),
		program(b.path("linked"), "12345", b.path("checksum")),
	)
	if err != nil {
		return "", err
	}
	checksum, err := os.ReadFile(b.path("checksum"))
	return string(checksum), err
}

// longerFunction checks the longer function against clang, since the two sides compile different programs.
func (b *bench) longerFunction() comparison {
	byClang := b.objectByClang("long", "-O1")
	shorter := b.objectByFrontd("short")
	shorter.standIn = &byClang
	return comparison{
		name:      "IR to an object: a function of 50,000 lines, then of 500,000",
		reference: shorter,
		frontd:    b.objectByFrontd("long"),
		prepare: func() error {
			if err := errors.Join(b.write("short.bbae", irFunction(50_000)), b.write("long.bbae", irFunction(500_000))); err != nil {
				return err
			}
			return b.translateToLLVM("long", "-O1")
		},
		target: inProportion,
	}
}

// moreCores compares the objects' bytes, which must not depend on the number of cores.
func (b *bench) moreCores() comparison {
	allCores := b.objectByFrontd("module").command
	oneCore := b.objectByFrontd("module").command
	oneCore.env = append(oneCore.env, "GOMAXPROCS=1")
	return comparison{
		name:      "IR to an object: 100,000 lines on one core, then on all",
		reference: job{command: oneCore},
		frontd:    job{command: allCores},
		runs:      irRuns,
		prepare:   b.writeModule,
		target:    faster(1),
	}
}

// Each kernel is written twice, in the IR and in C, step for step.
//
//go:embed kernels
var kernelFiles embed.FS

type kernel struct {
	name string
	size string // its argument
}

var kernels = []kernel{
	{name: "sort", size: "3000000"},
	{name: "matrix", size: "250"},
	{name: "hash", size: "20000000"},
	{name: "sieve", size: "100"},
	{name: "recursion", size: "41"},
	{name: "nbody", size: "4000000"},
	{name: "collatz", size: "1000000"},
}

// kernelRows time the code that frontd and clang -O2 make. The target is for the mean.
func (b *bench) kernelRows() ([]row, error) {
	if err := needClang(); err != nil {
		return nil, err
	}
	var comparisons []comparison
	for _, k := range kernels {
		comparisons = append(comparisons, b.kernelComparison(k))
	}
	return b.rowsWithMean(comparisons, faster(1/1.5)), nil
}

func (b *bench) kernelComparison(k kernel) comparison {
	stem := b.path("kernels", k.name)
	driver := b.path("kernels/main.c")
	return comparison{
		name:      k.name,
		reference: job{command: program(stem+".clang", k.size, b.output("checksum"))},
		frontd:    job{command: program(stem+".frontd", k.size, b.output("checksum"))},
		prepare: func() error {
			if err := b.unpack(kernelFiles, "kernels"); err != nil {
				return err
			}
			return runAll(
				clang("-O2", driver, stem+".c", "-lm", "-o", stem+".clang"),
				b.cold("compile", stem+".bbae", "--emit", "obj", "-o", stem+".o"),
				clang("-O2", driver, stem+".o", "-lm", "-o", stem+".frontd"),
			)
		},
	}
}

func geometricMean(rows []row) (figures, error) {
	var mean figures
	theirProduct, ourProduct := 1.0, 1.0
	for _, r := range rows {
		f, err := r.measure()
		if err != nil {
			return figures{}, err
		}
		theirProduct *= float64(f.reference.wall)
		ourProduct *= float64(f.frontd.wall)
		mean.referenceRuns += f.referenceRuns
		mean.frontdRuns += f.frontdRuns
	}
	root := 1 / float64(len(rows))
	mean.reference.wall = time.Duration(math.Pow(theirProduct, root))
	mean.frontd.wall = time.Duration(math.Pow(ourProduct, root))
	return mean, nil
}
