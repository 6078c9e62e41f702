package native

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

// execute runs the tool and returns its exit status.
func (j *Job) execute(ctx context.Context, args []string, stdout, stderr io.Writer) (int, error) {
	program, err := j.program()
	if err != nil {
		return 0, fmt.Errorf("cannot run %s: %w", j.Tool, err)
	}
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Args[0] = j.Tool
	cmd.Dir = j.Dir
	cmd.Stdin = j.Stdin
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	// A script's children may outlive it and keep its pipes open.
	cmd.WaitDelay = 5 * time.Second
	err = j.Programs.Run(cmd)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return exit.ExitCode(), nil
	}
	if err != nil {
		return 0, fmt.Errorf("running %s: %w", j.Tool, err)
	}
	return 0, nil
}

// runAlone runs the tool as if there were no frontd.
func (j *Job) runAlone(ctx context.Context, reason error) (int, error) {
	j.explain("%s ran, and its result is not remembered: %v", j.Tool, reason)
	return j.execute(ctx, j.Args, j.Stdout, j.Stderr)
}

var errNeedsRealPath = errors.New("it cannot be given a folder of its own to write in")

// capture runs the tool with its output in a new folder, where all that it writes beside the output can be told from other files.
func (s *jobState) capture(ctx context.Context) (r *result, status int, err error) {
	// The folder is inside the real one, so the paths differ by one element however the tool escapes them.
	// Its digits survive being made into a macro's name.
	digits := strconv.FormatUint(rand.Uint64()|1<<63, 10)
	dir, base := filepath.Split(s.output.path)
	element := ".frontd-" + digits + "/"
	scratch := dir + element
	depfile := "depfile-" + digits
	args := slices.Clone(s.Args)
	if s.output.path != "" {
		if os.Mkdir(s.Locate(scratch), 0o777) != nil {
			return nil, 0, errNeedsRealPath
		}
		defer os.RemoveAll(s.Locate(scratch))
		s.output.replace(args, scratch+base)
	}
	if s.depfile.path != "" {
		s.depfile.replace(args, scratch+depfile)
	}

	var stdout, stderr bytes.Buffer
	status, err = s.execute(ctx, args, &stdout, &stderr)
	restore := func(text []byte) []byte { return bytes.ReplaceAll(text, []byte(element), nil) }
	r = &result{stdout: restore(stdout.Bytes()), stderr: restore(stderr.Bytes())}
	if err != nil && ctx.Err() == nil {
		_, _ = s.Stderr.Write(r.stderr) // what a crash had to say; the error itself follows
	}
	if err != nil || status != 0 || s.output.path == "" {
		return r, status, err
	}

	written := os.DirFS(s.Locate(scratch))
	err = fs.WalkDir(written, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(written, name)
		if name == depfile {
			r.depfile = restore(content)
		} else {
			r.files = append(r.files, file{name: name, content: content})
		}
		return err
	})
	if r.mentions(digits) {
		return nil, 0, errNeedsRealPath
	}
	return r, 0, err
}

// A run is a capture that goes on while frontd does other things.
type run struct {
	cancel context.CancelFunc
	done   chan struct{}

	// These are set once it is done.
	result *result
	status int
	err    error
}

// start starts the tool, and calls failed if that does not succeed.
func (s *jobState) start(ctx context.Context, failed func()) *run {
	ctx, cancel := context.WithCancel(ctx)
	r := &run{cancel: cancel, done: make(chan struct{})}
	go func() {
		defer close(r.done)
		defer cancel()
		r.result, r.status, r.err = s.capture(ctx)
		if r.err != nil || r.status != 0 {
			failed()
		}
	}()
	return r
}

// stop kills the tool, and returns once what it wrote is removed.
func (r *run) stop() {
	r.cancel()
	<-r.done
}
