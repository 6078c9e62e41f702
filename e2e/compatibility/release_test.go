// Package compatibility tests that what worked with a release still works today: its Go API, its commands, flags and
// variables, its Bazel rules, its client and its binary results.
//
// Nothing about a release is written down here. Each test takes the release from the repository's history, asks it
// what it has, and then asks the same of today's tree. Today may have more. With -short nothing is built, which leaves
// only the test of the Bazel rules.
package compatibility

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// releases has the commit of each release.
var releases = []string{
	"32592d1",
}

// repository is the root of today's tree.
const repository = "../.."

var (
	scratch      string // for all the tests
	today        *version
	pastVersions []*version
)

func TestMain(m *testing.M) {
	var err error
	scratch, err = os.MkdirTemp("", "frontd-compat")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	today = newVersion("today", todaysTree)
	for _, commit := range releases {
		pastVersions = append(pastVersions, newVersion(commit, func() (string, error) { return extract(commit) }))
	}
	m.Run()
}

// A version is a release, or today's tree. Its sources and its binary are made when a test first needs them.
type version struct {
	name  string
	tree  func() (string, error)
	build func() (string, error)
}

func newVersion(name string, tree func() (string, error)) *version {
	v := &version{name: name, tree: sync.OnceValues(tree)}
	v.build = sync.OnceValues(func() (string, error) {
		root, err := v.tree()
		if err != nil {
			return "", err
		}
		binary := filepath.Join(scratch, "frontd-"+name)
		_, err = runTool(root, "go", "build", "-o", binary, ".")
		return binary, err
	})
	return v
}

// todaysTree lists every folder, because go test keeps a result until something changes that the test itself has read.
func todaysTree() (string, error) {
	root, err := filepath.Abs(repository)
	if err != nil {
		return "", err
	}
	err = filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return err
	})
	return root, err
}

func extract(commit string) (string, error) {
	root := filepath.Join(scratch, commit)
	if err := os.Mkdir(root, 0o777); err != nil {
		return "", err
	}
	if _, err := runTool(repository, "git", "archive", "-o", root+".tar", commit); err != nil {
		return "", err
	}
	_, err := runTool(root, "tar", "-xf", root+".tar")
	return root, err
}

// forEachRelease skips a release that the history lacks, or fails when CI=true.
func forEachRelease(t *testing.T, test func(t *testing.T, release *version)) {
	t.Parallel()
	for _, release := range pastVersions {
		t.Run(release.name, func(t *testing.T) {
			if _, err := runTool(repository, "git", "cat-file", "-e", release.name+"^{commit}"); err != nil {
				const message = "release %s is not in this checkout's history; git fetch --unshallow gets it: %v"
				if os.Getenv("CI") == "true" {
					t.Fatalf(message, release.name, err)
				}
				t.Skipf(message, release.name, err)
			}
			test(t, release)
		})
	}
}

func (v *version) root(t *testing.T) string {
	t.Helper()
	root, err := v.tree()
	must(t, err)
	return root
}

func (v *version) binary(t *testing.T) string {
	t.Helper()
	skipIfShort(t)
	binary, err := v.build()
	must(t, err)
	return binary
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("-short builds nothing")
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runTool returns a program's standard output. Any go command that it starts builds without the profile, which is
// slow, and without paths, so that the build cache serves a release in whatever folder it lies.
func runTool(dir, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOFLAGS=-trimpath -buildvcs=false -pgo=off")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, &stderr)
	}
	return string(stdout), nil
}

// A frontd is a version's binary, with the variables to run it with.
type frontd struct {
	binary string
	env    []string
}

// frontd has a home of its own and uses no daemon. It runs in testdata.
func (v *version) frontd(t *testing.T) frontd {
	t.Helper()
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "FRONTD_") })
	return frontd{binary: v.binary(t), env: append(env, "FRONTD_DAEMON=off", "FRONTD_HOME="+shortTempDir(t))}
}

// shortTempDir is for sockets, whose paths have a bound that t.TempDir can pass.
func shortTempDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp(scratch, "") //nolint:usetesting // as said above
	must(t, err)
	return dir
}

func (f frontd) with(variables ...string) frontd {
	f.env = slices.Concat(f.env, variables)
	return f
}

func (f frontd) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, f.binary, args...)
	cmd.Dir = "testdata"
	cmd.Env = f.env
	return cmd
}

// An outcome is what a user sees of a run.
type outcome struct {
	Status int
	Stdout string
	Stderr string
}

func (f frontd) run(t *testing.T, args ...string) outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	cmd := f.command(ctx, args...)
	var stdout, stderr strings.Builder
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		must(t, err)
	}
	return outcome{Status: cmd.ProcessState.ExitCode(), Stdout: stdout.String(), Stderr: stderr.String()}
}

// output returns what a command prints, which must succeed.
func (f frontd) output(t *testing.T, args ...string) string {
	t.Helper()
	o := f.run(t, args...)
	if o.Status != 0 {
		t.Fatalf("%s %s: status %d\n%s", filepath.Base(f.binary), strings.Join(args, " "), o.Status, o.Stderr)
	}
	return o.Stdout
}
