package message

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Syntax returns the typed form of file 0's tree, which must have no errors.
func Syntax(tree *syntax.Tree, files []string) *pb.TableGenSyntax {
	return &pb.TableGenSyntax{Files: fileNames(files), Statements: reader{tree}.statements(0), Preprocessed: tree.Spliced()}
}

type reader struct{ *syntax.Tree }

func (r reader) span(id syntax.NodeID) *pb.Span {
	return span(r.Place(0, r.Nodes[id].Start), r.Place(0, r.Nodes[id].End))
}

func (r reader) children(id syntax.NodeID) []syntax.NodeID {
	var ids []syntax.NodeID
	for c := r.Children(id); c.More(); {
		ids = append(ids, c.Next(r.Tree))
	}
	return ids
}

// each converts nodes one by one.
func each[M any](ids []syntax.NodeID, convert func(syntax.NodeID) M) []M {
	var out []M
	for _, id := range ids {
		out = append(out, convert(id))
	}
	return out
}

// optional converts child i if there is one.
func optional[M any](ids []syntax.NodeID, i int, convert func(syntax.NodeID) M) (out M) {
	if i < len(ids) {
		out = convert(ids[i])
	}
	return out
}

func (r reader) statements(block syntax.NodeID) []*pb.TableGenSyntax_Statement {
	return each(r.children(block), r.statement)
}

func (r reader) statement(id syntax.NodeID) *pb.TableGenSyntax_Statement {
	out := &pb.TableGenSyntax_Statement{Span: r.span(id)}
	c := r.children(id)
	switch r.Nodes[id].Kind {
	case syntax.Class:
		out.Kind = &pb.TableGenSyntax_Statement_Class{Class: r.record(c)}
	case syntax.Def:
		out.Kind = &pb.TableGenSyntax_Statement_Def{Def: r.record(c)}
	case syntax.Multiclass:
		out.Kind = &pb.TableGenSyntax_Statement_Multiclass{Multiclass: r.record(c)}
	case syntax.Defm:
		out.Kind = &pb.TableGenSyntax_Statement_Defm{Defm: r.record(c)}
	case syntax.Defset:
		out.Kind = &pb.TableGenSyntax_Statement_Defset{Defset: &pb.TableGenSyntax_Defset{
			Type: r.typ(c[0]), Name: r.TextOf(c[1]), Body: r.statements(c[2]),
		}}
	case syntax.Deftype:
		out.Kind = &pb.TableGenSyntax_Statement_Deftype{Deftype: &pb.TableGenSyntax_Declaration{Name: r.TextOf(c[0]), Type: r.typ(c[1])}}
	case syntax.Defvar:
		out.Kind = &pb.TableGenSyntax_Statement_Defvar{Defvar: &pb.TableGenSyntax_Declaration{
			Name: r.TextOf(c[0]), Value: r.expression(c[1]),
		}}
	case syntax.Let:
		last := len(c) - 1
		out.Kind = &pb.TableGenSyntax_Statement_Let{Let: &pb.TableGenSyntax_Let{
			Bindings: each(c[:last], r.binding), Body: r.statements(c[last]),
		}}
	case syntax.Foreach:
		out.Kind = &pb.TableGenSyntax_Statement_Foreach{Foreach: &pb.TableGenSyntax_Foreach{
			Variable: r.TextOf(c[0]), Values: r.ranges(c[1]), Body: r.statements(c[2]),
		}}
	case syntax.If:
		out.Kind = &pb.TableGenSyntax_Statement_If{If: &pb.TableGenSyntax_If{
			Condition: r.expression(c[0]), Then: r.statements(c[1]), Else: optional(c, 2, r.statements),
		}}
	case syntax.Assert:
		out.Kind = &pb.TableGenSyntax_Statement_Assert{Assert: &pb.TableGenSyntax_Assert{
			Condition: r.expression(c[0]), Message: r.expression(c[1]),
		}}
	case syntax.Dump:
		out.Kind = &pb.TableGenSyntax_Statement_Dump{Dump: r.expression(c[0])}
	case syntax.Field:
		out.Kind = &pb.TableGenSyntax_Statement_Field{Field: r.declaration(id)}
	case syntax.Override:
		out.Kind = &pb.TableGenSyntax_Statement_Override{Override: r.binding(c[0])}
	case syntax.Include:
		out.Kind = &pb.TableGenSyntax_Statement_Include{Include: r.expression(id)}
	case syntax.Define:
		out.Kind = &pb.TableGenSyntax_Statement_Define{Define: r.TextOf(id)}
	case syntax.IfDef:
		out.Kind = &pb.TableGenSyntax_Statement_Conditional{Conditional: &pb.TableGenSyntax_Conditional{
			Macro: r.TextOf(id), Negated: r.Nodes[id].Flag, Then: r.statements(c[0]), Else: optional(c, 1, r.statements),
		}}
	}
	return out
}

func (r reader) record(parts []syntax.NodeID) *pb.TableGenSyntax_Record {
	out := &pb.TableGenSyntax_Record{}
	for _, id := range parts {
		switch r.Nodes[id].Kind {
		case syntax.Anonymous:
		case syntax.Parameters:
			out.TemplateArguments = each(r.children(id), r.declaration)
		case syntax.Parents:
			out.Parents = each(r.children(id), r.classReference)
		case syntax.Block:
			out.Body = r.statements(id)
		default:
			out.Name = r.expression(id)
		}
	}
	return out
}

func (r reader) declaration(id syntax.NodeID) *pb.TableGenSyntax_Declaration {
	c := r.children(id)
	return &pb.TableGenSyntax_Declaration{
		Span: r.span(id), Type: r.typ(c[0]), Name: r.TextOf(c[1]), Value: optional(c, 2, r.expression), FieldKeyword: r.Nodes[id].Flag,
	}
}

func (r reader) binding(id syntax.NodeID) *pb.TableGenSyntax_Binding {
	c := r.children(id)
	last := len(c) - 1
	return &pb.TableGenSyntax_Binding{
		Span: r.span(id), Name: r.TextOf(id), Bits: optional(c[:last], 0, r.ranges), Value: r.expression(c[last]),
		Mode: letModes[r.Nodes[id].Mode],
	}
}

var letModes = map[syntax.LetMode]pb.TableGenSyntax_Binding_Mode{
	syntax.Append:  pb.TableGenSyntax_Binding_MODE_APPEND,
	syntax.Prepend: pb.TableGenSyntax_Binding_MODE_PREPEND,
}

var typeKeywords = map[syntax.Kind]string{
	syntax.BitType: "bit", syntax.IntType: "int", syntax.StringType: "string", syntax.CodeType: "code", syntax.DagType: "dag",
}

func (r reader) typ(id syntax.NodeID) *pb.TableGenSyntax_Type {
	out := &pb.TableGenSyntax_Type{Span: r.span(id)}
	switch kind := r.Nodes[id].Kind; kind {
	case syntax.BitsType:
		out.Kind = &pb.TableGenSyntax_Type_Bits{Bits: r.Int(id + 1)}
	case syntax.ListType:
		out.Kind = &pb.TableGenSyntax_Type_List{List: r.typ(id + 1)}
	case syntax.NamedType:
		out.Kind = &pb.TableGenSyntax_Type_Name{Name: r.TextOf(id)}
	default:
		out.Kind = &pb.TableGenSyntax_Type_Name{Name: typeKeywords[kind]}
	}
	return out
}
