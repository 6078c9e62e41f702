package query

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// records describes the def and the class with a name.
func (b *builder) records(name string, fields []string) func(*text) {
	if len(fields) == 0 {
		fields = []string{"*"}
	}
	var found []*value.Record
	def, class := b.named(name)
	if def != nil {
		found = append(found, def)
	}
	if class != nil {
		found = append(found, &class.Record)
	}
	columns := b.columns(fields, slices.Collect(b.FieldNames(found...)), found)
	for _, r := range found {
		out := b.row(r, columns)
		out.IsClass = r != def
		out.Anonymous = r.Anonymous
		out.Types = map[string]string{}
		for _, at := range b.AppendLocs(nil, r.Origin) {
			out.Places = append(out.Places, b.place(at))
		}
		for _, superclass := range b.Superclasses(r) {
			out.Superclasses = append(out.Superclasses, b.ClassName(superclass))
		}
		for field := range view.Fields(r) {
			if name := b.Text(field.Name); out.Fields[name] != nil {
				out.Types[name] = b.TypeString(field.Type)
			}
		}
		if out.GetIsClass() {
			out.TemplateArguments = b.parameters(class)
		}
		b.report.Records = append(b.report.Records, out)
	}
	return func(t *text) { t.records(b.report.GetRecords(), columns) }
}

func (b *builder) parameters(class *value.Class) (all []*pb.TableGenReport_Parameter) {
	for _, p := range class.Parameters {
		all = append(all, &pb.TableGenReport_Parameter{
			Name:    b.Text(p.Name),
			Type:    b.TypeString(p.Type),
			Default: b.convert(&class.Record, p.Default).message,
		})
	}
	return all
}

// A search finds the values that have a def in them, or an instance of a class that is still to be made.
type search struct {
	*builder
	def     *value.Record
	class   *value.Class
	results map[value.Value]bool
}

// references lists the fields that mention a def. For a class it lists the
// direct subclasses, and the fields and template arguments of classes that have it as their type.
func (b *builder) references(name string) func(*text) {
	s := &search{builder: b, results: map[value.Value]bool{}}
	s.def, s.class = b.named(name)
	for _, class := range b.Classes() {
		for _, p := range class.Parameters {
			if s.inType(p.Type) || s.inValue(&class.Record, p.Default) {
				s.add(&class.Record, true, b.Text(p.Name))
			}
		}
		s.scan(&class.Record, true)
	}
	for _, r := range b.DefsOf() {
		s.scan(r, false)
	}
	slices.SortStableFunc(b.report.References, func(x, y *pb.TableGenReport_Reference) int {
		return strings.Compare(x.GetRecord(), y.GetRecord())
	})
	return func(t *text) { t.references(b.report.GetReferences()) }
}

func (s *search) add(r *value.Record, isClass bool, field string) {
	s.report.References = append(s.report.References, &pb.TableGenReport_Reference{
		Record: s.valid(s.NameOf(r)), IsClass: isClass, Field: field, Place: s.place(s.Definition(r)),
	})
}

func (s *search) scan(r *value.Record, isClass bool) {
	if s.class != nil && slices.Contains(s.Parents(r.Lineage), s.class.ID) {
		s.add(r, isClass, "")
	}
	if s.def == nil && !isClass {
		return
	}
	for field, x := range view.Fields(r) {
		if x.Kind() >= value.KindDef && s.inValue(r, x) || isClass && s.inType(field.Type) && !s.isInherited(r, field.Name) {
			s.add(r, isClass, s.Text(field.Name))
		}
	}
}

func (s *search) isInherited(r *value.Record, field value.Name) bool {
	return slices.ContainsFunc(s.Parents(r.Lineage), func(parent value.ClassID) bool {
		return s.Get(&s.Class(parent).Record, field) != value.None
	})
}

func (s *search) inType(t value.Type) bool {
	for s.Element(t) != value.NoType {
		t = s.Element(t)
	}
	return s.class != nil && slices.Contains(s.ClassesOf(t), s.class.ID)
}

func (s *search) inValue(r *value.Record, x value.Value) bool {
	switch kind := x.Kind(); {
	case kind == value.KindDef:
		return s.Def(x) == s.def
	case kind < value.KindDef || kind == value.KindAnonymous || kind == value.KindBits && x.Concrete():
		return false
	case kind == value.KindInstance && s.class != nil && s.TypeOf(x) == s.class.Type:
		return true
	}
	result, known := s.results[x]
	if !known {
		s.EnterValue(r)
		result = slices.ContainsFunc(s.Operands(x), func(operand value.Value) bool { return s.inValue(r, operand) })
		s.Leave()
		s.results[x] = result
	}
	return result
}
