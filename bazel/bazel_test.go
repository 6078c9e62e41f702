package bazel_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/reference"
)

// A workspace is a copy of the examples that the real Bazel builds with no network.
type workspace struct {
	*testing.T
	bazel, dir, scratch string
}

func newWorkspace(t *testing.T) *workspace {
	if testing.Short() {
		t.Skip("Bazel is slow")
	}
	w := &workspace{T: t, bazel: reference.Tool(t, "bazel", "bazel-bootstrap"), scratch: t.TempDir()}
	if _, err := os.Stat(rulesJava); err != nil {
		reference.Missing(t, rulesJava, "bazel-rules-java")
	}
	w.dir = filepath.Join(w.scratch, "examples")
	w.must(os.CopyFS(w.dir, os.DirFS("examples")))
	root, err := filepath.Abs("..")
	w.must(err)
	w.replace("WORKSPACE", "../..", root)

	// Debian's rules_cc does not load in Debian's Bazel, whose own tools ask for it.
	var forwards strings.Builder
	for _, rule := range strings.Fields("cc_binary cc_import cc_library cc_proto_library cc_test cc_toolchain cc_toolchain_suite objc_library") {
		fmt.Fprintf(&forwards, "def %s(**attrs):\n    native.%[1]s(**attrs)\n", rule)
	}
	w.write("../rules_cc/WORKSPACE", "")
	w.write("../rules_cc/cc/BUILD", "")
	w.write("../rules_cc/cc/defs.bzl", forwards.String())

	t.Cleanup(func() {
		_, _ = w.frontd("stop") // there may be no binary yet
		w.mustRun("clean", "--expunge")
	})
	return w
}

const rulesJava = "/usr/share/bazel/rules/java"

func (w *workspace) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *workspace) read(path string) string {
	w.Helper()
	content, err := os.ReadFile(filepath.Join(w.dir, path))
	w.must(err)
	return string(content)
}

func (w *workspace) write(path, content string) {
	w.Helper()
	path = filepath.Join(w.dir, path)
	w.must(os.MkdirAll(filepath.Dir(path), 0o700))
	w.must(os.WriteFile(path, []byte(content), 0o700))
}

func (w *workspace) replace(path, old, replacement string) {
	w.Helper()
	content := w.read(path)
	if !strings.Contains(content, old) {
		w.Fatalf("%s has no %q", path, old)
	}
	w.write(path, strings.Replace(content, old, replacement, 1))
}

func (w *workspace) home() string   { return filepath.Join(w.scratch, "home") }
func (w *workspace) binary() string { return w.scratch + "/base/external/frontd_toolchain/bin/frontd" }

