package command

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/worker"
	"github.com/frontd/frontd/internal/sys/home"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// actionCommand is how the Bazel rules run frontd: `frontd action @FILE` by
// itself, or `frontd action --persistent_worker`. FILE has one argument a line.
// Either may have --daemon=ADDRESS, which stands for FRONTD_DAEMON.
const actionCommand = "action"

const workerFlag = "--persistent_worker"

func (inv *invocation) action(ctx context.Context, args []string) int {
	inv.isAction = true
	if slices.Contains(args, workerFlag) {
		err := inv.serveBazel(ctx, args)
		if _, hasStatus := errors.AsType[*exitError](err); err != nil && !hasStatus {
			err = &exitError{exitOther, err}
		}
		return inv.exitStatus(err)
	}
	daemon := os.Getenv("FRONTD_DAEMON")
	if len(args) > 0 && strings.HasPrefix(args[0], "--daemon=") {
		daemon, args = strings.TrimPrefix(args[0], "--daemon="), args[1:]
	}
	if len(args) != 1 || !strings.HasPrefix(args[0], "@") {
		return inv.exitStatus(usageError("%s takes @FILE or --persistent_worker", actionCommand))
	}
	lines, err := os.ReadFile(args[0][1:])
	if err != nil {
		return inv.exitStatus(usageError("%w", err))
	}
	// An action by itself must leave no process behind, so it uses only a daemon that it is told of.
	if daemon == "" || daemon == client.Auto {
		daemon = client.Off
	}
	inv.connect(daemon)
	args = strings.Split(strings.TrimSuffix(string(lines), "\n"), "\n")
	tuneHeap(daemon, args)
	return inv.run(ctx, args)
}

// parseKnownFlags sets the flags that are among the arguments, and returns the other arguments.
func parseKnownFlags(flags *pflag.FlagSet, args []string) (unknown []string, err error) {
	for i := 0; i < len(args); i++ {
		option, isOption := strings.CutPrefix(args[i], "--")
		name, value, hasValue := strings.Cut(option, "=")
		flag := flags.Lookup(name)
		if !isOption || flag == nil {
			unknown = append(unknown, args[i])
			continue
		}
		if !hasValue {
			value = flag.NoOptDefVal
		}
		if !hasValue && value == "" {
			i++
			if i == len(args) || strings.HasPrefix(args[i], "--") {
				return nil, fmt.Errorf("--%s needs a value", name)
			}
			value = args[i]
		}
		if err := flags.Set(name, value); err != nil {
			return nil, err
		}
	}
	return unknown, nil
}

func (inv *invocation) serveBazel(ctx context.Context, args []string) error {
	logger := log.New(inv.stderr, "", log.LstdFlags)
	settings := newSettings()
	flags := pflag.NewFlagSet(actionCommand, pflag.ContinueOnError)
	daemon := flags.String("daemon", os.Getenv("FRONTD_DAEMON"), "")
	flags.Bool(workerFlag[2:], false, "")
	flags.AddFlagSet(settings.flags)
	unknown, err := parseKnownFlags(flags, args)
	if err != nil {
		return usageError("%w", err)
	}
	for _, arg := range unknown {
		logger.Printf("ignoring the unknown start-up flag %s", arg)
	}
	if err := settings.export(); err != nil {
		return err
	}
	options := func() (*frontdv1.DaemonOptions, error) {
		build, err := home.BuildID(inv.executable)
		if err != nil {
			return nil, err
		}
		return settings.apply(inv.stderr, build)
	}

	var stop func() error
	if *daemon == embedded {
		o, err := options()
		if err != nil {
			return err
		}
		running, err := startEmbedded(ctx, inv.daemon, o)
		if err != nil {
			return err
		}
		stop = running.stop
		inv.client = client.New(client.Options{Daemon: embedded, Dial: running.listener.DialContext, Fallback: running.verbs})
	} else {
		fallback := &queuedFallback{FrontdServiceClient: inv.daemon.InProcess()}
		fallback.start = func() (*embeddedDaemon, error) {
			o, err := options()
			if err != nil {
				return nil, err
			}
			o.DiskCache = ""
			o.RemoteCache = nil
			return startEmbedded(ctx, inv.daemon, o)
		}
		stop = fallback.stop
		inv.client = client.New(client.Options{Daemon: *daemon, Executable: inv.executable, SameBuild: true, Fallback: fallback})
	}
	err = worker.Serve(ctx, inv.stdin, inv.stdout, logger, inv.work)
	inv.client.Close()
	return errors.Join(err, stop())
}

// work runs one action of a worker, which shares nothing with the others but the client.
func (inv *invocation) work(ctx context.Context, action *worker.Action) int {
	own := *inv
	own.stdin, own.stdout, own.stderr = strings.NewReader(""), action.Output, action.Output
	own.dir, own.open, own.log = action.Sandbox.Dir, action.Sandbox.Open, action.Log
	own.shows = action.Sandbox.Shows
	return own.run(ctx, action.Arguments)
}
