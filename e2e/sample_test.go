package e2e

import (
	"bytes"
	"crypto/sha256"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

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
func newSample(t *testing.T, language, path string, includeDirs ...string) (sample, error) {
	needFrontd(t)
	s := sample{language: language, path: path, includeDirs: includeDirs}
	hash := sha256.New()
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
	if frontdtest.UnderRace() {
		each = 2
	}
	var all []sample
	for _, language := range p.status().GetLanguages() {
		all = append(all, findSamples(p.T, language, each)...)
	}
	corpus = all
	return all
}

// findSamples returns up to limit inputs that are right.
func findSamples(t *testing.T, language *frontdv1.Language, limit int) []sample {
	var found []sample
	visit := func(path string, _ fs.DirEntry, _ error) error { // a language need not have both folders
		if len(found) == limit || !slices.Contains(language.GetExtensions(), filepath.Ext(path)) || strings.Contains(path, "/errors/") {
			return nil
		}
		dir := filepath.Dir(path)
		if s, err := newSample(t, language.GetName(), path, dir, dir+"/include"); err == nil {
			found = append(found, s)
		}
		return nil
	}
	must(t, filepath.WalkDir(root+"/bazel/examples", visit))
	must(t, filepath.WalkDir(root+"/testdata/"+language.GetName(), visit))
	if len(found) == 0 {
		t.Fatalf("there is no sample of %s", language.GetName())
	}
	return found
}
