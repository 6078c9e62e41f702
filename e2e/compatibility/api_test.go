package compatibility

import (
	"path/filepath"
	"slices"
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
		harmless := harmlessRemovals(t, release)
		for change := range strings.Lines(report) {
			if !slices.Contains(harmless, change) {
				t.Errorf("this breaks programs that use the release: %s", change)
			}
		}
	})
}

// harmlessRemovals returns what apidiff would say of the packages that nothing can import: programs, and folders of tests.
func harmlessRemovals(t *testing.T, release *version) []string {
	const format = `{{if or (eq .Name "main") (not .GoFiles)}}- package {{.ImportPath}}: removed{{end}}`
	listed, err := runTool(release.root(t), "go", "list", "-f", format, "./...")
	must(t, err)
	return slices.Collect(strings.Lines(listed))
}
