package message

import (
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func (r reader) expression(id syntax.NodeID) *pb.TableGenSyntax_Expression {
	out := &pb.TableGenSyntax_Expression{Span: r.span(id)}
	node := &r.Nodes[id]
	c := r.children(id)
	literal := func() (valid string) {
		valid, out.Raw = text(r.TextOf(id))
		return valid
	}
	switch node.Kind {
	case syntax.Unset:
		out.Kind = &pb.TableGenSyntax_Expression_Unset{Unset: &pb.TableGenSyntax_Unset{}}
	case syntax.Int:
		out.Kind = &pb.TableGenSyntax_Expression_Int{Int: r.Int(id)}
	case syntax.Bool:
		out.Kind = &pb.TableGenSyntax_Expression_Bool{Bool: node.Flag}
	case syntax.Binary:
		out.Kind = &pb.TableGenSyntax_Expression_Binary{Binary: literal()}
	case syntax.String, syntax.Include:
		out.Kind = &pb.TableGenSyntax_Expression_String_{String_: literal()}
	case syntax.Code:
		out.Kind = &pb.TableGenSyntax_Expression_Code{Code: literal()}
	case syntax.Identifier, syntax.DagName:
		out.Kind = &pb.TableGenSyntax_Expression_Identifier{Identifier: literal()}
	case syntax.Bits:
		out.Kind = &pb.TableGenSyntax_Expression_Bits{Bits: r.sequence(c)}
	case syntax.List:
		out.Kind = &pb.TableGenSyntax_Expression_List{List: r.sequence(c)}
	case syntax.Paste:
		out.Kind = &pb.TableGenSyntax_Expression_Paste{Paste: r.sequence(c)}
	case syntax.Dag:
		out.Kind = &pb.TableGenSyntax_Expression_Dag{Dag: r.dag(c)}
	case syntax.Instance:
		out.Kind = &pb.TableGenSyntax_Expression_Instance{Instance: r.classReference(id)}
	case syntax.Operation:
		operands := r.sequence(c)
		out.Kind = &pb.TableGenSyntax_Expression_Operation{Operation: &pb.TableGenSyntax_Operation{
			Operator: node.Op.String(), Type: operands.GetType(), Operands: operands.GetElements(),
		}}
	case syntax.BitRange:
		out.Kind = &pb.TableGenSyntax_Expression_BitRange{BitRange: r.selection(c)}
	case syntax.Slice:
		out.Kind = &pb.TableGenSyntax_Expression_Slice{Slice: r.selection(c)}
	case syntax.Access:
		out.Kind = &pb.TableGenSyntax_Expression_FieldAccess{FieldAccess: &pb.TableGenSyntax_FieldAccess{
			Record: r.expression(c[0]), Field: r.TextOf(c[1]),
		}}
	}
	return out
}

// sequence converts values, among which there may be one type.
func (r reader) sequence(ids []syntax.NodeID) *pb.TableGenSyntax_Sequence {
	out := &pb.TableGenSyntax_Sequence{}
	for _, id := range ids {
		if r.Nodes[id].Kind.IsType() {
			out.Type = r.typ(id)
		} else {
			out.Elements = append(out.Elements, r.expression(id))
		}
	}
	return out
}

func (r reader) dag(ids []syntax.NodeID) *pb.TableGenSyntax_Dag {
	var all []*pb.TableGenSyntax_Argument
	for _, id := range ids {
		if r.Nodes[id].Kind == syntax.DagName {
			all[len(all)-1].Name = r.expression(id)
		} else {
			all = append(all, &pb.TableGenSyntax_Argument{Value: r.expression(id)})
		}
	}
	return &pb.TableGenSyntax_Dag{Operator: all[0], Arguments: all[1:]}
}

func (r reader) classReference(id syntax.NodeID) *pb.TableGenSyntax_ClassReference {
	return &pb.TableGenSyntax_ClassReference{Span: r.span(id), Name: r.TextOf(id), Arguments: each(r.children(id), r.argument)}
}

func (r reader) argument(id syntax.NodeID) *pb.TableGenSyntax_Argument {
	if r.Nodes[id].Kind != syntax.Named {
		return &pb.TableGenSyntax_Argument{Value: r.expression(id)}
	}
	c := r.children(id)
	return &pb.TableGenSyntax_Argument{Name: r.expression(c[0]), Value: r.expression(c[1])}
}

func (r reader) selection(c []syntax.NodeID) *pb.TableGenSyntax_Selection {
	return &pb.TableGenSyntax_Selection{Value: r.expression(c[0]), Ranges: r.ranges(c[1]), TrailingComma: r.Nodes[c[1]].Flag}
}

// ranges converts a list of ranges, a range or a value.
func (r reader) ranges(id syntax.NodeID) []*pb.TableGenSyntax_Range {
	pieces := []syntax.NodeID{id}
	if r.Nodes[id].Kind == syntax.Ranges {
		pieces = r.children(id)
	}
	return each(pieces, func(piece syntax.NodeID) *pb.TableGenSyntax_Range {
		if r.Nodes[piece].Kind != syntax.Range {
			return &pb.TableGenSyntax_Range{First: r.expression(piece)}
		}
		c := r.children(piece)
		return &pb.TableGenSyntax_Range{First: r.expression(c[0]), Last: r.expression(c[1])}
	})
}
