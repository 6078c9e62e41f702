package inspect

import (
	"slices"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

// A symbol is what a name stands for. Two names mean the same if their symbols are equal.
type symbol struct {
	space space
	// A global symbol has a name. Any other has a declaration.
	name        string
	declaration node
}

type space int

const (
	classSpace space = iota
	multiclassSpace
	typeSpace
	valueSpace // of defs, defsets and global defvars

	localSpace   // declared by a template argument, a Defvar, a Foreach, or the Identifier of an operator's variable
	fieldSpace   // by a Field
	makerSpace   // by a statement that makes defs whose names are not written out, such as a Defm
	includeSpace // by a File
)

func global(s space, name string) []symbol { return []symbol{{space: s, name: name}} }

func declared(s space, declarations ...node) (symbols []symbol) {
	for _, declaration := range declarations {
		if declaration.exists() {
			symbols = append(symbols, symbol{space: s, declaration: declaration})
		}
	}
	return symbols
}

// subject returns the name at the cursor, with its node if it has one, and its meaning.
func (in *inspector) subject() (editor.Range, node, []symbol) {
	f := in.current()
	word := f.between(syntax.NameAround(f.Text.String(), in.cursor))
	n := f.at(in.cursor)
	if word.Start < word.End {
		n = f.at(word.Start)
	}
	if n.token().Touches(f.id, in.cursor) && !n.is(syntax.File, syntax.Block) {
		if symbols := in.meaning(n); symbols != nil || isName(n) {
			return n.token(), n, symbols
		}
	}
	// The parser may have skipped the name after an error.
	if f.IsTolerant && word.Start < word.End && !n.is(syntax.String, syntax.Code) {
		if _, inText := syntax.LastStatement(f.Text.String()[:word.Start]); !inText {
			return word, node{}, in.guess(word.String(), n)
		}
	}
	return word, node{}, nil
}

// guess returns the likeliest meaning of a name that has no node, within another.
func (in *inspector) guess(name string, around node) []symbol {
	if symbols := in.lookUp(name, around, in.cursor); symbols != nil {
		return symbols
	}
	for _, s := range []space{classSpace, multiclassSpace, typeSpace, valueSpace} {
		if len(in.declarations(symbol{space: s, name: name})) > 0 {
			return global(s, name)
		}
	}
	return nil
}

// isName reports whether a node has a text that may refer to something.
func isName(n node) bool {
	return n.is(syntax.Identifier, syntax.Instance, syntax.NamedType, syntax.Binding, syntax.String, syntax.Include)
}

// meaning returns what a node's name or keyword stands for. Only a field can be several things.
func (in *inspector) meaning(n node) []symbol {
	switch n.kind() {
	case syntax.Include:
		if included := in.byName[n.text()]; included != nil {
			return declared(includeSpace, included.root())
		}
	case syntax.NamedType:
		if in.statement(syntax.Deftype, n.text()).exists() {
			return global(typeSpace, n.text())
		}
		return global(classSpace, n.text())
	case syntax.Instance:
		if in.isMulticlassReference(n) {
			return global(multiclassSpace, n.text())
		}
		return global(classSpace, n.text())
	case syntax.Binding:
		return in.fieldSymbols(in.targetsOf(n), n.text())
	case syntax.String:
		return in.meaningOfString(n)
	case syntax.Identifier:
		return in.meaningOfIdentifier(n)
	case syntax.Def, syntax.Defm, syntax.Foreach, syntax.If:
		return in.madeBy(n)
	}
	return nil
}

// isMulticlassReference tells a defm's multiclasses from the classes that may follow them.
func (in *inspector) isMulticlassReference(instance node) bool {
	parents := instance.parent()
	if !parents.is(syntax.Parents) {
		return false
	}
	if parents.parent().is(syntax.Defm) {
		return instance == parents.child(0) || !in.statement(syntax.Class, instance.text()).exists()
	}
	return parents.parent().is(syntax.Multiclass)
}

// template returns the class or multiclass that an Instance refers to.
func (in *inspector) template(instance node) node {
	if in.isMulticlassReference(instance) {
		return in.statement(syntax.Multiclass, instance.text())
	}
	return in.statement(syntax.Class, instance.text())
}

func (in *inspector) meaningOfString(n node) []symbol {
	if statement := namedBy(n); statement.exists() {
		return in.madeBy(statement)
	}
	operation := n.parent()
	looksUpDef := operation.syntax().Op == bang.Cast || operation.syntax().Op == bang.Exists
	if operation.is(syntax.Operation) && looksUpDef && operation.child(0).is(syntax.NamedType) {
		return global(valueSpace, n.text())
	}
	return nil
}

// namedBy returns the def or defm whose name a node is, or is pasted into.
func namedBy(n node) node {
	for n.parent().is(syntax.Paste) {
		n = n.parent()
	}
	if statement := n.parent(); statement.is(syntax.Def, syntax.Defm) && statement.child(0) == n {
		return statement
	}
	return node{}
}

// madeBy returns the symbol of a statement that makes defs.
func (in *inspector) madeBy(statement node) []symbol {
	name := statement.child(0)
	isWrittenOut := name.is(syntax.String) || name.is(syntax.Identifier) && in.lookUp(name.text(), statement.parent(), statement.start()) == nil
	if statement.is(syntax.Def) && isWrittenOut && !statement.within(syntax.Multiclass).exists() {
		return global(valueSpace, name.text())
	}
	return declared(makerSpace, statement)
}

func (in *inspector) meaningOfIdentifier(n node) []symbol {
	parent := n.parent()
	switch {
	case parent.is(syntax.Access) && n != parent.child(0):
		return in.fieldSymbols(in.recordsOf(parent.child(0)), n.text())
	case parent.is(syntax.Named) && n == parent.child(0):
		return declared(localSpace, parameterNamed(in.template(parent.parent()), n.text()))
	case parent.is(syntax.Operation) && slices.Contains(operatorVariables(parent), n):
		return declared(localSpace, n)
	case parent.is(syntax.Class, syntax.Multiclass, syntax.Deftype, syntax.Defset, syntax.Defvar, syntax.Foreach, syntax.Field) && n == parent.name():
		return in.declaredBy(parent)
	}
	if symbols := in.lookUp(n.text(), n, n.start()); symbols != nil {
		return symbols
	}
	if statement := namedBy(n); statement.exists() {
		return in.madeBy(statement)
	}
	// After a "#", the name of a def is only text.
	isPasted := parent.is(syntax.Paste) && (n != parent.child(0) || parent.parent().is(syntax.Paste))
	if isPasted && !in.statement(syntax.Defvar, n.text()).exists() && !in.statement(syntax.Defset, n.text()).exists() {
		return nil
	}
	return global(valueSpace, n.text())
}

// declaredBy returns the symbol that a declaration brings in.
func (in *inspector) declaredBy(declaration node) []symbol {
	name := declaration.name().text()
	switch {
	case declaration.is(syntax.Class):
		return global(classSpace, name)
	case declaration.is(syntax.Multiclass):
		return global(multiclassSpace, name)
	case declaration.is(syntax.Deftype):
		return global(typeSpace, name)
	case slices.Contains(declaration.file.Named[name], declaration.id):
		return global(valueSpace, name)
	case declaration.is(syntax.Field) && !declaration.parent().is(syntax.Parameters):
		if record := declaration.within(syntax.Class, syntax.Def); record.exists() {
			return in.fieldSymbols([]node{record}, name)
		}
	}
	return declared(localSpace, declaration)
}

// statementsNamed returns the statements of all the files that define a global name.
func (in *inspector) statementsNamed(name string) []node {
	statements, known := in.globals[name]
	if !known {
		in.Spend(len(in.files))
		for _, f := range in.files {
			for _, id := range f.Named[name] {
				statements = append(statements, f.node(id))
			}
		}
		in.globals[name] = statements
	}
	in.Spend(len(statements))
	return statements
}

// statement returns the one of a kind that defines a global name. It prefers a class's definition to a forward declaration.
func (in *inspector) statement(kind syntax.Kind, name string) (found node) {
	for _, statement := range in.statementsNamed(name) {
		if statement.is(kind) && (!found.exists() || isForward(found)) {
			found = statement
		}
	}
	return found
}

// isForward reports whether a statement is no more than `class Name;`.
func isForward(statement node) bool {
	const nameParentsAndBlock = 3
	return statement.is(syntax.Class) && statement.file.Descendants(statement.id) <= nameParentsAndBlock
}

// declarations returns what defines a symbol. For a pasted name, that is each defm that made it, the outermost first, and then the def.
func (in *inspector) declarations(s symbol) []node {
	switch s.space {
	case classSpace:
		return appendNew(nil, in.statement(syntax.Class, s.name))
	case multiclassSpace:
		return appendNew(nil, in.statement(syntax.Multiclass, s.name))
	case typeSpace:
		return appendNew(nil, in.statement(syntax.Deftype, s.name))
	case valueSpace:
		var statements []node
		for _, statement := range in.statementsNamed(s.name) {
			if statement.is(syntax.Def, syntax.Defset, syntax.Defvar) {
				statements = append(statements, statement)
			}
		}
		if len(statements) == 1 {
			return statements
		}
		if makers := in.makersOf(in.defNamed(s.name)); len(makers) > 0 {
			return makers
		}
		return statements
	}
	return []node{s.declaration}
}
