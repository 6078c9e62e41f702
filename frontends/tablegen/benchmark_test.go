package tablegen_test

import (
	"os"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// BenchmarkExpand is for profiles. The figures beside llvm-tblgen come from bench/.
func BenchmarkExpand(b *testing.B) {
	root := llvmRoot(b)
	for _, name := range []string{"Lanai", "X86", "AArch64", "RISCV", "AMDGPU"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				result, err := inProcess().Expand(b.Context(), requestFor(reference.Target(root, name)), frontdv1.Format_FORMAT_NONE)
				if err != nil || !result.OK {
					b.Fatal(err, result)
				}
			}
		})
	}
}

// BenchmarkDebian gives Debian's files in turn to a new daemon.
func BenchmarkDebian(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		c := frontdtest.Daemon(b, tablegen.New())
		for _, input := range reference.DebianTableGen() {
			if _, err := c.Expand(b.Context(), requestFor(input), frontdv1.Format_FORMAT_NONE); err != nil {
				b.Fatal(err)
			}
		}
	}
}

func llvmRoot(t testing.TB) string {
	root := os.Getenv(reference.LLVMVariable)
	if root == "" {
		t.Skipf("set %s to a folder with the sources of llvm/, clang/ and lld/", reference.LLVMVariable)
	}
	return root
}

func requestFor(input reference.TableGenInput) *client.Request {
	return &client.Request{Inputs: []string{input.Path}, IncludeDirs: input.IncludeDirs}
}
