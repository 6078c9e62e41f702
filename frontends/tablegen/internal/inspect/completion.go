package inspect

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A completer gathers the names that start with what has been typed of one.
type completer struct {
	*inspector
	prefix  editor.Range
	around  node // the innermost one at the prefix
	offered map[string]bool
	result  *pb.EditorCompletion
}

// mostItems keeps an answer quick to send. An editor asks again as the prefix grows.
const mostItems = 500

func (in *inspector) completion() *pb.EditorCompletion {
	f := in.current()
	before := f.Text.String()[:in.cursor]
	if start, isInclude := includeUnderWay(before); isInclude {
		return &pb.EditorCompletion{Span: f.between(start, in.cursor).Span(), IsInclude: true}
	}
	start, _ := syntax.NameAround(before, in.cursor)
	c := &completer{inspector: in, prefix: f.between(start, in.cursor), around: f.at(start), offered: map[string]bool{}}
	c.result = &pb.EditorCompletion{Span: c.prefix.Span()}
	t, inText := in.typedBefore(start)
	switch {
	case inText || strings.HasSuffix(before[:start], "$"):
		return nil
	case strings.HasSuffix(before[:start], "!"):
		c.offerOperators()
	default:
		c.offerAfter(t)
	}
	return c.result
}

// includeUnderWay returns where the name starts, if a text ends inside the name of an include.
func includeUnderWay(text string) (start uint32, found bool) {
	line := strings.TrimLeft(text[strings.LastIndexAny(text, "\r\n")+1:], " \t")
	rest, isInclude := strings.CutPrefix(line, "include")
	name, isOpen := strings.CutPrefix(strings.TrimLeft(rest, " \t"), `"`)
	return uint32(len(text) - len(name)), isInclude && isOpen && !strings.Contains(name, `"`)
}

// offerAfter offers what may follow the start of a statement.
func (c *completer) offerAfter(t typed) {
	keyword := t.keyword()
	last := t.last()
	startsItem := len(t.open) == 0 && (last == "," || last == ":")
	switch {
	case c.atStatementStart(t):
		c.offerStatements()
	case last == "let", keyword == "let" && (startsItem || last == "append" || last == "prepend"):
		c.offerLetFields()
	case last == ".":
		access := c.current().at(t.words[len(t.words)-1].Start).within(syntax.Access)
		c.offerFields(c.recordsOf(access.child(0)))
	case startsItem && (keyword == "class" || keyword == "def"):
		c.offerGlobals(syntax.Class)
	case startsItem && (keyword == "multiclass" || keyword == "defm"):
		c.offerGlobals(syntax.Multiclass)
		if keyword == "defm" && last == "," {
			c.offerGlobals(syntax.Class)
		}
	case expectsType(t):
		c.offerTypes()
	case last == "if" || last == "assert" || last == "dump" || !t.words[len(t.words)-1].IsName() && last != ">":
		c.offerValues()
	}
}

func (c *completer) atStatementStart(t typed) bool {
	switch t.last() {
	case "", "in", "then", "else":
		return true
	case "}":
		return len(t.open) == 0
	case "{":
		return c.current().at(t.words[len(t.words)-1].Start).is(syntax.Block)
	}
	return false
}

func expectsType(t typed) bool {
	last := t.last()
	if last == "defset" || last == "field" || t.keyword() == "deftype" && last == "=" {
		return true
	}
	if len(t.open) == 0 || last != "<" && last != "," {
		return false
	}
	b := t.open[len(t.open)-1]
	takesType := b.owner == "list" || b.owner == "]" || strings.HasPrefix(b.owner, "!")
	return t.declaresParameters(b) || last == "<" && takesType
}

// wants reports whether a name is one to offer.
func (c *completer) wants(name string) bool {
	if !editor.HasPrefixInAnyCase(name, c.prefix.String()) || c.offered[name] {
		return false
	}
	if len(c.result.GetItems()) >= mostItems && name != c.prefix.String() {
		c.result.Truncated = true
		return false
	}
	return true
}

func (c *completer) add(name string, kind pb.EditorSymbol_Kind, detail string) {
	c.offered[name] = true
	c.result.Items = append(c.result.Items, &pb.EditorCompletion_Item{Text: name, Kind: kind, Detail: detail})
}

