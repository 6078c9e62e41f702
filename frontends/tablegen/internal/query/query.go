// Package query answers questions about the records.
package query

import (
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/types/known/structpb"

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

type asker struct {
	*view.View
	report *pb.TableGenReport
	values map[value.Value]converted
}

// Run answers the one question that the selectors ask.
func Run(v *view.View, s *pb.TableGenSelectors) *Answer {
	a := &asker{View: v, report: &pb.TableGenReport{}, values: map[value.Value]converted{}}
	a.check(s)
	answer := &Answer{Report: a.report}
	switch {
	case s.GetRecord() != "":
		answer.layOut = a.records(s.GetRecord(), fieldList(s))
	case s.GetRefs() != "":
		answer.layOut = a.references(s.GetRefs())
	case s.GetWhy() != "":
		answer.layOut = a.why(s.GetWhy())
	case s.GetGraph() != "":
		answer.layOut = a.graph(s)
	default:
		answer.layOut = a.selection(s)
	}
	return answer
}

// check refuses selectors that belong to different questions.
func (a *asker) check(s *pb.TableGenSelectors) {
	var given []string
	for flag, isSet := range map[string]bool{
		"--class":  len(s.GetClasses()) > 0 && s.GetGraph() != classGraph,
		"--where":  len(s.GetConditions()) > 0,
		"--fields": len(s.GetFields()) > 0 && s.GetRecord() == "",
		"--record": s.GetRecord() != "", "--refs": s.GetRefs() != "", "--why": s.GetWhy() != "", "--graph": s.GetGraph() != "",
	} {
		if isSet {
			given = append(given, flag)
		}
	}
	if slices.Sort(given); len(given) > 1 && s.GetRecord()+s.GetRefs()+s.GetWhy()+s.GetGraph() != "" {
		a.Fail(nil, "%s ask different questions; ask one at a time", strings.Join(given, " and "))
	}
	if s.GetDot() && s.GetGraph() == "" {
		a.Fail(nil, "--format dot needs --graph")
	}
}

func fieldList(s *pb.TableGenSelectors) (names []string) {
	for _, list := range s.GetFields() {
		names = append(names, strings.FieldsFunc(list, func(c rune) bool { return c == ',' || c == ' ' })...)
	}
	return names
}

// named returns the def and the class with a name, of which at least one must exist.
func (a *asker) named(name string) (*value.Record, *value.Class) {
	def, class := a.DefNamed(name), a.ClassNamed(name)
	if def == nil && class == nil {
		a.Fail(nil, "there is no def or class '%s'%s", name, view.Suggest(name, a.RecordNames))
	}
	return def, class
}

// valid makes text fit for a proto string, and counts it as output.
func (a *asker) valid(text string) string {
	a.Produce(len(text))
	return strings.ToValidUTF8(text, "\uFFFD")
}

func (a *asker) place(at value.Loc) string { return a.valid(a.Place(at)) }

// A converted value is shared by all its uses, each of which counts against the limit on output.
type converted struct {
	message *structpb.Value
	bytes   int
}

// convert returns a value as TableGenReport describes it.
func (a *asker) convert(r *value.Record, x value.Value) converted {
	const overhead, exact = 16, 1 << 53
	c, known := a.values[x]
	if known {
		a.Produce(c.bytes)
		return c
	}
	c.bytes = overhead
	a.Produce(overhead)
	n, isNumber := a.number(x)
	switch {
	case x == value.Unset:
		c.message = structpb.NewNullValue()
	case isNumber && -exact <= n && n <= exact:
		c.message = structpb.NewNumberValue(float64(n))
	case x.Kind() == value.KindList:
		list := &structpb.ListValue{}
		for _, element := range a.Operands(x) {
			e := a.convert(r, element)
			list.Values, c.bytes = append(list.Values, e.message), c.bytes+e.bytes
		}
		c.message = structpb.NewListValue(list)
	default:
		text := a.valid(a.plain(r, x))
		c.message, c.bytes = structpb.NewStringValue(text), c.bytes+len(text)
	}
	if c.bytes > a.MaxRecordBytes() {
		panic(a.Limits().OutputTooLarge())
	}
	a.values[x] = c
	return c
}

// number is View.Number for the values that an int64 holds exactly.
func (a *asker) number(x value.Value) (int64, bool) {
	if x.Kind() == value.KindBits {
		if bits := a.Operands(x); len(bits) > 63 && slices.Contains(bits[63:], value.True) {
			return 0, false
		}
	}
	return a.Number(x)
}

// plain returns a value as a condition writes it: with no quotes, and bits as a number.
func (a *asker) plain(r *value.Record, x value.Value) string {
	if x.IsString() {
		return a.TextOf(x)
	}
	n, known := a.Number(x)
	switch {
	case known && x.Kind() != value.KindBits:
		return strconv.FormatInt(n, 10)
	case known && (len(a.Operands(x)) <= 64 || !slices.Contains(a.Operands(x)[64:], value.True)):
		return strconv.FormatUint(uint64(n), 10)
	}
	return a.Print(r, x)
}
