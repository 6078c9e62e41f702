package query

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"google.golang.org/protobuf/types/known/structpb"

	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// text lays reports out for people.
type text struct{ bytes.Buffer }

// oneLine spells out tabs, line ends and anything else that would act on a terminal.
func oneLine(s string) string {
	if !strings.ContainsFunc(s, unicode.IsControl) {
		return s
	}
	var out strings.Builder
	for _, c := range s {
		if unicode.IsControl(c) {
			out.WriteString(strings.Trim(strconv.QuoteRune(c), "'"))
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}

// cell is blank for a field that the record lacks.
func cell(v *structpb.Value) string {
	switch kind := v.GetKind().(type) {
	case *structpb.Value_NullValue:
		return "?"
	case *structpb.Value_NumberValue:
		return strconv.FormatInt(int64(kind.NumberValue), 10)
	case *structpb.Value_ListValue:
		var elements []string
		for _, element := range kind.ListValue.GetValues() {
			elements = append(elements, cell(element))
		}
		return "[" + strings.Join(elements, ", ") + "]"
	}
	return v.GetStringValue()
}

// table aligns the rows. A very long cell pushes its own row out, and no other.
func (t *text) table(indent string, rows [][]string) {
	const widest, gap = 60, 2
	var widths []int
	for _, row := range rows {
		widths = append(widths, make([]int, max(0, len(row)-len(widths)))...)
		for i := range row {
			row[i] = oneLine(row[i])
			widths[i] = max(widths[i], min(utf8.RuneCountInString(row[i]), widest))
		}
	}
	for _, row := range rows {
		t.WriteString(indent)
		padding := 0
		for i, cell := range row {
			if cell != "" {
				t.WriteString(strings.Repeat(" ", padding))
				t.WriteString(cell)
				padding = 0
			}
			padding += max(widths[i]-utf8.RuneCountInString(cell), 0) + gap
		}
		t.WriteByte('\n')
	}
}

func (t *text) selection(records []*pb.TableGenReport_Record, columns []column) {
	rows := [][]string{{selfName}}
	for _, c := range columns {
		rows[0] = append(rows[0], c.title)
	}
	for _, r := range records {
		row := append(make([]string, 0, len(rows[0])), r.GetName())
		for _, c := range columns {
			row = append(row, cell(r.GetFields()[c.title]))
		}
		rows = append(rows, row)
	}
	t.table("", rows)
}

func keyword(isClass bool) string {
	if isClass {
		return "class"
	}
	return "def"
}

func (t *text) records(records []*pb.TableGenReport_Record, columns []column) {
	for _, r := range records {
		fmt.Fprintf(t, "%s %s\n", keyword(r.GetIsClass()), oneLine(r.GetName()))
		about := [][]string{{"defined at", r.GetPlaces()[0]}}
		for _, place := range r.GetPlaces()[1:] {
			about = append(about, []string{"instantiated at", place})
		}
		if len(r.GetSuperclasses()) > 0 {
			about = append(about, []string{"derives from", strings.Join(r.GetSuperclasses(), " ")})
		}
		for _, p := range r.GetTemplateArguments() {
			about = append(about, []string{"takes", p.GetType() + " " + p.GetName() + " = " + cell(p.GetDefault())})
		}
		t.table("  ", about)

		var fields [][]string
		for _, c := range columns {
			if v := r.GetFields()[c.title]; v != nil {
				fields = append(fields, []string{c.title, r.GetTypes()[c.title], cell(v)})
			}
		}
		if len(fields) > 0 {
			t.WriteByte('\n')
		}
		t.table("  ", fields)
	}
}

func (t *text) references(references []*pb.TableGenReport_Reference) {
	rows := [][]string{{"RECORD", "THROUGH", "PLACE"}}
	for _, r := range references {
		through := r.GetField()
		if through == "" {
			through = "(inheritance)"
		}
		rows = append(rows, []string{keyword(r.GetIsClass()) + " " + r.GetRecord(), through, r.GetPlace()})
	}
	t.table("", rows)
}

func (t *text) explanations(explanations []*pb.TableGenReport_Explanation) {
	verbs := [...]string{
		pb.TableGenReport_Step_KIND_DECLARATION:   "declare",
		pb.TableGenReport_Step_KIND_LET:           "let",
		pb.TableGenReport_Step_KIND_INHERITANCE:   "inherit",
		pb.TableGenReport_Step_KIND_INSTANTIATION: "instantiate",
	}
	for i, e := range explanations {
		if i > 0 {
			t.WriteString("\nwhere ")
		}
		t.WriteString(oneLine(e.GetRecord()+"."+e.GetField()+" = "+cell(e.GetValue())) + "\n")
		var rows [][]string
		for _, s := range e.GetSteps() {
			verb := verbs[s.GetKind()]
			if s.GetOverridden() {
				verb += " (overridden)"
			}
			rows = append(rows, []string{s.GetPlace(), verb, s.GetText()})
		}
		t.table("  ", rows)
	}
}

// tree prints what lies under a name, unless it has been printed before.
func (t *text) tree(name string, depth int, below map[string][]string, printed map[string]bool) {
	const deepest = 100 // the indentation stops there, or a long chain would take quadratic space
	t.WriteString(strings.Repeat("  ", min(depth, deepest)) + oneLine(name))
	if printed[name] && len(below[name]) > 0 {
		t.WriteString(" (see above)\n")
		return
	}
	t.WriteByte('\n')
	printed[name] = true
	for _, child := range below[name] {
		t.tree(child, depth+1, below, printed)
	}
}

func (t *text) hierarchy(classes []*pb.TableGenReport_Node) {
	subclasses := map[string][]string{}
	printed := map[string]bool{}
	for _, class := range classes {
		for _, parent := range class.GetEdges() {
			subclasses[parent] = append(subclasses[parent], class.GetName())
		}
	}
	for _, class := range classes {
		if len(class.GetEdges()) == 0 {
			t.tree(class.GetName(), 0, subclasses, printed)
		}
	}
}

func (t *text) includes(files []*pb.TableGenReport_Node) {
	included := map[string][]string{}
	for _, file := range files {
		included[file.GetName()] = append(included[file.GetName()], file.GetEdges()...)
	}
	t.tree(files[0].GetName(), 0, included, map[string]bool{})
}

func (t *text) dot(title string, nodes []*pb.TableGenReport_Node) {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
	quote := func(name string) string { return `"` + escape.Replace(oneLine(name)) + `"` }
	fmt.Fprintf(t, "digraph %s {\n  rankdir=LR;\n  node [shape=box];\n", title)
	for _, node := range nodes {
		fmt.Fprintf(t, "  %s;\n", quote(node.GetName()))
		for _, other := range node.GetEdges() {
			fmt.Fprintf(t, "  %s -> %s;\n", quote(node.GetName()), quote(other))
		}
	}
	t.WriteString("}\n")
}
