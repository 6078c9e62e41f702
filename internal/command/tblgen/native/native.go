// Package native runs a project's own TableGen tool, and remembers what it wrote.
//
// A result is kept under the tool, its arguments and the records, and is replayed
// only where the tool would write the same bytes now. Whatever puts that in doubt
// leaves the tool to run: the cost is then time, never a wrong file.
package native

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"

	"github.com/frontd/frontd/client"
)

// A Job is one command line of a tool.
type Job struct {
	Tool string
	Args []string
	// Dir is what the paths are relative to, or "" for the working directory.
	Dir string
	// BySources keeps a result under the bytes of the sources, for a tool that sees more in them than frontd can tell.
	BySources bool
	// Declared, if set, reports whether a file may be included.
	Declared func(path string) bool
	// ToolInDir looks for a tool whose name has no slash in Dir, before PATH.
	ToolInDir bool
	// RunCommand runs the tool and waits for it.
	RunCommand func(*exec.Cmd) error

	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Explain, if set, is told whether the tool ran, and why.
	Explain func(string)
}

// A Service expands TableGen and keeps bytes. *client.Client is one.
type Service interface {
	Compile(ctx context.Context, request *client.Request, emit string) (*client.Result, error)
	Recall(ctx context.Context, key [32]byte) (data []byte, found bool)
	Remember(ctx context.Context, key [32]byte, data []byte)
}

// ErrUndeclared is the error for an include that Job.Declared refuses.
var ErrUndeclared = errors.New("it is not a declared input of the action")

// A session is the work on one job.
type session struct {
	*Job
	*commandLine
	service Service
	files   *snapshot
	// command covers the tool, its arguments, and the files that they name other than the sources.
	command key
}

// Run does what the tool would do, and returns its exit status.
func (j *Job) Run(ctx context.Context, service Service) (status int, err error) {
	s := &session{Job: j, service: service, files: newSnapshot(j.path)}
	probe := key{}.with("native TableGen probe")
	s.mark(ctx, probe)
	if !s.mark(ctx, probe) && j.Declared == nil { // a worker expands even so, to find an undeclared include
		return s.runAlone(ctx, errors.New("there is no daemon to remember it"))
	}
	if err := s.prepare(ctx); err != nil {
		return s.runAlone(ctx, err)
	}

	var records *expansion
	reason := errors.New("this tool has not had these arguments before")
	if s.mark(ctx, s.command) {
		if records, reason = s.expand(ctx); errors.Is(reason, ErrUndeclared) {
			return 0, reason
		} else if reason != nil {
			return s.runAlone(ctx, reason)
		}
		var known *result
		if known, reason = s.recall(ctx, records); known != nil {
			s.explain("%s did not run: its result was remembered", s.Tool)
			return 0, s.deliver(known)
		}
	}
	return s.runAndRemember(ctx, records, reason)
}

// mark has a key remembered, and reports whether it was already.
func (s *session) mark(ctx context.Context, k key) bool {
	_, found := s.service.Recall(ctx, k)
	if !found {
		s.service.Remember(ctx, k, []byte{1})
	}
	return found
}

// prepare fails if the job's result cannot be remembered.
func (s *session) prepare(ctx context.Context) (err error) {
	if s.commandLine, err = parse(s.Args, s.path); err != nil {
		return err
	}
	program, err := s.program()
	if err != nil {
		return err
	}
	if s.command, err = s.identify(ctx, program); err != nil {
		return err
	}
	s.command = s.command.with(s.Tool).with(s.Args...)
	for _, path := range s.others {
		s.command = s.command.with(s.files.describe(path))
	}
	return nil
}

// runAndRemember runs the tool. If the records are nil, it expands them meanwhile, so that a first run waits for nothing.
func (s *session) runAndRemember(ctx context.Context, records *expansion, reason error) (int, error) {
	expanding, stop := context.WithCancel(ctx)
	defer stop()
	expanded := make(chan error, 1)
	if records == nil {
		s.files.preload(s.input, s.includeDirs)
		go func() {
			var err error
			records, err = s.expand(expanding)
			expanded <- err
		}()
	} else {
		expanded <- nil
	}

	r, status, err := s.capture(ctx)
	if err != nil || status != 0 {
		stop()
	}
	doubt := <-expanded
	switch {
	case errors.Is(err, errNeedsRealPath):
		return s.runAlone(ctx, err)
	case err != nil:
		return 0, err
	case errors.Is(doubt, ErrUndeclared):
		return 0, doubt
	}
	s.explain("%s ran: %v", s.Tool, reason)
	if status != 0 {
		return status, s.deliver(&result{stdout: r.stdout, stderr: r.stderr})
	}
	if doubt == nil {
		doubt = s.files.verify(records.paths)
	}
	if doubt == nil {
		s.remember(ctx, records, r)
	} else {
		s.explain("its result is not remembered: %v", doubt)
	}
	return 0, s.deliver(r)
}

// path returns where a path on the command line is for this process. It is not cleaned: "link/.." is not ".".
func (j *Job) path(path string) string {
	if j.Dir == "" || filepath.IsAbs(path) {
		return path
	}
	return j.Dir + "/" + path
}

func (j *Job) explain(format string, args ...any) {
	if j.Explain != nil {
		j.Explain(fmt.Sprintf(format, args...))
	}
}
