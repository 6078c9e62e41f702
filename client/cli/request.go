package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/client/internal/outfile"
	"github.com/frontd/frontd/client/internal/protoflag"
	"github.com/frontd/frontd/client/internal/report"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// requestFlags are the flags that say how to read the inputs. A language's come from its options message.
type requestFlags struct {
	includeDirs []string
	limits      frontdv1.Limits
	languages   []*frontdv1.Language
	options     []proto.Message // of each language
}

func addRequestFlags(flags *pflag.FlagSet, languages []*frontdv1.Language) *requestFlags {
	f := &requestFlags{languages: languages}
	flags.StringArrayVarP(&f.includeDirs, "include-dir", "I", nil, "search this `folder` for includes")
	for _, language := range languages {
		optionsType, err := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(language.GetOptionsType()))
		if err != nil {
			panic(err) // the front end is linked into this binary, and so is its message
		}
		f.options = append(f.options, optionsType.New().Interface())
		protoflag.Add(flags, f.options[len(f.options)-1])
	}
	protoflag.Add(flags, &f.limits)
	return f
}

// request leaves it to the daemon to refuse a language that it does not know.
func (f *requestFlags) request(lang string, inputs []string) (*client.Request, error) {
	request := &client.Request{Language: lang, Inputs: inputs, IncludeDirs: f.includeDirs, Limits: &f.limits}
	chosen := slices.IndexFunc(f.languages, func(l *frontdv1.Language) bool {
		return l.GetName() == lang || lang == "" && slices.Contains(l.GetExtensions(), filepath.Ext(inputs[0]))
	})
	if chosen < 0 && lang == "" {
		return nil, usageError("the extension of %q does not tell its language; name it with --lang", inputs[0])
	}
	for i, options := range f.options {
		if i == chosen {
			request.Language, request.Options = f.languages[i].GetName(), options
		} else if flag := protoflag.FirstSet(options); flag != "" && chosen >= 0 {
			return nil, usageError("%s is an option of %s, not of %s", flag, f.languages[i].GetName(), f.languages[chosen].GetName())
		}
	}
	return request, nil
}

// A call is one of the client's verbs, with its format or backend chosen.
type call func(context.Context, *client.Request) (*client.Result, error)

// perform makes a request and prints its diagnostics. It returns a result only if that is OK.
func (inv *invocation) perform(ctx context.Context, request *client.Request, do call) (*client.Result, error) {
	request.Stdin, request.Open = inv.stdin, inv.open
	reporter := report.To(inv.stderr)
	done := func() {}
	if !slices.Contains(request.Inputs, "-") { // someone may be typing
		done = reporter.Progress(request.Inputs[0])
	}
	result, err := do(ctx, request)
	done()
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, &exitError{exitInput, fmt.Errorf("cannot read %s: %w", unreadable.Path, unreadable.Err)}
	}
	if err != nil {
		return nil, err
	}
	if reporter.Diagnostics(result.Diagnostics); !result.OK {
		return nil, &exitError{status: exitInput}
	}
	return result, ctx.Err() // a cancelled action must not write
}

// write puts outputs at a path, or on standard output for "-".
func (inv *invocation) write(outputs []client.Output, path string, onlyIfChanged bool) error {
	if len(outputs) == 0 {
		outputs = []client.Output{{}} // a build that names a file expects one
	}
	if path == "-" {
		if len(outputs) > 1 {
			return usageError("there are %d outputs: name a folder for them with -o", len(outputs))
		}
		_, err := outputs[0].WriteTo(inv.stdout)
		return err
	}
	path = inv.outputPath(path)
	var files []outfile.File
	for _, output := range outputs {
		file := outfile.File{Path: path, Content: output, OnlyIfChanged: onlyIfChanged}
		if output.Name != "" {
			if !filepath.IsLocal(output.Name) {
				return fmt.Errorf("the output %q would be outside %s", output.Name, path)
			}
			file.Path = filepath.Join(path, output.Name)
			if err := os.MkdirAll(filepath.Dir(file.Path), 0o777); err != nil {
				return err
			}
		}
		files = append(files, file)
	}
	return outfile.Write(files...)
}
