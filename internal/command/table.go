package command

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/antlr"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/launch"
	"github.com/frontd/frontd/internal/command/lsp"
	"github.com/frontd/frontd/internal/command/program"
	"github.com/frontd/frontd/internal/command/tblgen"
	"github.com/frontd/frontd/internal/command/worker"
	"github.com/frontd/frontd/internal/command/yosys"
)

// table lists every command. It is a function because a variable could not refer to run, which refers to it.
func table() []entry {
	return []entry{
		{name: "parse", build: parseCommand, kind: verb},
		{name: "expand", build: expandCommand, kind: verb},
		{name: "compile", build: compileCommand, kind: verb},
		{name: "query", build: queryCommand, kind: verb},
		{name: "tblgen", build: tblgen.Command, kind: standIn},
		{name: "antlr", build: antlr.Command, kind: standIn},
		{name: "yosys", build: yosys.Command, kind: wrapper},
		{name: "launch", build: launch.Command, kind: launcher},
		{name: "run", build: program.RunCommand, kind: wrapper},
		{name: "lsp", build: lsp.Command, kind: ordinary},
		{name: "serve", build: serveCommand, kind: ordinary},
		{name: "status", build: statusCommand, kind: ordinary},
		{name: "stop", build: stopCommand, kind: ordinary},
		{name: "version", build: versionCommand, kind: ordinary},
		{name: "action", build: worker.Command(run), kind: wrapper},
	}
}

// An entry is a command that has not been built yet.
type entry struct {
	name string
	// build returns the command with its flags. It must have no other effect, since it may be called twice or only for the help.
	build func(*env.Env) *cobra.Command
	kind  kind
}

type kind int

const (
	// An ordinary command needs a process of its own.
	ordinary kind = iota
	// A verb makes a request in whichever language its inputs are in.
	verb
	// A standIn makes a request in one language, with another tool's command line.
	standIn
	// A wrapper's arguments hold another command line. So it gets them as they stand, with no @FILE
	// expanded and no flag parsed. If it is hidden from the help, it can only be a process's first argument.
	wrapper
	// A launcher is a wrapper that can run against any Env, if only to be refused.
	launcher
)

// wraps reports whether the command gets its arguments as they stand.
func (c entry) wraps() bool { return c.kind == wrapper || c.kind == launcher }

// runWrapper runs such a command. The arguments begin with its name.
func (c entry) runWrapper(ctx context.Context, e *env.Env, args []string) error {
	cmd := c.command(e)
	cmd.SetContext(ctx)
	return cmd.RunE(cmd, args[1:])
}

// makesRequest reports whether the command can run against any Env, and has no effect but through that.
func (c entry) makesRequest() bool { return c.kind == verb || c.kind == standIn }

// lookUp returns the command that a command line begins with.
func lookUp(args []string) (c entry, found bool) {
	if len(args) == 0 {
		return entry{}, false
	}
	for _, c := range table() {
		if c.name == args[0] {
			return c, true
		}
	}
	return entry{}, false
}

// command builds the command, and gives an exit status to every error that it returns.
// That tells them from cobra's own errors, which are about the command line.
func (c entry) command(e *env.Env) *cobra.Command {
	cmd := c.build(e)
	runE := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return exit.Classify(runE(cmd, args))
	}
	return cmd
}
