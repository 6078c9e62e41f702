package command

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// execute runs a command line. Building every command, with every language's flags, takes longer than a
// warm request does. So a request first gets its own command alone, with the flags of its files' languages.
func (inv *invocation) execute(ctx context.Context, args []string) error {
	run := func(root *cobra.Command) error {
		root.SetArgs(args)
		return root.ExecuteContext(ctx)
	}
	if root := inv.shortcut(ctx, args); root != nil {
		err := run(root)
		// Any other error is cobra's, from before the command began. The whole command line words it better.
		if _, ran := errors.AsType[*exitError](err); ran || err == nil {
			return err
		}
	}
	inv.completes = len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd)
	return run(inv.rootCommand())
}

// shortcut returns nil unless the arguments are plainly a request.
func (inv *invocation) shortcut(ctx context.Context, args []string) *cobra.Command {
	if len(args) < 2 || slices.ContainsFunc(args, func(arg string) bool { return arg == "-h" || strings.HasSuffix(arg, "-help") }) {
		return nil
	}
	narrow := *inv
	command := map[string]func() *cobra.Command{
		"parse": narrow.parseCommand, "expand": narrow.expandCommand, "compile": narrow.compileCommand, "query": narrow.queryCommand,
		"tblgen": inv.tblgenCommand, "antlr": inv.antlrCommand,
	}[args[0]]
	if command == nil {
		return nil
	}
	go inv.client.Prepare(ctx)
	if !slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--lang") }) {
		narrow.daemon = narrowed{inv.daemon, args}
	}
	root := inv.bareRoot()
	root.CompletionOptions.DisableDefaultCmd = true
	root.AddCommand(command())
	return root
}

// A narrowed daemon has only the languages whose extensions are among some arguments.
type narrowed struct {
	Daemon
	args []string
}

func (n narrowed) Languages() []*frontdv1.Language {
	return slices.DeleteFunc(n.Daemon.Languages(), func(language *frontdv1.Language) bool {
		return !slices.ContainsFunc(n.args, func(arg string) bool { return slices.Contains(language.GetExtensions(), filepath.Ext(arg)) })
	})
}
