package reference

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// PicoRV32Variable names the environment variable that holds a folder with picorv32.v and testbench_ez.v in it.
const PicoRV32Variable = "FRONTD_PICORV32"

// YosysVersion is the release of Yosys that is the reference.
const YosysVersion = "0.69"

// YosysPrefix returns where the conda prefix with Yosys, Amaranth and Verilator should be:
// $FRONTD_YOSYS_PREFIX, or else where .ci/run installs it.
func YosysPrefix() string {
	if prefix := os.Getenv("FRONTD_YOSYS_PREFIX"); prefix != "" {
		return prefix
	}
	cache, _ := os.UserCacheDir() // without one, the tools are missing
	return filepath.Join(cache, "frontd-ci", "yosys-"+YosysVersion)
}

// Yosys returns the program of the reference release.
func Yosys(t testing.TB) string {
	t.Helper()
	return inYosysPrefix(t, "yosys")
}

// OldestYosys returns the program of Debian's Yosys 0.23, the oldest release whose files frontd reads.
func OldestYosys(t testing.TB) string {
	t.Helper()
	return Tool(t, "/usr/bin/yosys", "yosys")
}

// AmaranthPython returns a Python that can import Amaranth.
func AmaranthPython(t testing.TB) string {
	t.Helper()
	inYosysPrefix(t, "amaranth-rpc")
	return inYosysPrefix(t, "python")
}

// Verilator returns Verilator's program.
func Verilator(t testing.TB) string {
	t.Helper()
	return inYosysPrefix(t, "verilator")
}

// inYosysPrefix returns the path of a program. If it is missing the test is skipped, or fails when CI=true.
func inYosysPrefix(t testing.TB, program string) string {
	t.Helper()
	path := filepath.Join(YosysPrefix(), "bin", program)
	if _, err := os.Stat(path); err == nil {
		return path
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("%s is missing: micromamba create -p %s -c conda-forge yosys=%s amaranth verilator", program, YosysPrefix(), YosysVersion)
	return ""
}

// YosysVariable names the environment variable that the benchmark takes Yosys's program from.
const YosysVariable = "FRONTD_YOSYS"

// CheckYosysVersion returns an error unless a program is that release.
func CheckYosysVersion(program string) error {
	printed, err := exec.Command(program, "-V").Output()
	if err != nil {
		return fmt.Errorf("%s -V: %w", program, err)
	}
	// conda-forge's build of the release has a bare "+". A number after it counts the commits since the release.
	for _, version := range []string{YosysVersion, YosysVersion + "+"} {
		if strings.HasPrefix(string(printed), "Yosys "+version+" ") {
			return nil
		}
	}
	return fmt.Errorf("%s is not Yosys %s: it says %.60q", program, YosysVersion, printed)
}

// YosysVerilog lists the Verilog files that the reference release installs, by their paths in a folder.
func YosysVerilog(t testing.TB) (dir string, names []string) {
	t.Helper()
	dir = filepath.Join(filepath.Dir(Yosys(t)), "..", "share", "yosys")
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".v") {
			names = append(names, name)
		}
		return err
	})
	if err != nil || len(names) == 0 {
		t.Fatalf("%s has %d Verilog files: %v", dir, len(names), err)
	}
	return dir, names
}

// RunYosys runs a script in a folder. An error has the end of what Yosys printed.
func RunYosys(program, dir, script string) error {
	cmd := exec.Command(program, "-q", "-p", script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("yosys -p %.400q: %w\n%s", script, err, out[max(0, len(out)-1000):])
	}
	return nil
}
