//go:build linux

package bazel_test

import (
	"fmt"
	"path/filepath"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// wantToolchain checks which file the actions run.
func (w workspace) wantToolchain(want string, flags ...string) {
	w.Helper()
	base := filepath.Dir(filepath.Dir(w.executionRoot()))
	got := filepath.Join(base, w.actions(flags...)[0].startup[0])
	if frontdtest.ReadFile(w, got) != frontdtest.ReadFile(w, want) {
		w.Errorf("with %v the actions run %s, which differs from %s", flags, got, want)
	}
}

func toolchainForEachPlatform(w workspace) {
	mac := w.TempDir() + "/frontd"
	writeFile(w.T, mac, "for macOS")
	// The examples' module does not depend on @platforms, and frontd's toolchains must not need it to.
	w.wantToolchain(readyBinary(w.T))
	if w.system == moduleFile {
		w.append("MODULE.bazel", "bazel_dep(name = \"platforms\", version = \"0\")\n")
		w.register(fmt.Sprintf("binary = %q, platform = 'darwin_arm64'", mac))
	} else {
		w.append("WORKSPACE", fmt.Sprintf("frontd_register_toolchains(name = 'mac', binary = %q, platform = 'darwin_arm64')\n", mac))
	}
	// C++ has no toolchain for that platform.
	w.append(".bazelignore", "calc\nchecksum\nisa\n")
	w.write("platforms/BUILD", `platform(name = "mac", constraint_values = ["@platforms//os:osx", "@platforms//cpu:aarch64"])`)
	w.wantToolchain(readyBinary(w.T))
	w.wantToolchain(mac, "--extra_execution_platforms=//platforms:mac")

	writeFile(w.T, mac, "a newer one, at the same path")
	w.wantToolchain(mac, "--extra_execution_platforms=//platforms:mac")
}

// otherTargetsAreSafe breaks all that frontd's own actions need, and builds a target that has none of them.
func otherTargetsAreSafe(w workspace) {
	frontd := w.TempDir()
	for _, name := range []string{"MODULE.bazel", "BUILD.bazel", "go.mod", "go.sum"} {
		writeFile(w.T, filepath.Join(frontd, name), frontdtest.ReadFile(w, filepath.Join(checkout(w.T), name)))
	}
	copyFolder(w.T, checkout(w.T)+"/bazel", frontd+"/bazel")
	for _, name := range []string{"antlr", "cc", "ir", "rtlil", "tablegen", "tablegen_library", "tablegen_macros", "tablegen_shards"} {
		writeFile(w.T, frontd+"/bazel/private/"+name+".bzl", `fail("a language's rules were loaded")`)
	}
	w.replace("MODULE.bazel", checkout(w.T), frontd)
	w.replace("MODULE.bazel", readyBinary(w.T), "/no/such/frontd")
	w.write("other/other.c", "int other;\n")
	w.write("other/BUILD", `load("@rules_cc//cc:defs.bzl", "cc_library")
cc_library(name = "other", srcs = ["other.c"])
`)
	w.pass("build", "//other")

	w.replace("MODULE.bazel", frontd, checkout(w.T))
	w.wantIn(w.fail("build", "//toy:all"), "binary must be the absolute path of a frontd executable, not /no/such/frontd")
}
