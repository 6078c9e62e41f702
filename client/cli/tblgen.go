package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/client/internal/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// tblgen is llvm-tblgen's command line.
type tblgen struct {
	*invocation
	*requestFlags
	output, depfile string
	writeIfChanged  bool
	emit            string // "" for --null-backend
}

const tablegen = "tablegen"

func (inv *invocation) tblgenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:                "tblgen [flags] [FILE]",
		Short:              "Stand in for llvm-tblgen",
		Long:               "Stand in for llvm-tblgen. Every flag takes one dash or two. Without FILE, it reads standard input.",
		DisableFlagParsing: true,
	}
	t := &tblgen{invocation: inv, emit: "records"}
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, action := range []struct{ flag, emit, usage string }{
		{"print-records", "records", "print all classes and defs (the default)"},
		{"dump-json", "json", "print all defs as JSON"},
		{"null-backend", "", "evaluate and check every record, and print nothing"},
	} {
		flags.BoolFunc(action.flag, action.usage, func(string) error { t.emit = action.emit; return nil })
	}
	flags.StringVarP(&t.output, "output", "o", "-", "write to this `file`")
	flags.StringVarP(&t.depfile, "depfile", "d", "", "write the includes to this `file`, as a Make rule")
	flags.BoolVar(&t.writeIfChanged, "write-if-changed", false, "leave the output alone if it is the same")
	t.requestFlags = inv.addRequestFlags(flags, slices.DeleteFunc(inv.daemon.Languages(), func(l *frontdv1.Language) bool {
		return l.GetName() != tablegen
	}))
	t.lang = tablegen
	showVersion := flags.Bool("version", false, "print frontd's version")
	// Builds pass these to every run, and they change none of the outputs above.
	for _, ignored := range []string{"color", "time-phases", "long-string-literals", "omit-comments"} {
		flags.Bool(ignored, false, "")
		flags.Lookup(ignored).Hidden = true
	}

	cmd.RunE = classified(func(cmd *cobra.Command, args []string) error {
		args, err := fromLLVM(args, flags)
		if err == nil {
			err = flags.Parse(args)
		}
		if err != nil {
			return usageError("%w", err)
		}
		if help, _ := flags.GetBool("help"); help {
			return cmd.Help()
		}
		if *showVersion {
			return inv.printVersion()
		}
		return t.run(cmd.Context(), flags.Args())
	})
	return cmd
}

// fromLLVM respells LLVM's options, which take one dash or two, for pflag.
func fromLLVM(args []string, flags *pflag.FlagSet) ([]string, error) {
	var out []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return append(out, args[i:]...), nil
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			out = append(out, arg)
			continue
		}
		option := strings.TrimPrefix(arg[1:], "-")
		name, value, hasValue := strings.Cut(option, "=")
		flag := flags.Lookup(name)
		switch {
		case flag != nil:
		case len(name) == 1:
			flag = flags.ShorthandLookup(name)
		case strings.HasPrefix(name, "I") || strings.HasPrefix(name, "D"):
			flag, value, hasValue = flags.ShorthandLookup(name[:1]), option[1:], true
		case strings.HasPrefix(name, "gen-") || strings.HasPrefix(name, "print-"):
			return nil, fmt.Errorf("frontd has no backend %s; it has --print-records, --dump-json and --null-backend", arg)
		}
		if flag == nil {
			return nil, fmt.Errorf("unknown option %s", arg)
		}
		if !hasValue && flag.NoOptDefVal == "" {
			if i++; i == len(args) {
				return nil, fmt.Errorf("%s needs a value", arg)
			}
			value = args[i]
		} else if !hasValue {
			value = flag.NoOptDefVal
		}
		out = append(out, "--"+flag.Name+"="+value)
	}
	return out, nil
}

func (t *tblgen) run(ctx context.Context, inputs []string) error {
	switch {
	case len(inputs) == 0:
		inputs = []string{"-"}
	case len(inputs) > 1:
		return usageError("tblgen takes one input, not %d: %s", len(inputs), strings.Join(inputs, " "))
	}
	if t.depfile != "" && t.output == "-" {
		return usageError("-d needs -o, which names the rule's target")
	}
	result, err := t.perform(ctx, inputs, func(ctx context.Context, request *client.Request) (*client.Result, error) {
		if t.emit == "" {
			return t.client.Expand(ctx, request, frontdv1.Format_FORMAT_NONE)
		}
		return t.client.Compile(ctx, request, t.emit)
	})
	if err != nil {
		return err
	}
	// The depfile goes first, so that an output never stands without one. Ninja wants it even if nothing changed.
	if t.depfile != "" {
		rule := strings.NewReader(makeRule(t.output, result.Dependencies))
		if err := outfile.Write(outfile.File{Path: t.outputPath(t.depfile), Content: rule}); err != nil {
			return err
		}
	}
	return t.write(result.Outputs, t.output, t.writeIfChanged)
}

func makeRule(target string, prerequisites []string) string {
	escape := strings.NewReplacer(" ", `\ `, "#", `\#`, "$", "$$", "\t", "\\\t", "\n", `\n`).Replace
	rule := escape(target) + ":"
	for _, path := range slices.Compact(slices.Sorted(slices.Values(prerequisites))) {
		rule += " " + escape(path)
	}
	return rule + "\n"
}
