package tablegen_test

import (
	"testing"

	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// BenchmarkExpand is for profiles. The figures beside llvm-tblgen come from bench/.
func BenchmarkExpand(b *testing.B) {
	for _, name := range []string{"Lanai", "X86", "AArch64", "RISCV", "AMDGPU"} {
		input := llvmTarget(b, name)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				result, err := inProcess().Expand(b.Context(), requestFor(input), frontdv1.Format_FORMAT_NONE)
				if err != nil || !result.OK {
					b.Fatal(err, result)
				}
			}
		})
	}
}

// BenchmarkDebian gives Debian's files in turn to a new daemon.
func BenchmarkDebian(b *testing.B) {
	inputs := debianInputs(b)
	b.ReportAllocs()
	for b.Loop() {
		c := frontdtest.Daemon(b, tablegen.New())
		for _, input := range inputs {
			if _, err := c.Expand(b.Context(), requestFor(input), frontdv1.Format_FORMAT_NONE); err != nil {
				b.Fatal(err)
			}
		}
	}
}