func (c *completer) offerKeywords(keywords ...string) {
	for _, keyword := range keywords {
		if c.wants(keyword) {
			c.add(keyword, pb.EditorSymbol_KIND_KEYWORD, "")
		}
	}
}

// offerDeclaration leaves out a def whose name cannot be written as an identifier.
func (c *completer) offerDeclaration(declaration node) {
	name := declaration.name()
	if !name.is(syntax.Identifier) || !c.wants(name.text()) {
		return
	}
	kind, detail := classify(declaration)
	switch {
	case declaration.is(syntax.Class, syntax.Multiclass):
		detail += declaration.childOfKind(syntax.Parameters).oneLine()
	case declaration.is(syntax.Def) && declaration.childOfKind(syntax.Parents).child(0).is(syntax.Instance):
		detail += " : " + declaration.childOfKind(syntax.Parents).child(0).text()
	}
	c.add(name.text(), kind, detail)
}

func (c *completer) offerOperators() {
	for name := range bang.Names() {
		if c.wants(name) {
			op, _ := bang.Lookup(name)
			c.add(name, pb.EditorSymbol_KIND_OPERATOR, describeOperator(op).signature())
		}
	}
}

// record returns the class or def whose body the cursor is in.
func (c *completer) record() node {
	record := c.around.within(syntax.Class, syntax.Def)
	if record.exists() && record.end() == c.prefix.Start && !c.current().IsTolerant {
		return node{} // the cursor only touches its end
	}
	return record
}

func (c *completer) offerStatements() {
	c.offerKeywords("let", "defvar", "assert", "dump")
	if c.record().exists() {
		c.offerTypes()
		return
	}
	c.offerKeywords("def", "defm", "foreach", "if", "else")
	if !c.around.within(syntax.Multiclass).exists() {
		c.offerKeywords("class", "multiclass", "defset", "deftype", "include")
	}
}

func (c *completer) offerTypes() {
	c.offerKeywords("bit", "bits", "int", "string", "code", "dag", "list")
	c.offerGlobals(syntax.Class, syntax.Deftype)
}

// offerLetFields offers those of the records that a let applies to. Until it has any, that may be the next statement's, or any class's.
func (c *completer) offerLetFields() {
	if record := c.record(); record.exists() {
		c.offerFields([]node{record})
		return
	}
	let := c.around.within(syntax.Let)
	c.offerFields(appendNew(nil, let))
	if let.exists() && len(c.result.GetItems()) == 0 {
		c.offerFields(appendNew(nil, let.file.at(let.end()).within(syntax.Def, syntax.Defm, syntax.Class)))
	}
	if !let.childOfKind(syntax.Block).exists() || len(c.result.GetItems()) == 0 {
		c.offerFields(c.classes())
	}
}

func (c *completer) offerFields(owners []node) { c.eachField(owners, c.offerDeclaration) }

func (c *completer) offerGlobals(kinds ...syntax.Kind) {
	for _, f := range c.files {
		c.Spend(len(f.Globals))
		for _, id := range f.Globals {
			if slices.Contains(kinds, f.Nodes[id].Kind) {
				c.offerDeclaration(f.node(id))
			}
		}
	}
}

func (c *completer) offerValues() {
	for declaration := range c.inScope(c.around, c.prefix.Start) {
		if declaration.is(syntax.Class, syntax.Def) {
			c.offerFields(c.partsBefore(declaration, c.prefix.Start))
		} else {
			c.offerDeclaration(declaration)
		}
	}
	if c.around.within(syntax.Class, syntax.Multiclass).exists() {
		c.offerKeywords("NAME")
	}
	c.offerKeywords("true", "false")
	c.offerGlobals(syntax.Def, syntax.Defvar, syntax.Defset, syntax.Class)
	if c.records == nil {
		return
	}
	c.Spend(len(c.records.Defs()))
	for _, handle := range c.records.Defs() {
		def := c.records.Def(handle)
		if !def.Anonymous && c.wants(c.records.NameOf(def)) && isIdentifier(c.records.NameOf(def)) {
			c.add(c.records.NameOf(def), pb.EditorSymbol_KIND_OBJECT, "def")
		}
	}
}

func isIdentifier(name string) bool {
	_, end := syntax.NameAround(name, 0)
	return name != "" && int(end) == len(name)
}
