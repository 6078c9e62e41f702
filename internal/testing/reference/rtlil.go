package reference

import (
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"strings"
)

// PicoRV32Variable names the environment variable that holds a folder with picorv32.v and testbench_ez.v in it.
const PicoRV32Variable = "FRONTD_PICORV32"

// YosysVersion is the release of Yosys that is the reference. YosysVariable names the environment variable with its program.
const (
	YosysVersion  = "0.69"
	YosysVariable = "FRONTD_YOSYS"
)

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

// YosysVerilog lists the Verilog files that the package yosys installs.
func YosysVerilog() []string {
	var paths []string
	// A folder that is missing has no files.
	_ = filepath.WalkDir("/usr/share/yosys", func(path string, _ fs.DirEntry, _ error) error {
		if strings.HasSuffix(path, ".v") {
			paths = append(paths, path)
		}
		return nil
	})
	return paths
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
