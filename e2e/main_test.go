// Package e2e tests frontd as its users run it: real processes of a binary that is built once for all the tests.
package e2e

import (
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// root is the top of the module.
const root = ".."

// noExitWait is for GORACE. The race detector would otherwise wait a second before each process exits.
const noExitWait = "atexit_sleep_ms=0"

// binDir is first on PATH, and has frontd once needFrontd has been called.
var binDir string

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "frontd-e2e"); err != nil {
		log.Fatal(err)
	}
	path := binDir + string(os.PathListSeparator) + os.Getenv("PATH")
	if err := errors.Join(os.Setenv("PATH", path), os.Setenv("GORACE", noExitWait)); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(binDir)
	m.Run()
}

// needFrontd builds the binary, the first time that it is called.
func needFrontd(t *testing.T) {
	t.Helper()
	must(t, buildOnce())
}

var buildOnce = sync.OnceValue(func() error {
	// With the profile, every package would be compiled a second time.
	cmd := exec.Command("go", "build", "-pgo=off", fmt.Sprint("-race=", frontdtest.UnderRace()), "-o", binDir+"/frontd", root)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building frontd: %w\n%s", err, out)
	}
	return dependOnSources()
})

// dependOnSources has `go test` run these tests again after any edit of the binary's sources. It caches a
// result under the files that the test's own process looks at, and cannot see those that `go build` reads.
func dependOnSources() error {
	for _, name := range []string{"main.go", "go.mod", "client", "daemon", "frontends", "internal", "proto"} {
		// Opening a folder makes the sizes and times of its files count.
		err := filepath.WalkDir(filepath.Join(root, name), func(_ string, _ fs.DirEntry, err error) error { return err })
		if err != nil {
			return err
		}
	}
	return nil
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shortDir is a temporary folder whose path leaves room for a socket's name.
func shortDir(t *testing.T) string {
	dir, err := os.MkdirTemp("/tmp", "frontd-test") //nolint:usetesting // t.TempDir is as long as the test's name
	must(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("there is no %q in:\n%s", part, text)
		}
	}
}
