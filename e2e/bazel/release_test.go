//go:build linux

package bazel_test

import (
	"debug/elf"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// dist is the folder of this machine's release archive, which all the tests share.
var dist string

func TestMain(m *testing.M) {
	flag.Parse()
	dist = *keep + "/dist" // a worker that is kept still runs the binary there
	if *keep == "" {
		var err error
		dist, err = os.MkdirTemp("", "frontd-dist")
		if err != nil {
			panic(err)
		}
		defer os.RemoveAll(dist)
	}
	m.Run()
}

// buildRelease builds the archive, and checks and unpacks it as a user would.
var buildRelease = sync.OnceValue(func() error {
	const script = `go run ./release -o "$0" -only "$1" && cd "$0" && sha256sum --check SHA256SUMS && tar -xzf *.tar.gz`
	cmd := exec.Command("sh", "-c", script, dist, "linux_"+runtime.GOARCH)
	cmd.Dir = "../.."
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building the release: %w\n%s", err, out)
	}
	return nil
})

func unpackedRelease(t *testing.T) string {
	must(t, buildRelease())
	return filepath.Dir(frontdtest.Glob(t, dist+"/*/bin")[0])
}

// readyBinary returns a frontd that Bazel has not built.
func readyBinary(t *testing.T) string { return unpackedRelease(t) + "/bin/frontd" }

func TestReleaseArchive(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds frontd with the profile")
	}
	wantStatic(t, readyBinary(t))
	version := strings.Fields(string(output(t, exec.Command(readyBinary(t), "version"))))[1]
	if got, want := filepath.Base(unpackedRelease(t)), "frontd-"+version+"-linux-"+runtime.GOARCH; got != want {
		t.Errorf("the archive unpacks to %s, want %s", got, want)
	}
}

func wantStatic(t *testing.T, executable string) {
	t.Helper()
	binary, err := elf.Open(executable)
	must(t, err)
	if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Errorf("%s is not static", executable)
	}
	must(t, binary.Close())
}
