package syntax

// This file has the grammar of one line:
//
//	[NAME =] KEYWORD [TYPE] OPERAND... [!DECORATOR...]
//
// For most keywords, the table in package op says whether a type follows and how many operands.
// The others each have a case in afterKeyword. Whether names are defined and types agree is left to package verify.

import (
	"math"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// statement reads a line up to its decorators.
func (r *Reader) statement() {
	s := &r.Statement
	afterEquals, assigns := r.beforeEquals()
	if !assigns && r.atType() {
		r.typeFirstLoad()
		return
	}
	if assigns {
		s.End = afterEquals
		if r.atName() {
			s.Name = r.token
			r.scan(afterEquals)
		} else {
			s.Name = r.name("a name")
		}
		if isNumeric(r.word) || strings.HasPrefix(r.word, "psn_") { // "x = 5i8" is short for "x = mov 5i8"
			s.Op = op.Mov
			s.Word = r.token
			r.operands(1)
			return
		}
	}
	code := r.keywords.find(r.word, r.token.Prefix(r.text)).code
	s.Word = r.token
	switch {
	case r.word == "":
		r.unexpected("an operation")
	case code == op.None:
		r.unknownKeyword(assigns)
	case assigns && !code.IsOperation():
		r.fail(r.token.At, "%s gives no value to assign", Quote(r.word))
	case !assigns && code.IsOperation():
		r.fail(r.token.At, "%s gives a value: write NAME = %s ...", Quote(r.word), r.word)
	case code == op.Asm:
		s.Op = code
		r.assembly(r.token.End, lineEnd(r.text, r.token.End))
	default:
		s.Op = code
		r.take()
		r.afterKeyword()
	}
}

// typeFirstLoad reads "TYPE NAME = load POINTER", a second form of load that BBAE's design uses.
func (r *Reader) typeFirstLoad() {
	s := &r.Statement
	r.typ()
	s.Name = r.name("a name")
	s.Op = op.Load
	r.expect("=")
	s.Word = r.token
	r.expect("load")
	r.operands(1)
}

// beforeEquals reports whether the token after the current one is "=", and where that ends.
func (r *Reader) beforeEquals() (uint32, bool) {
	i := r.token.End
	if strings.HasPrefix(r.text[i:], " = ") {
		return i + 2, true
	}
	for int(i) < len(r.text) && classes[r.text[i]] == space {
		i++
	}
	return i + 1, int(i) < len(r.text) && r.text[i] == '=' && tokenEnd(r.text, i) == i+1
}

func (r *Reader) unknownKeyword(assigns bool) {
	word := r.word
	kind := "instruction"
	if assigns {
		kind = "operation"
	}
	p := r.fail(r.token.At, "unknown %s %s", kind, Quote(word))
	switch {
	case p == &r.Problems.dropped:
		// No one will see the error, and a suggestion is slow to find.
	case strings.Contains(word, "="):
		p.Noting(p.At, "there must be spaces around '='")
	default:
		p.Suggesting(source.Closest(word, spellings))
	}
}

// afterKeyword reads what follows the statement's keyword.
func (r *Reader) afterKeyword() {
	s := &r.Statement
	switch s.Op {
	case op.Func:
		s.Name = r.name("the function's name")
		if r.accept("returns") {
			r.typ()
		}
	case op.Arg:
		s.Name = r.name("the argument's name")
		r.typ()
	case op.StackSlot:
		s.Name = r.name("the slot's name")
		if isNumeric(r.word) {
			s.Size = r.bounded("a slot's size", types.MaxSize)
		} else {
			r.typ()
		}
	case op.Block:
		s.Name = r.name("a label")
	case op.Global, op.Static:
		r.data()
	case op.SymbolLookup, op.SymbolLookupUnsized:
		r.lookup()
	case op.Goto:
		r.jump(false)
	case op.If:
		r.operands(1)
		r.expect("goto")
		r.jump(true)
		if r.accept("else") {
			r.jump(false)
		}
	case op.Return:
		if r.hasOperand() {
			r.operands(1)
		}
	case op.Bytes:
		for more := true; more; more = r.hasOperand() {
			s.Bytes = append(s.Bytes, byte(r.integer("a byte")))
		}
	case op.BytesClobber, op.AsmClobber:
		r.clobber()
	default:
		if s.Op.Typed() || s.Op == op.Call && r.atType() {
			r.typ()
		}
		r.operands(s.Op.Operands())
		for more := s.Op.HasList(); more; more = r.hasOperand() {
			r.operands(1)
		}
	}
}

func (r *Reader) operands(n int) {
	s := &r.Statement
	for range n {
		s.Values = append(s.Values, r.value())
	}
	// However low the limit is set, it applies only to lists, and never to an operation with a fixed number of operands.
	const mostFixedOperands = 3
	if len(s.Values) > mostFixedOperands && int64(len(s.Values)) > r.tree.limits.Max(source.Elements) {
		r.fail(s.At, "%s", r.tree.limits.Exceeded(source.Elements, "the statement has too many operands"))
	}
}

// data reads the rest of a global or a static.
func (r *Reader) data() {
	s := &r.Statement
	r.typ()
	s.Name = r.name("a name")
	if s.Op != op.Static {
		return
	}
	r.expect("=")
	for more := true; more; more = r.hasOperand() {
		s.Bytes = append(s.Bytes, byte(r.bounded("a byte", math.MaxUint8)))
	}
}

// lookup reads the rest of a symbol_lookup or a symbol_lookup_unsized.
func (r *Reader) lookup() {
	s := &r.Statement
	if r.word == "" {
		r.unexpected("a symbol")
	}
	s.Text = r.take()
	if s.Op == op.SymbolLookupUnsized {
		return
	}
	// The grammar has any numeric token here, so the size may carry a type.
	if digits, t := cutSuffix(r.word); t.Plain().IsInt() {
		r.word = digits
	}
	s.Size = r.bounded("the region's size", math.MaxInt64)
}

// jump reads a label and its arguments.
func (r *Reader) jump(mayHaveElse bool) {
	s := &r.Statement
	j := Jump{Label: r.name("a label"), From: len(s.Values)}
	for r.hasOperand() && (!mayHaveElse || !r.atElse()) {
		r.operands(1)
	}
	j.To = len(s.Values)
	s.Jumps = append(s.Jumps, j)
}

// atElse reports whether the current token is the keyword "else".
// A variable may have that name too, but only the keyword is followed by a label.
func (r *Reader) atElse() bool {
	if r.word != "else" {
		return false
	}
	token := r.token
	r.scan(token.End)
	isKeyword := r.hasOperand() && !isNumeric(r.word)
	if !r.Statement.Broken {
		r.token = token
		r.word = "else"
	}
	return isKeyword
}

func (r *Reader) decorators() {
	s := &r.Statement
	for r.word != "" && r.word[0] == '!' {
		switch r.word {
		case "!volatile":
			s.Flags |= Volatile
		case "!noinline":
			s.Flags |= NoInline
		case "!abi_ms":
			s.Flags |= MicrosoftABI
		case "!private":
			s.Flags |= Private
		}
		if rest, ok := strings.CutPrefix(r.word, "!align"); ok && strings.IndexAny(rest, ".=:(") == 0 {
			s.Align = r.alignment(strings.TrimSuffix(rest[1:], ")"))
		}
		s.Decorators = append(s.Decorators, r.take())
	}
	if r.word == "" && !r.atNUL() {
		return
	}
	if len(s.Decorators) > 0 {
		r.unexpected("another decorator or the end of the line")
	} else {
		r.unexpected("the end of the line")
	}
}
