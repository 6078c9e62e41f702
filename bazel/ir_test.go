package bazel_test

import (
	"testing"

	"github.com/frontd/frontd/internal/testing/reference"
)

func TestIRLibrary(t *testing.T) {
	w := newWorkspace(t)
	reference.Tool(t, "g++", "g++")
	// Any test rule depends on Bazel's coverage tools, which it would download.
	w.write("../coverage/WORKSPACE", "")
	w.write("../coverage/BUILD", `[filegroup(name = name, srcs = ["WORKSPACE"], visibility = ["//visibility:public"]) for name in ["coverage_report_generator", "lcov_merger"]]`)
	test := func(strategy string, flags ...string) []string {
		args := append(w.buildArgs(strategy, "//checksum:checksum_test"), flags...)
		args[0] = "test"
		return append(args, "--override_repository=remote_coverage_tools="+w.scratch+"/coverage")
	}
	w.wantIn(w.mustRun(test("sandboxed")...), "PASSED") // with shared libraries, as tests are by default
	w.wantIn(w.mustRun(test("worker,sandboxed", "--dynamic_mode=off")...), "PASSED")

	w.replace("checksum/fnv.bbae", "16777619i32", "16777618i32")
	out, _ := w.run(test("worker,sandboxed", "--dynamic_mode=off")...)
	w.wantIn(out, "1 fails locally")

	w.replace("checksum/fnv.bbae", "16777618i32", "1i8")
	out, _ = w.run(test("worker,sandboxed", "--dynamic_mode=off")...)
	w.wantIn(out, "checksum/fnv.bbae:16:25: error: 'mul' needs operands of one type")
}
