package inspect

import (
	"strings"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// classify returns the kind of name that a declaration defines, and its keyword or its type.
func classify(declaration node) (kind pb.EditorSymbol_Kind, detail string) {
	switch declaration.kind() {
	case syntax.Class:
		return pb.EditorSymbol_KIND_CLASS, "class"
	case syntax.Multiclass:
		return pb.EditorSymbol_KIND_MACRO, "multiclass"
	case syntax.Def:
		return pb.EditorSymbol_KIND_OBJECT, "def"
	case syntax.Defm:
		return pb.EditorSymbol_KIND_OBJECT, "defm"
	case syntax.Defset:
		return pb.EditorSymbol_KIND_VARIABLE, "defset"
	case syntax.Defvar:
		return pb.EditorSymbol_KIND_VARIABLE, "defvar"
	case syntax.Deftype:
		return pb.EditorSymbol_KIND_TYPE, "deftype"
	case syntax.Field:
		if declaration.parent().is(syntax.Parameters) {
			return pb.EditorSymbol_KIND_PARAMETER, declaration.child(0).oneLine()
		}
		return pb.EditorSymbol_KIND_FIELD, declaration.child(0).oneLine()
	}
	return pb.EditorSymbol_KIND_VARIABLE, ""
}

// symbolOf returns nil for a declaration with no name.
func symbolOf(declaration node) *pb.EditorSymbol {
	name := declaration.name()
	if !name.exists() {
		return nil
	}
	s := &pb.EditorSymbol{Name: name.oneLine(), Span: declaration.extent().Span(), NameSpan: name.extent().Span()}
	if name.is(syntax.String) && strings.TrimSpace(name.text()) != "" {
		s.Name = editor.Valid(name.text())
	}
	s.Kind, s.Detail = classify(declaration)
	return s
}

// outline lists what is declared within a node. Statements that declare nothing, such as a let, add no level.
func outline(n node) (symbols []*pb.EditorSymbol) {
	for child := range n.children() {
		switch child.kind() {
		case syntax.Class, syntax.Multiclass, syntax.Def, syntax.Defm, syntax.Defset, syntax.Defvar, syntax.Deftype, syntax.Field:
			if s := symbolOf(child); s != nil {
				s.Children = outline(child)
				symbols = append(symbols, s)
			}
		case syntax.Parameters, syntax.Block, syntax.IfDef, syntax.Let, syntax.Foreach, syntax.If:
			symbols = append(symbols, outline(child)...)
		}
	}
	return symbols
}

// search finds global names. A pasted one is at the outermost statement that made it.
func (in *inspector) search(text string) *pb.EditorAnswer {
	search := editor.Search{Text: text}
	for _, f := range in.files {
		in.Spend(len(f.Globals))
		for _, id := range f.Globals {
			search.Offer(f.node(id).name().text(), func() *pb.EditorSymbol { return symbolOf(f.node(id)) })
		}
	}
	if in.records == nil {
		return search.Answer()
	}
	in.Spend(len(in.records.Defs()))
	for _, handle := range in.records.Defs() {
		def := in.records.Def(handle)
		if def.Anonymous {
			continue
		}
		name := in.records.NameOf(def)
		search.Offer(name, func() *pb.EditorSymbol {
			if in.statement(syntax.Def, name).exists() {
				return nil // it is written out, and has been offered
			}
			makers := in.makersOf(def)
			if len(makers) == 0 {
				return nil
			}
			return &pb.EditorSymbol{
				Name: editor.Valid(name), Kind: pb.EditorSymbol_KIND_OBJECT, Detail: "def",
				Span: makers[0].extent().Span(), NameSpan: makers[0].label().token().Span(),
			}
		})
	}
	return search.Answer()
}
