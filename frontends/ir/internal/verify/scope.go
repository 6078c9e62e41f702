package verify

import (
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// An operand is a value with what the text says of it.
type operand struct {
	value ssa.Value
	at    uint32
	typ   types.Type // never Ptr
	kind  kind
}

type kind uint8

const (
	plain         kind = iota
	pointer            // its type is written iptr
	symbolAddress      // a pointer straight from a symbol lookup
	literal
	untyped  // an integer literal with no suffix, which is an i64 unless its place calls for another type
	register // an output of machine code, whose value is the whole register and whose type is only a guess
)

// functionScope is the scope of a slot, which every block can see.
const functionScope = -1

func (o operand) isPointer() bool { return o.kind == pointer || o.kind == symbolAddress }

// poisonType returns the type of a word such as "psn_i32", or Void for any other word.
func poisonType(text string) types.Type {
	if rest, ok := strings.CutPrefix(text, "psn_"); ok {
		return types.Named(rest)
	}
	return types.Void
}

func (c *Checker) visible(n *name) bool { return n.scope == c.scope || n.scope == functionScope }

// newName checks a word that is about to name a variable or a block.
func (c *Checker) newName(token syntax.Token) *name {
	text := c.spelling(token)
	if types.Named(text) != types.Void {
		c.problems.Add(token.At, "%s is a type, and cannot be a name", syntax.Quote(text))
	} else if poisonType(text) != types.Void {
		c.problems.Add(token.At, "%s is reserved for poison, and cannot be a name", syntax.Quote(text))
	}
	return c.names.get(token)
}

// define makes a name stand for a value in a scope.
func (c *Checker) define(token syntax.Token, o operand, scope int32) {
	if token.Empty() {
		return
	}
	n := c.newName(token)
	if c.visible(n) {
		c.problems.Add(token.At, "%s is already defined, and cannot be assigned again", c.quoted(n.token)).
			Noting(n.variable.at, "it is defined here")
		if n.scope == functionScope {
			return
		}
		if o.typ != n.variable.typ {
			o = c.invalid() // later statements may mean either of the two
		}
	} else if n.isLabel() && scope != functionScope {
		c.problems.Add(token.At, "%s is a label, and cannot also be a variable", c.quoted(n.token)).
			Noting(n.labelAt, "the block is here")
	}
	o.at = token.At
	if o.kind == literal {
		o.kind = plain
	}
	n.variable = o
	n.scope = scope
}

func (c *Checker) invalid() operand {
	return operand{value: c.Const(types.Invalid, 0), typ: types.Invalid}
}

// typed describes a value whose type is written t.
func typed(v ssa.Value, t types.Type) operand {
	if t == types.Ptr {
		return operand{value: v, typ: types.I64, kind: pointer}
	}
	return operand{value: v, typ: t}
}

// lookUp returns the statement's ith operand. Its type may not be decided yet: see resolveType.
func (c *Checker) lookUp(i int) operand {
	written := &c.statement.Values[i]
	t := written.Type.Plain()
	switch {
	case t == types.Untyped:
		return operand{value: c.Const(types.I64, written.Bits), at: written.At, typ: types.I64, kind: untyped}
	case t != types.Void:
		return operand{value: c.Const(t, written.Bits), at: written.At, typ: t, kind: literal}
	}
	n := c.names.get(written.Token)
	if !c.visible(n) {
		return c.undefined(n, written.At)
	}
	o := n.variable
	o.at = written.At
	return o
}

// undefined is lookUp for a word that is no visible variable: poison, or a mistake.
func (c *Checker) undefined(n *name, at uint32) operand {
	if t := poisonType(c.spelling(n.token)).Plain(); t != types.Void {
		return operand{value: c.Const(t, 0), at: at, typ: t} // poison may be any value
	}
	_, isSymbol := c.Module.Find(c.spelling(n.token))
	quoted := c.quoted(n.token)
	switch {
	case n.scope != 0:
		c.problems.Add(at, "%s is not defined in this block", quoted).
			Noting(n.variable.at, "this one belongs to another block: pass it as an argument")
	case isSymbol:
		c.problems.Add(at, "%s is not defined", quoted).Noting(at, "a symbol is not a variable: use 'symbol_lookup_unsized'")
	default:
		c.problems.Add(at, "%s is not defined", quoted).Suggesting(c.names.closest(n, c.visible))
	}
	return c.invalid()
}

// operand returns the statement's ith operand, where any type will do.
func (c *Checker) operand(i int) operand { return c.resolveType(c.lookUp(i), types.Void) }

func (c *Checker) typeName(t types.Type) string {
	const longest = 200
	name := c.Module.Types.Name(t)
	if len(name) > longest {
		return name[:longest] + "..."
	}
	return name
}

// require reports an operand's type unless it is as wanted, and returns whether it is.
func (c *Checker) require(o operand, ok bool, wanted string) bool {
	if !ok && o.typ != types.Invalid {
		c.problems.Add(o.at, "%s needs %s here, not %s", c.quotedKeyword(), wanted, c.typeName(o.typ))
	}
	return ok
}

func (c *Checker) requireInteger(o operand) bool { return c.require(o, o.typ.IsInt(), "an integer") }
func (c *Checker) requireFloat(o operand) bool   { return c.require(o, o.typ.IsFloat(), "a float") }

func (c *Checker) address(i int) operand {
	o := c.resolveType(c.lookUp(i), types.I64)
	c.require(o, o.typ == types.I64, "a pointer")
	return o
}

// byteCount returns an offset or a count of bytes, of any integer type, as an i64.
func (c *Checker) byteCount(i int) operand {
	o := c.resolveType(c.lookUp(i), types.Void)
	if c.requireInteger(o) {
		o.value = c.Reinterpret(o.value, types.I64)
	}
	return o
}

// compatible reports whether two types are equal, or one comes from an error that has been reported.
func compatible(a, b types.Type) bool { return a == b || a == types.Invalid || b == types.Invalid }
