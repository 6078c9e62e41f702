// Package tblgen is `frontd tblgen`, which takes the command line of llvm-tblgen.
package tblgen

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/depfile"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/command/singledash"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A tool is one run of the command, with its flags.
type tool struct {
	env            *env.Env
	request        *request.Flags
	output         request.Destination
	depfile        string
	emit           string // "" for --null-backend
	backendOptions frontdv1.TableGenBackendOptions
	showVersion    bool
}

// backends are llvm-tblgen's flags for the backends that frontd has.
var backends = []struct{ flag, emit, usage string }{
	{"print-records", "records", "print all classes and defs (the default)"},
	{"dump-json", "json", "print all defs as JSON"},
	{"print-detailed-records", "detailed-records", "print all globals, classes and defs, with their places"},
	{"print-enums", "enums", "print the names of the defs of --class"},
	{"print-sets", "sets", "print the elements of each def of the class Set"},
	{"gen-searchable-tables", "searchable-tables", "generate C++ tables and lookup functions"},
	{"gen-ctags", "ctags", "generate an index of the classes and defs for editors"},
	{"null-backend", "", "evaluate and check every record, and print nothing"},
}

// Command returns the command.
func Command(e *env.Env) *cobra.Command {
	t := &tool{env: e, emit: "records"}
	cmd := &cobra.Command{
		Use:                "tblgen [flags] [FILE]",
		Short:              "Stand in for llvm-tblgen",
		Long:               "Stand in for llvm-tblgen. Every flag takes one dash or two. Without FILE, it reads standard input.",
		DisableFlagParsing: true,
		RunE:               t.run,
	}
	t.addFlags(cmd.Flags())
	return cmd
}

func (t *tool) addFlags(flags *pflag.FlagSet) {
	flags.SortFlags = false
	for _, backend := range backends {
		flags.BoolFunc(backend.flag, backend.usage, func(string) error {
			t.emit = backend.emit
			return nil
		})
	}
	flags.StringVar(&t.backendOptions.Class, "class", "", "the `class` for --print-enums")
	flags.Func("template", "run the template in this `file`", func(path string) error {
		t.emit = "template"
		t.backendOptions.Template = &frontdv1.Source{Path: path}
		return nil
	})
	// These are here for the help. cutNative finds --native before any flag is parsed.
	flags.String(nativeFlag, "", "hand all other arguments to the TableGen `tool` at this path, unless its result is remembered")
	AddNativeFlags(flags)
	flags.StringVarP(&t.output.Path, "output", "o", "-", "write to this `file`")
	flags.StringVarP(&t.depfile, "depfile", "d", "", "write the includes to this `file`, as a Make rule")
	flags.BoolVar(&t.output.OnlyIfChanged, "write-if-changed", false, "leave the output alone if it is the same")
	t.request = request.AddFlagsFor(t.env, flags, "tablegen")
	flags.BoolVar(&t.showVersion, "version", false, "print frontd's version")
	// Builds pass these to every run, and they change none of the outputs above.
	for _, ignored := range []string{"color", "time-phases", "long-string-literals", "omit-comments"} {
		flags.Bool(ignored, false, "")
		flags.Lookup(ignored).Hidden = true
	}
}

func (t *tool) run(cmd *cobra.Command, args []string) error {
	if nativeTool, rest, ok := cutNative(args); ok {
		return runNative(cmd.Context(), t.env, nativeTool, rest)
	}
	flags := cmd.Flags()
	if err := singledash.Parse(flags, args); err != nil {
		return usageError(err)
	}
	if help, _ := flags.GetBool("help"); help {
		return cmd.Help()
	}
	if t.showVersion {
		return t.env.PrintVersion()
	}
	return t.generate(cmd.Context(), flags.Args())
}

// usageError points to --native if the fault is an option that looks like another tool's backend.
func usageError(err error) error {
	unknown, ok := errors.AsType[*singledash.UnknownError](err)
	if ok && (strings.HasPrefix(unknown.Name, "gen-") || strings.HasPrefix(unknown.Name, "print-")) {
		return exit.Usagef("frontd has no backend %s of its own; name the tool that has it with --native=PATH", unknown.Arg)
	}
	return exit.Usagef("%w", err)
}

func (t *tool) generate(ctx context.Context, inputs []string) error {
	if len(inputs) > 1 {
		return exit.Usagef("tblgen takes one input, not %d: %s", len(inputs), strings.Join(inputs, " "))
	}
	if len(inputs) == 0 {
		inputs = []string{"-"}
	}
	if t.depfile != "" && t.output.Path == "-" {
		return exit.Usagef("-d needs -o, which names the rule's target")
	}
	result, err := t.request.Perform(ctx, inputs, t.call)
	if err != nil {
		return err
	}
	// The depfile goes first, so that an output never stands without one. Ninja wants it even if nothing changed.
	if t.depfile != "" {
		rule := depfile.Rule([]string{t.output.Path}, result.Dependencies)
		file := outfile.File{Path: t.depfile, Content: strings.NewReader(rule)}
		if err := t.env.Files.Write(file); err != nil {
			return err
		}
	}
	return t.output.Write(t.env, result.Outputs)
}

func (t *tool) call(ctx context.Context, r *client.Request) (*client.Result, error) {
	r.OutputDir = t.output.Path
	switch t.emit {
	case "":
		return t.env.Client.Expand(ctx, r, frontdv1.Format_FORMAT_NONE)
	case "detailed-records":
		t.backendOptions.Paths = [][]byte{[]byte(r.Inputs[0])}
	case "ctags":
		if result, err := t.findPaths(ctx, r); err != nil || !result.OK {
			return result, err
		}
	}
	r.BackendOptions = &t.backendOptions
	return t.env.Client.Compile(ctx, r, t.emit)
}

// findPaths tells the backend where each file is, which only an expansion shows.
func (t *tool) findPaths(ctx context.Context, r *client.Request) (*client.Result, error) {
	expansion := *r
	input := r.Inputs[0]
	if input == "-" {
		// Standard input can be read only once, so the expansion leaves a copy for the request itself.
		var stdin bytes.Buffer
		expansion.Stdin = io.TeeReader(r.Stdin, &stdin)
		r.Stdin = &stdin
		input = "<stdin>"
	}
	result, err := t.env.Client.Expand(ctx, &expansion, frontdv1.Format_FORMAT_NONE)
	if err != nil {
		return nil, err
	}
	for _, path := range append([]string{input}, result.Dependencies...) {
		t.backendOptions.Paths = append(t.backendOptions.Paths, []byte(path))
	}
	return result, nil
}
