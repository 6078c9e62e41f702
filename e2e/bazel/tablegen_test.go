//go:build linux

package bazel_test

import (
	"fmt"
	"strings"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// copyingTool is a TableGen tool whose output is its input.
const copyingTool = `#!/bin/sh
input=$2
while [ "$1" != -o ]; do shift; done
cat "$input" >"$2"
`

// workerAgreesWithSandbox wants the same files to be visible both ways, although a worker could see them all.
func workerAgreesWithSandbox(w workspace) {
	outside := w.TempDir()
	frontdtest.WriteFile(w, outside+"/Outside.td", "def Outside;\n")
	w.write("seen/tool.sh", copyingTool)
	w.write("seen/Hidden.td", "def Hidden;\n")
	w.write("seen/folder/deep/Inner.td", "def Inner;\n")
	w.write("seen/Top file.td", "include \"Hidden.td\"\n")
	w.write("seen/Folder.td", "include \"folder/deep/Inner.td\"\n")
	w.write("seen/Absolute.td", "include \"Outside.td\"\n")
	w.write("seen/BUILD", fmt.Sprintf(`load("@frontd//bazel:defs.bzl", "gentbl_rule")
gentbl_rule(name = "declared", td_file = "Top file.td", td_srcs = ["Hidden.td"], out = "declared.txt")
gentbl_rule(name = "in_folder", td_file = "Folder.td", td_srcs = ["folder"], out = "folder.txt")
gentbl_rule(name = "in_folder_native", td_file = "Folder.td", td_srcs = ["folder"], tblgen = "tool.sh", opts = ["-gen-copy"], out = "native.txt")
gentbl_rule(name = "absolute", td_file = "Absolute.td", opts = ["-I%s"], out = "absolute.txt")
`, outside))
	w.buildBothWays()
	w.wantIn(w.read("bazel-bin/seen/folder.txt"), "def Inner {")
	w.wantIn(w.read("bazel-bin/seen/absolute.txt"), "def Outside {")

	// The daemon has seen the file by now.
	w.append("seen/BUILD", `gentbl_rule(name = "undeclared", td_file = "Top file.td", out = "undeclared.txt")`)
	for _, strategy := range []string{asWorker, inSandbox} {
		w.wantIn(w.fail("build", strategy, "//seen:undeclared"), "seen/Top file.td:1:9: error: cannot find include file 'Hidden.td'")
	}
}

func commentRerunsNoTool(w workspace) {
	log := w.TempDir() + "/runs"
	w.write("counted/tool.sh", "#!/bin/sh\necho >>"+log+"\nexec "+reference.Tblgen+" \"$@\"\n")
	w.write("counted/a.td", "class C; def a : C;\n")
	w.write("counted/BUILD", `load("@frontd//bazel:defs.bzl", "gentbl_filegroup")
gentbl_filegroup(name = "g", tblgen = "tool.sh", td_file = "a.td", tbl_outs = [(["-print-enums", "-class=C"], "a.inc")])
`)
	for _, edit := range []struct {
		old, new, want string
		runs           int
	}{
		{"C;", "C;", "a, \n", 1},
		{"class", "// A comment.\nclass", "a, \n", 1},
		{"def a", "def b", "b, \n", 2},
	} {
		w.replace("counted/a.td", edit.old, edit.new)
		w.pass("build", asWorker, "//counted:g")
		got := w.read("bazel-bin/counted/a.inc")
		runs := strings.Count(frontdtest.ReadFile(w, log), "\n")
		if got != edit.want || runs != edit.runs {
			w.Errorf("after %q there is %q from %d runs, want %q from %d", edit.new, got, runs, edit.want, edit.runs)
		}
	}
}

// foreignRules stands in for LLVM's tblgen.bzl: a td_library with its attributes and a provider of its own.
const foreignRules = `TdInfo = provider()
def _impl(ctx):
    return [TdInfo(), DefaultInfo(files = depset(ctx.files.srcs + ctx.files.deps))]
td_library = rule(_impl, attrs = {"srcs": attr.label_list(allow_files = True), "includes": attr.string_list(), "deps": attr.label_list()})
`

// tablegenRules covers LLVM's own libraries as dependencies, several outputs from one run, and failures.
func tablegenRules(w workspace) {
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
gentbl_rule(name = "dump", tblgen = "two.sh", td_file = "Top.td", deps = [":ours"], opts = ["-print-records"], out = "dump.txt")
gentbl_test(name = "bad_test", td_file = "Top.td", deps = [":ours"], opts = ["-print-sets"], tags = ["manual"])
gentbl_rule(name = "undeclared", tblgen = "two.sh", td_file = "Top.td", deps = ["//llvm:outer"], out = "undeclared.inc", tags = ["manual"])
`)
	w.wantIn(w.pass("test", asWorker, "//user:all"), "1 test passes")
	w.wantIn(w.read("bazel-bin/user/enums.inc"), "inner, loose, ")
	w.wantIn(w.read("bazel-bin/user/TwoMore.inc"), "two")
	w.wantIn(w.read("bazel-bin/user/dump.txt"), "def loose {") // frontd dumps the records itself

	out := w.fail("test", asWorker, "--keep_going", "//user:bad_test", "//user:undeclared")
	w.wantIn(out, "there is no class 'Set'")
	w.wantIn(out, "FAILED")
	w.wantIn(out, "user/Loose.td: it is not a declared input")
}

func shardedOps(w workspace) {
	w.open(dialectExample)
	w.write("tools/sharder.sh", "#!/bin/sh\n{ echo \"// $2 $3\"; cat \"$1\"; } >\"$5\"\n")
	w.write("Ops.cpp", "#include \"Sharded.cpp.inc\"\n")
	w.write("Plain.cpp", "char text[] = \"\\n\";\n")
	w.write("BUILD.bazel", `load("@frontd//bazel:defs.bzl", "gentbl_sharded_op_defs", "gentbl_sharded_ops")
gentbl_sharded_ops(
    name = "ops", tblgen = "@mlir//:bin/mlir-tblgen", sharder = "tools/sharder.sh", td_file = "include/tally/Tally.td", shard_count = 2,
    src_file = "Ops.cpp", src_out = "Sharded.cpp.inc", hdr_out = "Sharded.h.inc", deps = ["@mlir//:td_files"],
)
filegroup(name = "plain", srcs = gentbl_sharded_op_defs("plain", "Plain.cpp", 3))
`)
	w.pass("build", asWorker, ":ops", ":ops__gentbl_cc_lib", ":plain")
	for name, backend := range map[string]string{"Sharded.cpp.inc": "-gen-op-defs", "Sharded.h.inc": "-gen-op-decls"} {
		w.wantOutputOf(name, reference.MLIRTblgen, backend, "-op-shard-count=2", "-I", reference.DebianInclude, "include/tally/Tally.td")
	}
	w.wantIn(w.read("bazel-bin/Sharded.cpp.inc"), "GET_OP_DEFS_1")
	w.wantIn(w.read("bazel-bin/shard_copy_1_Ops.cpp"), "// -op-shard-index 1\n"+w.read("Ops.cpp"))
	w.wantIn(w.read("bazel-bin/shard_copy_2_Plain.cpp"), "#define GET_OP_DEFS_2\n"+w.read("Plain.cpp"))
}
