//go:build linux

package bazel_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// A dependencySystem is the file in which a workspace names frontd.
type dependencySystem string

const (
	workspaceFile dependencySystem = "WORKSPACE"
	moduleFile    dependencySystem = "MODULE.bazel"
)

// A binarySource is where a workspace's frontd comes from.
type binarySource int

const (
	fromCheckout  binarySource = iota // built by rules_go or, for a WORKSPACE, by the go on PATH
	fromReadyPath                     // the rules are the checkout's, and the binary is named
	fromArchive
)

// An example is a workspace under bazel/examples.
type example string

const (
	mainExample    example = "."
	dialectExample example = "dialect"
	goExample      example = "go"
	javaExample    example = "java"
)

// A workspace is a step's use of the server, with one way to depend on frontd.
type workspace struct {
	*testing.T
	*server
	system dependencySystem
	source binarySource
}

// step runs a subtest, which starts from the main example as it is in the checkout.
func (w workspace) step(name string, do func(workspace)) {
	w.Run(name, func(t *testing.T) {
		w.T = t
		w.open(mainExample)
		do(w)
	})
}

// open replaces the workspace's files with an example's.
func (w workspace) open(e example) {
	old, _ := os.ReadDir(w.dir()) // there is none at first
	for _, entry := range old {
		must(w.T, os.RemoveAll(w.path(entry.Name())))
	}
	original := filepath.Join(checkout(w.T), "bazel/examples", string(e))
	copyFolder(w.T, original, w.dir())

	frontd := checkout(w.T)
	if w.source == fromArchive {
		frontd = unpackedRelease(w.T)
	}
	relative, err := filepath.Rel(original, checkout(w.T))
	must(w.T, err)
	w.replace(string(w.system), fmt.Sprintf("%q", relative), fmt.Sprintf("%q", frontd))
	w.write(".bazelrc", w.options(w.system, w.source != fromArchive || e == goExample))
	if w.source != fromReadyPath && w.major > 4 {
		// These Bazels hide /tmp from actions, and with it any local module that lies there.
		w.append(".bazelrc", "build --sandbox_add_mount_pair=/tmp\n")
	}

	switch {
	case w.source == fromReadyPath:
		w.register(fmt.Sprintf("binary = %q", readyBinary(w.T)))
	case w.source == fromCheckout && w.system == moduleFile && e != goExample:
		// Otherwise rules_go would download Go.
		w.append("MODULE.bazel", `bazel_dep(name = "rules_go", version = "0")
use_extension("@rules_go//go:extensions.bzl", "go_sdk").host()
`)
	}
}

// register adds a toolchain ahead of the default one.
func (w workspace) register(arguments string) {
	if w.system == moduleFile {
		w.append("MODULE.bazel", `use_extension("@frontd//bazel:extensions.bzl", "frontd").toolchain(`+arguments+")\n")
		return
	}
	w.replace("WORKSPACE", "frontd_register_toolchains()", "frontd_register_toolchains("+arguments+")")
}

func (w workspace) path(name string) string { return filepath.Join(w.dir(), name) }

func (w workspace) read(name string) string {
	w.Helper()
	return frontdtest.ReadFile(w, w.path(name))
}

func (w workspace) write(name, content string) {
	w.Helper()
	writeFile(w.T, w.path(name), content)
}

func (w workspace) append(name, content string) {
	w.Helper()
	w.write(name, w.read(name)+content)
}

func (w workspace) replace(name, old, replacement string) {
	w.Helper()
	content := w.read(name)
	if !strings.Contains(content, old) {
		w.Fatalf("%s has no %q", name, old)
	}
	w.write(name, strings.Replace(content, old, replacement, 1))
}

// The strategies for frontd's actions. Others, such as the C++ compiler's, run in the sandbox under both.
const (
	asWorker  = "--spawn_strategy=worker,sandboxed"
	inSandbox = "--spawn_strategy=sandboxed"
)

// pass runs a Bazel command that must succeed, and returns all that it printed.
func (w workspace) pass(args ...string) string {
	w.Helper()
	out, err := w.run(args...)
	if err != nil {
		w.Fatalf("bazel %v: %v\n%s", args, err, out)
	}
	return out
}

// fail runs a Bazel command that must not succeed, and returns all that it printed.
func (w workspace) fail(args ...string) string {
	w.Helper()
	out, err := w.run(args...)
	if err == nil {
		w.Errorf("bazel %v succeeded:\n%s", args, out)
	}
	return out
}

func (w workspace) wantIn(out, want string) {
	w.Helper()
	if !strings.Contains(out, want) {
		w.Errorf("no %q in:\n%s", want, out)
	}
}
