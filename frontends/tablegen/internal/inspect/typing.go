package inspect

// Completion and signature help are asked for in the middle of a statement, where no tree is whole. So they go by the
// tokens from the start of that statement to the cursor. The tree only says what is around the statement.

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// typed is the start of a statement.
type typed struct {
	words []syntax.Word
	open  []bracket // those that are not closed yet, the outermost first
}

type bracket struct {
	index int // in words
	// owner is the word that it belongs to: the one before it, or the operator of `!cast<type>(`.
	owner    string
	commas   int
	argument int // the index of the first word after the last comma
}

// typedBefore reads the statement that is under way at an offset of the current file.
func (in *inspector) typedBefore(offset uint32) (t typed, inText bool) {
	t.words, inText = syntax.LastStatement(in.current().Text.String()[:offset])
	var closed bracket
	for i, word := range t.words {
		last := len(t.open) - 1
		switch word.Text {
		case "(", "[", "{", "<":
			opened := bracket{index: i, owner: t.word(i - 1), argument: i + 1}
			if word.Text == "(" && opened.owner == ">" {
				opened.owner = closed.owner
			}
			t.open = append(t.open, opened)
		case ")", "]", "}", ">":
			if last >= 0 {
				closed = t.open[last]
				t.open = t.open[:last]
			}
		case ",":
			if last >= 0 {
				t.open[last].commas++
				t.open[last].argument = i + 1
			}
		}
	}
	return t, inText
}

// word returns "" for an index that is out of range.
func (t typed) word(i int) string {
	if i < 0 || i >= len(t.words) {
		return ""
	}
	return t.words[i].Text
}

func (t typed) keyword() string { return t.word(0) }
func (t typed) last() string    { return t.word(len(t.words) - 1) }

// declaresParameters reports whether a bracket opens the template arguments of a class or multiclass that is being defined.
func (t typed) declaresParameters(b bracket) bool {
	return b.index == 2 && t.word(2) == "<" && (t.keyword() == "class" || t.keyword() == "multiclass")
}

// signature describes the innermost template arguments or operands around the cursor.
func (in *inspector) signature() *pb.EditorSignature {
	t, _ := in.typedBefore(in.cursor)
	for depth, b := range slices.Backward(t.open) {
		name, isOperator := strings.CutPrefix(b.owner, "!")
		if op, known := bang.Lookup(name); isOperator && known && t.word(b.index) == "(" {
			return operatorSignature(describeOperator(op), b)
		}
		if isOperator || t.word(b.index) != "<" || t.declaresParameters(b) {
			continue
		}
		template := in.statement(syntax.Class, name)
		multiclass := in.statement(syntax.Multiclass, name)
		isParentOfDefm := depth == 0 && (t.keyword() == "defm" || t.keyword() == "multiclass")
		if multiclass.exists() && (isParentOfDefm || !template.exists()) {
			template = multiclass
		}
		if template.exists() {
			return templateSignature(template, t, b)
		}
	}
	return nil
}

func operatorSignature(op operator, b bracket) *pb.EditorSignature {
	operands := strings.Split(op.operands, ", ")
	active := b.commas
	if more := slices.Index(operands, "..."); more >= 0 {
		active = min(active, more)
	}
	return &pb.EditorSignature{Opening: op.name + "(", Parameters: operands, Closing: ")", Active: uint32(active), Comment: op.meaning}
}

func templateSignature(template node, t typed, b bracket) *pb.EditorSignature {
	s := &pb.EditorSignature{
		Opening: template.name().text() + "<",
		Closing: ">",
		Active:  uint32(b.commas),
		Comment: editor.Valid(template.extent().CommentAbove(commentMarker)),
	}
	for i, parameter := range parametersOf(template) {
		s.Parameters = append(s.Parameters, parameter.oneLine())
		if t.word(b.argument+1) == "=" && t.word(b.argument) == parameter.name().text() {
			s.Active = uint32(i)
		}
	}
	return s
}
