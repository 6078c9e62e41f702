package main

import (
	"embed"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"sync"

	"github.com/frontd/frontd/internal/testing/reference"
)

// Each kernel is written twice, in the IR and in C, step for step.
//
//go:embed kernels
var kernelFiles embed.FS

var kernels = []struct{ name, size string }{
	{"sort", "3000000"}, {"matrix", "250"}, {"hash", "20000000"}, {"sieve", "100"},
	{"recursion", "41"}, {"nbody", "4000000"}, {"collatz", "1000000"},
}

// mostKernelTime is the target for the kernels' geometric mean, as a multiple of clang's time.
const mostKernelTime = 1.5

func (b *bench) ir() ([]comparison, error) {
	if _, err := exec.LookPath(reference.Clang); err != nil {
		log.Printf("skipping the IR: install %s", reference.Clang)
		return nil, nil
	}
	write := func(name, text string) error { return os.WriteFile(b.path(name), []byte(text), 0o600) }
	compile := func(name string) command { return b.cold("compile", b.path(name), "--emit", "obj", "-o", b.output()) }
	module := sync.OnceValue(func() error { return write("module.bbae", irModule(100_000)) })
	// Clang gets the program as it is written, and also after frontd has made it smaller.
	againstClang := func(name, level string) comparison {
		return comparison{
			name: name,
			prepare: func() error {
				return errors.Join(module(), b.do(b.cold("compile", b.path("module.bbae"), level, "--emit", "llvm", "-o", b.path("module.ll"))))
			},
			reference: clang("-O0", "-c", b.path("module.ll"), "-o", b.output()), frontd: compile("module.bbae"), speedup: 5,
		}
	}
	return []comparison{
		againstClang("IR: 100,000 lines at -O1, beside clang -O0", "-O0"),
		againstClang("IR: the same, with clang given frontd's optimised output", "-O1"),
		{
			name:      "IR: 100,000 lines, the same bytes on one core",
			prepare:   module,
			reference: command{compile("module.bbae").args, append(b.cold().env, "GOMAXPROCS=1")}, frontd: compile("module.bbae"),
			sameOutput: true, speedup: 1,
		},
		{
			// Here the smaller run is the reference, so a tenth as fast is in proportion.
			name: "IR: a function of 500,000 lines, beside frontd on 50,000",
			prepare: func() error {
				return errors.Join(write("short.bbae", irFunction(50_000)), write("long.bbae", irFunction(500_000)))
			},
			reference: compile("short.bbae"), frontd: compile("long.bbae"), speedup: 0.08, memoryRatio: 12,
		},
		{
			name: "IR: the kernels one after another, beside clang -O2", prepare: b.kernels,
			reference: b.allKernels("clang"), frontd: b.allKernels("frontd"), speedup: math.Round(100/mostKernelTime) / 100,
		},
	}, nil
}

func clang(args ...string) command { return command{args: append([]string{reference.Clang}, args...)} }

func (b *bench) kernelPath(name string) string { return filepath.Join(b.dir, "kernels", name) }

func (b *bench) kernel(i int, compiler string) command {
	return command{args: []string{b.kernelPath(kernels[i].name + "." + compiler), kernels[i].size, b.output()}}
}

func (b *bench) allKernels(compiler string) command {
	args := []string{"sh", "-ec", `while [ $# != 0 ]; do "$1" "$2" "$3"; shift 3; done`, "sh"}
	for i := range kernels {
		args = append(args, b.kernel(i, compiler).args...)
	}
	return command{args: args}
}

// kernels builds and times each kernel both ways, and fails if their checksums differ or the mean misses its target.
func (b *bench) kernels() error {
	if err := os.CopyFS(b.dir, kernelFiles); err != nil {
		return err
	}
	logSum := 0.0
	for i, k := range kernels {
		path := b.kernelPath(k.name)
		err := b.do(
			clang("-O2", b.kernelPath("main.c"), path+".c", "-lm", "-o", path+".clang"),
			b.cold("compile", path+".bbae", "--emit", "obj", "-o", path+".o"),
			clang("-O2", b.kernelPath("main.c"), path+".o", "-lm", "-o", path+".frontd"),
		)
		if err != nil {
			return err
		}
		var samples [2][]sample
		checksums := map[string]bool{}
		for run := range 2 * *runs {
			s, runErr := b.measure(b.kernel(i, []string{"clang", "frontd"}[run%2]))
			checksum, err := b.takeOutput()
			if checksums[checksum] = true; runErr != nil || err != nil || len(checksums) > 1 {
				return errors.Join(fmt.Errorf("%s does not give one checksum", k.name), runErr, err)
			}
			samples[run%2] = append(samples[run%2], s)
		}
		theirs, ours := summary(samples[0]), summary(samples[1])
		comparison{name: "IR: the " + k.name + " kernel, beside clang -O2"}.report(theirs, ours)
		logSum += math.Log(ours.wall.Seconds() / theirs.wall.Seconds())
	}
	mean := math.Exp(logSum / float64(len(kernels)))
	fmt.Printf("| IR: the kernels' geometric mean | 1 | %.2f | %.2fx | | | | %g times clang's time |\n", mean, 1/mean, mostKernelTime)
	if mean > mostKernelTime {
		return errors.New("the geometric mean misses its target")
	}
	return nil
}
