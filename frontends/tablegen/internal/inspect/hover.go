package inspect

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/tablegen/internal/query"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

type paragraphs = []*pb.EditorHover_Paragraph

const commentMarker = "//"

func (in *inspector) hover() *pb.EditorHover {
	if n := in.current().at(in.cursor); n.is(syntax.Operation) && n.token().Touches(n.file.id, in.cursor) {
		op := describeOperator(n.syntax().Op)
		return &pb.EditorHover{Span: n.token().Span(), Paragraphs: paragraphs{editor.Code(op.signature()), editor.Prose(op.meaning)}}
	}
	word, n, symbols := in.subject()
	if len(symbols) == 0 {
		return nil
	}
	described := in.describe(symbols[0])
	if symbols[0].space == fieldSpace {
		described = append(described, in.explainField(n, word.String())...)
	}
	if len(described) == 0 {
		return nil
	}
	return &pb.EditorHover{Span: word.Span(), Paragraphs: described}
}

func (in *inspector) describe(s symbol) (described paragraphs) {
	if s.space == includeSpace {
		return nil
	}
	declarations := in.declarations(s)
	for _, declaration := range declarations {
		described = append(described, editor.Code(quote(declaration)))
	}
	switch {
	case s.space == valueSpace:
		return append(described, in.describeValue(s.name)...)
	case s.space == makerSpace, s.declaration.is(syntax.Foreach):
		return append(described, in.describeMade(s.declaration)...)
	case s.declaration.is(syntax.Field):
		owner := s.declaration.within(syntax.Class, syntax.Def, syntax.Multiclass)
		what := "A field of "
		if s.space == localSpace {
			what = "A template argument of "
		}
		return append(described, editor.Prose(what+owner.name().oneLine()))
	}
	return described
}

// quote returns a declaration as it is written, with its comment and its place, and without its body.
func quote(declaration node) string {
	if declaration.is(syntax.Identifier) {
		declaration = declaration.parent()
	}
	head := declaration.head()
	text := head.WithComment(commentMarker)
	after := head.Text.String()[declaration.end():]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	if comment := strings.TrimLeft(after, " \t,"); declaration.is(syntax.Field) && strings.HasPrefix(comment, commentMarker) {
		text += " " + comment
	}
	return text + "\n" + commentMarker + " " + declaration.file.describePlace(declaration.start())
}

// describeValue gives what the expansion has under a global name.
func (in *inspector) describeValue(name string) paragraphs {
	if in.records == nil {
		return nil
	}
	if def := in.records.DefNamed(name); def != nil {
		return paragraphs{editor.Code(in.describeDef(def))}
	}
	if v := in.records.Global(in.records.FindName(name)); v != value.None {
		const mostBytes = 2000
		return paragraphs{editor.Code(name + " = " + in.printValue(v, mostBytes))}
	}
	return nil
}

// describeDef lists a def's final fields with the place that set each. Those that were set last come first, since they say the most.
func (in *inspector) describeDef(def *value.Record) string {
	const mostFields, mostValueBytes, commentColumn = 1000, 160, 48
	var classes []string
	for _, class := range in.records.Superclasses(def) {
		classes = append(classes, in.records.ClassName(class))
	}
	var b strings.Builder
	fmt.Fprintf(&b, "def %s {", in.records.NameOf(def))
	if len(classes) > 0 {
		fmt.Fprintf(&b, "  // %s", editor.Shorten(strings.Join(classes, " "), 10*mostValueBytes))
	}
	listed := map[string]bool{}
	for _, event := range slices.Backward(in.appendAssignments(nil, def.Origin)) {
		name, at := in.records.Subject(event)
		if listed[name] {
			continue
		}
		if len(listed) == mostFields {
			b.WriteString("\n  ...")
			break
		}
		listed[name] = true
		if slot := def.Layout.Find(in.records.FindName(name)); slot >= 0 {
			typeName := in.records.TypeString(def.Layout.Fields[slot].Type)
			line := fmt.Sprintf("%s %s = %s;", typeName, name, in.printValue(def.Values[slot], mostValueBytes))
			padding := strings.Repeat(" ", max(commentColumn-utf8.RuneCountInString(line), 0))
			fmt.Fprintf(&b, "\n  %s%s  // %s", line, padding, in.describePlace(at))
		}
	}
	return b.String() + "\n}"
}

// printValue puts a value on one line. Bits that are all known are a number.
func (in *inspector) printValue(v value.Value, mostBytes int) string {
	if n, known := in.records.Number(v); known && v.Kind() == value.KindBits && len(in.records.Operands(v)) <= 64 {
		return fmt.Sprintf("%#x", uint64(n))
	}
	p := in.records.NewPrinter(mostBytes)
	p.Value(v)
	text := editor.Shorten(string(p.Buf), mostBytes)
	if p.Exceeded != 0 && !strings.HasSuffix(text, "...") {
		text += "..."
	}
	return strings.NewReplacer("\r", "", "\n", `\n`).Replace(text)
}

// describeMade lists the defs that a statement makes.
func (in *inspector) describeMade(statement node) paragraphs {
	const mostNames = 200
	defs := in.defsMadeBy(statement)
	switch {
	case in.records == nil:
		return nil
	case len(defs) == 0:
		return paragraphs{editor.Prose("It makes no defs.")}
	case len(defs) == 1:
		return paragraphs{editor.Prose("It makes 1 def:"), editor.Code(in.describeDef(defs[0]))}
	}
	var names []string
	for _, def := range defs[:min(len(defs), mostNames)] {
		names = append(names, in.records.NameOf(def))
	}
	if len(defs) > mostNames {
		names = append(names, "...")
	}
	return paragraphs{editor.Prose(fmt.Sprintf("It makes %d defs:", len(defs))), editor.Code(strings.Join(names, "\n"))}
}

// explainField gives what --why does, where a field's name stands for that of one def.
func (in *inspector) explainField(n node, field string) paragraphs {
	var symbols []symbol
	if access := n.parent(); access.is(syntax.Access) && n != access.child(0) {
		symbols = in.meaning(access.child(0))
	} else if statement := n.within(syntax.Def); statement.exists() {
		symbols = in.madeBy(statement)
	}
	if len(symbols) == 0 || symbols[0].space != valueSpace {
		return nil
	}
	def := in.defNamed(symbols[0].name)
	if def == nil || in.records.Get(def, in.records.FindName(field)) == value.None {
		return nil
	}
	const mostBytes = 8000
	why := query.Run(in.records, &pb.TableGenSelectors{Why: symbols[0].name + "." + field}).Text()
	return paragraphs{editor.Code(editor.Shorten(strings.TrimSpace(string(why)), mostBytes))}
}
