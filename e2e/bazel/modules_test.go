//go:build linux

package bazel_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// Bazel downloads most of its rules, and these tests have no network. So each module is a local folder:
// the real one where Bazel's own binary, Debian or a Go module has it, and else a stand-in from testdata.

var realModules = flag.String("modules", "", "a `folder` of real Bazel modules, such as rules_cc, to use in the place of their stand-ins")

// commonModules are those that Bazel 7, Bazel 9 or one of goModules depends on.
var commonModules = []string{
	"abseil-cpp", "apple_support", "bazel_features", "bazel_skylib", "buildozer", "package_metadata", "platforms", "protobuf", "rules_apple",
	"rules_cc", "rules_java", "rules_license", "rules_proto", "rules_python", "rules_shell", "rules_swift", "zlib",
}

// goModules are only there for a workspace that needs them, which shows that the others do not.
var goModules = []string{"gazelle", "rules_go"}

const (
	debianRulesJava = "/usr/share/bazel/rules/java"
	debianSkylib    = "/usr/share/bazel/tools/skylib"
)

func (s *server) module(name string) string     { return s.scratch + "/modules/" + name }
func (s *server) repository(name string) string { return s.scratch + "/repositories/" + name }

func (s *server) writeModules(t *testing.T) {
	must(t, os.RemoveAll(s.module("")))
	extract(t, "workspace.txtar", s.repository(""))
	if s.major == 4 {
		reference.Path(t, debianRulesJava, "bazel-rules-java")
		return
	}
	writeFile(t, s.scratch+"/downloader.cfg", "block *\n")
	must(t, os.MkdirAll(s.scratch+"/registry", 0o755))

	copyFolder(t, installBase(t, s.major)+"/platforms", s.module("platforms"))
	copyFolder(t, reference.Path(t, debianSkylib, "bazel-skylib"), s.module("bazel_skylib"))
	extract(t, "common.txtar", s.module(""))
	extract(t, fmt.Sprintf("bazel%d.txtar", s.major), s.module(""))
	s.copyGoModules(t)
	if *realModules != "" {
		for _, folder := range frontdtest.Glob(t, *realModules+"/*") {
			must(t, os.RemoveAll(s.module(filepath.Base(folder))))
			copyFolder(t, folder, s.module(filepath.Base(folder)))
		}
	}

	// Bazel refuses to override a module that nothing depends on. It always has zlib, so that depends on all the others.
	zlib := "module(name = \"zlib\")\n"
	for _, name := range commonModules {
		writeIfAbsent(t, s.module(name)+"/MODULE.bazel", fmt.Sprintf("module(name = %q)\n", name))
		if name != "zlib" {
			zlib += fmt.Sprintf("bazel_dep(name = %q, version = \"0\")\n", name)
		}
	}
	writeFile(t, s.module("zlib")+"/MODULE.bazel", zlib)
}

// extract writes the files of an archive in testdata, and makes a package of each folder that has a .bzl file.
func extract(t *testing.T, name, dir string) {
	archive, err := txtar.ParseFile(filepath.Join("testdata", name))
	must(t, err)
	for _, file := range archive.Files {
		path := filepath.Join(dir, file.Name)
		writeFile(t, path, string(file.Data))
		if filepath.Ext(path) == ".bzl" {
			writeIfAbsent(t, filepath.Dir(path)+"/BUILD", "")
		}
	}
}

// copyGoModules takes rules_go and gazelle, which are also Go modules, at the versions that frontd's MODULE.bazel names.
func (s *server) copyGoModules(t *testing.T) {
	copyFolder(t, downloadGoModule(t, "github.com/bazelbuild/rules_go@v"+dependencyVersion(t, "rules_go")), s.module("rules_go"))
	copyFolder(t, downloadGoModule(t, "github.com/bazelbuild/bazel-gazelle@v"+dependencyVersion(t, "gazelle")), s.module("gazelle"))

	// This folder of gazelle's is a Go module of its own, and so is missing from the other.
	const inner = "github.com/bazel-contrib/bazel-gazelle/v2"
	version := submatch(t, inner+` (v\S+)`, frontdtest.ReadFile(t, s.module("gazelle")+"/go.mod"))
	copyFolder(t, downloadGoModule(t, inner+"@"+version), s.module("gazelle")+"/v2")
}

// fillGoModuleCache downloads what gazelle's tools and frontd import. Bazel then takes it from Go's own cache.
func (s *server) fillGoModuleCache(t *testing.T) {
	goCommand(t, s.module("gazelle"), "list", "-deps", "./cmd/gazelle", "./cmd/fetch_repo", "./cmd/generate_repo_config")
	goCommand(t, checkout(t), "mod", "download")
}

func dependencyVersion(t *testing.T, module string) string {
	return submatch(t, `name = "`+module+`", version = "(.+)"`, frontdtest.ReadFile(t, checkout(t)+"/MODULE.bazel"))
}

func submatch(t *testing.T, pattern, text string) string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("no %s in:\n%s", pattern, text)
	}
	return match[1]
}

func downloadGoModule(t *testing.T, module string) (dir string) {
	var downloaded struct{ Dir string }
	must(t, json.Unmarshal(goCommand(t, t.TempDir(), "mod", "download", "-json", module), &downloaded))
	return downloaded.Dir
}

func goCommand(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	return output(t, cmd)
}

func (s *server) moduleOverrides(withGo bool) []string {
	lines := []string{
		"common --registry=file://" + s.scratch + "/registry --lockfile_mode=off --check_direct_dependencies=off",
		"common --repo_env=GOPROXY=off --repo_env=GOSUMDB=off --repo_env=GOTOOLCHAIN=local",
		"common --repo_env=GO_REPOSITORY_USE_HOST_MODCACHE=1 --repo_env=GO_REPOSITORY_USE_HOST_CACHE=1",
	}
	if s.major == 7 {
		lines = append(lines, "common --noenable_workspace")
	}
	modules := commonModules
	if withGo {
		modules = slices.Concat(modules, goModules)
	}
	for _, name := range modules {
		lines = append(lines, "common --override_module="+name+"="+s.module(name))
	}
	return lines
}

func (s *server) repositoryOverrides() []string {
	lines := []string{
		"build --override_repository=rules_cc=" + s.repository("rules_cc"),
		"build --override_repository=remote_coverage_tools=" + s.repository("remote_coverage_tools"),
	}
	if s.major == 4 {
		return append(lines, "build --override_repository=rules_java="+debianRulesJava)
	}
	return append(lines,
		"common --noenable_bzlmod",
		"build --override_repository=bazel_skylib="+s.module("bazel_skylib"),
		"build --override_repository=rules_python="+s.repository("rules_python"))
}
