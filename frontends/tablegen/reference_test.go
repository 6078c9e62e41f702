package tablegen_test

import (
	"crypto/sha256"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// backends maps frontd's name for each backend to llvm-tblgen's flag.
var backends = map[string]string{"records": "--print-records", "json": "--dump-json"}

func TestDebianFilesMatchReference(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	inputs := reference.DebianTableGen()
	if len(inputs) < 365 {
		reference.Missing(t, "LLVM's and MLIR's .td files", "llvm-22-dev and libmlir-22-dev")
	}
	for _, input := range inputs {
		t.Run(input.Name, func(t *testing.T) {
			t.Parallel()
			for emit := range backends {
				matchReference(t, tool, input, emit)
			}
		})
	}
}

// This takes minutes, and the reference needs about 20 GiB for AMDGPU's JSON. Choose with -run.
func TestLLVMSourcesMatchReference(t *testing.T) {
	root := llvmRoot(t)
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	for emit := range backends {
		for _, input := range reference.LLVMTableGen(root) {
			t.Run(emit+"/"+input.Name, func(t *testing.T) { matchReference(t, tool, input, emit) })
		}
	}
}

func matchReference(t *testing.T, tool string, input reference.TableGenInput, emit string) {
	t.Helper()
	wantOutput, gotOutput := sha256.New(), sha256.New()
	want, stderr, err := runReference(tool, "", append(input.Args(), backends[emit]), 10*time.Minute, wantOutput)
	if err != nil {
		t.Fatalf("%v\n%s", err, stderr)
	}
	result := compile(t, requestFor(input), emit)
	if diff := cmp.Diff(want, verdictOf(result)); diff != "" {
		t.Fatalf("(-reference +frontd):\n%s\nreference: %s\nfrontd: %s", diff, stderr, frontdtest.Describe(result))
	}
	if !want.OK {
		return
	}
	if _, err := result.Outputs[0].WriteTo(gotOutput); err != nil {
		t.Fatal(err)
	}
	if !cmp.Equal(wantOutput.Sum(nil), gotOutput.Sum(nil)) {
		t.Errorf("the output differs from that of %s %v %s", tool, input.Args(), backends[emit])
	}
}
