package message

import (
	"iter"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Records returns an expansion's typed result. Equal fields, values and types
// share one message, so it takes far less memory than its encoding. The result must be printable.
func Records(result *eval.Result, files []string) *pb.TableGenRecords {
	c := newConverter(result)
	out := c.filesAndClasses(files)
	out.Defs = c.defs(result.DefsByName())
	return out
}

// RecordParts yields messages that merge to what Records returns: the files and the classes, and then the defs in groups.
func RecordParts(result *eval.Result, files []string) iter.Seq[proto.Message] {
	const defsPerPart = 4096
	return func(yield func(proto.Message) bool) {
		if !yield(newConverter(result).filesAndClasses(files)) {
			return
		}
		for defs := range slices.Chunk(result.DefsByName(), defsPerPart) {
			// Each part has a converter of its own, since that keeps every value that it has made.
			if !yield(&pb.TableGenRecords{Defs: newConverter(result).defs(defs)}) {
				return
			}
		}
	}
}

func newConverter(result *eval.Result) *converter {
	return &converter{
		Result:   result,
		fields:   map[fieldKey]*pb.TableGenRecords_Field{},
		values:   map[value.Value]*pb.TableGenRecords_Value{},
		types:    map[value.Type]*pb.TableGenRecords_Type{},
		lineages: map[value.Lineage][]string{},
	}
}

func (c *converter) filesAndClasses(files []string) *pb.TableGenRecords {
	out := &pb.TableGenRecords{Files: fileNames(files)}
	for _, class := range c.ClassesByName() {
		out.Classes = append(out.Classes, c.record(&class.Record, class.Parameters))
	}
	return out
}

func (c *converter) defs(defs []eval.NamedDef) []*pb.TableGenRecords_Record {
	out := make([]*pb.TableGenRecords_Record, len(defs))
	for i, def := range defs {
		out[i] = c.record(def.Record, nil)
	}
	return out
}

type converter struct {
	*eval.Result
	fields   map[fieldKey]*pb.TableGenRecords_Field
	values   map[value.Value]*pb.TableGenRecords_Value
	types    map[value.Type]*pb.TableGenRecords_Type
	lineages map[value.Lineage][]string
}

type fieldKey struct {
	value.Field
	value value.Value
}

func (c *converter) record(r *value.Record, parameters []value.Parameter) *pb.TableGenRecords_Record {
	out := &pb.TableGenRecords_Record{Anonymous: r.Anonymous, Superclasses: c.superclasses(r.Lineage)}
	out.Name, out.Raw = text(c.NameOf(r))
	for _, p := range parameters {
		out.TemplateArguments = append(out.TemplateArguments, c.field(value.Field{Name: p.Name, Type: p.Type}, p.Default))
	}
	out.Fields = make([]*pb.TableGenRecords_Field, len(r.Values))
	for i, v := range r.Values {
		out.Fields[i] = c.field(r.Layout.Fields[i], v)
	}
	for _, at := range c.AppendLocs(nil, r.Origin) {
		out.Spans = append(out.Spans, span(c.Span(at)))
	}
	return out
}

// shared returns the message for a key, and builds it the first time.
func shared[K comparable, M any](known map[K]M, key K, build func() M) M {
	message, ok := known[key]
	if !ok {
		message = build()
		known[key] = message
	}
	return message
}

func (c *converter) superclasses(l value.Lineage) []string {
	return shared(c.lineages, l, func() []string { return c.classNames(c.AppendSuperclasses(nil, l)) })
}

func (c *converter) classNames(classes []value.ClassID) []string {
	var names []string
	for _, class := range classes {
		names = append(names, c.ClassName(class))
	}
	return names
}

func (c *converter) field(f value.Field, v value.Value) *pb.TableGenRecords_Field {
	return shared(c.fields, fieldKey{f, v}, func() *pb.TableGenRecords_Field {
		return &pb.TableGenRecords_Field{Name: c.Text(f.Name), Type: c.typ(f.Type), Value: c.value(v), FieldKeyword: f.Keyword}
	})
}

var typeKinds = [...]pb.TableGenRecords_Type_Kind{
	value.TypeBit:    pb.TableGenRecords_Type_KIND_BIT,
	value.TypeBits:   pb.TableGenRecords_Type_KIND_BITS,
	value.TypeInt:    pb.TableGenRecords_Type_KIND_INT,
	value.TypeString: pb.TableGenRecords_Type_KIND_STRING,
	value.TypeDag:    pb.TableGenRecords_Type_KIND_DAG,
	value.TypeList:   pb.TableGenRecords_Type_KIND_LIST,
	value.TypeRecord: pb.TableGenRecords_Type_KIND_RECORD,
}

func (c *converter) typ(t value.Type) *pb.TableGenRecords_Type {
	return shared(c.types, t, func() *pb.TableGenRecords_Type {
		out := &pb.TableGenRecords_Type{Kind: typeKinds[c.TypeKind(t)], Classes: c.classNames(c.ClassesOf(t))}
		switch c.TypeKind(t) {
		case value.TypeBits:
			out.Width = uint32(c.Width(t))
		case value.TypeList:
			out.Element = c.typ(c.Element(t))
		}
		return out
	})
}

func (c *converter) value(v value.Value) *pb.TableGenRecords_Value {
	return shared(c.values, v, func() *pb.TableGenRecords_Value { return c.newValue(v) })
}

func (c *converter) newValue(v value.Value) *pb.TableGenRecords_Value {
	out := &pb.TableGenRecords_Value{}
	valid := func(s string) string {
		s, out.Raw = text(s)
		return s
	}
	switch v.Kind() {
	case value.KindUnset:
		out.Kind = &pb.TableGenRecords_Value_Unset{Unset: &pb.TableGenRecords_Unset{}}
	case value.KindBit:
		out.Kind = &pb.TableGenRecords_Value_Bit{Bit: v == value.True}
	case value.KindSmallInt, value.KindLargeInt:
		out.Kind = &pb.TableGenRecords_Value_Int{Int: c.IntOf(v)}
	case value.KindString:
		out.Kind = &pb.TableGenRecords_Value_String_{String_: valid(c.TextOf(v))}
	case value.KindCode:
		out.Kind = &pb.TableGenRecords_Value_Code{Code: valid(c.TextOf(v))}
	case value.KindDef:
		out.Kind = &pb.TableGenRecords_Value_Def{Def: valid(c.NameOf(c.Def(v)))}
	case value.KindBits:
		out.Kind = &pb.TableGenRecords_Value_Bits{Bits: &pb.TableGenRecords_Values{Values: c.each(c.Operands(v))}}
	case value.KindList:
		out.Kind = &pb.TableGenRecords_Value_List{List: &pb.TableGenRecords_Values{Values: c.each(c.Operands(v))}}
	case value.KindDag:
		out.Kind = &pb.TableGenRecords_Value_Dag{Dag: c.dag(c.Operands(v))}
	case value.KindVar:
		out.Kind = &pb.TableGenRecords_Value_Variable{Variable: c.Text(c.VarName(v))}
	case value.KindAnonymous:
		out.Kind = &pb.TableGenRecords_Value_String_{String_: c.Brief(v)}
	case value.KindBitOf:
		x := c.Operands(v)
		out.Kind = &pb.TableGenRecords_Value_BitOf{BitOf: &pb.TableGenRecords_BitOf{Value: c.value(x[0]), Index: uint32(x[1].Small())}}
	case value.KindField:
		x := c.Operands(v)
		out.Kind = &pb.TableGenRecords_Value_FieldOf{FieldOf: &pb.TableGenRecords_FieldOf{Record: c.value(x[0]), Field: c.TextOf(x[1])}}
	case value.KindOp:
		t, operands := c.OperatorType(v)
		out.Kind = &pb.TableGenRecords_Value_Operation{Operation: &pb.TableGenRecords_Operation{
			Operator: c.Op(v).String(), Type: c.typ(t), Operands: c.each(operands),
		}}
	case value.KindInstance:
		out.Kind = &pb.TableGenRecords_Value_Instance{Instance: c.instance(c.Operands(v))}
	}
	return out
}

func (c *converter) each(values []value.Value) []*pb.TableGenRecords_Value {
	out := make([]*pb.TableGenRecords_Value, len(values))
	for i, v := range values {
		out[i] = c.value(v)
	}
	return out
}

func (c *converter) argument(v, name value.Value) *pb.TableGenRecords_Argument {
	out := &pb.TableGenRecords_Argument{Value: c.value(v)}
	if name.IsString() {
		valid, raw := text(c.TextOf(name))
		out.Name = proto.String(valid)
		out.Raw = raw
	}
	return out
}

func (c *converter) dag(operands []value.Value) *pb.TableGenRecords_Dag {
	out := &pb.TableGenRecords_Dag{Operator: c.argument(operands[0], operands[1])}
	for i := 2; i < len(operands); i += 2 {
		out.Arguments = append(out.Arguments, c.argument(operands[i], operands[i+1]))
	}
	return out
}

func (c *converter) instance(operands []value.Value) *pb.TableGenRecords_Instance {
	class := c.Class(value.ClassID(operands[0].Small()))
	out := &pb.TableGenRecords_Instance{Class: c.ClassName(class.ID)}
	for i := 1; i < len(operands); i += 2 {
		name := value.Unset
		if operands[i].IsString() {
			name = class.Parameters[class.Position(operands[i])].Name.Value()
		}
		out.Arguments = append(out.Arguments, c.argument(operands[i+1], name))
	}
	return out
}
