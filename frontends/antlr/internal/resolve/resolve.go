// Package resolve turns syntax into grammars: it applies inheritance, numbers the tokens, and checks names and options.
//
// It takes the files and their classes in the order of their imports (order.go).
// For each class, it first gathers the options and rules of the class
// and its supergrammars into one list (inherit.go). It then finds the vocabulary
// that the class adds its tokens to (tokens.go), and goes through the rules in the
// order of the text. That order matters: a token gets the next free number when it
// is first mentioned, and the numbers have to be those of antlr.Tool, because code
// that was generated elsewhere uses them.
package resolve

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
)

// A Finder looks up the file of a vocabulary or of supergrammars. If there is none, it may say why.
type Finder func(name string) (file *grammar.Source, problem string)

// A resolver works through the inputs one by one, as successive runs of antlr.Tool would.
type resolver struct {
	log      *grammar.Log
	find     Finder
	classes  classIndex
	exported map[string]*vocabulary.Vocabulary // by the inputs so far
}

// Files resolves the inputs, and returns them in the order given. The libraries are the names of files with supergrammars.
func Files(inputs []*grammar.Source, libraries []string, find Finder, log *grammar.Log) []*grammar.File {
	sources := slices.Clone(inputs)
	for _, name := range libraries {
		if library, problem := find(name); library != nil {
			sources = append(sources, library)
		} else {
			reason := cmp.Or(problem, "there is no such file")
			log.Add(source.Diagnostic{Message: fmt.Sprintf("cannot read the supergrammar file '%s': %s", name, reason)})
		}
	}
	for _, s := range sources {
		for _, d := range s.Errors(s.ID) {
			log.Add(d)
		}
	}
	if log.Failed() {
		return nil
	}
	r := &resolver{log: log, find: find, classes: newClassIndex(sources), exported: map[string]*vocabulary.Vocabulary{}}
	order := r.inputOrder(inputs)
	if order == nil {
		return nil
	}
	files := make([]*grammar.File, len(inputs))
	for _, i := range order {
		files[i] = r.file(inputs[i])
	}
	return files
}

// Imports lists the vocabulary files that the inputs need and do not write, as far as the libraries that have been found tell.
func Imports(inputs []*grammar.Source, libraries []string, find Finder) (names []string) {
	sources := slices.Clone(inputs)
	for _, name := range libraries {
		if library, _ := find(name); library != nil {
			sources = append(sources, library)
		}
	}
	classes := newClassIndex(sources)
	exported := map[string]bool{}
	var importers []vocabularyUse
	for _, input := range inputs {
		uses := classes.usesIn(input)
		for _, use := range uses {
			exported[use.exported] = true
		}
		importers = append(importers, outsideImports(uses)...)
	}
	for _, use := range importers {
		if name := use.imported.Text; !exported[name] && syntax.NameLength(name) == len(name) {
			names = append(names, vocabulary.FileName(name))
		}
	}
	return names
}

func (r *resolver) file(s *grammar.Source) *grammar.File {
	f := &grammar.File{Source: s, Language: grammar.Java, LanguageAt: s.Place(0), Headers: map[string]*grammar.Code{}, HashLines: true}
	for _, h := range s.Headers {
		if first := f.Headers[h.Name.Unquoted()]; first != nil {
			r.log.ErrorWithNote(s.Place(h.Start), strings.TrimSpace("header "+h.Name.Text)+" is defined twice", first.At, "the first is here")
		}
		f.Headers[h.Name.Unquoted()] = s.Code(h.Code)
	}
	naming := r.fileOptions(f)
	if len(s.Classes) == 0 {
		r.log.Warnf(s.Place(0), "the file has no grammar")
	}

	f.Grammars = r.grammars(f)
	for _, v := range f.Vocabularies {
		v.NameLiterals(naming.prefix, naming.upperCase)
		r.exported[v.Name] = v
	}
	return f
}

// grammars resolves the classes of a file, and returns them in the order of the text.
func (r *resolver) grammars(f *grammar.File) []*grammar.Grammar {
	s := f.Source
	shared := &vocabularies{resolver: r, file: f, byName: map[string]*vocabulary.Vocabulary{}}
	seen := map[string]*syntax.Class{}
	grammars := make([]*grammar.Grammar, len(s.Classes))
	for _, i := range r.classOrder(s) {
		c := s.Classes[i]
		if first := seen[c.Name.Text]; first != nil {
			r.log.ErrorWithNote(s.Place(c.Name.Start), "redefinition of grammar "+c.Name.Text, s.Place(first.Name.Start), "the first is here")
			continue
		}
		seen[c.Name.Text] = c
		if flat := r.flatten(class{c, s}); flat != nil {
			grammars[i] = r.grammar(flat, f, shared)
		}
	}
	return slices.DeleteFunc(grammars, func(g *grammar.Grammar) bool { return g == nil })
}

func (r *resolver) grammar(flat *grammar.Flat, f *grammar.File, shared *vocabularies) *grammar.Grammar {
	c := flat.Class.Syntax
	s := flat.Class.Source
	g := &grammar.Grammar{
		Flat:       flat,
		Name:       c.Name.Text,
		Superclass: c.Superclass.Unquoted(),
		Preamble:   s.Code(c.Preamble),
		Members:    flat.MembersText.Source.Code(flat.MembersText.Syntax),
		ByName:     map[string]*grammar.Rule{},

		// These are the options' defaults.
		K:                     1,
		SwitchThreshold:       2,
		DefaultHandler:        flat.Kind != grammar.Lexer,
		CaseSensitive:         true,
		CaseSensitiveLiterals: true,
		TestLiterals:          true,
	}
	b := &builder{Grammar: g, log: r.log, source: s}
	b.grammarOptions(f.Language)
	g.Vocabulary = shared.of(class{c, s})
	b.source = s
	for _, t := range c.Tokens {
		b.defineToken(t)
	}
	for _, definition := range flat.Definitions {
		b.source = definition.Source
		b.defineRule(definition.Syntax)
	}
	b.finish()
	return g
}