func (w *workspace) run(args ...string) (string, error) {
	args = append([]string{"--output_user_root=" + w.scratch + "/user", "--output_base=" + w.scratch + "/base", "--nohome_rc"}, args...)
	cmd := exec.Command(w.bazel, args...)
	cmd.Dir = w.dir
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (w *workspace) mustRun(args ...string) string {
	w.Helper()
	out, err := w.run(args...)
	if err != nil {
		w.Fatalf("bazel %v: %v\n%s", args, err, out)
	}
	return out
}

func (w *workspace) buildArgs(strategy, targets string) []string {
	return []string{
		"build", "--nosandbox_debug", "--spawn_strategy=" + strategy, "--action_env=FRONTD_HOME=" + w.home(),
		"--override_repository=rules_java=" + rulesJava, "--override_repository=rules_cc=" + w.scratch + "/rules_cc", targets,
	}
}

// frontd runs the toolchain's binary against the daemon that the workers use.
func (w *workspace) frontd(args ...string) (string, error) {
	cmd := exec.Command(w.binary(), args...)
	cmd.Env = []string{"FRONTD_HOME=" + w.home()}
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// checkToy compares the example's outputs with llvm-tblgen's.
func (w *workspace) checkToy() {
	w.Helper()
	tblgen := reference.Tool(w, reference.Tblgen, "llvm-22")
	for output, options := range map[string][]string{"Toy.txt": nil, "Toy.json": {"--dump-json", "-DWITH_MULTIPLY"}} {
		want, err := exec.Command(tblgen, append(options, "-I", w.dir+"/toy/include", w.dir+"/toy/Toy.td")...).Output()
		w.must(err)
		if diff := cmp.Diff(string(want), w.read("bazel-bin/toy/"+output)); diff != "" {
			w.Errorf("%s (-reference +frontd):\n%s", output, diff)
		}
	}
}

func (w *workspace) wantIn(out, want string) {
	w.Helper()
	if !strings.Contains(out, want) {
		w.Errorf("no %q in:\n%s", want, out)
	}
}

// The steps share one Bazel server, which takes seconds to start, and each builds on the last.
func TestExamples(t *testing.T) {
	w := newWorkspace(t)
	step := func(name string, do func(*workspace)) {
		t.Run(name, func(t *testing.T) { do(&workspace{t, w.bazel, w.dir, w.scratch}) })
	}

	step("sandboxed", func(w *workspace) {
		w.wantIn(w.mustRun(w.buildArgs("sandboxed", "//...")...), "-sandbox")
		w.checkToy()
		if _, err := os.Stat(w.home()); err == nil {
			w.Error("a plain action went looking for a daemon")
		}
	})

	step("worker", func(w *workspace) {
		w.replace("toy/Toy.td", "0b0010", "0b0110")
		w.wantIn(w.mustRun(append(w.buildArgs("worker", "//..."), "--worker_verbose")...), "multiplex-worker")
		w.checkToy()
		status, err := w.frontd("status", "--json")
		w.must(err)
		var daemon struct{ Requests int }
		if w.must(json.Unmarshal([]byte(status), &daemon)); daemon.Requests == 0 {
			w.Errorf("the worker did not use the daemon:\n%s", status)
		}
	})

	step("netlists", func(w *workspace) {
		yosys := reference.Tool(w, "yosys", "yosys")
		for _, read := range []string{"read_json blinky.json", "read_verilog blinky.v"} {
			// The LED is the counter's top bit, so it first lights after eight edges.
			const lights = "; hierarchy -check -top blinky; proc; flatten; async2sync; sat -verify -set rst 0 -seq 9 -prove-skip 8 -prove led 1"
			w.must(reference.RunYosys(yosys, w.dir+"/bazel-bin/blinky", read+lights))
		}
		if netlist := w.read("bazel-bin/blinky/blinky.json"); strings.Contains(netlist, `"type": "counter"`) {
			w.Errorf("the netlist is not flat:\n%s", netlist)
		}
	})

	step("undeclared include", func(w *workspace) {
		w.write("undeclared/Hidden.td", "def Hidden;\n")
		w.write("undeclared/Top.td", "include \"Hidden.td\"\n")
		w.write("undeclared/BUILD", `load("@frontd//bazel:defs.bzl", "gentbl_rule")
gentbl_rule(name = "without", td_file = "Top.td", out = "without.txt")
gentbl_rule(name = "with", td_file = "Top.td", td_srcs = ["Hidden.td"], out = "with.txt")
`)
		for _, strategy := range []string{"worker", "sandboxed"} {
			w.mustRun(w.buildArgs(strategy, "//undeclared:with")...) // so that the daemon has seen the file
			out, err := w.run(w.buildArgs(strategy, "//undeclared:without")...)
			if err == nil {
				w.Errorf("%s: the build passed", strategy)
			}
			w.wantIn(out, "undeclared/Top.td:1:9: error: cannot find include file 'Hidden.td'")
		}
	})

	step("generated include and another tool", func(w *workspace) {
		w.write("more/tool.sh", "#!/bin/sh\nwhile [ \"$1\" != -o ]; do shift; done\necho from the tool >\"$2\"\n")
		w.write("more/Top file.td", "include \"Made.td\"\n")
		w.write("more/BUILD", `load("@frontd//bazel:defs.bzl", "gentbl_rule", "td_library")
genrule(name = "make", outs = ["gen/Made.td"], cmd = "echo 'def Made;' >$@")
td_library(name = "made", srcs = ["gen/Made.td"], includes = ["gen"])
gentbl_rule(name = "ours", td_file = "Top file.td", deps = [":made"], tblgen = "tool.sh", opts = ["-print-records"], out = "ours.txt")
gentbl_rule(name = "theirs", td_file = "Top file.td", tblgen = "tool.sh", opts = ["-gen-other"], out = "theirs.txt")
`)
		w.mustRun(w.buildArgs("worker,sandboxed", "//more:all")...)
		w.wantIn(w.read("bazel-bin/more/ours.txt"), "def Made {")
		w.wantIn(w.read("bazel-bin/more/theirs.txt"), "from the tool")
	})

	step("prebuilt binary", func(w *workspace) {
		binary, err := os.ReadFile(w.binary())
		w.must(err)
		w.write("../prebuilt", string(binary))
		w.replace("WORKSPACE", "frontd_register_toolchains()", fmt.Sprintf("frontd_register_toolchains(binary = %q)", w.scratch+"/prebuilt"))
		w.replace("toy/Toy.td", "0b0110", "0b0111")
		w.mustRun(w.buildArgs("worker", "//toy:all")...)
		w.checkToy()
		if target, _ := os.Readlink(w.binary()); target != w.scratch+"/prebuilt" {
			w.Errorf("the toolchain's binary is %q", target)
		}
	})
}
