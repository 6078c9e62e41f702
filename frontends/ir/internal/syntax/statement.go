package syntax

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/types"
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
	r.next = d.Body.At
	r.end = d.Body.End
	r.part = functionArgs
	r.Problems = problems
}

// Next reads the body's next statement. One that is out of place is Broken, with no Op.
func (r *Reader) Next() bool {
	if r.Problems.Full() || !r.readLine() {
		return false
	}
	s := &r.Statement
	switch s.Op {
	case op.EndFunc:
		return false
	case op.Arg:
		if r.part != functionArgs && r.part != blockArgs {
			r.fail(s.At, "'arg' must directly follow 'func', 'block' or another 'arg'")
			s.Op = op.None
		}
	case op.StackSlot:
		if r.part > slots {
			r.fail(s.At, "'stack_slot' must come before the function's statements and blocks")
		} else {
			r.part = slots
		}
	case op.Global, op.Static:
		r.fail(s.At, "'%v' cannot be inside a function", s.Op)
		s.Op = op.None
		s.Name = Token{}
	case op.Block:
		r.part = blockArgs
	default:
		r.part = statements
	}
	return true
}

// readLine reads the next line that is not blank.
func (r *Reader) readLine() bool {
	s := &r.Statement
	for r.next < r.end {
		s.Head = Head{}
		r.scan(r.next)
		blank := r.word == "" && !s.Broken && !r.atNUL()
		if !blank {
			s.clearLists()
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

// clearLists empties the slices, and keeps their memory for the next line.
func (s *Statement) clearLists() {
	s.Values = s.Values[:0]
	s.Jumps = s.Jumps[:0]
	s.Bytes = s.Bytes[:0]
	s.Outputs = s.Outputs[:0]
	s.Registers = s.Registers[:0]
	s.Decorators = s.Decorators[:0]
}
