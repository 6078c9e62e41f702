package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// The test binary is also frontd, when it is run under that name.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"frontd": main})
}

// This test is not in e2e, because only this package is built with the inlining of default.pgo, and so with frames of their real size.
func TestTheHighestLimitsFitTheStack(t *testing.T) {
	if frontdtest.UnderRace() {
		t.Skip("the race detector's frames and memory are several times larger")
	}
	const deep = 100_000
	nested := strings.Repeat("C<", deep) + "1" + strings.Repeat(">.x", deep)
	for want, text := range map[string]string{
		"--max-recursion": "class C<int n> { C c = C<n>; } def a : C<0>;",
		"--max-nesting":   "class C<int n> { int x = n; } def a { int x = " + nested + "; }",
	} {
		cmd := exec.Command("frontd", "tblgen", "--max-recursion=200000", fmt.Sprint("--max-nesting=", deep))
		cmd.Env = append(os.Environ(), "FRONTD_DAEMON=off")
		cmd.Stdin = strings.NewReader(text)
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), want) {
			t.Errorf("%s: %v: %.500s", want, err, out)
		}
	}
}
