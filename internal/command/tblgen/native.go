package tblgen

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/tblgen/native"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	nativeFlag    = "native"
	bySourcesFlag = "native-by-sources"
	byReadsFlag   = "native-by-reads"
	checkFlag     = "native-check"

	modeVariable  = "FRONTD_NATIVE_BY"
	checkVariable = "FRONTD_NATIVE_CHECK"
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

// RunNative does what a TableGen tool would do with the arguments, of which frontd keeps only --explain and its own --native-* flags.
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
	if err := readVariables(job); err != nil {
		return err
	}
	explain := false
	for _, arg := range args {
		switch arg {
		case "--explain":
			explain = true
		case "--" + bySourcesFlag:
			job.Mode = native.BySources
		case "--" + byReadsFlag:
			job.Mode = native.ByReads
		case "--" + checkFlag:
			job.Check = true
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
	service := &watchedClient{Client: e.Client}
	status, err := job.Run(ctx, service)
	if !service.recalled.Load() {
		warnIfMisconfigured(ctx, e)
	}
	if errors.Is(err, native.ErrUndeclared) {
		return &exit.Error{Status: exit.Input, Err: err}
	}
	if err == nil && status != 0 {
		return &exit.Error{Status: status}
	}
	return err
}

// readVariables gives a job the settings that the environment has.
func readVariables(job *native.Job) (err error) {
	if value := os.Getenv(modeVariable); value != "" {
		if job.Mode, err = native.ParseMode(value); err != nil {
			return exit.Usagef("%s: %w", modeVariable, err)
		}
	}
	if value := os.Getenv(checkVariable); value != "" {
		if job.Check, err = strconv.ParseBool(value); err != nil {
			return exit.Usagef("%s: %q is not 1 or 0", checkVariable, value)
		}
	}
	return nil
}

// A watchedClient notes whether anything was recalled. With a daemon that works, every job recalls at least its own probe.
type watchedClient struct {
	*client.Client
	recalled atomic.Bool
}

func (c *watchedClient) Recall(ctx context.Context, key [32]byte) (data []byte, found bool) {
	data, found = c.Client.Recall(ctx, key)
	if found {
		c.recalled.Store(true)
	}
	return data, found
}

// warnIfMisconfigured parses an empty file, since a request tells why the daemon was not used, and Recall does not.
func warnIfMisconfigured(ctx context.Context, e *env.Env) {
	empty := &client.Request{Language: "tablegen", Inputs: []string{"-"}, Stdin: strings.NewReader("")}
	if result, err := e.Client.Parse(ctx, empty, frontdv1.Format_FORMAT_UNSPECIFIED); err == nil {
		e.WarnIfMisconfigured(result)
	}
}
