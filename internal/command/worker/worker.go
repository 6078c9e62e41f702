package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/sys/settings"
)

const workerFlag = "persistent_worker"

// runWorker is `frontd action --persistent_worker`, with any other flags before or after that.
func runWorker(ctx context.Context, process *env.Env, args []string, run Runner) error {
	flags := pflag.NewFlagSet("action", pflag.ContinueOnError)
	flags.Bool(workerFlag, false, "")
	daemon := flags.String("daemon", os.Getenv("FRONTD_DAEMON"), "")
	daemonSettings := settings.New()
	flags.AddFlagSet(daemonSettings.Flags)
	unknown, wrong := parseKnownFlags(flags, args)
	logger := log.New(process.Stderr, "", log.LstdFlags)
	for _, arg := range unknown {
		logger.Printf("ignoring the unknown start-up flag %s", arg)
	}
	// The check comes first, so that it can tell a variable from an exported flag.
	if wrong == nil && usesOwnSettings(*daemon) {
		wrong = daemonSettings.Check()
	}
	// A wrong setting must not fail the build. The first action tells of it, since few people read the worker's log.
	warning := ""
	if wrong != nil {
		warning = "ignoring the daemon's settings: " + wrong.Error()
		if usesOwnSettings(*daemon) {
			warning = "working in process, since the daemon cannot be used: " + wrong.Error()
			*daemon = client.Off
		}
		logger.Print(warning)
		daemonSettings = settings.New()
		if err := daemonSettings.ClearVariables(); err != nil {
			return err
		}
	}
	if err := daemonSettings.Export(); err != nil {
		return err
	}

	shared := *process
	shared.FallbackCaches = true
	var stopEmbedded func() error
	var err error
	shared.Client, stopEmbedded, err = connect(ctx, process, *daemon, daemonSettings)
	if err != nil {
		return err
	}
	err = serve(ctx, process.Stdin, process.Stdout, logger, func(ctx context.Context, a *action) int {
		e := a.env(shared)
		if warning != "" {
			e.Warn(warning)
		}
		return exit.Report(a.output, run(ctx, e, a.arguments))
	})
	shared.Client.Close()
	return errors.Join(err, stopEmbedded())
}

// usesOwnSettings reports whether a value of FRONTD_DAEMON has the worker start or embed a daemon.
func usesOwnSettings(daemon string) bool {
	return daemon == "" || daemon == client.Auto || daemon == env.Embedded
}

// parseKnownFlags sets the flags that are among the arguments, and returns the other arguments and the first mistake.
// An unknown flag is no error, since users give --worker_extra_flag to a mnemonic and not to a version of frontd.
func parseKnownFlags(flags *pflag.FlagSet, args []string) (unknown []string, wrong error) {
	for i := 0; i < len(args); i++ {
		option, isOption := strings.CutPrefix(args[i], "--")
		name, value, hasValue := strings.Cut(option, "=")
		flag := flags.Lookup(name)
		if !isOption || flag == nil {
			unknown = append(unknown, args[i])
			continue
		}
		if !hasValue {
			value = flag.NoOptDefVal // "true" for a switch, and "" for a flag that needs a value
		}
		if !hasValue && value == "" {
			if i+1 == len(args) || strings.HasPrefix(args[i+1], "--") {
				wrong = cmp.Or(wrong, fmt.Errorf("--%s needs a value", name))
				continue
			}
			i++
			value = args[i]
		}
		wrong = cmp.Or(wrong, flags.Set(name, value))
	}
	return unknown, wrong
}

// env returns the action's Env, given the one that all actions start from.
func (a *action) env(e env.Env) *env.Env {
	e.Stdin = strings.NewReader("")
	e.Stdout = a.output
	e.Stderr = a.output
	e.Files = a.sandbox
	e.Explanations = a.explanations
	e.Programs = func() (env.Programs, error) { return a.sandbox.programs(), nil }
	return &e
}

func (a *action) explanations(asked bool) (io.Writer, error) {
	switch {
	case !asked:
		return a.log, nil
	case a.log == nil:
		return a.output, nil
	default:
		return io.MultiWriter(a.output, a.log), nil
	}
}
