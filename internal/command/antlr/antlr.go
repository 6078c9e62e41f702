// Package antlr is `frontd antlr`, which takes the command line of ANTLR 2.7.7's antlr.Tool.
package antlr

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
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

const language = "antlr"

// banner starts as antlr.Tool's does, because configure scripts take the version from that line.
const banner = "ANTLR Parser Generator   Version 2.7.7 (frontd " + env.Version + ")"

// A tool is one run of the command, with its flags.
type tool struct {
	env                    *env.Env
	request                *request.Flags
	folder                 string
	emit                   string // "" leaves it to the grammar's language option
	backend                frontdv1.AntlrBackendOptions
	depfile, depfileTarget string
	showVersion            bool
	inputs                 []string // that the request has read
}

// Command returns the command.
func Command(e *env.Env) *cobra.Command {
	t := &tool{env: e}
	cmd := &cobra.Command{
		Use:                "antlr [flags] FILE...",
		Short:              "Stand in for antlr.Tool",
		Long:               "Stand in for antlr.Tool, of ANTLR 2.7.7. Every flag takes one dash or two.",
		DisableFlagParsing: true,
		RunE:               t.run,
	}
	t.addFlags(cmd.Flags())
	return cmd
}

func (t *tool) addFlags(flags *pflag.FlagSet) {
	addBackend := func(name, usage string) {
		flags.BoolFunc(name, usage, func(string) error {
			t.emit = name
			return nil
		})
	}
	flags.SortFlags = false
	flags.StringVarP(&t.folder, "output", "o", ".", "write to this `folder`")
	addBackend("html", "write a page for each grammar, and no code")
	addBackend("diagnostic", "write each decision's lookahead as text, and no code")
	flags.StringVarP(&t.depfile, "depfile", "d", "", "write what was read to this `file`, as a Make rule")
	flags.StringVar(&t.depfileTarget, "depfile-target", "", "give that rule this `target` in the place of the outputs")
	flags.BoolVar(&t.backend.Trace, "trace", false, "have all rules call traceIn and traceOut")
	flags.BoolVar(&t.backend.TraceLexer, "traceLexer", false, "have lexer rules do so")
	flags.BoolVar(&t.backend.TraceParser, "traceParser", false, "have parser rules do so")
	flags.BoolVar(&t.backend.TraceTreeParser, "traceTreeParser", false, "have tree parser rules do so")
	flags.BoolVar(&t.backend.Standalone, "standalone", false, "write Go's runtime beside the parser")
	t.request = request.AddFlagsFor(t.env, flags, language)
	flags.BoolVar(&t.showVersion, "version", false, "print the version")
}

func (t *tool) run(cmd *cobra.Command, args []string) error {
	if i := slices.IndexFunc(args, isUnsupported); i >= 0 {
		return exit.Usagef("antlr.Tool's %s is not supported; frontd has all its flags but -debug and -docbook", args[i])
	}
	flags := cmd.Flags()
	if err := singledash.Parse(flags, args); err != nil {
		return exit.Usagef("%w", err)
	}
	if help, _ := flags.GetBool("help"); help {
		return cmd.Help()
	}
	switch {
	case t.showVersion:
		_, err := fmt.Fprintln(t.env.Stdout, banner)
		return err
	case len(args) == 0: // antlr.Tool has no -version, so this is how scripts ask it
		return exit.Usagef("name a grammar file\n%s", banner)
	case flags.NArg() == 0:
		return exit.Usagef("name a grammar file")
	case t.depfileTarget != "" && t.depfile == "":
		return exit.Usagef("-depfile-target needs -depfile")
	}
	result, err := t.request.Perform(cmd.Context(), flags.Args(), t.compile)
	if err != nil {
		return err
	}
	return t.write(result)
}

func isUnsupported(arg string) bool { return arg == "-debug" || arg == "-docbook" }

func (t *tool) compile(ctx context.Context, r *client.Request) (*client.Result, error) {
	r.BackendOptions = &t.backend
	r.OutputDir = filepath.Clean(t.folder)
	r.IncludeDirs = append(r.IncludeDirs, vocabularyFolders(r, t.folder)...)
	compile := func(ctx context.Context, r *client.Request) (*client.Result, error) {
		t.inputs = r.Inputs
		return t.env.Client.Compile(ctx, r, t.emit)
	}
	return withoutOwnOutputs(ctx, compile, r, t.folder)
}

func (t *tool) write(result *client.Result) error {
	// The depfile goes first, so that an output never stands without one.
	if t.depfile != "" {
		file := outfile.File{Path: t.depfile, Content: strings.NewReader(t.makeRule(result)), MakeFolder: true}
		if err := t.env.Files.Write(file); err != nil {
			return err
		}
	}
	if len(result.Outputs) == 0 {
		return nil
	}
	// Like antlr.Tool it leaves alone a file that is the same, so that less is rebuilt.
	destination := request.Destination{Path: filepath.Clean(t.folder) + "/", OnlyIfChanged: true}
	return destination.Write(t.env, result.Outputs)
}

// makeRule says that the outputs depend on the grammars, the supergrammars and the vocabularies that were read.
func (t *tool) makeRule(result *client.Result) string {
	var targets []string
	for _, output := range result.Outputs {
		targets = append(targets, filepath.Join(t.folder, output.Name))
	}
	if t.depfileTarget != "" || targets == nil { // a file with no grammar has no outputs, but a rule needs a target
		targets = []string{cmp.Or(t.depfileTarget, t.depfile)}
	}
	read := slices.Concat(t.inputs, result.Dependencies)
	isStdin := func(path string) bool { return path == "-" }
	return depfile.Rule(targets, slices.DeleteFunc(read, isStdin))
}
