package query

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/types/known/structpb"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// selfName is the field that stands for a record's name, which no real field can be called.
const selfName = "NAME"

func (b *builder) selection(s *pb.TableGenSelectors) func(*text) {
	var classes []*value.Class
	for _, name := range s.GetClasses() {
		classes = append(classes, b.MustClass(nil, name))
	}
	defs := b.DefsOf(classes...)
	candidates := slices.Clone(defs)
	for _, class := range classes {
		candidates = append(candidates, &class.Record)
	}
	fields := slices.Collect(b.FieldNames(candidates...))

	for _, written := range s.GetConditions() {
		c := b.parseCondition(written, fields)
		defs = slices.DeleteFunc(defs, func(r *value.Record) bool { return !c.holds(r) })
	}
	columns := b.columns(fieldList(s), fields, defs)
	for _, r := range b.Sort(defs, strings.Compare) {
		b.report.Records = append(b.report.Records, b.row(r, columns))
	}
	return func(t *text) { t.selection(b.report.GetRecords(), columns) }
}

// A column is a field to show.
type column struct {
	title string
	name  value.Name
}

// columns checks the names against those that could be meant, and expands "*" to the fields of the records shown.
func (b *builder) columns(names, possible []string, shown []*value.Record) (columns []column) {
	if i := slices.Index(names, "*"); i >= 0 {
		names = slices.Insert(names, i, slices.Collect(b.FieldNames(shown...))...)
	}
	seen := map[string]bool{"*": true, selfName: true}
	for _, name := range names {
		if !seen[name] {
			seen[name] = true
			columns = append(columns, column{title: name, name: b.field(name, possible)})
		}
	}
	return columns
}

func (b *builder) field(name string, possible []string) value.Name {
	if !slices.Contains(possible, name) {
		b.Fail(nil, "none of the records has a field '%s'%s", name, view.Suggest(name, slices.Values(possible)))
	}
	return b.FindName(name)
}

func (b *builder) row(r *value.Record, columns []column) *pb.TableGenReport_Record {
	const bytesPerField = 64
	row := &pb.TableGenReport_Record{Name: b.valid(b.NameOf(r)), Fields: map[string]*structpb.Value{}}
	for _, c := range columns {
		if x := b.Get(r, c.name); x != value.None {
			b.Charge(bytesPerField)
			row.Fields[c.title] = b.convert(r, x).message
		}
	}
	return row
}

// A condition is the value of one --where.
type condition struct {
	*builder
	field    value.Name // 0 for the record's name
	operator string
	operand  string
	integer  int64
	isNumber bool
	pattern  *regexp.Regexp
	results  map[value.Value]bool
}

func (b *builder) parseCondition(written string, possible []string) *condition {
	c := &condition{builder: b, results: map[value.Value]bool{}}
	start := max(strings.IndexAny(written, "=!<>~"), 0)
	// Of the operators that fit, the longer comes later and wins.
	for _, operator := range []string{"=", "==", "!=", "<", "<=", ">", ">=", "~", "!~"} {
		if strings.HasPrefix(written[start:], operator) {
			c.operator = operator
		}
	}
	if start == 0 || c.operator == "" {
		b.Fail(nil, "--where %q must be a field, one of = != < <= > >= ~ !~, and a value", written)
	}
	if name := strings.TrimSpace(written[:start]); name != selfName {
		c.field = b.field(name, possible)
	}
	c.operand = strings.TrimSpace(written[start+len(c.operator):])
	if unquoted, err := strconv.Unquote(c.operand); err == nil {
		c.operand = unquoted
	}
	c.integer, c.isNumber = parseNumber(c.operand)
	if strings.HasSuffix(c.operator, "~") {
		pattern, err := regexp.Compile(c.operand)
		if err != nil {
			b.Fail(nil, "--where %q: %v", written, err)
		}
		c.pattern = pattern
	}
	return c
}

func parseNumber(text string) (n int64, ok bool) {
	switch text {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	n, err := strconv.ParseInt(text, 0, 64)
	return n, err == nil
}

// holds is false for a record without the field.
func (c *condition) holds(r *value.Record) bool {
	x := r.Name
	if c.field != 0 {
		x = c.Get(r, c.field)
	}
	negated := c.operator[0] == '!'
	return x != value.None && c.matches(r, x) != negated
}

// matches leaves out the operator's "!". A list matches if an element does, or if it does as a whole.
func (c *condition) matches(r *value.Record, x value.Value) bool {
	result, known := c.results[x]
	if !known {
		if x.Kind() == value.KindList {
			result = slices.ContainsFunc(c.Operands(x), func(e value.Value) bool { return c.matches(r, e) })
		}
		result = result || c.test(r, x)
		c.results[x] = result
	}
	return result
}

func (c *condition) test(r *value.Record, x value.Value) bool {
	if c.pattern != nil {
		text := c.plain(r, x)
		c.Spend(len(text) * (1 + len(c.operand)/64))
		return c.pattern.MatchString(text)
	}
	var order int
	n, isNumber := c.number(x)
	switch {
	case isNumber && c.isNumber:
		order = cmp.Compare(n, c.integer)
	case strings.ContainsAny(c.operator, "<>") && !x.IsString() && x.Kind() != value.KindDef:
		return false
	default:
		order = strings.Compare(c.plain(r, x), c.operand)
	}
	switch {
	case order < 0:
		return strings.Contains(c.operator, "<")
	case order > 0:
		return strings.Contains(c.operator, ">")
	}
	return strings.Contains(c.operator, "=")
}
