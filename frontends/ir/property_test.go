package ir_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomir"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// survive checks that any text is either refused with a place, or goes through every backend and prints as valid input.
func survive(t *testing.T, text string) {
	if _, err := inProcess().Parse(t.Context(), request(text, 1), pb.Format_FORMAT_BINPB); err != nil {
		t.Fatal(err)
	}
	for level := range uint64(2) {
		result := run(t, request(text, level), expanded)
		if !result.OK {
			if len(result.Diagnostics) == 0 || result.Diagnostics[0].GetLine() == 0 {
				t.Fatalf("a refusal with no place: %s", frontdtest.Describe(result))
			}
			return
		}
		emit(t, frontdtest.Output(result), 0, expanded)
		kinds := []string{"asm", "llvm", "dot", "obj"}
		if strings.Contains(text, "asm") { // damaged text is not for the assembler
			kinds = kinds[:3]
		}
		for _, kind := range kinds {
			run(t, request(text, level), kind)
		}
	}
	checkPasses(t, text)
}

func FuzzIR(f *testing.F) {
	for _, path := range frontdtest.Glob(f, testdata+"/programs/*.bbae") {
		f.Add(frontdtest.ReadFile(f, path))
	}
	for _, c := range frontdtest.Cases(f, testdata+"/errors/*.bbae", "#") {
		f.Add(c.Text)
	}
	f.Fuzz(survive)
}

func TestDamagedPrograms(t *testing.T) {
	texts := []string{randomir.Program(2, 1)}
	for _, path := range frontdtest.Glob(t, testdata+"/programs/*.bbae") {
		texts = append(texts, frontdtest.ReadFile(t, path))
	}
	rapid.Check(t, func(r *rapid.T) {
		for _, text := range texts {
			separator := rapid.SampledFrom([]string{" ", "\n"}).Draw(r, "separator")
			parts := strings.Split(text, separator)
			i := rapid.IntRange(0, len(parts)-1).Draw(r, "i")
			j := rapid.IntRange(0, len(parts)-1).Draw(r, "j")
			switch rapid.IntRange(0, 2).Draw(r, "damage") {
			case 0:
				parts = slices.Delete(parts, i, i+1)
			case 1:
				parts[i] = parts[j]
			default:
				parts[i], parts[j] = parts[j], parts[i]
			}
			survive(t, strings.Join(parts, separator))
		}
	})
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, name := range []string{"grammar", "assembly"} {
		clean := frontdtest.ReadFile(t, testdata+"/programs/"+name+".bbae")
		wide := []byte{0xff, 0xfe}
		for _, unit := range utf16.Encode([]rune(clean)) {
			wide = append(wide, byte(unit), byte(unit>>8))
		}
		want := emit(t, clean, 1, "llvm")
		for form, text := range map[string]string{
			"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
			"no final newline": strings.TrimSpace(clean),
			"UTF-8 mark":       "\uFEFF" + clean,
			"UTF-16":           string(wide),
			"tabs":             strings.ReplaceAll(clean, "    ", "\t"),
			"Latin-1":          clean + "# caf\xe9\n",
		} {
			if emit(t, text, 1, "llvm") != want {
				t.Errorf("%s with %s compiles to something else", name, form)
			}
		}
	}
}
