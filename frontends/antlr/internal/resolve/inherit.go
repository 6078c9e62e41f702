package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// A class is a grammar as it is written.
type class struct {
	*syntax.Class
	source *grammar.Source
}

// kind returns "" if the class extends another grammar.
func (c class) kind() grammar.Kind {
	switch kind := grammar.Kind(c.Extends.Text); kind {
	case "":
		return grammar.Parser
	case grammar.Lexer, grammar.Parser, grammar.TreeParser:
		return kind
	}
	return ""
}

// exportName returns the name of the vocabulary that the class exports, unless it shares the file's first.
func (c class) exportName() string {
	if name := c.Option("exportVocab"); name.Present() {
		return name.Text
	}
	return c.Name.Text
}

// A classIndex has the classes that can be extended, by name. Of two with one name, the first counts.
type classIndex map[string]class

func newClassIndex(sources []*grammar.Source) classIndex {
	f := classIndex{}
	for _, s := range slices.Backward(sources) {
		for _, c := range slices.Backward(s.Classes) {
			f[c.Name.Text] = class{Class: c, source: s}
		}
	}
	return f
}

// importOf returns the name of the vocabulary that a class starts from. A subgrammar has its supergrammar's by default.
func (f classIndex) importOf(c class) syntax.Token {
	name := c.Option("importVocab")
	if super, ok := f[c.Extends.Text]; ok && !name.Present() && c.kind() == "" {
		return syntax.Token{Kind: syntax.Upper, Text: super.exportName(), Span: c.Extends.Span}
	}
	return name
}

// ancestry returns a class and its supergrammars, or nil if there is something wrong with them.
func (r *resolver) ancestry(c class) []class {
	chain := []class{c}
	for c.kind() == "" {
		at := c.source.Place(c.Extends.Start)
		super, found := r.classes[c.Extends.Text]
		r.log.At(at).Spend(len(chain))
		switch {
		case !found:
			names := slices.AppendSeq([]string{"Lexer", "Parser", "TreeParser"}, maps.Keys(r.classes))
			message := fmt.Sprintf("grammar %s is not defined; name the file that has it with --glib", c.Extends.Text)
			suggest(r.log, at, message, c.Extends.Text, names)
			return nil
		case slices.Contains(chain, super):
			r.log.Errorf(at, "grammar %s inherits from itself", super.Name.Text)
			return nil
		}
		r.log.At(at).Check(source.IncludeDepth, int64(len(chain)), "the inheritance is too deep")
		c = super
		chain = append(chain, c)
	}
	return chain
}

// suggest reports an unknown name, and the known one that is closest.
func suggest(log *grammar.Log, at grammar.Place, message, name string, known []string) {
	if closest := source.Closest(name, slices.Values(known)); closest != "" {
		log.ErrorWithNote(at, message, at, fmt.Sprintf("did you mean '%s'?", closest))
		return
	}
	log.Errorf(at, "%s", message)
}

// flatten gathers what a class has of its own, and then what it does not override.
func (r *resolver) flatten(c class) *grammar.Flat {
	chain := r.ancestry(c)
	if chain == nil {
		return nil
	}
	if !c.Extends.Present() {
		r.log.Warnf(c.source.Place(c.Name.Start), "write 'class %s extends Parser'", c.Name.Text)
	}
	flat := &grammar.Flat{
		Kind:     chain[len(chain)-1].kind(),
		Inherits: len(chain) > 1,
		Class:    grammar.In[*syntax.Class]{Syntax: c.Class, Source: c.source},
	}
	options := map[string]bool{}
	rules := map[string]grammar.In[*syntax.Rule]{}
	for depth, ancestor := range chain {
		s := ancestor.source
		for _, o := range ancestor.Options {
			name := o.Name.Text
			isInherited := !options[name] && name != "importVocab" && name != "exportVocab"
			if depth == 0 || isInherited {
				options[name] = true
				flat.Options = append(flat.Options, grammar.In[syntax.Option]{Syntax: o, Source: s})
			}
		}
		if !flat.MembersText.Syntax.Present() {
			flat.MembersText = grammar.In[syntax.Token]{Syntax: ancestor.Members, Source: s}
		}
		for _, rule := range ancestor.Rules {
			override, overridden := rules[rule.Name.Text]
			if depth == 0 || !overridden {
				rules[rule.Name.Text] = grammar.In[*syntax.Rule]{Syntax: rule, Source: s}
				flat.Definitions = append(flat.Definitions, rules[rule.Name.Text])
			} else if depth == 1 && signature(rule) != signature(override.Syntax) {
				r.log.Warnf(override.Source.Place(override.Syntax.Name.Start), "rule %s.%s has different signature than %s.%[2]s",
					c.Name.Text, rule.Name.Text, ancestor.Name.Text)
			}
		}
	}
	if name := r.classes.importOf(c); name.Present() && !options["importVocab"] {
		option := syntax.Option{Name: syntax.Token{Kind: syntax.Lower, Text: "importVocab", Span: name.Span}, Value: name}
		flat.Options = append(flat.Options, grammar.In[syntax.Option]{Syntax: option, Source: c.source})
	}
	return flat
}

// signature returns a rule's arguments and result without their spaces, for comparing.
func signature(r *syntax.Rule) string {
	words := strings.Fields(r.Args.Text + "]" + r.Returns.Text)
	return strings.Join(words, "")
}
