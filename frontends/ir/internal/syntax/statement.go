package syntax

import (
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// A Statement is one line: a directive, an operation or an instruction.
type Statement struct {
	Head
	Values     []Operand // in the order written, with the jumps' arguments
	Jumps      []Jump
	Bytes      []byte // an initialiser or machine code
	Outputs    []Token
	Registers  []Register // for the outputs, and then for the values
	Decorators []Token
}

// Head is the part of a Statement that has a fixed size.
type Head struct {
	Token
	Op     op.Code
	Broken bool // it has a syntax error, and the rest is what came before that
	Flags  Flags
	Type   types.Type
	TypeAt uint32
	Word   Token  // Op as it is spelled
	Name   Token  // what it defines
	Text   Token  // the symbol to look up, or assembly text
	Size   uint64 // of a slot or a symbol's region
	Align  uint32 // from a decorator, or 0
}

// An Operand is a literal or, if Type is Void, a name.
type Operand struct {
	Token
	Type types.Type
	Bits uint64
}

// A Jump is a label with Values[From:To] as its arguments.
type Jump struct {
	Label    Token
	From, To int
}

// Flags are the decorators that mean something.
type Flags uint8

// The flags.
const (
	Volatile Flags = 1 << iota
	NoInline
	MicrosoftABI
	Private
)

// A part is how far a function's body has come, which decides what directives may follow.
type part uint8

const (
	functionArgs part = iota
	slots
	blockArgs
	statements
)

// Open starts on a function's body.
func (r *Reader) Open(d *Declaration, problems *Problems) {
	r.next, r.end, r.part, r.Problems = d.Body.At, d.Body.End, functionArgs, problems
}

// Next reads the body's next statement. One that is out of place is Broken, with no Op.
func (r *Reader) Next() bool {
	if r.Problems.Full() || !r.line() {
		return false
	}
	s, misplaced := &r.Statement, ""
	switch s.Op {
	case op.EndFunc:
		return false
	case op.Arg:
		if r.part != functionArgs && r.part != blockArgs {
			misplaced = "'arg' must directly follow 'func', 'block' or another 'arg'"
		}
	case op.StackSlot:
		if r.part > slots {
			r.fail(s.At, "'stack_slot' must come before the function's statements and blocks")
		} else {
			r.part = slots
		}
	case op.Global, op.Static:
		misplaced, s.Name = "'"+s.Op.String()+"' cannot be inside a function", Token{}
	case op.Block:
		r.part = blockArgs
	default:
		r.part = statements
	}
	if misplaced != "" {
		r.fail(s.At, "%s", misplaced)
		s.Op = op.None
	}
	return true
}

// line reads the next line that is not blank.
func (r *Reader) line() bool {
	for s := &r.Statement; r.next < r.end; {
		s.Head = Head{}
		r.scan(r.next)
		blank := r.word == "" && !s.Broken && !r.atNUL()
		if !blank {
			s.Values, s.Jumps, s.Bytes = s.Values[:0], s.Jumps[:0], s.Bytes[:0]
			s.Outputs, s.Registers, s.Decorators = s.Outputs[:0], s.Registers[:0], s.Decorators[:0]
			s.At = r.token.At
			r.statement()
			r.decorators()
		}
		r.next = lineEnd(r.text, r.token.At) + 1
		if !blank {
			return true
		}
	}
	return false
}

func (r *Reader) statement() {
	s := &r.Statement
	afterEquals, assigns := r.beforeEquals()
	if !assigns && r.atType() { // BBAE's design also writes TYPE NAME = load POINTER
		r.typ()
		s.Name, s.Op = r.name("a name"), op.Load
		r.expect("=")
		s.Word = r.token
		r.expect("load")
		r.operands(1)
		return
	}
	if assigns {
		if s.Name, s.End = r.token, afterEquals; r.atName() {
			r.scan(afterEquals)
		} else {
			s.Name = r.name("a name")
		}
		if isNumeric(r.word) || strings.HasPrefix(r.word, "psn_") {
			s.Op, s.Word = op.Mov, r.token
			r.operands(1)
			return
		}
	}
	code := r.words.find(r.word, r.token.Prefix(r.text)).code
	switch s.Word = r.token; {
	case r.word == "":
		r.unexpected("an operation")
	case code == op.None:
		r.unknown(assigns)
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
		r.rest()
	}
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

func (r *Reader) unknown(assigns bool) {
	word, kind := r.word, "instruction"
	if assigns {
		kind = "operation"
	}
	if p := r.fail(r.token.At, "unknown %s %s", kind, Quote(word)); p == &r.Problems.dropped {
		return
	} else if strings.Contains(word, "=") {
		p.Noting(p.At, "there must be spaces around '='")
	} else {
		p.Suggesting(source.Closest(word, spellings))
	}
}

// rest reads what follows the statement's word.
func (r *Reader) rest() {
	switch s := &r.Statement; s.Op {
	case op.Func:
		if s.Name = r.name("the function's name"); r.accept("returns") {
			r.typ()
		}
	case op.Arg:
		s.Name = r.name("the argument's name")
		r.typ()
	case op.StackSlot:
		if s.Name = r.name("the slot's name"); isNumeric(r.word) {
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
		if r.jump(true); r.accept("else") {
			r.jump(false)
		}
	case op.Return:
		if r.more() {
			r.operands(1)
		}
	case op.Bytes:
		for first := true; first || r.more(); first = false {
			s.Bytes = append(s.Bytes, byte(r.integer("a byte")))
		}
	case op.BytesClobber, op.AsmClobber:
		r.clobber()
	default:
		if s.Op.Typed() || s.Op == op.Call && r.atType() {
			r.typ()
		}
		r.operands(s.Op.Operands())
		for first := true; s.Op.HasList() && (first || r.more()); first = false {
			r.operands(1)
		}
	}
}

func (r *Reader) operands(n int) {
	s := &r.Statement
	for range n {
		s.Values = append(s.Values, r.value())
	}
	// The limit cannot be lower than what any operation takes.
	if len(s.Values) > 3 && int64(len(s.Values)) > r.tree.limits.Max(source.Elements) {
		r.fail(s.At, "%s", r.tree.limits.Exceeded(source.Elements, "the statement has too many operands"))
	}
}

func (r *Reader) data() {
	s := &r.Statement
	r.typ()
	if s.Name = r.name("a name"); s.Op == op.Static {
		r.expect("=")
		for first := true; first || r.more(); first = false {
			s.Bytes = append(s.Bytes, byte(r.bounded("a byte", 255)))
		}
	}
}

func (r *Reader) lookup() {
	s := &r.Statement
	if r.word == "" {
		r.unexpected("a symbol")
	}
	if s.Text = r.take(); s.Op == op.SymbolLookupUnsized {
		return
	}
	// The grammar has any numeric token here, so the size may carry a type.
	if digits, t := cutSuffix(r.word); t.Plain().IsInt() {
		r.word = digits
	}
	s.Size = r.bounded("the region's size", 1<<63-1)
}

func (r *Reader) jump(mayHaveElse bool) {
	s := &r.Statement
	j := Jump{Label: r.name("a label"), From: len(s.Values)}
	for r.more() && (!mayHaveElse || !r.atElse()) {
		r.operands(1)
	}
	j.To = len(s.Values)
	s.Jumps = append(s.Jumps, j)
}

// atElse tells the keyword, which a label follows, from a variable of that name.
func (r *Reader) atElse() bool {
	if r.word != "else" {
		return false
	}
	token := r.token
	r.scan(token.End)
	isKeyword := r.more() && !isNumeric(r.word)
	if !r.Statement.Broken {
		r.token, r.word = token, "else"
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
		if rest, ok := strings.CutPrefix(r.word, "!align"); ok && rest != "" && strings.Contains(".=:(", rest[:1]) {
			s.Align = r.alignment(strings.TrimSuffix(rest[1:], ")"))
		}
		s.Decorators = append(s.Decorators, r.take())
	}
	switch {
	case r.word == "" && !r.atNUL():
	case len(s.Decorators) > 0:
		r.unexpected("another decorator or the end of the line")
	default:
		r.unexpected("the end of the line")
	}
}
