package command

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/client"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const antlr = "antlr"

func (inv *invocation) antlrCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:                "antlr [flags] FILE...",
		Short:              "Stand in for antlr.Tool",
		Long:               "Stand in for antlr.Tool, of ANTLR 2.7.7. Every flag takes one dash or two.",
		DisableFlagParsing: true,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	folder := flags.StringP("output", "o", ".", "write to this `folder`")
	var trace frontdv1.AntlrBackendOptions
	flags.BoolVar(&trace.Trace, "trace", false, "have all rules call traceIn and traceOut")
	flags.BoolVar(&trace.TraceLexer, "traceLexer", false, "have lexer rules do so")
	flags.BoolVar(&trace.TraceParser, "traceParser", false, "have parser rules do so")
	flags.BoolVar(&trace.TraceTreeParser, "traceTreeParser", false, "have tree parser rules do so")
	request := inv.addRequestFlags(flags, slices.DeleteFunc(inv.daemon.Languages(), func(l *frontdv1.Language) bool {
		return l.GetName() != antlr
	}))
	request.lang = antlr

	cmd.RunE = classified(func(cmd *cobra.Command, args []string) error {
		if i := slices.IndexFunc(args, isOtherAntlrOutput); i >= 0 {
			return usageError("antlr.Tool's %s is not supported; frontd has -o, -glib, -trace, -traceLexer, -traceParser and -traceTreeParser", args[i])
		}
		args, err := fromLLVM(args, flags) // antlr.Tool's options have one dash too
		if err == nil {
			err = flags.Parse(args)
		}
		if err != nil {
			return usageError("%w", err)
		}
		if help, _ := flags.GetBool("help"); help {
			return cmd.Help()
		}
		if flags.NArg() == 0 {
			return usageError("name a grammar file")
		}
		result, err := request.perform(cmd.Context(), flags.Args(), func(ctx context.Context, r *client.Request) (*client.Result, error) {
			r.BackendOptions, r.IncludeDirs = &trace, append(r.IncludeDirs, vocabularyFolders(r, *folder)...)
			return inv.client.Compile(ctx, r, "")
		})
		if err != nil || len(result.Outputs) == 0 {
			return err
		}
		// Like antlr.Tool it leaves alone a file that is the same, so that less is rebuilt.
		return inv.write(result.Outputs, filepath.Clean(*folder)+"/", true)
	})
	return cmd
}

func isOtherAntlrOutput(arg string) bool {
	return slices.Contains([]string{"-debug", "-diagnostic", "-docbook", "-html"}, arg)
}

// searchBesideGrammars has a verb find a vocabulary wherever antlr.Tool would, and also beside an input.
func searchBesideGrammars(r *client.Request, output string) {
	if r.Language != antlr {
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
