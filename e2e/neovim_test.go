package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// neovimSession is what testdata/editors/neovim.lua prints.
const neovimSession = `diagnostics: 0
definition: Toy.td:4:7
definition: ToyInstructions.td:1:6
hover: int Size = 4; // Toy.td:6
diagnostics: 1
  ADDrx: 'ADDrx' is not defined
completion: ADDrr
diagnostics: 1
  Arithmetic: !div divides 8 by zero
signature: Arithmetic<string name, int size>
reference: ToyInstructions.td:2:54
symbol: ToyInstructions.td:1:6
symbol: ToyInstructions.td:2:5
symbol: ToyInstructions.td:2:20
symbol: ToyInstructions.td:2:49
diagnostics: 0
hover: FOLLOW k==1: EOF PLUS
exit: 0
`

// TestNeovim sets Neovim up with the lines of the manual.
func TestNeovim(t *testing.T) {
	nvim := reference.Neovim(t)
	needFrontd(t)
	_, rest, _ := strings.Cut(frontdtest.ReadFile(t, filepath.Join(root, "docs/editors.md")), "```lua\n")
	setUp, _, _ := strings.Cut(rest, "```")

	for _, daemon := range []string{"auto", "off"} {
		t.Run("the daemon is "+daemon, func(t *testing.T) {
			home := shortDir(t)
			dir := filepath.Join(home, "mon café")
			must(t, os.CopyFS(dir, os.DirFS(filepath.Join(root, "testdata/editors"))))
			must(t, os.Mkdir(filepath.Join(dir, ".git"), 0o777))
			frontdtest.WriteFile(t, filepath.Join(dir, "init.lua"), setUp)
			run := func(args ...string) (string, error) {
				cmd := exec.Command(args[0], args[1:]...)
				cmd.Dir = dir
				cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "GORACE=" + noExitWait, "HOME=" + home, "FRONTD_HOME=" + home, "FRONTD_DAEMON=" + daemon}
				out, err := cmd.CombinedOutput()
				return string(out), err
			}
			defer run("frontd", "stop") //nolint:errcheck // there may be no daemon

			got, err := run(nvim, "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-l", "neovim.lua")
			if diff := cmp.Diff(neovimSession, got); diff != "" || err != nil {
				t.Errorf("%v (-want +got):\n%s", err, diff)
			}
			if status, _ := run("frontd", "status"); strings.Contains(status, "inspect") != (daemon == "auto") {
				t.Errorf("the status is:\n%s", status)
			}
		})
	}
}
