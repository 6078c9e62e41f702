package settings

import (
	"maps"
	"os"
	"testing"

	"github.com/bazelbuild/rules_go/go/runfiles"
)

// samplePath is set by the BUILD file.
var samplePath string

func TestSample(t *testing.T) {
	path, err := runfiles.Rlocation(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	got, err := NewSettingsParser(NewSettingsLexer(string(text))).ParseFile()
	if err != nil {
		t.Fatal(err)
	}
	if want := map[string]string{"host": "localhost", "port": "8080"}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMissingValue(t *testing.T) {
	if _, err := NewSettingsParser(NewSettingsLexer("port = ;")).ParseFile(); err == nil {
		t.Error("it parsed")
	}
}
