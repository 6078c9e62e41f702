package bazel_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/reference"
)

// foreignRules stands in for LLVM's tblgen.bzl: a td_library with its attributes and a provider of its own.
const foreignRules = `TdInfo = provider()
def _impl(ctx):
    return [TdInfo(), DefaultInfo(files = depset(ctx.files.srcs, transitive = [dep.files for dep in ctx.attr.deps]))]
td_library = rule(_impl, attrs = {"srcs": attr.label_list(allow_files = True), "includes": attr.string_list(), "deps": attr.label_list()})
`

// The dialect is a workspace of its own. The other targets join it, so that one Bazel server does for all.
func TestTableGenRules(t *testing.T) {
	mlir := reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	reference.Tool(t, "g++", "g++")
	w := newWorkspace(t)
	root, err := filepath.Abs("..")
	w.must(err)
	w.dir += "/dialect"
	w.replace("WORKSPACE", "../../..", root)
	w.must(os.Rename(w.dir+"/../isa", w.dir+"/isa"))
	// Bazel would download these for any test, although it runs them only for coverage.
	w.write("../../coverage/WORKSPACE", "")
	w.write("../../coverage/BUILD", `[filegroup(name = n, visibility = ["//visibility:public"]) for n in ["coverage_report_generator", "lcov_merger"]]`)
	step := func(name string, do func(*workspace)) {
		t.Run(name, func(t *testing.T) { do(&workspace{t, w.bazel, w.dir, w.scratch}) })
	}
	bazel := func(verb string, targets ...string) []string {
		args := append(w.buildArgs("worker,sandboxed", "--keep_going"), "--override_repository=remote_coverage_tools="+w.scratch+"/coverage")
		return append(append([]string{verb}, args[1:]...), targets...)
	}

	step("examples", func(w *workspace) {
		out := w.mustRun(bazel("test", "//...", "//isa:round_trip_test")...)
		w.wantIn(out, "6 tests pass")
		w.wantIn(out, "worker")
		want, err := exec.Command(mlir, "-gen-op-defs", "-I", reference.DebianInclude, w.dir+"/include/tally/Tally.td").Output()
		w.must(err)
		if diff := cmp.Diff(string(want), w.read("bazel-bin/include/tally/Ops.cpp.inc")); diff != "" {
			w.Errorf("(-mlir-tblgen +frontd):\n%s", diff)
		}
		w.wantIn(w.read("bazel-bin/libtally.a"), "TallyDialect")
	})

	step("a comment reruns no tool", func(w *workspace) {
		log := w.scratch + "/runs"
		w.write("counted/tool.sh", "#!/bin/sh\necho >>"+log+"\nexec "+reference.Tblgen+" \"$@\"\n")
		w.write("counted/a.td", "class C; def a : C;\n")
		w.write("counted/BUILD", `load("@frontd//bazel:defs.bzl", "gentbl_filegroup")
gentbl_filegroup(name = "g", tblgen = "tool.sh", td_file = "a.td", tbl_outs = [(["-print-enums", "-class=C"], "a.inc")])
`)
		for _, edit := range []struct {
			old, new, want string
			runs           int
		}{{"C;", "C;", "a, \n", 1}, {"class", "// A comment.\nclass", "a, \n", 1}, {"def a", "def b", "b, \n", 2}} {
			w.replace("counted/a.td", edit.old, edit.new)
			w.mustRun(bazel("build", "//counted:g")...)
			runs, err := os.ReadFile(log)
			if got := w.read("bazel-bin/counted/a.inc"); err != nil || got != edit.want || len(runs) != edit.runs {
				w.Errorf("after %q there is %q from %d runs: %v", edit.new, got, len(runs), err)
			}
		}
	})

	step("LLVM's libraries, several outputs, failures", func(w *workspace) {
		w.write("llvm/tblgen.bzl", foreignRules)
		w.write("llvm/inner/Inner.td", "class C; def inner : C;\n")
		w.write("llvm/outer/Outer.td", "include \"Inner.td\"\n")
		w.write("llvm/BUILD", `load(":tblgen.bzl", "td_library")
td_library(name = "inner", srcs = ["inner/Inner.td"], includes = ["inner"])
td_library(name = "outer", srcs = ["outer/Outer.td"], includes = ["/llvm/outer"], deps = [":inner"], visibility = ["//visibility:public"])
`)
		w.write("user/two.sh", "#!/bin/sh\nwhile [ \"$1\" != -o ]; do shift; done\necho one >\"$2\"\necho two >\"${2%.inc}More.inc\"\n")
		w.write("user/Top.td", "include \"Outer.td\"\ninclude \"Loose.td\"\n")
		w.write("user/Loose.td", "def loose : C;\n")
		w.write("user/BUILD", `load("@frontd//bazel:defs.bzl", "gentbl_filegroup", "gentbl_rule", "gentbl_test", "td_library")
filegroup(name = "loose", srcs = ["Loose.td"])
td_library(name = "ours", deps = ["//llvm:outer", ":loose"])
gentbl_filegroup(name = "built_in", td_file = "Top.td", deps = [":ours"], tbl_outs = [("-print-enums -class=C", "enums.inc")], test = True)
gentbl_filegroup(name = "two", tblgen = "two.sh", td_file = "Top.td", deps = [":ours"], tbl_outs = [(["-gen-two"], ["Two.inc", "TwoMore.inc"])])
gentbl_test(name = "bad_test", td_file = "Top.td", deps = [":ours"], opts = ["-print-sets"], tags = ["manual"])
gentbl_rule(name = "undeclared", tblgen = "two.sh", td_file = "Top.td", deps = ["//llvm:outer"], out = "undeclared.inc", tags = ["manual"])
`)
		w.wantIn(w.mustRun(bazel("test", "//user:all")...), "1 test passes")
		w.wantIn(w.read("bazel-bin/user/enums.inc"), "inner, loose, ")
		w.wantIn(w.read("bazel-bin/user/TwoMore.inc"), "two")

		out, _ := w.run(bazel("test", "--test_output=errors", "//user:bad_test", "//user:undeclared")...)
		w.wantIn(out, "there is no class 'Set'")
		w.wantIn(out, "user/Loose.td: it is not a declared input")
		if !strings.Contains(out, "FAILED") {
			w.Errorf("nothing failed:\n%s", out)
		}
	})
}
