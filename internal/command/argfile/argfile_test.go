package argfile

import (
	"slices"
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	got, err := Split("\uFEFF-I 'a b'\r\n\"c 'd'\"e f\\ g '' \t")
	if want := []string{"-I", "a b", "c 'd'e", "f g", ""}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := Split(`"open`); err == nil {
		t.Error("an open quote passes")
	}
}

func TestCycle(t *testing.T) {
	if _, err := Expand([]string{"@a"}, func(string) ([]byte, error) { return []byte("x @a"), nil }); err == nil {
		t.Error("a cycle passes")
	}
}

// Whatever splits, splits the same once it is quoted.
func FuzzSplit(f *testing.F) {
	f.Add(`a "b c" 'd\'' \\`)
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	f.Fuzz(func(t *testing.T, text string) {
		args, err := Split(text)
		if err != nil {
			return
		}
		var quoted string
		for _, arg := range args {
			quoted += `"` + quote.Replace(arg) + `" `
		}
		if again, err := Split(quoted); err != nil || !slices.Equal(again, args) {
			t.Errorf("%q became %q, %v", args, again, err)
		}
	})
}
