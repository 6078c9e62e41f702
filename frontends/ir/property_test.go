package ir_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomir"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// checkAnyInput checks that any text is either refused with a place, or goes through every backend
// and prints as valid input. It reports whether the text is valid.
func checkAnyInput(t *testing.T, text string) bool {
	parsed, err := inProcess().Parse(t.Context(), request(text, 1), pb.Format_FORMAT_BINPB)
	if err != nil {
		t.Fatal(err)
	}
	verified := run(t, request(text, 0), expanded)
	if !verified.OK {
		if len(verified.Diagnostics) == 0 || verified.Diagnostics[0].GetLine() == 0 {
			t.Fatalf("a refusal with no place: %s", frontdtest.Describe(verified))
		}
		return false
	}
	if !parsed.OK {
		t.Fatalf("it expands, but does not parse: %s\n%s", frontdtest.Describe(parsed), text)
	}
	for level := range uint64(2) {
		printed := emit(t, text, level, expanded)
		emit(t, printed, 0, expanded)
		for _, machine := range testedTargets() {
			checkBackends(t, machine, text, level)
		}
	}
	checkPasses(t, text)
	return true
}

// checkBackends checks that each backend takes a valid module.
func checkBackends(t *testing.T, machine target.Target, text string, level uint64) {
	kinds := []string{"asm", "llvm", "dot"}
	if !strings.Contains(text, "asm") { // damaged assembly text must not reach the assembler
		kinds = append(kinds, "obj")
	}
	for _, kind := range kinds {
		r := requestFor(machine, text, level)
		r.Options.(*pb.IrOptions).DebugInfo = machine == target.AArch64 // so that one of the two runs has it
		result := run(t, r, kind)
		// Only the code generator knows a frame's size and looks at machine code, so a short valid module may get just these refusals.
		why := frontdtest.Describe(result)
		if !result.OK && !strings.Contains(why, "frame is too large") && !strings.Contains(why, "is it meant for") {
			t.Fatalf("--emit %s -O%d --target %v refuses a valid module: %s\n%s", kind, level, machine, why, text)
		}
	}
}

func FuzzIR(f *testing.F) {
	for _, path := range frontdtest.Glob(f, testdata+"/programs/*.bbae") {
		f.Add(frontdtest.ReadFile(f, path))
	}
	for _, c := range frontdtest.Cases(f, testdata+"/errors/*.bbae", "#") {
		f.Add(c.Text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkAnyInput(t, text) })
}

func TestDamagedPrograms(t *testing.T) {
	texts := []string{randomir.Program(2, 1)}
	for _, path := range frontdtest.Glob(t, testdata+"/programs/*.bbae") {
		texts = append(texts, frontdtest.ReadFile(t, path))
	}
	valid := 0
	rapid.Check(t, func(r *rapid.T) {
		for _, text := range texts {
			if checkAnyInput(t, damage(r, text)) {
				valid++
			}
		}
	})
	if valid == 0 {
		t.Error("no damaged program was valid, so none reached a backend")
	}
}

// damage removes, replaces or moves one word or one line.
func damage(r *rapid.T, text string) string {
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
	return strings.Join(parts, separator)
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
