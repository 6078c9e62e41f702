package tblgen

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/command/tblgen/native"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	nativeFlag = "native"
	modePrefix = "native-by-" // and a mode's name
	checkFlag  = "native-check"

	modeVariable  = "FRONTD_NATIVE_BY"
	checkVariable = "FRONTD_NATIVE_CHECK"
)

// NativeFlags are the flags that say how to run a native tool. A flag overrides its variable.
type NativeFlags struct {
	mode           string // or ""
	check, explain bool
}

// AddNativeFlags lists them for a command's help, but for --explain. They are parsed by Take.
func AddNativeFlags(flags *pflag.FlagSet) {
	flags.Bool(modePrefix+native.ByRecords.String(), false, "run a native tool again if any record changes (the default)")
	flags.Bool(modePrefix+native.BySources.String(), false, "run it again after any edit, even of a comment")
	flags.Bool(modePrefix+native.ByReads.String(), false, "run it again only if a record changes that its backend can read")
	flags.Bool(checkFlag, false, "always run it, and fail if a remembered result differs")
}

// Take reports whether an argument is one of the flags, and notes it if so.
func (f *NativeFlags) Take(arg string) bool {
	mode, namesMode := strings.CutPrefix(arg, "--"+modePrefix)
	switch {
	case namesMode:
		f.mode = mode
	case arg == "--"+checkFlag:
		f.check = true
	case arg == "--explain":
		f.explain = true
	default:
		return false
	}
	return true
}

// apply gives a job its settings.
func (f *NativeFlags) apply(job *native.Job, host env.Host) (err error) {
	if value := host.Getenv(modeVariable); value != "" {
		if job.Mode, err = native.ParseMode(value); err != nil {
			return exit.Usagef("%s: %w", modeVariable, err)
		}
	}
	if value := host.Getenv(checkVariable); value != "" {
		if job.Check, err = strconv.ParseBool(value); err != nil {
			return exit.Usagef("%s: %q is not 1 or 0", checkVariable, value)
		}
	}
	if f.mode != "" {
		if job.Mode, err = native.ParseMode(f.mode); err != nil {
			return exit.Usagef("--%s%s: %w", modePrefix, f.mode, err)
		}
	}
	job.Check = job.Check || f.check
	return nil
}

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

// runNative is `frontd tblgen --native`, whose own flags may stand anywhere among the tool's.
func runNative(ctx context.Context, e *env.Env, tool string, args []string) error {
	if tool == "" {
		return exit.Usagef("--%s needs the path of a TableGen tool", nativeFlag)
	}
	var flags NativeFlags
	args = slices.DeleteFunc(args, flags.Take)
	return RunNative(ctx, e, flags, tool, args)
}

// RunNative does what a TableGen tool would do with the arguments.
func RunNative(ctx context.Context, e *env.Env, flags NativeFlags, tool string, args []string) (err error) {
	job := &native.Job{Tool: tool, Args: args, Stdin: e.Stdin, Stdout: e.Stdout, Stderr: e.Stderr}
	if job.Explanations, err = e.Explanations(flags.explain); err != nil {
		return err
	}
	if job.Programs, err = e.Programs(); err != nil {
		return replayNative(ctx, e, flags, job, err)
	}
	if err := flags.apply(job, job.Host()); err != nil {
		return err
	}

	go e.Client.Prepare(ctx)

	// After an interruption, the tool is stopped and its half-written files are removed.
	ctx, stop := job.Interruptible(ctx)
	defer stop()
	service := &watchedClient{Client: e.Client}
	status, err := job.Run(ctx, service)
	if service.asked.Load() && !service.recalled.Load() {
		warnIfMisconfigured(ctx, e)
	}
	if service.recalled.Load() && job.Explanations != nil {
		explainSharedCache(ctx, e.Client, job.Explanations)
	}
	if errors.Is(err, native.ErrUndeclared) {
		return &exit.Error{Status: exit.Input, Err: err}
	}
	if err == nil && status != 0 {
		return &exit.Error{Status: status}
	}
	return err
}

// replayNative is for an Env that refuses to run programs. It returns the refusal unless the tool need not run.
func replayNative(ctx context.Context, e *env.Env, flags NativeFlags, job *native.Job, refusal error) error {
	if e.Host == nil {
		return refusal
	}
	if err := flags.apply(job, e.Host); err != nil {
		return err
	}
	if done, err := job.Replay(ctx, e.Client, e.Host); done {
		return err
	}
	return refusal
}

// A watchedClient notes whether anything was recalled. With a daemon that works, a job that asks recalls at least its own probe.
type watchedClient struct {
	*client.Client
	asked, recalled atomic.Bool
}

func (c *watchedClient) Recall(ctx context.Context, key [32]byte) (data []byte, found bool) {
	c.asked.Store(true)
	data, found = c.Client.Recall(ctx, key)
	if found {
		c.recalled.Store(true)
	}
	return data, found
}

// parseNothing makes the least of requests, since a request tells of the daemon's troubles, and Recall does not.
func parseNothing(ctx context.Context, c *client.Client) (*client.Result, error) {
	empty := &client.Request{Language: "tablegen", Inputs: []string{"-"}, Stdin: strings.NewReader(""), Explain: true}
	return c.Parse(ctx, empty, frontdv1.Format_FORMAT_UNSPECIFIED)
}

func warnIfMisconfigured(ctx context.Context, e *env.Env) {
	if result, err := parseNothing(ctx, e.Client); err == nil {
		e.WarnIfMisconfigured(result)
	}
}

// explainSharedCache says what the daemon's shared cache refuses, if it has one.
func explainSharedCache(ctx context.Context, c *client.Client, to io.Writer) {
	status, _ := c.Status(ctx) // a daemon that has gone has no caches
	isShared := func(cache *frontdv1.CacheStatus) bool { return cache.GetName() == "shared" }
	if !slices.ContainsFunc(status.GetCaches(), isShared) {
		return
	}
	result, err := parseNothing(ctx, c)
	if err != nil {
		return
	}
	for _, problem := range result.Explanation.GetSharedCacheProblems() {
		fmt.Fprintf(to, "frontd: %s\n", report.Printable(problem))
	}
}
