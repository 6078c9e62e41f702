package query

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// why explains a field, and then each field that its value was computed from.
func (b *builder) why(subject string) func(*text) {
	dot := strings.LastIndexByte(subject, '.')
	if dot < 0 {
		b.Fail(nil, "--why takes RECORD.FIELD, not %q", subject)
	}
	r, class := b.named(subject[:dot])
	if r == nil || class != nil && b.Get(r, b.FindName(subject[dot+1:])) == value.None {
		r = &class.Record
	}
	fields := []string{subject[dot+1:]}
	for i := 0; i < len(fields); i++ {
		e := &pb.TableGenReport_Explanation{
			Record: b.valid(b.NameOf(r)), Field: fields[i], Value: b.convert(r, b.MustGet(r, fields[i])).message,
		}
		t := &fieldHistory{builder: b, field: fields[i]}
		t.follow(r.Origin, map[string]bool{})
		for j, s := range t.steps {
			overridden := j < t.lastWhole
			if overridden && s.kind >= pb.TableGenReport_Step_KIND_INHERITANCE {
				continue // it only passed on a value that is gone
			}
			e.Steps = append(e.Steps, &pb.TableGenReport_Step{
				Kind: s.kind, Place: b.place(s.at), Text: b.source(s.at), Overridden: overridden,
			})
			for _, other := range s.uses {
				if !overridden && !slices.Contains(fields, other) {
					fields = append(fields, other)
				}
			}
		}
		b.report.Explanations = append(b.report.Explanations, e)
	}
	return func(t *text) { t.explanations(b.report.GetExplanations()) }
}

// A fieldHistory gathers the events that bear on one field.
type fieldHistory struct {
	*builder
	field     string
	steps     []step
	lastWhole int // the last step that set all of the field
}

type step struct {
	kind pb.TableGenReport_Step_Kind
	at   value.Loc
	uses []string // the other fields that it names
}

// follow goes through an origin, and adds to declared the fields that it declares.
func (t *fieldHistory) follow(o value.Origin, declared map[string]bool) {
	const stepsPerEvent = 16
	for _, event := range t.History(o) {
		t.Spend(stepsPerEvent)
		switch event.Kind {
		case value.Declared, value.Assigned:
			t.assignment(event, declared)
		case value.Enclosed:
			for _, let := range t.Lets(event) {
				t.Spend(stepsPerEvent)
				t.assignment(let, nil) // it cannot see the record's fields
			}
		case value.Inherited:
			inherited := map[string]bool{}
			t.follow(event.Nested, inherited)
			t.Spend(len(inherited))
			for name := range inherited {
				declared[name] = true
			}
			if inherited[t.field] {
				t.add(pb.TableGenReport_Step_KIND_INHERITANCE, event.At, declared)
			}
		case value.Instantiated, value.Copied:
			// A loop in a multiclass is copied once for the defm and again to unroll it.
			if n := len(t.steps); n > 0 && event.At != (value.Loc{}) && event.At != t.steps[n-1].at {
				t.add(pb.TableGenReport_Step_KIND_INSTANTIATION, event.At, nil)
			}
		}
	}
}

func (t *fieldHistory) assignment(event value.Event, declared map[string]bool) {
	name, _ := t.Subject(event)
	kind := pb.TableGenReport_Step_KIND_LET
	if event.Kind == value.Declared {
		kind = pb.TableGenReport_Step_KIND_DECLARATION
		declared[name] = true
	}
	if name != t.field {
		return
	}
	if tree, id := t.Node(event.At); tree.Nodes[id].Mode == syntax.Replace && tree.Nodes[id+1].Kind != syntax.Ranges {
		t.lastWhole = len(t.steps)
	}
	t.add(kind, event.At, declared)
}

func (t *fieldHistory) add(kind pb.TableGenReport_Step_Kind, at value.Loc, declared map[string]bool) {
	const bytesPerStep = 512
	t.Charge(bytesPerStep)
	s := step{kind: kind, at: at}
	tree, id := t.Node(at)
	t.Spend(tree.Descendants(id))
	members := map[syntax.NodeID]bool{} // the names after a ".", which are another record's fields
	for n := id + 1; n <= id+syntax.NodeID(tree.Descendants(id)); n++ {
		switch node := &tree.Nodes[n]; {
		case node.Kind == syntax.Access:
			members[n+syntax.NodeID(tree.Descendants(n))] = true
		case node.Kind == syntax.Identifier && !node.Flag && !members[n] && declared[tree.TextOf(n)]:
			s.uses = append(s.uses, tree.TextOf(n))
		}
	}
	t.steps = append(t.steps, s)
}

// source returns a node as it is written, on one line.
func (b *builder) source(at value.Loc) string {
	const most = 200
	start, end := b.Span(at)
	text := start.Text.String()[start.Offset:]
	if end.File == start.File && end.Offset >= start.Offset {
		text = text[:end.Offset-start.Offset]
	}
	var line []string
	length := 0
	for part := range strings.Lines(text) {
		part = strings.TrimSpace(part)
		line = append(line, part)
		length += len(part)
		if length > most {
			return b.valid(strings.Join(line, " ")[:most] + "...")
		}
	}
	return b.valid(strings.TrimSuffix(strings.Join(line, " "), ";"))
}
