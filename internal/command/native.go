package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/frontd/frontd/internal/command/tblgen/native"
	"github.com/frontd/frontd/internal/command/worker"
)

const (
	nativeFlag    = "native"
	bySourcesFlag = "native-by-sources"
)

// cutNative takes --native and its value out of the arguments, the rest of which are then the tool's.
func cutNative(args []string) (tool string, rest []string, found bool) {
	for i, arg := range args {
		name, value, hasValue := strings.Cut(arg, "=")
		switch {
		case arg == "--":
			return "", nil, false
		case name != "-"+nativeFlag && name != "--"+nativeFlag:
		case hasValue || i+1 == len(args):
			return value, slices.Concat(args[:i], args[i+1:]), true
		default:
			return args[i+1], slices.Concat(args[:i], args[i+2:]), true
		}
	}
	return "", nil, false
}

func (inv *invocation) runNative(ctx context.Context, tool string, args []string) error {
	if inv.isRelayed {
		return errNotRelayed
	}
	if tool == "" {
		return usageError("--%s needs the path of a TableGen tool", nativeFlag)
	}
	if inv.open == nil {
		// The tool is stopped and its half-written files are removed. A worker's actions are cancelled by Bazel instead.
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		defer stop()
	}
	job := &native.Job{
		Tool: tool, Dir: inv.dir, Declared: inv.shows, ToolInDir: inv.isAction, RunCommand: (*exec.Cmd).Run,
		Stdin: inv.stdin, Stdout: inv.stdout, Stderr: inv.stderr,
	}
	if inv.open != nil {
		job.RunCommand = worker.RunInGroup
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
	job.Explain = func(what string) {
		if explain {
			fmt.Fprintf(inv.stderr, "frontd: %s\n", what)
		}
		if inv.log != nil {
			fmt.Fprintf(inv.log, "frontd: %s\n", what)
		}
	}
	status, err := job.Run(ctx, inv.client)
	switch {
	case errors.Is(err, native.ErrUndeclared):
		return &exitError{exitInput, err}
	case err == nil && status != 0:
		return &exitError{status: status}
	}
	return err
}
