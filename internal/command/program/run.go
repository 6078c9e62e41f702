package program

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/request"
)

// RunCommand returns `frontd run`. It parses its own flags, so that nothing expands an @FILE among the program's arguments.
func RunCommand(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:                "run FILE... [-- ARGS]",
		Short:              "Build a program from the IR and run it",
		DisableFlagParsing: true,
	}
	set := cmd.Flags()
	set.SortFlags = false
	flags := request.AddFlagsFor(e, set, Language)
	b := NewBuilder(e, set, flags)
	help := set.BoolP("help", "h", false, "help for run")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := set.Parse(args); err != nil {
			return exit.Usagef("%w", err)
		}
		if *help {
			cmd.SetOut(e.Stdout)
			return cmd.Help()
		}
		inputs := set.Args()
		var arguments []string
		if dash := set.ArgsLenAtDash(); dash >= 0 {
			arguments = inputs[dash:]
			inputs = inputs[:dash]
		}
		if len(inputs) == 0 {
			return exit.Usagef("name a file to run, as in: frontd run main.bbae -- ARGS")
		}
		return b.run(cmd.Context(), inputs, arguments)
	}
	return cmd
}

func (b *Builder) run(ctx context.Context, inputs, arguments []string) error {
	options, err := b.options()
	if err != nil {
		return err
	}
	if options.GetTarget() != hostTarget() {
		return exit.Usagef("this machine is %s, and cannot run a program for %s; compile --emit exe builds one", hostTarget(), options.GetTarget())
	}
	image, err := b.build(ctx, inputs)
	if err != nil {
		return err
	}
	return b.execute(ctx, stem(inputs[0]), image, arguments)
}

// execute runs a program, and returns its exit status as an error.
func (b *Builder) execute(ctx context.Context, name string, image []byte, arguments []string) error {
	programs, err := b.env.Programs()
	if err != nil {
		return err
	}
	// A terminal sends its signals to the program too, which decides what they mean. A request to end is passed on.
	_, stopIgnoring := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGQUIT)
	defer stopIgnoring()
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()

	dir, err := os.MkdirTemp("", "frontd-run")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, image, 0o700); err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, path, arguments...)
	cmd.Args[0] = name
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.Dir = programs.Dir
	cmd.Stdin = b.env.Stdin
	cmd.Stdout = b.env.Stdout
	cmd.Stderr = b.env.Stderr
	err = programs.Run(cmd)
	if errors.Is(err, os.ErrPermission) {
		return fmt.Errorf("%w; set TMPDIR to a folder in which programs may run", err)
	}
	if cmd.ProcessState == nil {
		return err
	}
	return statusOf(name, cmd.ProcessState)
}

// statusOf returns the status that a shell would give.
func statusOf(name string, state *os.ProcessState) error {
	const bySignal = 128
	status := state.Sys().(syscall.WaitStatus)
	switch {
	case state.Success():
		return nil
	case state.Exited():
		return &exit.Error{Status: state.ExitCode()}
	case status.Signal() == syscall.SIGINT || status.Signal() == syscall.SIGPIPE: // neither is a fault of the program's
		return &exit.Error{Status: bySignal + int(status.Signal())}
	}
	return &exit.Error{Status: bySignal + int(status.Signal()), Err: fmt.Errorf("%s was ended by a signal: %v", name, status.Signal())}
}
