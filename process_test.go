package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A process is a real `frontd serve`, with a socket of its own.
type process struct {
	*testing.T
	cmd     *exec.Cmd
	address string
	client  *client.Client // with no fallback
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shortDir is a temporary folder whose path leaves room for a socket's name.
func shortDir(t *testing.T) string {
	dir, err := os.MkdirTemp("/tmp", "frontd-test") //nolint:usetesting // t.TempDir is as long as the test's name
	must(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

// serve starts a daemon whose home is dir.
func serve(t *testing.T, dir string, flags ...string) *process {
	return serveUnder(t, nil, dir, flags...)
}

// serveUnder starts it through a command that ends by executing its arguments.
func serveUnder(t *testing.T, wrapper []string, dir string, flags ...string) *process {
	p := &process{T: t, address: "unix:" + dir + "/d.sock"}
	args := slices.Concat(wrapper, []string{"frontd", "serve", "--listen", p.address}, flags)
	p.cmd, p.client = exec.CommandContext(t.Context(), args[0], args[1:]...), client.New(client.Options{Daemon: p.address})
	var log bytes.Buffer
	p.cmd.Env, p.cmd.Stderr = append(os.Environ(), "FRONTD_HOME="+dir), &log
	must(t, p.cmd.Start())
	t.Cleanup(func() {
		p.client.Close()
		_ = p.cmd.Wait() // it is killed
		if t.Failed() || strings.Contains(log.String(), "DATA RACE") {
			t.Errorf("the daemon's log:\n%.5000s", &log)
		}
	})
	frontdtest.Await(t, "the daemon", func() bool { _, err := p.client.Status(t.Context()); return err == nil })
	return p
}

func (p *process) status() *frontdv1.StatusResponse {
	p.Helper()
	status, err := p.client.Status(p.Context())
	must(p, err)
	return status
}

func (p *process) disk() *frontdv1.CacheStatus {
	return diskCache(p.status())
}

func diskCache(status *frontdv1.StatusResponse) *frontdv1.CacheStatus {
	caches := status.GetCaches()
	return caches[slices.IndexFunc(caches, func(c *frontdv1.CacheStatus) bool { return c.GetName() == "disk" })]
}

// A sample is an input, with the hash of what `frontd expand` prints for it with no daemon.
type sample struct {
	language, path string
	includeDirs    []string
	want           [sha256.Size]byte
}

func (s sample) request() *client.Request {
	return &client.Request{Inputs: []string{s.path}, IncludeDirs: s.includeDirs}
}

func (s sample) command(daemon string, flags ...string) *exec.Cmd {
	cmd := exec.Command("frontd", slices.Concat([]string{"expand", s.path}, flags)...)
	for _, dir := range s.includeDirs {
		cmd.Args = append(cmd.Args, "-I", dir)
	}
	cmd.Env = append(os.Environ(), "FRONTD_DAEMON="+daemon)
	return cmd
}

// newSample fails if the input is wrong.
func newSample(language, path string, includeDirs ...string) (sample, error) {
	s, hash := sample{language: language, path: path, includeDirs: includeDirs}, sha256.New()
	cmd := s.command(client.Off)
	cmd.Stdout = hash
	err := cmd.Run()
	hash.Sum(s.want[:0])
	return s, err
}

// check makes a request, and wants the sample's bytes.
func (s sample) check(t *testing.T, c *client.Client, request *client.Request) *client.Result {
	t.Helper()
	result, err := c.Expand(t.Context(), request, frontdv1.Format_FORMAT_TEXT)
	if err != nil || !result.OK {
		t.Errorf("%s: %v %.500v", s.path, err, result)
		return &client.Result{}
	}
	hash := sha256.New()
	if _, err := result.Outputs[0].WriteTo(hash); err != nil || !bytes.Equal(hash.Sum(nil), s.want[:]) {
		t.Errorf("%s: the bytes are not the cold ones", s.path)
	}
	return result
}

var corpus []sample

// samples returns a few of the project's own inputs in each language that the daemon has, the Bazel examples first.
func (p *process) samples() []sample {
	if corpus != nil {
		return corpus
	}
	each := 5
	if underRace() {
		each = 2
	}
	var all []sample
	for _, language := range p.status().GetLanguages() {
		found := 0
		for _, root := range []string{"bazel/examples", "testdata/" + language.GetName()} {
			must(p, filepath.WalkDir(root, func(path string, _ fs.DirEntry, _ error) error {
				if found < each && slices.Contains(language.GetExtensions(), filepath.Ext(path)) && !strings.Contains(path, "/errors/") {
					if s, err := newSample(language.GetName(), path, filepath.Dir(path), filepath.Dir(path)+"/include"); err == nil {
						all, found = append(all, s), found+1
					}
				}
				return nil // a language need not have both folders
			}))
		}
		if found == 0 {
			p.Fatalf("there is no sample of %s", language.GetName())
		}
	}
	corpus = all
	return all
}

// underRace reports whether the race detector is on, which multiplies time and memory.
func underRace() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(cmp.Or(info, &debug.BuildInfo{}).Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
