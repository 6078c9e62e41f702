// Package reference finds the reference tools and the real inputs, for tests and benchmarks.
package reference

import (
	"os"
	"os/exec"
	"testing"
)

// Tool returns the path of a program. If it is missing the test is skipped, or fails when CI=true.
func Tool(t testing.TB, program, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program, debianPackage)
	}
	return path
}

// Missing skips the test for want of something that a Debian package has, or fails it when CI=true.
func Missing(t testing.TB, what, debianPackage string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing: install the Debian package %s", what, debianPackage)
	}
	t.Skipf("%s is missing: install the Debian package %s", what, debianPackage)
}
