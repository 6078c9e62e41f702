package antlr

// This file has what a request for a grammar needs from the file system, about which the front end knows nothing.

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/request"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// ForGrammars adapts the call of one of frontd's own commands, which writes to output. For a grammar, it then finds
// a vocabulary wherever antlr.Tool would, and also beside an input. A request in another language is left alone.
func ForGrammars(call request.Call, output string) request.Call {
	return func(ctx context.Context, r *client.Request) (*client.Result, error) {
		if r.Language != language {
			return call(ctx, r)
		}
		r.IncludeDirs = slices.Concat(r.IncludeDirs, vocabularyFolders(r, output))
		for _, input := range r.Inputs {
			r.IncludeDirs = append(r.IncludeDirs, filepath.Dir(input))
		}
		return withoutOwnOutputs(ctx, call, r, output)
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

// withoutOwnOutputs makes a call without the inputs that it is about to write. A subgrammar's sub.g gives
// expandedsub.g, which the pattern *.g matches from the second run on. If the call turns out not to write
// such a file, that is the user's own, and the call is made again with it.
func withoutOwnOutputs(ctx context.Context, call request.Call, r *client.Request, output string) (*client.Result, error) {
	mayWrite := map[string]bool{}
	for _, input := range r.Inputs {
		mayWrite[filepath.Join(output, "expanded"+filepath.Base(input))] = true
	}
	fewer := *r
	fewer.Inputs = nil
	leftOut := map[string]bool{}
	for _, input := range r.Inputs {
		if mayWrite[filepath.Clean(input)] {
			leftOut[filepath.Base(input)] = true
		} else {
			fewer.Inputs = append(fewer.Inputs, input)
		}
	}
	result, err := call(ctx, &fewer)
	if err != nil || !result.OK {
		return result, err
	}
	for _, written := range result.Outputs {
		delete(leftOut, written.Name)
	}
	if len(leftOut) > 0 {
		return call(ctx, r)
	}
	return result, nil
}
