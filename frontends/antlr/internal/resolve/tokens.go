package resolve

import (
	"slices"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
	"github.com/frontd/frontd/frontends/source"
)

// vocabularies are those of one file.
type vocabularies struct {
	*resolver
	file   *grammar.File
	byName map[string]*vocabulary.Vocabulary
	first  *vocabulary.Vocabulary // what a grammar with no vocabulary options shares
}

// of returns the vocabulary that a class adds its tokens to.
func (vs *vocabularies) of(c class) *vocabulary.Vocabulary {
	imported := vs.classes.importOf(c)
	name := c.exportName()
	at := c.source.Place(imported.Start)
	named := c.Option("exportVocab").Present()
	if imported.Text == name {
		if named {
			vs.log.Errorf(at, "exportVocab and importVocab are both %s", name)
		} else {
			vs.log.Warnf(at, "grammar %s cannot have importVocab same as default output vocab (grammar name); ignored", name)
		}
		imported = syntax.Token{}
	}

	var v *vocabulary.Vocabulary
	switch {
	case imported.Present():
		v = vs.load(imported.Text, name, at)
	case !named && vs.first != nil:
		vs.byName[name] = vs.first
		return vs.first
	case vs.byName[name] != nil && vs.byName[name].Name == name:
		return vs.byName[name]
	default:
		v = vocabulary.New(name)
	}
	const perToken = 64
	vs.log.At(c.source.Place(c.Name.Start)).Charge(perToken * len(v.Tokens))
	vs.byName[name] = v
	vs.export(v, c)
	if c.Class == c.source.Classes[0] {
		vs.first = v
	}
	return v
}

// export adds a vocabulary to those that are written. Two grammars that each import one can give theirs the same name.
func (vs *vocabularies) export(v *vocabulary.Vocabulary, c class) {
	exported := vs.file.Vocabularies
	i := slices.IndexFunc(exported, func(old *vocabulary.Vocabulary) bool { return old.Name == v.Name })
	if i < 0 {
		vs.file.Vocabularies = append(vs.file.Vocabularies, v)
		return
	}
	kept := "an earlier grammar's"
	if exported[i] != vs.first || !firstIsWrittenLast(v.Name) {
		exported[i] = v
		kept = "this grammar's"
	}
	vs.log.Warnf(c.source.Place(c.Name.Start), "two vocabularies are exported as %s, and its files will have only %s tokens", v.Name, kept)
}

// firstIsWrittenLast reports whether antlr.Tool writes a file's first vocabulary over a later one of the same name.
// It goes through them in the order of a java.util.Hashtable with 11 buckets, from the last bucket down.
// The first vocabulary is always in bucket 1, and the later one in the bucket of its name.
func firstIsWrittenLast(name string) bool {
	var hash uint32 // Java's String.hashCode
	for _, c := range name {
		hash = 31*hash + uint32(c)
	}
	bucket := (hash & 0x7FFFFFFF) % 11
	return bucket > 1
}

// load starts a vocabulary from one of this file, from one of another input, or else from a file.
func (vs *vocabularies) load(imported, name string, at grammar.Place) *vocabulary.Vocabulary {
	if v := vs.byName[imported]; v != nil {
		return v.Fork(name)
	}
	if v := vs.exported[imported]; v != nil {
		// Only what its file would hold carries over.
		fresh, _ := vocabulary.Read(string(v.Text("")), name)
		return fresh
	}
	fileName := vocabulary.FileName(imported)
	file, problem := vs.find(fileName)
	switch {
	case problem != "":
		vs.log.Errorf(at, "cannot read importVocab file '%s': %s", fileName, problem)
	case file == nil:
		vs.log.Errorf(at, "cannot find importVocab file '%s'; compile the grammar that exports %s first", fileName, imported)
	default:
		v, wrong := vocabulary.Read(file.Text.String(), name)
		if wrong != nil {
			vs.log.ErrorWithNote(file.Place(wrong.At), wrong.Message, at, "imported from here")
		}
		return v
	}
	return vocabulary.New(name)
}

// token returns the token of a name or a literal, which it defines if need be.
func (b *builder) token(t syntax.Token) *vocabulary.Token {
	token := b.Vocabulary.Define(t.Text)
	if token.Type > vocabulary.MaxType {
		b.log.Stop(source.Diagnostic{At: b.at(t).Position(), Message: "there are too many tokens: their types go up to 65535"})
	}
	return token
}

// defineToken takes an entry of the tokens section, which may add a name to a literal or a literal to a name.
func (b *builder) defineToken(d syntax.TokenDefinition) {
	v := b.Vocabulary
	named := v.Lookup(d.Name.Text)
	literal := v.Lookup(d.Literal.Text)
	switch {
	case literal != nil && (!d.Name.Present() || literal.Name != ""):
		b.log.Warnf(b.at(d.Literal), "redefinition of literal in tokens {...}: %s", d.Literal.Text)
	case literal != nil:
		literal.Name = d.Name.Text
		v.Put(literal)
	case named != nil && (!d.Literal.Present() || named.Literal != ""):
		b.log.Warnf(b.at(d.Name), "redefinition of token in tokens {...}: %s", d.Name.Text)
	case named != nil:
		v.Put(&vocabulary.Token{Type: named.Type, Name: d.Name.Text, Literal: d.Literal.Text})
	case d.Literal.Present():
		t := b.token(d.Literal)
		t.Name = d.Name.Text
		v.Put(t)
	default:
		b.token(d.Name)
	}
	if class := b.nodeClass(d.Options); class != "" {
		t := v.Lookup(d.Name.Text)
		if t == nil {
			t = v.Lookup(d.Literal.Text)
		}
		t.NodeClass = class
	}
}
