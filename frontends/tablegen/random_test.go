package tablegen_test

import (
	"errors"
	"flag"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	"github.com/frontd/frontd/internal/testing/reference"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first random program")
	programs  = flag.Uint64("programs", 600, "how many random programs of each sort to put to llvm-tblgen")
)

func TestRandomProgramsMatchReference(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	for name, generate := range map[string]func(uint64) []string{
		"whole": randomtablegen.Program, "mistyped": randomtablegen.Mistyped, "damaged": randomtablegen.Damaged,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			var accepted, refused uint64
			for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
				// With a token to a line, the same line means the same token.
				tokens := generate(seed)
				v, judged := compareWithReference(t, tool, dir, seed, tokens)
				if !judged {
					continue
				}
				if v.OK {
					accepted++
				} else {
					refused++
				}
			}
			t.Logf("the reference accepted %d and refused %d", accepted, refused)
			if *programs >= 100 && (accepted < *programs/100 || refused < *programs/100) {
				t.Error("the programs are too lopsided to test both outcomes")
			}
		})
	}
}

func compareWithReference(t *testing.T, tool, dir string, seed uint64, tokens []string) (want verdict, judged bool) {
	t.Helper()
	text := strings.Join(tokens, "\n") + "\n"
	frontdtest.WriteFile(t, filepath.Join(dir, "main.td"), text)
	emit := "records"
	flag := "--print-records"
	if seed%4 == 0 {
		emit = "json"
		flag = "--dump-json"
	}
	var wantOutput strings.Builder
	want, stderr, err := runReference(tool, dir, []string{flag, "main.td"}, 2*time.Second, &wantOutput)
	result := compile(t, files{"main.td": text}.request(), emit)
	if errors.Is(err, errCrashed) {
		return want, false
	}
	if err != nil {
		t.Fatal(err)
	}

	got := verdictOf(result)
	if !want.OK && !got.OK && want.Places[0] == "" {
		return want, true
	}
	diff := cmp.Diff(want, got)
	if diff == "" && want.OK {
		diff = cmp.Diff(wantOutput.String(), frontdtest.Output(result))
	}
	if diff != "" {
		t.Errorf("seed %d (-reference +frontd):\n%s\nreference: %s\nfrontd: %s\nprogram: %s",
			seed, diff, stderr, frontdtest.Describe(result), strings.Join(tokens, " "))
	}
	return want, true
}
