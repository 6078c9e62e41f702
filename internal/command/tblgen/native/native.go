// Package native runs a project's own TableGen tool, and remembers what it wrote.
//
// Such a tool's backends are C++ that frontd cannot run itself. But a backend sees only the records, and frontd can
// expand those much faster than the tool. So a result is kept in the daemon (memory.go), and is looked for in steps.
// Every key covers the tool's code (identity.go), its arguments, and the content of any file that they name (args.go).
//
//  1. By the sources' bytes (sources.go). This takes no expansion, so it is quick, and works for any input.
//  2. By frontd's fingerprint of the records, which a comment or a change of layout leaves alone (expansion.go).
//  3. If the job asks for it, by only those records that the backend can read (reads.go).
//
// A result from the last two steps is used only if the tool is known to take the sources (acceptance.go). One that
// seems to give places, such as "Ops.td:12", is kept under those files' bytes as well (citation.go). No key has an
// absolute folder in it, so a result is made right for the checkout that asks for it (relocate.go).
//
// If there is no result, the tool runs with its output in a scratch folder, so that all that it writes can be found
// (run.go). It starts before step 2 if that is unlikely to find anything, and is stopped if it does (miss.go).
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
	"path/filepath"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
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
	service  Service
	host     env.Host
	files    *snapshot
	sources  *sourceSet
	outlines outlines
	identity *identity
	// tool covers the tool's code.
	tool key
	// command covers the tool, its arguments, and the files that they name other than the sources.
	command key
}

// Replay does what the tool would do on a host, if a result is remembered for these very sources.
// It needs no Programs, since it runs nothing. It has written nothing unless it reports that it is done.
func (j *Job) Replay(ctx context.Context, service Service, host env.Host) (done bool, err error) {
	const maxSourceBytes = 64 << 20 // it may be one of many in a daemon
	s := &jobState{Job: j, service: service, host: host, files: newSnapshot(host, maxSourceBytes)}
	if j.Check {
		return false, nil
	}
	if s.identity = s.recallIdentity(ctx); s.identity == nil {
		return false, nil
	}
	if s.commandLine, err = parse(s.Args, host); err != nil {
		return false, nil
	}
	if s.readFiles(s.recallNames(ctx)) != nil {
		return false, nil
	}
	s.makeKeys()
	known, miss := s.recallBySources(ctx)
	if miss != nil {
		return false, nil
	}
	return true, s.deliver(known)
}

// Run does what the tool would do, and returns its exit status.
func (j *Job) Run(ctx context.Context, service Service) (status int, err error) {
	const maxSourceBytes = 1 << 30
	s := &jobState{Job: j, service: service, host: j.Host(), files: newSnapshot(j.Host(), maxSourceBytes)}
	s.files.locate = j.Locate
	if s.commandLine, err = parse(s.Args, s.host); err != nil {
		return s.runAlone(ctx, err)
	}
	if err := s.readFiles(nil); err != nil {
		return s.runAlone(ctx, err)
	}
	if err := s.checkDeclared(ctx); err != nil {
		return 0, err
	}
	if err := s.findIdentity(ctx); err != nil {
		return s.runAlone(ctx, err)
	}
	s.makeKeys()
	if known, miss := s.recallBySources(ctx); miss == nil {
		return s.replay(ctx, known)
	}
	return s.runUnlessRemembered(ctx)
}

// readFiles reads the sources, and whatever else the arguments name. It fails if the job's result cannot be remembered.
func (s *jobState) readFiles(expectedIncludes []string) (err error) {
	for _, path := range s.others {
		if c := s.files.read(path); c.isUnknown() {
			return c.err
		}
	}
	s.sources, err = s.findSources(expectedIncludes)
	return err
}

func (s *jobState) findIdentity(ctx context.Context) (err error) {
	if s.identity = s.recallIdentity(ctx); s.identity != nil {
		return nil
	}
	if !s.hasMemory(ctx) {
		return errors.New("there is no daemon to remember it, or none that lets this client store results")
	}
	s.identity, err = s.identify(ctx)
	return err
}

// hasMemory reports whether the service has ever kept what it was given, which it does not without a daemon.
func (s *jobState) hasMemory(ctx context.Context) bool {
	probe := key{}.with("native TableGen probe")
	if s.has(ctx, probe) {
		return true
	}
	s.mark(ctx, probe)
	return s.has(ctx, probe)
}

func (s *jobState) makeKeys() {
	s.tool = s.identity.digest
	s.command = s.tool.with(filepath.Base(s.Tool)).with(s.portableArgs...).with(s.escapable()...)
	for _, path := range s.others {
		s.command = s.command.with(s.files.describe(path))
	}
}

func (s *jobState) replay(ctx context.Context, known *result) (int, error) {
	if s.Check {
		return s.check(ctx, known)
	}
	s.explain("%s did not run: its result was remembered", s.Tool)
	return 0, s.deliver(known)
}

func (j *Job) explain(format string, args ...any) {
	if j.Explanations != nil {
		fmt.Fprintf(j.Explanations, "frontd: %s\n", fmt.Sprintf(format, args...))
	}
}
