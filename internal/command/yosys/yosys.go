// Package yosys is `frontd yosys`, which takes Yosys's command line and runs the scripts that need only an RTLIL front end.
//
// It first turns the command line and all its scripts into steps, and does nothing yet. If any option or command is
// one that frontd lacks, the real Yosys gets the whole run (real.go). Otherwise the steps run against a design, which
// gathers them into as few requests as it can (design.go).
package yosys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/yosys/script"
)

// versionLine starts as Yosys's does, with the release that frontd is tested against, since tools look for that.
const versionLine = "Yosys 0.69 (frontd " + env.Version + ", a stand-in)"

// A tool is one run of the command.
type tool struct {
	env *env.Env
	commandLine
	// stdin is what has been read of standard input, which the real Yosys may yet need. It is nil if nothing has.
	stdin []byte
}

// Command returns the command.
func Command(e *env.Env) *cobra.Command {
	t := &tool{env: e}
	cmd := &cobra.Command{
		Use:   "yosys [flags] [FILE...]",
		Short: "Stand in for Yosys",
		Long: "Stand in for Yosys. A FILE is RTLIL, or a script if it ends in .ys or is -. The commands are\n" +
			commandNames() + ".\nAny other command or flag sends the whole run to the real Yosys: $" + realVariable + ", or the next on PATH.",
		DisableFlagParsing: true,
		RunE:               t.run,
	}
	t.addFlags(e, cmd.Flags())
	return cmd
}

// An unsupportedError names something that only the real Yosys has.
type unsupportedError struct {
	what  string
	place string // in a script; "" for the command line
}

func (e *unsupportedError) Error() string { return "frontd does not have " + e.what }

func unsupported(format string, args ...any) error {
	return &unsupportedError{what: fmt.Sprintf(format, args...)}
}

func inputErrorf(format string, args ...any) error {
	return &exit.Error{Status: exit.Input, Err: fmt.Errorf(format, args...)}
}

func (t *tool) run(cmd *cobra.Command, args []string) error {
	err := t.runItself(cmd, args)
	if lacking, ok := errors.AsType[*unsupportedError](err); ok {
		return t.handOver(cmd.Context(), args, lacking)
	}
	return err
}

func (t *tool) runItself(cmd *cobra.Command, args []string) error {
	if err := t.parse(cmd.Flags(), args); err != nil {
		return err
	}
	switch {
	case t.help:
		return cmd.Help()
	case t.version:
		_, err := fmt.Fprintln(t.env.Stdout, versionLine)
		return err
	}
	commands, err := t.commands()
	if err != nil {
		return err
	}
	steps, err := prepare(commands)
	if err != nil {
		return err
	}
	return t.runSteps(cmd.Context(), steps)
}

// commands lists those of the whole run, in Yosys's order: the files, -s, each -p, and -o.
func (t *tool) commands() ([]script.Command, error) {
	var all []script.Command
	for _, file := range t.inputFiles() {
		commands, err := t.commandsOf(file)
		if err != nil {
			return nil, err
		}
		all = append(all, commands...)
	}
	for _, text := range t.arguments {
		all = append(all, script.ParseArgument(text)...)
	}
	write, err := t.writeCommand()
	return append(all, write...), err
}

func (t *tool) commandsOf(file inputFile) ([]script.Command, error) {
	if !file.isScript {
		read, err := t.readCommand(file.path)
		return []script.Command{read}, err
	}
	text, err := t.readScript(file.path)
	if err != nil {
		return nil, err
	}
	name := file.path
	if name == "-" {
		name = "<stdin>"
	}
	commands, err := script.ParseFile(name, text)
	if err != nil {
		return nil, inputErrorf("%w", err)
	}
	return commands, nil
}

func (t *tool) readScript(path string) ([]byte, error) {
	if path == "-" || path == "/dev/stdin" {
		text, err := io.ReadAll(t.env.Stdin)
		if t.stdin == nil {
			t.stdin = text
		}
		return text, err
	}
	// What is read from a pipe could not be handed over.
	if info, err := os.Stat(path); err == nil && info.Mode()&os.ModeNamedPipe != 0 && t.hasReal() {
		return nil, unsupported("a way to look into the pipe %s", path)
	}
	text, err := t.env.Files.ReadFile(path)
	if err != nil {
		return nil, inputErrorf("cannot read the script: %w", err)
	}
	return text, nil
}

func (t *tool) runSteps(ctx context.Context, steps []step) error {
	env.TuneHeap(os.Getenv("FRONTD_DAEMON"), t.files) // not before, since a run that is handed over needs none
	log := newLog(t.env, &t.commandLine)
	d := newDesign(t.env, t.request, log)
	log.printf("%s\n", versionLine)
	err := d.run(ctx, steps)
	return cmp.Or(err, log.save(err))
}
