//go:build linux

package bazel_test

import "debug/elf"

func irLibrary(w workspace) {
	test := []string{"test", asWorker, "--dynamic_mode=off", "//checksum:checksum_test"}
	w.wantIn(w.pass(test...), "PASSED") // the example's own run has shared libraries

	// The target has one file, so $(location) can name it.
	w.append("checksum/BUILD.bazel", `genrule(name = "symbols", srcs = [":fnv"], outs = ["symbols.txt"], cmd = "nm $(location :fnv) >$@")`)
	w.pass("build", asWorker, "//checksum:symbols")
	w.wantIn(w.read("bazel-bin/checksum/symbols.txt"), " T fnv")

	irForEachPlatform(w)

	w.replace("checksum/fnv.bbae", "16777619i32", "16777618i32")
	w.wantIn(w.fail(test...), "1 fails locally")

	w.replace("checksum/fnv.bbae", "16777618i32", "1i8")
	w.wantIn(w.fail(test...), "checksum/fnv.bbae:16:25: error: 'mul' needs operands of one type")
}

// irForEachPlatform builds only the objects, since C++ has no toolchain for the other platforms.
func irForEachPlatform(w workspace) {
	if w.system == moduleFile {
		w.append("MODULE.bazel", "bazel_dep(name = \"platforms\", version = \"0\")\n")
	}
	w.write("platforms/BUILD", `
platform(name = "arm", constraint_values = ["@platforms//os:linux", "@platforms//cpu:aarch64"])
platform(name = "mac", constraint_values = ["@platforms//os:osx", "@platforms//cpu:aarch64"])
platform(name = "s390x", constraint_values = ["@platforms//os:linux", "@platforms//cpu:s390x"])
`)
	build := []string{"build", asWorker, "//checksum:fnv_ir_objects"}
	w.pass(append(build, "--platforms=//platforms:arm", "--compilation_mode=dbg")...)
	object, err := elf.Open(w.path("bazel-bin/checksum/_objs/fnv_ir_objects/0/fnv.o"))
	must(w.T, err)
	defer object.Close()
	if object.Machine != elf.EM_AARCH64 {
		w.Errorf("the object is for %v", object.Machine)
	}
	debug := object.Section(".debug_info")
	if debug == nil {
		w.Fatal("the object has no debugging information")
	}
	info, err := debug.Data()
	must(w.T, err)
	w.wantIn(string(info), "fnv.bbae\x00checksum\x00") // the file and its folder

	for _, platform := range []string{"mac", "s390x"} {
		w.wantIn(w.fail(append(build, "--platforms=//platforms:"+platform)...), "which the target platform does not take")
	}
}
