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

func (a *asker) selection(s *pb.TableGenSelectors) func(*text) {
	var classes []*value.Class
	for _, name := range s.GetClasses() {
		classes = append(classes, a.MustClass(nil, name))
	}
	defs := a.DefsOf(classes...)
	candidates := slices.Clone(defs)
	for _, class := range classes {
		candidates = append(candidates, &class.Record)
	}
	fields := slices.Collect(a.FieldNames(candidates...))

	for _, written := range s.GetConditions() {
		c := a.parseCondition(written, fields)
		defs = slices.DeleteFunc(defs, func(r *value.Record) bool { return !c.holds(r) })
	}
	columns := a.columns(fieldList(s), fields, defs)
	for _, r := range a.Sort(defs, strings.Compare) {
		a.report.Records = append(a.report.Records, a.row(r, columns))
	}
	return func(t *text) { t.selection(a.report.GetRecords(), columns) }
}

// A column is a field to show.
type column struct {
	title string
	name  value.Name
}

// columns checks the names against those that could be meant, and expands "*" to the fields of the records shown.
func (a *asker) columns(names, possible []string, shown []*value.Record) (columns []column) {
	if i := slices.Index(names, "*"); i >= 0 {
		names = slices.Insert(names, i, slices.Collect(a.FieldNames(shown...))...)
	}
	seen := map[string]bool{"*": true, selfName: true}
	for _, name := range names {
		if !seen[name] {
			seen[name], columns = true, append(columns, column{name, a.field(name, possible)})
		}
	}
	return columns
}

func (a *asker) field(name string, possible []string) value.Name {
	if !slices.Contains(possible, name) {
		a.Fail(nil, "none of the records has a field '%s'%s", name, view.Suggest(name, slices.Values(possible)))
	}
	return a.FindName(name)
}

func (a *asker) row(r *value.Record, columns []column) *pb.TableGenReport_Record {
	const bytesPerField = 64
	row := &pb.TableGenReport_Record{Name: a.valid(a.NameOf(r)), Fields: map[string]*structpb.Value{}}
	for _, c := range columns {
		if x := a.Get(r, c.name); x != value.None {
			a.Hold(bytesPerField)
			row.Fields[c.title] = a.convert(r, x).message
		}
	}
	return row
}

// A condition is the value of one --where.
type condition struct {
	*asker
	field    value.Name // 0 for the record's name
	operator string
	operand  string
	integer  int64
	isNumber bool
	pattern  *regexp.Regexp
	verdicts map[value.Value]bool
}

func (a *asker) parseCondition(written string, possible []string) *condition {
	c := &condition{asker: a, verdicts: map[value.Value]bool{}}
	start := max(strings.IndexAny(written, "=!<>~"), 0)
	for _, operator := range []string{"=", "==", "!=", "<", "<=", ">", ">=", "~", "!~"} {
		if strings.HasPrefix(written[start:], operator) {
			c.operator = operator
		}
	}
	if start == 0 || c.operator == "" {
		a.Fail(nil, "--where %q must be a field, one of = != < <= > >= ~ !~, and a value", written)
	}
	if name := strings.TrimSpace(written[:start]); name != selfName {
		c.field = a.field(name, possible)
	}
	c.operand = strings.TrimSpace(written[start+len(c.operator):])
	if unquoted, err := strconv.Unquote(c.operand); err == nil {
		c.operand = unquoted
	}
	var err error
	c.integer, err = strconv.ParseInt(cmp.Or(map[string]string{"true": "1", "false": "0"}[c.operand], c.operand), 0, 64)
	c.isNumber = err == nil
	if strings.HasSuffix(c.operator, "~") {
		if c.pattern, err = regexp.Compile(c.operand); err != nil {
			a.Fail(nil, "--where %q: %v", written, err)
		}
	}
	return c
}

// holds is false for a record without the field.
func (c *condition) holds(r *value.Record) bool {
	x := r.Name
	if c.field != 0 {
		x = c.Get(r, c.field)
	}
	return x != value.None && c.matches(r, x) != (c.operator[0] == '!')
}

// matches leaves out the operator's "!". A list matches if an element does, or if it does as a whole.
func (c *condition) matches(r *value.Record, x value.Value) bool {
	verdict, known := c.verdicts[x]
	if !known {
		verdict = x.Kind() == value.KindList && slices.ContainsFunc(c.Operands(x), func(e value.Value) bool { return c.matches(r, e) }) ||
			c.test(r, x)
		c.verdicts[x] = verdict
	}
	return verdict
}

func (c *condition) test(r *value.Record, x value.Value) bool {
	if c.pattern != nil {
		text := c.plain(r, x)
		c.Work(len(text) * (1 + len(c.operand)/64))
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
	return strings.Contains(c.operator, [...]string{"<", "=", ">"}[order+1])
}
