//go:build linux

package bazel_test

func irLibrary(w workspace) {
	test := []string{"test", asWorker, "--dynamic_mode=off", "//checksum:checksum_test"}
	w.wantIn(w.pass(test...), "PASSED") // the example's own run has shared libraries

	// The target has one file, so $(location) can name it.
	w.append("checksum/BUILD.bazel", `genrule(name = "symbols", srcs = [":fnv"], outs = ["symbols.txt"], cmd = "nm $(location :fnv) >$@")`)
	w.pass("build", asWorker, "//checksum:symbols")
	w.wantIn(w.read("bazel-bin/checksum/symbols.txt"), " T fnv")

	w.replace("checksum/fnv.bbae", "16777619i32", "16777618i32")
	w.wantIn(w.fail(test...), "1 fails locally")

	w.replace("checksum/fnv.bbae", "16777618i32", "1i8")
	w.wantIn(w.fail(test...), "checksum/fnv.bbae:16:25: error: 'mul' needs operands of one type")
}
