package command

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/client"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (inv *invocation) parseCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "parse FILE", Short: "Print a file's syntax tree", Args: cobra.ExactArgs(1)}
	format := inv.formatFlag(cmd, "json", "textproto", "binpb", "none")
	return inv.verb(cmd, func(ctx context.Context, request *client.Request) (*client.Result, error) {
		return inv.client.Parse(ctx, request, format.format())
	})
}

func (inv *invocation) expandCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "expand FILE...", Short: "Print what files mean, such as all of TableGen's records", Args: cobra.MinimumNArgs(1)}
	format := inv.formatFlag(cmd, "text", "json", "textproto", "binpb", "none")
	return inv.verb(cmd, func(ctx context.Context, request *client.Request) (*client.Result, error) {
		return inv.client.Expand(ctx, request, format.format())
	})
}

func (inv *invocation) compileCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "compile FILE... --emit KIND", Short: "Run a backend on files", Args: cobra.MinimumNArgs(1)}
	var kinds, described []string
	for _, language := range inv.daemon.Languages() {
		kinds = append(kinds, language.GetBackends()...)
		described = append(described, language.GetName()+": "+strings.Join(language.GetBackends(), ", "))
	}
	emit := cmd.Flags().String("emit", "", "the `kind` of output ("+strings.Join(described, "; ")+")")
	inv.completeWith(cmd, "emit", kinds)
	backendOptions := addLanguageFlags(cmd.Flags(), inv.daemon.Languages(), (*frontdv1.Language).GetBackendOptionsType)
	return inv.verb(cmd, func(ctx context.Context, request *client.Request) (_ *client.Result, err error) {
		if request.BackendOptions, err = backendOptions.of(request.Language); err != nil {
			return nil, err
		}
		return inv.client.Compile(ctx, request, *emit)
	})
}

// verb makes a command that writes out what one call returns.
func (inv *invocation) verb(cmd *cobra.Command, do call) *cobra.Command {
	v := inv.addVerbFlags(cmd)
	cmd.RunE = classified(func(cmd *cobra.Command, inputs []string) error {
		result, err := v.perform(cmd.Context(), inputs, do)
		if err != nil {
			return err
		}
		return inv.write(result.Outputs, v.output, false)
	})
	return cmd
}

// verbFlags are the flags that all the verbs have.
type verbFlags struct {
	*requestFlags
	output string
}

func (v *verbFlags) perform(ctx context.Context, inputs []string, do call) (*client.Result, error) {
	return v.requestFlags.perform(ctx, inputs, func(ctx context.Context, request *client.Request) (*client.Result, error) {
		searchBesideGrammars(request, v.output)
		return do(ctx, request)
	})
}

func (inv *invocation) addVerbFlags(cmd *cobra.Command) *verbFlags {
	languages := inv.daemon.Languages()
	var names []string
	for _, language := range languages {
		names = append(names, language.GetName())
	}
	v, flags := &verbFlags{}, cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&v.output, "output", "o", "-", "write to this `path`, which is a folder if there are several outputs")
	v.requestFlags = inv.addRequestFlags(flags, languages)
	flags.StringVar(&v.lang, "lang", "", "the `language`, if the extension does not tell: "+strings.Join(names, ", "))
	inv.completeWith(cmd, "lang", names)
	return v
}

func (inv *invocation) completeWith(cmd *cobra.Command, flag string, choices []string) {
	if !inv.completes {
		return // cobra would keep the flag for as long as the process lives
	}
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// A formatValue is the value of --format.
type formatValue struct {
	chosen  string
	choices []string
}

// formatFlag adds --format. The first choice is the default.
func (inv *invocation) formatFlag(cmd *cobra.Command, choices ...string) *formatValue {
	v := &formatValue{choices[0], choices}
	cmd.Flags().Var(v, "format", "one of "+strings.Join(choices, ", "))
	inv.completeWith(cmd, "format", choices)
	return v
}

func (v *formatValue) String() string { return v.chosen }
func (v *formatValue) Type() string   { return "format" }

func (v *formatValue) Set(name string) error {
	if !slices.Contains(v.choices, name) {
		return choiceError(v.choices)
	}
	v.chosen = name
	return nil
}

func (v *formatValue) format() frontdv1.Format {
	return frontdv1.Format(frontdv1.Format_value["FORMAT_"+strings.ToUpper(v.chosen)])
}

type choiceError []string

func (e choiceError) Error() string { return "it must be one of " + strings.Join(e, ", ") }
