//go:build linux

package bazel_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

var keep = flag.String("keep", "", "keep each Bazel's server and outputs in this `folder`, so that the next run is quick")

// A server is one running Bazel. It takes seconds to start and remembers what it has compiled, so all the steps
// of a test share it. It is tied to one folder, in which each step lays out its workspace anew.
type server struct {
	major   int
	command []string // with the start-up options
	scratch string
}

func (s *server) dir() string  { return s.scratch + "/workspace" }
func (s *server) home() string { return s.scratch + "/home" }

// startServer has Debian's Bazel 4, or conda-forge's 7 or 9.
func startServer(t *testing.T, major int) *server {
	if testing.Short() {
		t.Skip("Bazel is slow")
	}
	reference.Tool(t, "g++", "g++")
	reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	reference.Path(t, reference.AntlrHeaders, "libantlr-dev")

	s := &server{major: major, scratch: filepath.Join(*keep, fmt.Sprint(major))}
	if *keep == "" {
		s.scratch = t.TempDir()
	}
	if major == 4 {
		s.command = []string{reference.Tool(t, "bazel", "bazel-bootstrap")}
	} else {
		// conda's `bazel` is a script that forces --batch, under which no worker outlives a command.
		// And only conda's own unpacked copy has helpers that find their libraries.
		prefix := reference.Bazel(t, major)
		s.command = []string{prefix + "/bin/bazel-real", "--server_javabase=" + prefix + "/lib/jvm", "--install_base=" + installBase(t, major)}
	}
	s.command = append(s.command,
		"--nohome_rc", "--output_user_root="+s.scratch+"/user", "--output_base="+s.scratch+"/base", "--max_idle_secs=900",
		"--host_jvm_args=-XX:TieredStopAtLevel=1", "--host_jvm_args=-XX:+UseSerialGC")
	s.writeModules(t)

	t.Cleanup(func() {
		s.stopDaemons(t)
		if *keep != "" {
			return
		}
		if out, err := s.run("clean", "--expunge"); err != nil {
			t.Errorf("bazel clean: %v\n%s", err, out)
		}
	})
	return s
}

// installBase returns the folder with the files that are packed into a conda-forge Bazel.
func installBase(t *testing.T, major int) string {
	label := frontdtest.Glob(t, reference.Bazel(t, major)+"/share/bazel/install/*/build-label.txt")[0]
	return filepath.Dir(label)
}

func (s *server) bazel(args ...string) *exec.Cmd {
	cmd := exec.Command(s.command[0], s.command[1:]...)
	cmd.Args = append(cmd.Args, args...)
	cmd.Dir = s.dir()
	return cmd
}

func (s *server) run(args ...string) (string, error) {
	out, err := s.bazel(args...).CombinedOutput()
	return string(out), err
}

// stopDaemons stops those that the workers have started, of which there is one for each build of frontd.
func (s *server) stopDaemons(t *testing.T) {
	sockets, _ := filepath.Glob(s.home() + "/run/*.sock")
	for _, socket := range sockets {
		cmd := exec.Command(readyBinary(t), "stop")
		cmd.Env = append(os.Environ(), "FRONTD_DAEMON=unix:"+socket)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("frontd stop: %v\n%s", err, out)
		}
	}
}

// options returns the .bazelrc that keeps Bazel off the network.
func (s *server) options(system dependencySystem, withGo bool) string {
	lines := []string{
		"common --color=no --curses=no --noshow_progress",
		"build --action_env=FRONTD_HOME=" + s.home(),
		"test --test_output=errors",
	}
	if s.major == 4 {
		lines = append(lines, "build --nosandbox_debug")
	} else {
		lines = append(lines, "common --repository_disable_download --experimental_downloader_config="+s.scratch+"/downloader.cfg")
	}
	if system == workspaceFile {
		lines = append(lines, s.repositoryOverrides()...)
	} else {
		lines = append(lines, s.moduleOverrides(withGo)...)
	}
	return strings.Join(lines, "\n") + "\n"
}
