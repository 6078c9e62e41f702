// Package native runs a project's own TableGen tool, and remembers what it wrote.
//
// Such a tool's backends are C++ that frontd cannot run itself. But a backend sees only the records, and frontd can
// expand those much faster than the tool. So a result is kept in the daemon under a key of three things:
//
//   - the tool: its bytes, its shared libraries, and the programs that a script names (tool.go);
//   - its arguments, and the content of any file that they name (args.go);
//   - frontd's fingerprint of the records, which a comment or a change of layout leaves alone (memory.go).
//
// If the key is known, the result is written out and the tool does not run. Otherwise the tool runs with its output
// in a scratch folder, so that all that it writes can be found (run.go). A result that seems to give places in the
// sources, such as "Ops.td:12", is kept under those files' bytes as well (citation.go).
//
// Frontd and the tool read the sources separately, so an edit between the two could put a result under the wrong
// key. The sources are therefore copied before the tool starts, and checked after it ends (snapshot.go).
// Whenever anything is in doubt, the tool runs and nothing is kept: the cost is then time, never a wrong file.
package native

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/report"
)

// A Job is one command line of a tool.
type Job struct {
	Tool string
	Args []string
	Mode Mode
	// Check has the tool run even if a result is remembered, and makes a difference between the two an error.
	Check bool
	// Programs says where and how the tool runs, and what it may include.
	env.Programs

	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Explanations, if set, is told whether the tool ran, and why.
	Explanations io.Writer
}

// A Service expands TableGen and keeps bytes. *client.Client is one.
type Service interface {
	Compile(ctx context.Context, request *client.Request, emit string) (*client.Result, error)
	Recall(ctx context.Context, key [32]byte) (data []byte, found bool)
	Remember(ctx context.Context, key [32]byte, data []byte)
}

// ErrUndeclared is the error for an include that Programs.Declared refuses.
var ErrUndeclared = errors.New("it is not a declared input of the action")

// A jobState is a job with all that has been found out about it.
type jobState struct {
	*Job
	*commandLine
	service Service
	files   *snapshot
	// tool covers the tool's code.
	tool key
	// command covers the tool, its arguments, and the files that they name other than the sources.
	command key
}

// Run does what the tool would do, and returns its exit status.
func (j *Job) Run(ctx context.Context, service Service) (status int, err error) {
	s := &jobState{Job: j, service: service, files: newSnapshot(j.Locate)}
	// With nowhere to keep a result, the only reason to expand the sources is to find an undeclared include.
	if !s.hasMemory(ctx) && j.Declared == nil {
		return s.runAlone(ctx, errors.New("there is no daemon to remember it, or none that lets this client store results"))
	}
	if err := s.prepare(ctx); err != nil {
		return s.runAlone(ctx, err)
	}
	if seen := s.mark(ctx, s.command); !seen {
		if !s.has(ctx, s.command) && j.Declared == nil {
			return s.runAlone(ctx, errors.New("the daemon stores nothing for this client, which may lack its admin token"))
		}
		return s.runAndRemember(ctx, nil, errors.New("this tool has not had these arguments before"))
	}

	records, err := s.expand(ctx)
	if errors.Is(err, ErrUndeclared) {
		return 0, err
	}
	if err != nil {
		return s.runAlone(ctx, err)
	}
	known, miss := s.recall(ctx, records)
	if miss != nil && s.Mode == ByReads {
		known, miss = s.recallByReads(ctx, records)
	}
	if miss != nil {
		return s.runAndRemember(ctx, records, miss)
	}
	if s.Check {
		return s.check(ctx, known)
	}
	s.explain("%s did not run: its result was remembered", s.Tool)
	s.explainCacheProblems(records)
	return 0, s.deliver(known)
}

// hasMemory reports whether the service keeps what it is given, which it does not without a daemon.
func (s *jobState) hasMemory(ctx context.Context) bool {
	probe := key{}.with("native TableGen probe")
	return s.mark(ctx, probe) || s.has(ctx, probe)
}

func (s *jobState) has(ctx context.Context, k key) bool {
	_, found := s.service.Recall(ctx, k)
	return found
}

// mark has a key remembered, and reports whether it was already.
func (s *jobState) mark(ctx context.Context, k key) (seen bool) {
	seen = s.has(ctx, k)
	if !seen {
		s.service.Remember(ctx, k, []byte{1})
	}
	return seen
}

// prepare fails if the job's result cannot be remembered.
func (s *jobState) prepare(ctx context.Context) (err error) {
	if s.commandLine, err = parse(s.Args, s.Locate); err != nil {
		return err
	}
	program, err := s.program()
	if err != nil {
		return err
	}
	if s.tool, err = s.identify(ctx, program); err != nil {
		return err
	}
	s.command = s.tool.with(s.Tool).with(s.Args...)
	for _, path := range s.others {
		s.command = s.command.with(s.files.describe(path))
	}
	return nil
}

// runAndRemember runs the tool. If the records are nil, it expands them meanwhile, so that a first run waits for nothing.
func (s *jobState) runAndRemember(ctx context.Context, records *expansion, reason error) (int, error) {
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
	expandErr := <-expanded
	switch {
	case errors.Is(err, errNeedsRealPath):
		return s.runAlone(ctx, err)
	case err != nil:
		return 0, err
	case errors.Is(expandErr, ErrUndeclared):
		return 0, expandErr
	}
	s.explain("%s ran: %v", s.Tool, reason)
	if status != 0 {
		return status, s.deliver(&result{stdout: r.stdout, stderr: r.stderr})
	}
	obstacle := expandErr
	if obstacle == nil {
		s.explainCacheProblems(records)
		obstacle = s.files.verify(records.paths)
	}
	if obstacle == nil {
		s.remember(ctx, records, r)
		if s.Mode == ByReads {
			s.rememberByReads(ctx, records, r)
		}
	} else {
		s.explain("its result is not remembered: %v", obstacle)
	}
	return 0, s.deliver(r)
}

func (j *Job) explainCacheProblems(x *expansion) {
	for _, problem := range x.cacheProblems {
		j.explain("%s", report.Printable(problem))
	}
}

func (j *Job) explain(format string, args ...any) {
	if j.Explanations != nil {
		fmt.Fprintf(j.Explanations, "frontd: %s\n", fmt.Sprintf(format, args...))
	}
}
