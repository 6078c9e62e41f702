package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// An archive has each file's content by its path.
type archive map[string][]byte

const binary = "bin/frontd"

// copied has the patterns of the checkout's files that go into an archive as they are. Tests stay out.
var copied = []string{
	"LICENSE", "README.md", "docs/*.*", "proto/frontd/v1/*.proto", "runtime/antlr/*.go",
	"bazel/BUILD.bazel", "bazel/*.bzl", "bazel/private/*.*",
}

// An unpacked archive is also the repository @frontd, with these in the place of the checkout's files.
const (
	moduleFile = `module(
    name = "frontd",
    version = %q,
)

bazel_dep(name = "platforms", version = "0.0.10")
bazel_dep(name = "rules_cc", version = "0.1.5")

frontd = use_extension("//bazel:extensions.bzl", "frontd")
use_repo(frontd, "frontd_toolchains")

register_toolchains(
    "@frontd_toolchains//:all",
    "//bin:toolchain",
)
`
	// The archive does not depend on rules_go, so a user's own go_library compiles ANTLR's Go runtime.
	runtimeFile = `filegroup(
    name = "srcs",
    srcs = glob(["*.go"]),
    visibility = ["//visibility:public"],
)
`
	toolchainFile = `load("//bazel/private:platform.bzl", "frontd_toolchain_for")

frontd_toolchain_for(
    name = "toolchain",
    binary = "frontd",
    platform = %q,
)
`
	releaseFile = `"""This copy of frontd is a release archive."""

IS_RELEASE = True
`
)

func contents(p platform, version string) (archive, error) {
	a := archive{
		"WORKSPACE":       []byte("workspace(name = \"frontd\")\n"),
		"BUILD.bazel":     nil,
		"MODULE.bazel":    fmt.Appendf(nil, moduleFile, version),
		"bin/BUILD.bazel": fmt.Appendf(nil, toolchainFile, p),

		"runtime/antlr/BUILD.bazel": []byte(runtimeFile),
	}
	err := errors.Join(a.addBinary(p), a.addLicences(p))
	for _, pattern := range copied {
		err = errors.Join(err, a.add(".", ".", pattern))
	}
	a["bazel/private/release.bzl"] = []byte(releaseFile)
	return a, err
}

// add copies the files under a folder that match a pattern, of which there must be some.
func (a archive) add(to, from, pattern string) error {
	paths, _ := filepath.Glob(filepath.Join(from, pattern))
	if len(paths) == 0 {
		return fmt.Errorf("nothing in %s matches %s", from, pattern)
	}
	for _, file := range paths {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		name, err := filepath.Rel(from, file)
		if err != nil {
			return err
		}
		if a[path.Join(to, name)], err = os.ReadFile(file); err != nil {
			return err
		}
	}
	return nil
}

func (p platform) goTool(args ...string) (string, error) {
	system, processor, _ := strings.Cut(string(p), "_")
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOOS="+system, "GOARCH="+processor)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

func (a archive) addBinary(p platform) error {
	dir, err := os.MkdirTemp("", "frontd-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if _, err := p.goTool("build", "-trimpath", "-buildvcs=false", "-ldflags=-s", "-o", filepath.Join(dir, "frontd"), "."); err != nil {
		return err
	}
	return a.add(path.Dir(binary), dir, "frontd")
}

// addLicences adds those of Go and of each module that is linked in.
func (a archive) addLicences(p platform) error {
	modules, err := p.goTool("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", ".")
	if err != nil {
		return err
	}
	goRoot, err := p.goTool("env", "GOROOT")
	for line := range strings.SplitSeq(modules+"\ngo "+goRoot, "\n") {
		module, dir, _ := strings.Cut(line, " ")
		err = errors.Join(err, a.add("licenses/"+module, dir, "LICENSE*"))
	}
	return err
}

// pack returns a .tar.gz with the files under one folder, and with no time or owner of this machine's.
func (a archive) pack(folder string) ([]byte, error) {
	var packed bytes.Buffer
	compressed := gzip.NewWriter(&packed)
	w := tar.NewWriter(compressed)
	for _, name := range slices.Sorted(maps.Keys(a)) {
		header := &tar.Header{Name: path.Join(folder, name), Mode: 0o644, Size: int64(len(a[name])), ModTime: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		if name == binary {
			header.Mode = 0o755
		}
		if err := w.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := w.Write(a[name]); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), compressed.Close())
	return packed.Bytes(), err
}
