package command

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
)

const rootHelp = `frontd parses, expands and compiles compiler and hardware languages through a caching daemon.

"-" is standard input, and @FILE stands for the arguments in FILE.

Exit status: 0 done, 1 the input is wrong or past a limit, 2 the command line is wrong, 3 anything else.

Environment:
  FRONTD_DAEMON       auto (the default), off, or an address such as unix:PATH or grpcs://HOST:PORT
  FRONTD_HOME         the folder for the daemon's socket, log and disk cache
  FRONTD_TOKEN_FILE   the file with the token for a daemon at an address
  FRONTD_TLS_CA, FRONTD_TLS_CERT, FRONTD_TLS_KEY
                      PEM files: who vouches for that daemon, and this client's certificate and key`

// emptyRoot returns `frontd` itself, with no commands under it.
func emptyRoot(e *env.Env) *cobra.Command {
	root := &cobra.Command{
		Use:           "frontd",
		Short:         "Parse, expand and compile compiler and hardware languages through a caching daemon",
		Long:          rootHelp,
		Version:       env.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.PrintErr(cmd.UsageString())
			return &exit.Error{Status: exit.Usage}
		},
	}
	root.SetIn(e.Stdin)
	root.SetOut(e.Stdout)
	root.SetErr(e.Stderr)
	return root
}

// fullRoot returns it with every command that the help shows.
func fullRoot(e *env.Env) *cobra.Command {
	root := emptyRoot(e)
	for _, c := range table() {
		if cmd := c.command(e); !cmd.Hidden {
			root.AddCommand(cmd)
		}
	}
	return root
}

// completionsKey is the annotation that lists the values which a shell may offer for a flag.
const completionsKey = "frontd_completions"

// suggest notes a flag's values for registerCompletions. It does not register them, since cobra
// would then keep the flag for as long as the process lives, and a daemon runs many commands.
func suggest(flags *pflag.FlagSet, flag string, values []string) {
	flags.Lookup(flag).Annotations = map[string][]string{completionsKey: values}
}

func registerCompletions(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			values, ok := flag.Annotations[completionsKey]
			if !ok {
				return
			}
			complete := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // it fails only for a flag that is absent or has one
		})
	}
}
