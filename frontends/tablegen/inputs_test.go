package tablegen_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/reference"
)

func requestFor(input reference.TableGenInput) *client.Request {
	return &client.Request{Inputs: []string{input.Path}, IncludeDirs: input.IncludeDirs}
}

func mustExist(t testing.TB, path string) {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("an input is missing: %v", err)
	}
}

// debianInputs returns the .td files of Debian's packages.
func debianInputs(t testing.TB) []reference.TableGenInput {
	t.Helper()
	inputs := reference.DebianTableGen()
	if len(inputs) < 365 {
		reference.Missing(t, "LLVM's and MLIR's .td files", "llvm-22-dev and libmlir-22-dev")
	}
	return inputs
}

// llvmRoot returns the folder with LLVM's sources. It skips the test if none is given, and fails it if the folder lacks them.
func llvmRoot(t testing.TB) string {
	t.Helper()
	root := os.Getenv(reference.LLVMVariable)
	if root == "" {
		t.Skipf("set %s to a folder with the sources of llvm/, clang/ and lld/", reference.LLVMVariable)
	}
	mustExist(t, filepath.Join(root, "llvm/include/llvm/Target/Target.td"))
	mustExist(t, reference.Target(root, "X86").Path)
	return root
}

// llvmTarget returns the top file of one of LLVM's targets.
func llvmTarget(t testing.TB, name string) reference.TableGenInput {
	t.Helper()
	input := reference.Target(llvmRoot(t), name)
	mustExist(t, input.Path)
	return input
}
