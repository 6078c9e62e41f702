// Package query answers questions about the records.
package query

import (
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/types/known/structpb"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// An Answer is a report that knows how to lay itself out.
type Answer struct {
	Report *pb.TableGenReport
	layOut func(*text)
}

// Text returns the answer for people, or for Graphviz.
func (a *Answer) Text() []byte {
	var t text
	a.layOut(&t)
	return t.Bytes()
}

// A builder fills in the report. Each method that answers a question returns the function that lays the answer out as text.
type builder struct {
	*view.View
	report *pb.TableGenReport
	values map[value.Value]converted
}

// Run answers the one question that the selectors ask.
func Run(v *view.View, s *pb.TableGenSelectors) *Answer {
	b := &builder{View: v, report: &pb.TableGenReport{}, values: map[value.Value]converted{}}
	b.check(s)
	answer := &Answer{Report: b.report}
	switch {
	case s.GetRecord() != "":
		answer.layOut = b.records(s.GetRecord(), fieldList(s))
	case s.GetRefs() != "":
		answer.layOut = b.references(s.GetRefs())
	case s.GetWhy() != "":
		answer.layOut = b.why(s.GetWhy())
	case s.GetGraph() != "":
		answer.layOut = b.graph(s)
	default:
		answer.layOut = b.selection(s)
	}
	return answer
}

// check refuses selectors that belong to different questions.
func (b *builder) check(s *pb.TableGenSelectors) {
	var given []string
	for flag, isSet := range map[string]bool{
		"--class":  len(s.GetClasses()) > 0 && s.GetGraph() != classGraph,
		"--where":  len(s.GetConditions()) > 0,
		"--fields": len(s.GetFields()) > 0 && s.GetRecord() == "",
		"--record": s.GetRecord() != "",
		"--refs":   s.GetRefs() != "",
		"--why":    s.GetWhy() != "",
		"--graph":  s.GetGraph() != "",
	} {
		if isSet {
			given = append(given, flag)
		}
	}
	slices.Sort(given)
	isSelection := s.GetRecord() == "" && s.GetRefs() == "" && s.GetWhy() == "" && s.GetGraph() == ""
	if len(given) > 1 && !isSelection {
		b.Fail(nil, "%s ask different questions; ask one at a time", strings.Join(given, " and "))
	}
	if s.GetDot() && s.GetGraph() == "" {
		b.Fail(nil, "--format dot needs --graph")
	}
}

func fieldList(s *pb.TableGenSelectors) (names []string) {
	for _, list := range s.GetFields() {
		names = append(names, strings.FieldsFunc(list, func(c rune) bool { return c == ',' || c == ' ' })...)
	}
	return names
}

// named returns the def and the class with a name, of which at least one must exist.
func (b *builder) named(name string) (*value.Record, *value.Class) {
	def := b.DefNamed(name)
	class := b.ClassNamed(name)
	if def == nil && class == nil {
		b.Fail(nil, "there is no def or class '%s'%s", name, view.Suggest(name, b.RecordNames))
	}
	return def, class
}

// valid makes text fit for a proto string, and counts it as output.
func (b *builder) valid(text string) string {
	b.CountOutput(len(text))
	return strings.ToValidUTF8(text, "\uFFFD")
}

func (b *builder) place(at value.Loc) string { return b.valid(b.Place(at)) }

// A converted value is shared by all its uses, each of which counts against the limit on output.
type converted struct {
	message *structpb.Value
	bytes   int
}

// convert returns a value as TableGenReport describes it.
func (b *builder) convert(r *value.Record, x value.Value) converted {
	const overhead = 16
	const exact = 1 << 53 // a JSON number holds the integers up to this
	c, known := b.values[x]
	if known {
		b.CountOutput(c.bytes)
		return c
	}
	c.bytes = overhead
	b.CountOutput(overhead)
	n, isNumber := b.number(x)
	switch {
	case x == value.Unset:
		c.message = structpb.NewNullValue()
	case isNumber && -exact <= n && n <= exact:
		c.message = structpb.NewNumberValue(float64(n))
	case x.Kind() == value.KindList:
		list := &structpb.ListValue{}
		for _, element := range b.Operands(x) {
			e := b.convert(r, element)
			list.Values = append(list.Values, e.message)
			c.bytes += e.bytes
		}
		c.message = structpb.NewListValue(list)
	default:
		text := b.valid(b.plain(r, x))
		c.message = structpb.NewStringValue(text)
		c.bytes += len(text)
	}
	if c.bytes > b.MaxRecordBytes() {
		source.Abort(b.Limits().OutputTooLarge())
	}
	b.values[x] = c
	return c
}

// number is View.Number for the values that an int64 holds exactly.
func (b *builder) number(x value.Value) (int64, bool) {
	if x.Kind() == value.KindBits {
		if bits := b.Operands(x); len(bits) > 63 && slices.Contains(bits[63:], value.True) {
			return 0, false
		}
	}
	return b.Number(x)
}

// plain returns a value as a condition writes it: with no quotes, and bits as a number.
func (b *builder) plain(r *value.Record, x value.Value) string {
	if x.IsString() {
		return b.TextOf(x)
	}
	n, known := b.Number(x)
	switch {
	case known && x.Kind() != value.KindBits:
		return strconv.FormatInt(n, 10)
	case known && (len(b.Operands(x)) <= 64 || !slices.Contains(b.Operands(x)[64:], value.True)):
		return strconv.FormatUint(uint64(n), 10)
	}
	return b.Print(r, x)
}
