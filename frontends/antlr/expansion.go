package antlr

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/listing"
	"github.com/frontd/frontd/frontends/antlr/internal/message"
	"github.com/frontd/frontd/frontends/antlr/internal/page"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/query"
	"github.com/frontd/frontd/frontends/antlr/internal/target"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const (
	javaCode       frontends.Backend = "java"
	cppCode        frontends.Backend = "cpp"
	goCode         frontends.Backend = "go"
	tokenFiles     frontends.Backend = "tokens"
	htmlPages      frontends.Backend = "html"
	diagnosticText frontends.Backend = "diagnostic"
	ownLanguage    frontends.Backend = "the grammar's language"
	expandedText   frontends.Backend = "expanded grammar"
)

type expansion struct {
	files        []*plan.File
	dependencies []string
	limits       source.Limits
	bytes        int64
	trees        sharing.Parts // the part of bytes that is in each tree
}

func (x *expansion) Dependencies() []string { return x.dependencies }
func (x *expansion) Size() int64            { return x.bytes }
func (x *expansion) Shared() sharing.Parts  { return x.trees }

func (x *expansion) Message(ctx context.Context, names frontends.Names) (m proto.Message, _ error) {
	log := grammar.Run(ctx, &x.limits, func(log *grammar.Log) { m = message.Expansion(x.files, names, log) })
	return m, log.Err()
}

func (x *expansion) Emit(ctx context.Context, e frontends.Emission) ([]frontends.Output, error) {
	files := make([][]target.Output, len(x.files))
	log := grammar.Run(ctx, &x.limits, func(log *grammar.Log) {
		log.Parallel(len(x.files), func(i int, log *grammar.Log) { files[i] = x.emit(x.files[i], e, log) })
	})
	if log.Failed() {
		return nil, log.Err()
	}

	var outputs []frontends.Output
	var size int64
	written := map[string]target.Output{}
	for _, f := range slices.Concat(files...) {
		size += int64(f.Size())
		if size > x.limits.Max(source.OutputBytes) {
			return nil, x.limits.OutputTooLarge()
		}
		switch first, seen := written[f.Name]; {
		case !seen:
			written[f.Name] = f
			outputs = append(outputs, frontends.Output{Name: f.Name, Chunks: f.Chunks})
		case f.Name == "": // the expanded text of all the inputs is one output
			outputs[0].Chunks = append(outputs[0].Chunks, f.Chunks...)
		case f.Name != target.RuntimeFile || !slices.EqualFunc(f.Chunks, first.Chunks, bytes.Equal):
			return nil, &source.Diagnostic{Message: f.Name + " would be written twice"}
		}
	}
	return choose(outputs, e.Options.(*frontdv1.AntlrBackendOptions).GetGenerate())
}

// emit returns the outputs of one input.
func (x *expansion) emit(f *plan.File, e frontends.Emission, log *grammar.Log) []target.Output {
	switch language := languageOf(e.Backend, f); {
	case e.Backend == expandedText:
		return []target.Output{target.NewOutput("", f.Expanded())}
	case e.Backend == tokenFiles:
		return vocabularies(f, e.Names)
	case language == grammar.HTML:
		return x.pages(f, e.Names, log)
	case language == grammar.Diagnostic:
		return append(vocabularies(f, e.Names), listings(f, e.Names, log)...)
	case f.Language.Generated():
		return append(vocabularies(f, e.Names), code(f, language, e, log)...)
	}
	log.Errorf(f.LanguageAt, "frontd has no target for %s; its targets are Java, Cpp and Go, and --emit tokens works for any grammar",
		f.Language)
	return nil
}

// expandedName returns the name of the file with all that an input inherits, or "" if it inherits nothing.
func expandedName(f *plan.File, names frontends.Names) string {
	if !slices.ContainsFunc(f.Grammars, func(g *grammar.Grammar) bool { return g.Inherits }) {
		return ""
	}
	return strings.ToValidUTF8("expanded"+names[f.Source.ID], "_")
}

func vocabularies(f *plan.File, names frontends.Names) (outputs []target.Output) {
	from := cmp.Or(expandedName(f, names), names[f.Source.ID])
	for _, v := range f.Vocabularies {
		outputs = append(outputs, target.NewOutput(vocabulary.FileName(v.Name), v.Text(from)))
	}
	return outputs
}

func (x *expansion) pages(f *plan.File, names frontends.Names, log *grammar.Log) (outputs []target.Output) {
	options := page.Options{Names: names}
	for _, other := range x.files {
		options.Recognizers = append(options.Recognizers, other.Recognizers...)
	}
	for _, r := range f.Recognizers {
		outputs = append(outputs, target.NewOutput(page.FileName(r), page.Write(r, options, log)))
	}
	return outputs
}

func listings(f *plan.File, names frontends.Names, log *grammar.Log) (outputs []target.Output) {
	for _, r := range f.Recognizers {
		outputs = append(outputs, target.NewOutput(r.Name+".txt", listing.Write(r, names, log)))
	}
	return outputs
}

func code(f *plan.File, language grammar.Language, e frontends.Emission, log *grammar.Log) (outputs []target.Output) {
	if name := expandedName(f, e.Names); name != "" {
		outputs = append(outputs, target.NewOutput(name, f.Expanded()))
	}
	o := e.Options.(*frontdv1.AntlrBackendOptions)
	if o.GetStandalone() && language != grammar.Go {
		log.Errorf(f.LanguageAt, "--standalone is for Go, not for %s", language)
	}
	options := target.Options{
		Names:      e.Names,
		Standalone: o.GetStandalone(),
		Trace: map[grammar.Kind]bool{
			grammar.Lexer:      o.GetTrace() || o.GetTraceLexer(),
			grammar.Parser:     o.GetTrace() || o.GetTraceParser(),
			grammar.TreeParser: o.GetTrace() || o.GetTraceTreeParser(),
		},
	}
	return append(outputs, target.Write(f, language, options, log)...)
}

func languageOf(backend frontends.Backend, f *plan.File) grammar.Language {
	switch backend {
	case javaCode:
		return grammar.Java
	case cppCode:
		return grammar.Cpp
	case goCode:
		return grammar.Go
	case htmlPages:
		return grammar.HTML
	case diagnosticText:
		return grammar.Diagnostic
	}
	return f.Language
}

// choose keeps the outputs that are wanted, if any are named.
func choose(outputs []frontends.Output, wanted []string) ([]frontends.Output, error) {
	if wanted == nil {
		return outputs, nil
	}
	names := message.Each(outputs, func(o frontends.Output) string { return o.Name })
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			problem := fmt.Sprintf("the grammar generates no %s; it generates %s", name, strings.Join(names, ", "))
			return nil, &source.Diagnostic{Message: problem}
		}
	}
	return slices.DeleteFunc(outputs, func(o frontends.Output) bool { return !slices.Contains(wanted, o.Name) }), nil
}

func (x *expansion) Query(ctx context.Context, selectors proto.Message, names frontends.Names) (frontends.Answer, error) {
	var a answer
	log := grammar.Run(ctx, &x.limits, func(log *grammar.Log) {
		a.report = query.Run(x.files, selectors.(*frontdv1.AntlrSelectors), names, log)
	})
	return a, log.Err()
}

type answer struct{ report *frontdv1.AntlrReport }

func (a answer) Text() []byte { return query.Text(a.report) }

func (a answer) Message(context.Context, frontends.Names) (proto.Message, error) {
	return a.report, nil
}
