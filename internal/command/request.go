package command

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/protoflag"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// languageFlags are the flags that come from a message of each language, such as its options.
type languageFlags struct {
	languages []*frontdv1.Language
	messages  []proto.Message // nil for a language that has none
}

func addLanguageFlags(flags *pflag.FlagSet, languages []*frontdv1.Language, typeName func(*frontdv1.Language) string) languageFlags {
	f := languageFlags{languages, make([]proto.Message, len(languages))}
	for i, language := range languages {
		// The front end is linked into this binary, and so is any message that it names.
		if messageType, err := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(typeName(language))); err == nil {
			f.messages[i] = messageType.New().Interface()
			protoflag.Add(flags, f.messages[i])
		}
	}
	return f
}

// of returns one language's message, and fails if another's flag was given.
func (f languageFlags) of(name string) (own proto.Message, err error) {
	for i, message := range f.messages {
		if f.languages[i].GetName() == name {
			own = message
		} else if message != nil && protoflag.FirstSet(message) != "" {
			return nil, usageError("%s is for %s, not for %s", protoflag.FirstSet(message), f.languages[i].GetName(), name)
		}
	}
	return own, nil
}

// requestFlags are the flags that say how to read the inputs.
type requestFlags struct {
	inv         *invocation
	lang        string
	includeDirs []string
	options     languageFlags
	limits      frontdv1.Limits
	explain     bool
}

func (inv *invocation) addRequestFlags(flags *pflag.FlagSet, languages []*frontdv1.Language) *requestFlags {
	f := &requestFlags{inv: inv}
	flags.StringArrayVarP(&f.includeDirs, "include-dir", "I", nil, "search this `folder` for includes")
	f.options = addLanguageFlags(flags, languages, (*frontdv1.Language).GetOptionsType)
	flags.BoolVar(&f.explain, "explain", false, "say on standard error what was reused, what was computed, and why")
	protoflag.Add(flags, &f.limits)
	return f
}

// language leaves it to the daemon to refuse a --lang that it does not know.
func (f *requestFlags) language(input string) (string, error) {
	if f.lang != "" {
		return f.lang, nil
	}
	for _, language := range f.options.languages {
		if slices.Contains(language.GetExtensions(), filepath.Ext(input)) {
			return language.GetName(), nil
		}
	}
	return "", usageError("the extension of %q does not tell its language; name it with --lang", input)
}

// A call is one of the client's verbs, with its format or backend chosen.
type call func(context.Context, *client.Request) (*client.Result, error)

// perform makes a request and prints its diagnostics. It returns a result only if that is OK.
func (f *requestFlags) perform(ctx context.Context, inputs []string, do call) (_ *client.Result, err error) {
	if f.explain && f.inv.isRelayed {
		return nil, errNotRelayed // a request that had to be made again would explain its second try
	}
	request := &client.Request{Inputs: inputs, IncludeDirs: f.includeDirs, Limits: &f.limits, Explain: f.explain || f.inv.log != nil, Stdin: f.inv.stdin, Open: f.inv.open}
	if request.Language, err = f.language(inputs[0]); err != nil {
		return nil, err
	}
	if request.Options, err = f.options.of(request.Language); err != nil {
		return nil, err
	}
	reporter := report.To(f.inv.stderr)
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
	if client.Misconfigured(result.InProcess) {
		reporter.Warn("working in process, since the daemon cannot be used: " + status.Convert(result.InProcess).Message())
	}
	reporter.Diagnostics(result.Diagnostics)
	if f.explain {
		reporter.Explain(result.Explanation, result.InProcess, f.inv.open != nil)
	}
	if f.inv.log != nil {
		report.To(f.inv.log).Explain(result.Explanation, result.InProcess, true)
	}
	if !result.OK {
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
			file.Path, file.MakeFolder = filepath.Join(path, output.Name), true
		}
		files = append(files, file)
	}
	return inv.writeFiles(files...)
}
