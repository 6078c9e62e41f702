package worker

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/worker/workerpb"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// A sandbox shows an action the files that Bazel's sandbox would, although a worker may run
// outside one and could see the whole workspace. Otherwise a target that builds with one
// strategy could fail with the other, or leave a stale output when an undeclared file changes.
type sandbox struct {
	// dir is what the action's paths are relative to, or "" for the working directory.
	dir    string
	inputs map[string]bool // files and folders, by their clean paths
}

func newSandbox(request *workerpb.WorkRequest) *sandbox {
	s := &sandbox{dir: request.GetSandboxDir(), inputs: map[string]bool{}}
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

// shows reports whether the action may read a path: a declared input, a file in a declared
// folder, or any absolute path, since a sandbox shows the system's files too.
func (s *sandbox) shows(path string) bool {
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

// programs run in the sandbox's folder. Bazel interrupts an action by cancelling it, and not by a signal.
func (s *sandbox) programs() env.Programs {
	return env.Programs{
		Dir:           s.dir,
		SearchDir:     true,
		Declared:      s.shows,
		Run:           runInGroup,
		Interruptible: context.WithCancel,
	}
}

// locate returns where one of the action's paths is for this process.
func (s *sandbox) locate(path string) string { return env.Programs{Dir: s.dir}.Locate(path) }

func (s *sandbox) NewRequest() *client.Request { return &client.Request{Open: s.Open, Dir: s.dir} }

func (s *sandbox) ReadFile(path string) ([]byte, error) { return env.ReadAll(s.Open, path) }

func (s *sandbox) Write(files ...outfile.File) error {
	located := slices.Clone(files)
	for i, file := range files {
		located[i].Path = s.locate(file.Path)
	}
	return outfile.Write(located...)
}

var errStream = errors.New("a worker reads no pipe or socket")

// Open opens a file that the sandbox shows. No other exists.
func (s *sandbox) Open(path string) (fs.File, error) {
	f, err := s.open(path)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return f, nil
}

// open returns errors that name no path, so that no message depends on the sandbox's folder.
func (s *sandbox) open(path string) (*os.File, error) {
	if !s.shows(path) {
		return nil, syscall.ENOENT
	}
	if !filepath.IsAbs(path) {
		// The folders of a sandbox are real, so ".." undoes a step. Those of an execution root may be links.
		path = s.locate(filepath.Clean(path))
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
