package rtlil_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/internal/testing/reference"
)

// Yosys installs a simulation model of each of its cells, whose header lists the ports.
func TestLibraryHasTheCellsOfYosys(t *testing.T) {
	dir, _ := reference.YosysVerilog(t)
	header := regexp.MustCompile(`(?m)^module \\(\$\w+) ?\(([^)]*)\);`)
	want := map[string][]string{}
	for _, name := range []string{"simlib.v", "simcells.v"} {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		for _, module := range header.FindAllStringSubmatch(string(text), -1) {
			ports := strings.Fields(strings.ReplaceAll(module[2], ",", " "))
			want[module[1]] = slices.Sorted(slices.Values(ports))
		}
	}
	got := map[string][]string{}
	for cellType := range library.Types {
		var ports []string
		for _, port := range library.Lookup(cellType).Ports {
			ports = append(ports, port.Name[1:])
		}
		got[cellType] = slices.Sorted(slices.Values(ports))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the types and their ports (-Yosys +frontd):\n%s", diff)
	}
}
