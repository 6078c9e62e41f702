package command

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/choice"
	"github.com/frontd/frontd/internal/command/antlr"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/program"
	"github.com/frontd/frontd/internal/command/request"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func parseCommand(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "parse FILE",
		Short: "Print a file's syntax tree",
		Args:  cobra.ExactArgs(1),
	}
	format := addFormatFlag(cmd.Flags(), "json", "textproto", "binpb", "none")
	return asVerb(e, cmd, func(ctx context.Context, r *client.Request) (*client.Result, error) {
		return e.Client.Parse(ctx, r, formatOf(format))
	})
}

func expandCommand(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "expand FILE...",
		Short: "Print what files mean, such as all of TableGen's records",
		Args:  cobra.MinimumNArgs(1),
	}
	format := addFormatFlag(cmd.Flags(), "text", "json", "textproto", "binpb", "none")
	return asVerb(e, cmd, func(ctx context.Context, r *client.Request) (*client.Result, error) {
		return e.Client.Expand(ctx, r, formatOf(format))
	})
}

func compileCommand(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compile FILE... --emit KIND",
		Short: "Run a backend on files",
		Args:  cobra.MinimumNArgs(1),
	}
	languages := e.Daemon.Languages()
	var kinds, described []string
	for _, language := range languages {
		own := language.GetBackends()
		if language.GetName() == program.Language {
			own = append(slices.Clip(own), program.Executable)
		}
		kinds = append(kinds, own...)
		described = append(described, language.GetName()+": "+strings.Join(own, ", "))
	}
	flags := cmd.Flags()
	emit := flags.String("emit", "", "the `kind` of output ("+strings.Join(described, "; ")+")")
	suggest(flags, "emit", kinds)
	backendFlags := request.AddLanguageFlags(flags, languages, (*frontdv1.Language).GetBackendOptionsType)
	compile := func(ctx context.Context, r *client.Request) (*client.Result, error) {
		options, err := backendFlags.Message(r.Language)
		if err != nil {
			return nil, err
		}
		r.BackendOptions = options
		return e.Client.Compile(ctx, r, *emit)
	}
	v := addVerbFlags(e, flags)
	builder := program.NewBuilder(e, flags, v.request)
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		if *emit == program.Executable {
			v.request.Language = cmp.Or(v.request.Language, program.Language)
		}
		language, err := v.request.LanguageOf(inputs[0])
		switch {
		case err != nil:
			return err
		case language == program.Language && *emit == program.Executable:
			return builder.WriteExecutable(cmd.Context(), inputs, v.output.Path)
		case builder.HasLinkerFlags():
			return exit.Usagef("-l and -L go only with --emit exe")
		case language == program.Language && len(inputs) > 1:
			return builder.CompileEach(cmd.Context(), inputs, *emit, compile, v.output)
		}
		return v.performAndWrite(cmd.Context(), e, inputs, compile)
	}
	return cmd
}

// asVerb has a command make one call and write out what that returns.
func asVerb(e *env.Env, cmd *cobra.Command, call request.Call) *cobra.Command {
	v := addVerbFlags(e, cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		return v.performAndWrite(cmd.Context(), e, inputs, call)
	}
	return cmd
}

// verbFlags are the flags that all the verbs have.
type verbFlags struct {
	request *request.Flags
	output  request.Destination
}

func addVerbFlags(e *env.Env, flags *pflag.FlagSet) *verbFlags {
	languages := e.Daemon.Languages()
	var names []string
	for _, language := range languages {
		names = append(names, language.GetName())
	}
	v := &verbFlags{}
	flags.SortFlags = false
	flags.StringVarP(&v.output.Path, "output", "o", "-", "write to this `path`, which is a folder if there are several outputs")
	v.request = request.AddFlags(e, flags, languages)
	flags.StringVar(&v.request.Language, "lang", "", "the `language`, if the extension does not tell: "+strings.Join(names, ", "))
	suggest(flags, "lang", names)
	return v
}

func (v *verbFlags) perform(ctx context.Context, inputs []string, call request.Call) (*client.Result, error) {
	call = antlr.ForGrammars(call, v.output.Path)
	return v.request.Perform(ctx, inputs, func(ctx context.Context, r *client.Request) (*client.Result, error) {
		r.OutputDir = v.output.Path
		return call(ctx, r)
	})
}

func (v *verbFlags) performAndWrite(ctx context.Context, e *env.Env, inputs []string, call request.Call) error {
	return v.output.WriteResultOf(ctx, e, func(ctx context.Context) (*client.Result, error) { return v.perform(ctx, inputs, call) })
}

// addFormatFlag adds --format. The first choice is the default.
func addFormatFlag(flags *pflag.FlagSet, choices ...string) *choice.Value {
	format := choice.Of(choices...)
	flags.Var(format, "format", "one of "+strings.Join(choices, ", "))
	suggest(flags, "format", choices)
	return format
}

func formatOf(flag *choice.Value) frontdv1.Format {
	name := "FORMAT_" + strings.ToUpper(flag.Chosen)
	return frontdv1.Format(frontdv1.Format_value[name])
}
