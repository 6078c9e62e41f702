// Package antlr is the front end for ANTLR 2 grammars. It stands in for antlr.Tool 2.7.7, and needs no Java.
//
// The phases are packages under internal:
//
//  1. syntax reads each file by itself.
//  2. resolve applies inheritance, options and vocabularies, and makes the model in grammar.
//  3. plan lays each rule out as steps, with the decisions from lookahead and the code from action.
//  4. target writes the steps as Java, C++ or Go, query answers questions and has interpret
//     take the steps on an input, page and listing describe the grammar, or message converts all of it to protobuf.
package antlr

import (
	"context"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/message"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/resolve"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// New returns the front end.
func New() frontends.Frontend { return frontend{} }

type frontend struct{}

func (frontend) Language() frontends.Language {
	return frontends.Language{
		Name: "antlr",
		// A .g4 file is taken so that it can be told what it is.
		Extensions:     []string{".g", ".g4"},
		Backends:       []frontends.Backend{javaCode, cppCode, goCode, tokenFiles, htmlPages, diagnosticText},
		Text:           expandedText,
		Default:        ownLanguage,
		Options:        &frontdv1.AntlrOptions{},
		Selectors:      &frontdv1.AntlrSelectors{},
		BackendOptions: &frontdv1.AntlrBackendOptions{},
		ManyInputs:     true,
	}
}

func (frontend) Configure(options proto.Message, _ frontends.Backend) error {
	o := options.(*frontdv1.AntlrOptions)
	// As for antlr.Tool, one value may name several files, with semicolons between them.
	isSeparator := func(c rune) bool { return c == ';' }
	o.Glib = strings.FieldsFunc(strings.Join(o.GetGlib(), ";"), isSeparator)
	return nil
}

// Includes lists the files of supergrammars and of vocabularies. Once a supergrammar has been read, the list may grow.
func (frontend) Includes(unit *frontends.Unit) []string {
	r := reader{unit: unit}
	vocabularies := resolve.Imports(r.inputs(), r.libraries(), r.find)
	return slices.Concat(r.libraries(), vocabularies)
}

// A reader opens a unit's files. It notes the includes that it has found, and the files that it has opened.
type reader struct {
	unit   *frontends.Unit
	found  []string
	opened []*syntax.File
}

func (r *reader) libraries() []string { return r.unit.Options.(*frontdv1.AntlrOptions).GetGlib() }

func (r *reader) open(id source.FileID) *grammar.Source {
	file := r.unit.Trees[id].(tree).File
	r.opened = append(r.opened, file)
	return &grammar.Source{File: file, ID: id}
}

func (r *reader) inputs() (all []*grammar.Source) {
	for id := range source.FileID(r.unit.Inputs) {
		all = append(all, r.open(id))
	}
	return all
}

func (r *reader) find(name string) (file *grammar.Source, problem string) {
	include := r.unit.Includes[name]
	if !include.Found {
		return nil, include.Problem
	}
	r.found = append(r.found, name)
	return r.open(include.File), ""
}

// A tree is a grammar file. A vocabulary's file is one too, of which only the text is used.
type tree struct{ *syntax.File }

func (tree) Includes() []string  { return nil }
func (tree) SelfContained() bool { return true }

func (t tree) Shared() sharing.Parts { return sharing.Parts{sharing.IDOf(t.File): t.Size()} }

func (t tree) Message(_ context.Context, names frontends.Names) (proto.Message, error) {
	return message.Syntax(&grammar.Source{File: t.File}, names), nil
}

func (frontend) Parse(content []byte, limits source.Limits) frontends.Tree {
	return tree{syntax.Parse(source.Decode(content), &limits)}
}

func (frontend) Syntax(_ context.Context, unit *frontends.Unit) (frontends.Result, []source.Diagnostic) {
	t := unit.Trees[0].(tree)
	if errors := t.Errors(0); errors != nil {
		return nil, errors
	}
	return t, nil
}

func (frontend) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	x := &expansion{limits: unit.Limits}
	r := reader{unit: unit}
	log := grammar.Run(ctx, &x.limits, func(log *grammar.Log) {
		files := resolve.Files(r.inputs(), r.libraries(), r.find, log)
		if log.Failed() {
			return
		}
		x.files = make([]*plan.File, len(files))
		log.Parallel(len(files), func(i int, log *grammar.Log) { x.files[i] = plan.Build(files[i], log) })
	})
	if log.Failed() {
		return nil, log.Diagnostics
	}
	x.dependencies = r.found
	x.bytes = log.Bytes()
	x.trees = sharing.Parts{}
	for _, file := range r.opened {
		x.trees[sharing.IDOf(file)] = file.Size()
	}
	for _, bytes := range x.trees {
		x.bytes += bytes
	}
	return x, log.Diagnostics
}
