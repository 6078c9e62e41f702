package worker

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/frontd/frontd/internal/command/worker/workerpb"
)

// A Sandbox shows an action the files that Bazel's sandbox would, although a worker may run
// outside one and could see the whole workspace. Otherwise a target that builds with one
// strategy could fail with the other, or leave a stale output when an undeclared file changes.
type Sandbox struct {
	// Dir is what the action's paths are relative to, or "" for the working directory.
	Dir    string
	inputs map[string]bool // files and folders, by their clean paths
}

func newSandbox(request *workerpb.WorkRequest) *Sandbox {
	s := &Sandbox{Dir: request.GetSandboxDir(), inputs: map[string]bool{}}
	for _, input := range request.GetInputs() {
		path := filepath.Clean(input.GetPath())
		s.inputs[path] = true
		s.inputs[mappedPath(path)] = true
	}
	return s
}

// mappedPath returns a generated file's path under --experimental_output_paths=strip, where
// bazel-out/k8-opt/bin/a.td is bazel-out/cfg/bin/a.td. A request may list its inputs either way.
func mappedPath(path string) string {
	inOutputTree, isGenerated := strings.CutPrefix(path, "bazel-out/")
	_, inConfiguration, hasConfiguration := strings.Cut(inOutputTree, "/")
	if !isGenerated || !hasConfiguration {
		return path
	}
	return "bazel-out/cfg/" + inConfiguration
}

// Shows reports whether the action may read a path: a declared input, a file in a declared
// folder, or any absolute path, since a sandbox shows the system's files too.
func (s *Sandbox) Shows(path string) bool {
	if filepath.IsAbs(path) {
		return true
	}
	for path = filepath.Clean(path); !s.inputs[path]; path = filepath.Dir(path) {
		if path == "." || filepath.Base(path) == ".." {
			return false
		}
	}
	return true
}

// Locate returns where one of the action's paths is for this process.
func (s *Sandbox) Locate(path string) string {
	if s.Dir == "" || filepath.IsAbs(path) {
		return path
	}
	return s.Dir + "/" + path
}

var errStream = errors.New("a worker reads no pipe or socket")

// Open opens a file that the sandbox shows. No other exists.
func (s *Sandbox) Open(path string) (fs.File, error) {
	f, err := s.open(path)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return f, nil
}

// open returns errors that name no path, so that no message depends on the sandbox's folder.
func (s *Sandbox) open(path string) (*os.File, error) {
	if !s.Shows(path) {
		return nil, syscall.ENOENT
	}
	if !filepath.IsAbs(path) {
		// The folders of a sandbox are real, so ".." undoes a step. Those of an execution root may be links.
		path = s.Locate(filepath.Clean(path))
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	// A pipe could block for ever, and /dev/stdin is the one that carries the requests.
	if info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0 {
		return nil, errStream
	}
	f, err := os.Open(path)
	return f, errors.Unwrap(err)
}
