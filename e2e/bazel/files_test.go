//go:build linux

package bazel_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// output runs a command that must succeed, and returns its standard output.
func output(t *testing.T, cmd *exec.Cmd) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd.Args, err, out, &stderr)
	}
	return out
}

// writeFile makes the file's folder too. The file is executable, since some are scripts.
func writeFile(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(content), 0o755))
}

func writeIfAbsent(t *testing.T, path, content string) {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		writeFile(t, path, content)
	}
}

// copyFolder follows links, which Debian's packages are full of, and leaves the copy writable.
// It also makes every file executable, since a Go module's scripts have lost that mode.
func copyFolder(t *testing.T, from, to string) {
	t.Helper()
	must(t, os.MkdirAll(to, 0o755))
	output(t, exec.Command("cp", "-RL", from+"/.", to))
	output(t, exec.Command("chmod", "-R", "u+wx", to))
}

// checkout returns the root of frontd's own sources.
func checkout(t *testing.T) string {
	root, err := filepath.Abs("../..")
	must(t, err)
	return root
}
