package command

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// tblgen is llvm-tblgen's command line.
type tblgen struct {
	*invocation
	*requestFlags
	output, depfile string
	writeIfChanged  bool
	emit            string // "" for --null-backend
	backendOptions  frontdv1.TableGenBackendOptions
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
		{"print-detailed-records", "detailed-records", "print all globals, classes and defs, with their places"},
		{"print-enums", "enums", "print the names of the defs of --class"},
		{"print-sets", "sets", "print the elements of each def of the class Set"},
		{"gen-searchable-tables", "searchable-tables", "generate C++ tables and lookup functions"},
		{"gen-ctags", "ctags", "generate an index of the classes and defs for editors"},
		{"null-backend", "", "evaluate and check every record, and print nothing"},
	} {
		flags.BoolFunc(action.flag, action.usage, func(string) error { t.emit = action.emit; return nil })
	}
	flags.StringVar(&t.backendOptions.Class, "class", "", "the `class` for --print-enums")
	flags.Func("template", "run the template in this `file`", func(path string) error {
		t.emit, t.backendOptions.Template = "template", &frontdv1.Source{Path: path}
		return nil
	})
	flags.String(nativeFlag, "", "hand all other arguments to the TableGen `tool` at this path, unless its result is remembered")
	flags.Bool(bySourcesFlag, false, "with --native, run the tool again after any edit, even of a comment")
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
		if tool, rest, ok := cutNative(args); ok {
			return inv.runNative(cmd.Context(), tool, rest)
		}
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
			return nil, fmt.Errorf("frontd has no backend %s of its own; name the tool that has it with --native=PATH", arg)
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
	result, err := t.perform(ctx, inputs, t.call)
	if err != nil {
		return err
	}
	// The depfile goes first, so that an output never stands without one. Ninja wants it even if nothing changed.
	if t.depfile != "" {
		rule := strings.NewReader(makeRule(t.output, result.Dependencies))
		if err := t.writeFiles(outfile.File{Path: t.outputPath(t.depfile), Content: rule}); err != nil {
			return err
		}
	}
	return t.write(result.Outputs, t.output, t.writeIfChanged)
}

func (t *tblgen) call(ctx context.Context, request *client.Request) (*client.Result, error) {
	switch t.emit {
	case "":
		return t.client.Expand(ctx, request, frontdv1.Format_FORMAT_NONE)
	case "detailed-records":
		t.backendOptions.Paths = [][]byte{[]byte(request.Inputs[0])}
	case "ctags":
		if result, err := t.findPaths(ctx, request); err != nil || !result.OK {
			return result, err
		}
	}
	request.BackendOptions = &t.backendOptions
	return t.client.Compile(ctx, request, t.emit)
}

// findPaths tells the backend where each file is, which only an expansion shows.
func (t *tblgen) findPaths(ctx context.Context, request *client.Request) (*client.Result, error) {
	first, input := *request, request.Inputs[0]
	if input == "-" {
		var typed bytes.Buffer
		input, first.Stdin, request.Stdin = "<stdin>", io.TeeReader(request.Stdin, &typed), &typed
	}
	result, err := t.client.Expand(ctx, &first, frontdv1.Format_FORMAT_NONE)
	if err == nil {
		for _, path := range append([]string{input}, result.Dependencies...) {
			t.backendOptions.Paths = append(t.backendOptions.Paths, []byte(path))
		}
	}
	return result, err
}

func makeRule(target string, prerequisites []string) string {
	escape := strings.NewReplacer(" ", `\ `, "#", `\#`, "$", "$$", "\t", "\\\t", "\n", `\n`).Replace
	rule := escape(target) + ":"
	for _, path := range slices.Compact(slices.Sorted(slices.Values(prerequisites))) {
		rule += " " + escape(path)
	}
	return rule + "\n"
}
