package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/sys/place"
)

// link builds a program with no ID of Go's, as rules_go does.
func link(t *testing.T, body, flags string) []byte {
	dir := t.TempDir()
	if err := os.WriteFile(dir+"/main.go", []byte("package main\nfunc main() {"+body+"}"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("go", "build", "-ldflags=-buildid=redacted "+flags, "-o", "program", "main.go")
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GOOS=linux")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	executable, err := os.ReadFile(dir + "/program")
	if err != nil {
		t.Fatal(err)
	}
	return executable
}

func buildOf(t *testing.T, executable []byte) string {
	path := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(path, executable, 0o600); err != nil {
		t.Fatal(err)
	}
	build, err := place.Build(path)
	if err != nil {
		t.Fatal(err)
	}
	return build
}

func TestEachBinaryGetsItsOwnIdentity(t *testing.T) {
	seen := map[string]bool{}
	for _, body := range []string{"", "println()"} {
		executable := link(t, body, "-B 0x"+strings.Repeat("00", 32))
		if build := buildOf(t, executable); build != "" {
			t.Errorf("a blank ID gives the build %s", build)
		}
		if err := stamp(executable); err != nil {
			t.Fatal(err)
		}
		build := buildOf(t, executable)
		if build == "" || seen[build] {
			t.Errorf("the build is %q, after %v", build, seen)
		}
		seen[build] = true
	}
}

func TestTheLinkersOwnNoteIsNoIdentity(t *testing.T) {
	executable := link(t, "", "")
	if build := buildOf(t, executable); build != "" {
		t.Errorf("the build is %s, which every such binary would have", build)
	}
	if err := stamp(executable); err == nil {
		t.Error("it was stamped")
	}
}
