package main

import (
	"log"
	"slices"

	"github.com/frontd/frontd/internal/testing/reference"
)

func (b *bench) tablegen() ([]comparison, error) {
	if *llvm == "" {
		log.Printf("skipping TableGen: give -llvm, or set %s", reference.LLVMVariable)
		return nil, nil
	}
	both := func(name, target, backend string, frontd func(...string) command) comparison {
		args := append(reference.Target(*llvm, target).Args(), backend, "-o", b.output())
		return comparison{
			name:       name + " " + target + " `" + backend + "`",
			reference:  command{args: slices.Concat([]string{reference.Tblgen}, args)},
			frontd:     frontd(slices.Concat([]string{"tblgen"}, args)...),
			sameOutput: true,
		}
	}

	var all []comparison
	for _, target := range []string{"X86", "AArch64", "RISCV", "AMDGPU"} {
		c := both("cold", target, "--null-backend", b.cold)
		c.speedup, c.memoryRatio = 3, 1
		all = append(all, c)
	}
	json := both("cold", "X86", "--dump-json", b.cold)
	json.speedup, json.memoryBytes = 8, 1<<30
	warm := both("warm", "X86", "--null-backend", b.warm)
	warm.speedup, warm.warmUp = 30, true
	return append(all, json, warm), nil
}
