// Package request has what all the commands that make a request share: the flags that say how to read
// the inputs, the printing of diagnostics and explanations, and the writing of outputs.
package request

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/protoflag"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/extension"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Flags are the flags that say how to read the inputs.
type Flags struct {
	// Language is "" if the first input's extension is to tell.
	Language string

	env         *env.Env
	includeDirs []string
	options     LanguageFlags
	limits      frontdv1.Limits
	explain     bool
}

// AddFlags defines them, with the options of some languages.
func AddFlags(e *env.Env, flags *pflag.FlagSet, languages []*frontdv1.Language) *Flags {
	f := &Flags{env: e}
	flags.StringArrayVarP(&f.includeDirs, "include-dir", "I", nil, "search this `folder` for includes")
	f.options = AddLanguageFlags(flags, languages, (*frontdv1.Language).GetOptionsType)
	flags.BoolVar(&f.explain, "explain", false, "say on standard error what was reused, what was computed, and why")
	protoflag.Add(flags, &f.limits)
	return f
}

// AddFlagsFor defines them for a command that has a single language.
func AddFlagsFor(e *env.Env, flags *pflag.FlagSet, language string) *Flags {
	languages := slices.DeleteFunc(e.Daemon.Languages(), func(l *frontdv1.Language) bool {
		return l.GetName() != language
	})
	f := AddFlags(e, flags, languages)
	f.Language = language
	return f
}

// A Call is one of the client's verbs, with its format or backend chosen.
type Call func(context.Context, *client.Request) (*client.Result, error)

// Perform makes a request and prints its diagnostics. It returns a result only if that is OK.
func (f *Flags) Perform(ctx context.Context, inputs []string, call Call) (*client.Result, error) {
	explanations, err := f.env.Explanations(f.explain)
	if err != nil {
		return nil, err
	}
	request, err := f.newRequest(inputs)
	if err != nil {
		return nil, err
	}
	request.Explain = explanations != nil
	result, err := callWithProgress(ctx, call, request, report.To(f.env.Stderr))
	if err != nil {
		return nil, blameInput(err)
	}
	f.report(result, explanations)
	if !result.OK {
		return nil, &exit.Error{Status: exit.Input}
	}
	return result, ctx.Err() // a cancelled command must not write
}

// PerformEach is Perform with a request for each input. They run in parallel, and their diagnostics are printed in order.
func (f *Flags) PerformEach(ctx context.Context, inputs []string, call Call) ([]*client.Result, error) {
	explanations, err := f.env.Explanations(f.explain)
	if err != nil {
		return nil, err
	}
	results := make([]*client.Result, len(inputs))
	err = parallel.For(ctx, len(inputs), func(i int) error {
		request, err := f.newRequest(inputs[i : i+1])
		if err != nil {
			return err
		}
		request.Explain = explanations != nil
		results[i], err = call(ctx, request)
		return err
	})
	if err != nil {
		return nil, blameInput(err)
	}
	allOK := true
	for _, result := range results {
		f.report(result, explanations)
		allOK = allOK && result.OK
	}
	if !allOK {
		return nil, &exit.Error{Status: exit.Input}
	}
	return results, ctx.Err()
}

// blameInput gives the error for a file that cannot be read the status of a wrong input.
func blameInput(err error) error {
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		return &exit.Error{Status: exit.Input, Err: fmt.Errorf("cannot read %s: %w", unreadable.Path, unreadable.Err)}
	}
	return err
}

// report prints a result's diagnostics, and its explanation unless there is nowhere for that.
func (f *Flags) report(result *client.Result, explanations io.Writer) {
	f.env.WarnIfMisconfigured(result)
	report.To(f.env.Stderr).Diagnostics(result.Diagnostics)
	if explanations != nil {
		report.To(explanations).Explain(result.Explanation, result.InProcess, f.env.FallbackCaches)
	}
}

// Options returns the message that a language's flags have filled in, and that its requests will carry.
func (f *Flags) Options(language string) (proto.Message, error) { return f.options.Message(language) }

func (f *Flags) newRequest(inputs []string) (*client.Request, error) {
	language, err := f.LanguageOf(inputs[0])
	if err != nil {
		return nil, err
	}
	options, err := f.options.Message(language)
	if err != nil {
		return nil, err
	}
	request := f.env.Files.NewRequest()
	request.Language = language
	request.Inputs = inputs
	request.IncludeDirs = f.includeDirs
	request.Options = options
	request.Limits = &f.limits
	request.Stdin = f.env.Stdin
	return request, nil
}

// LanguageOf returns the language of an input. It leaves it to the daemon to refuse a --lang that it does not know.
func (f *Flags) LanguageOf(input string) (string, error) {
	if f.Language != "" {
		return f.Language, nil
	}
	for _, language := range f.options.languages {
		if extension.IsOneOf(input, language.GetExtensions()) {
			return language.GetName(), nil
		}
	}
	return "", exit.Usagef("the extension of %q does not tell its language; name it with --lang", input)
}

func callWithProgress(ctx context.Context, call Call, request *client.Request, reporter report.Reporter) (*client.Result, error) {
	if !slices.Contains(request.Inputs, "-") { // someone may be typing
		done := reporter.Progress(request.Inputs[0])
		defer done()
	}
	return call(ctx, request)
}
