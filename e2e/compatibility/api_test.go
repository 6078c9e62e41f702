package compatibility

import (
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/frontd/frontd"

// TestGoAPI has golang.org/x/exp's apidiff compare every package outside internal/.
func TestGoAPI(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		skipIfShort(t)
		// With -n, go builds the tool and prints its path, so that it can be run in another module's folder.
		printed, err := runTool(today.root(t), "go", "tool", "-modfile=.ci/tools/apidiff.mod", "-n", "apidiff")
		must(t, err)
		apidiff := strings.TrimSpace(printed)

		dir := t.TempDir()
		for _, v := range []*version{release, today} {
			_, err := runTool(v.root(t), apidiff, "-m", "-w", filepath.Join(dir, v.name), module)
			must(t, err)
		}
		report, err := runTool(dir, apidiff, "-m", "-incompatible", release.name, today.name)
		must(t, err)
		if report != "" {
			t.Errorf("these changes break programs that use the release:\n%s", report)
		}
	})
}
