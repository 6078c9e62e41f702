package tblgen

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/tblgen/native"
)

const (
	nativeFlag    = "native"
	bySourcesFlag = "native-by-sources"
)

// cutNative takes --native and its value out of the arguments, the rest of which are then the tool's.
func cutNative(args []string) (tool string, rest []string, found bool) {
	for i, arg := range args {
		if arg == "--" {
			break
		}
		name, value, hasValue := strings.Cut(arg, "=")
		if name != "-"+nativeFlag && name != "--"+nativeFlag {
			continue
		}
		if hasValue || i+1 == len(args) {
			return value, slices.Concat(args[:i], args[i+1:]), true
		}
		return args[i+1], slices.Concat(args[:i], args[i+2:]), true
	}
	return "", nil, false
}

// RunNative does what a TableGen tool would do with the arguments, of which frontd keeps only --explain and --native-by-sources.
func RunNative(ctx context.Context, e *env.Env, tool string, args []string) error {
	programs, err := e.Programs()
	if err != nil {
		return err
	}
	if tool == "" {
		return exit.Usagef("--%s needs the path of a TableGen tool", nativeFlag)
	}
	job := &native.Job{
		Tool:     tool,
		Programs: programs,
		Stdin:    e.Stdin,
		Stdout:   e.Stdout,
		Stderr:   e.Stderr,
	}
	explain := false
	for _, arg := range args {
		switch arg {
		case "--explain":
			explain = true
		case "--" + bySourcesFlag:
			job.BySources = true
		default:
			job.Args = append(job.Args, arg)
		}
	}
	if job.Explanations, err = e.Explanations(explain); err != nil {
		return err
	}

	// After an interruption, the tool is stopped and its half-written files are removed.
	ctx, stop := programs.Interruptible(ctx)
	defer stop()
	status, err := job.Run(ctx, e.Client)
	if errors.Is(err, native.ErrUndeclared) {
		return &exit.Error{Status: exit.Input, Err: err}
	}
	if err == nil && status != 0 {
		return &exit.Error{Status: status}
	}
	return err
}
