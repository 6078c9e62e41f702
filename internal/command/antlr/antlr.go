// Package antlr is `frontd antlr`, which takes the command line of ANTLR 2.7.7's antlr.Tool.
package antlr

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/command/singledash"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const language = "antlr"

// A tool is one run of the command, with its flags.
type tool struct {
	env     *env.Env
	request *request.Flags
	folder  string
	backend frontdv1.AntlrBackendOptions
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
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&t.folder, "output", "o", ".", "write to this `folder`")
	flags.BoolVar(&t.backend.Trace, "trace", false, "have all rules call traceIn and traceOut")
	flags.BoolVar(&t.backend.TraceLexer, "traceLexer", false, "have lexer rules do so")
	flags.BoolVar(&t.backend.TraceParser, "traceParser", false, "have parser rules do so")
	flags.BoolVar(&t.backend.TraceTreeParser, "traceTreeParser", false, "have tree parser rules do so")
	t.request = request.AddFlagsFor(e, flags, language)
	return cmd
}

func (t *tool) run(cmd *cobra.Command, args []string) error {
	if i := slices.IndexFunc(args, isUnsupported); i >= 0 {
		const supported = "-o, -glib, -trace, -traceLexer, -traceParser and -traceTreeParser"
		return exit.Usagef("antlr.Tool's %s is not supported; frontd has %s", args[i], supported)
	}
	flags := cmd.Flags()
	if err := singledash.Parse(flags, args); err != nil {
		return exit.Usagef("%w", err)
	}
	if help, _ := flags.GetBool("help"); help {
		return cmd.Help()
	}
	if flags.NArg() == 0 {
		return exit.Usagef("name a grammar file")
	}
	result, err := t.request.Perform(cmd.Context(), flags.Args(), t.compile)
	if err != nil || len(result.Outputs) == 0 {
		return err
	}
	// Like antlr.Tool it leaves alone a file that is the same, so that less is rebuilt.
	destination := request.Destination{Path: filepath.Clean(t.folder) + "/", OnlyIfChanged: true}
	return destination.Write(t.env, result.Outputs)
}

func isUnsupported(arg string) bool {
	return slices.Contains([]string{"-debug", "-diagnostic", "-docbook", "-html"}, arg)
}

// compile names no backend, since the grammar's own language option does.
func (t *tool) compile(ctx context.Context, r *client.Request) (*client.Result, error) {
	r.BackendOptions = &t.backend
	r.OutputDir = filepath.Clean(t.folder)
	r.IncludeDirs = append(r.IncludeDirs, vocabularyFolders(r, t.folder)...)
	return t.env.Client.Compile(ctx, r, "")
}

// SearchBesideGrammars has a request for a grammar find a vocabulary wherever antlr.Tool would, and also beside an input.
// It leaves a request in another language alone.
func SearchBesideGrammars(r *client.Request, output string) {
	if r.Language != language {
		return
	}
	r.IncludeDirs = slices.Concat(r.IncludeDirs, vocabularyFolders(r, output))
	for _, input := range r.Inputs {
		r.IncludeDirs = append(r.IncludeDirs, filepath.Dir(input))
	}
}

// vocabularyFolders returns where antlr.Tool looks for a vocabulary that is not in the
// working folder: among the outputs, and for a supergrammar's, beside that.
func vocabularyFolders(r *client.Request, output string) []string {
	folders := []string{output}
	options, _ := r.Options.(*frontdv1.AntlrOptions)
	for _, list := range options.GetGlib() {
		for library := range strings.SplitSeq(list, ";") {
			folders = append(folders, filepath.Dir(library))
		}
	}
	return folders
}
