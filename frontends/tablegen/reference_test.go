package tablegen_test

import (
	"crypto/sha256"
	"slices"
	"strings"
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
	for _, input := range debianInputs(t) {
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
	inputs := reference.LLVMTableGen(root)
	for _, project := range []string{"clang", "lld"} {
		inProject := func(input reference.TableGenInput) bool { return strings.HasPrefix(input.Name, project+"/") }
		if !slices.ContainsFunc(inputs, inProject) {
			t.Fatalf("%s=%s has no .td files in %s/", reference.LLVMVariable, root, project)
		}
	}
	for emit := range backends {
		for _, input := range inputs {
			t.Run(emit+"/"+input.Name, func(t *testing.T) { matchReference(t, tool, input, emit) })
		}
	}
}

func matchReference(t *testing.T, tool string, input reference.TableGenInput, emit string) {
	t.Helper()
	// Both tools would refuse a file that is not there, and so agree.
	mustExist(t, input.Path)
	wantOutput := sha256.New()
	gotOutput := sha256.New()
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
