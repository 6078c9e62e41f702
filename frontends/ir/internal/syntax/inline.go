package syntax

import (
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/op"
)

// A Register is 0 to 15 for rax to r15, and 16 to 31 for xmm0 to xmm15.
type Register uint8

const firstVector Register = 16

// firstVectorNumber is how the language writes xmm0.
const firstVectorNumber = 12800

// IsVector reports whether the register is an xmm.
func (r Register) IsVector() bool { return r >= firstVector }

// Number returns the register as the language writes it.
func (r Register) Number() uint32 {
	if r.IsVector() {
		return firstVectorNumber + uint32(r-firstVector)
	}
	return uint32(r)
}

// register takes the register of an input or an output. Taken has a bit for each register that the list has so far.
func (r *Reader) register(taken *uint32) {
	token := r.token
	n := r.integer("a register's number")
	register := Register(n)
	if firstVectorNumber <= n && n < firstVectorNumber+16 {
		register = firstVector + Register(n-firstVectorNumber)
	} else if n >= 16 {
		r.fail(token.At, "there is no register %s: they are 0 to 15, and 12800 to 12815", r.tree.Spelling(token))
	}
	if *taken&(1<<register) != 0 {
		r.fail(token.At, "register %d is in the list twice", n)
	}
	*taken |= 1 << register
	r.Statement.Registers = append(r.Statement.Registers, register)
}

// clobber reads OUTPUTS <- CODE <- INPUTS.
func (r *Reader) clobber() {
	s := &r.Statement
	var outputs, inputs uint32
	for r.word != "<-" && !s.Broken {
		s.Outputs = append(s.Outputs, r.name("an output or '<-'"))
		r.register(&outputs)
	}
	if s.Broken {
		return
	}
	if s.Op == op.BytesClobber && r.beforeText() {
		s.Op = op.AsmClobber // the grammar spells both forms bytes_clobber
	}
	if s.Op == op.AsmClobber {
		from := r.token.End
		length := strings.LastIndex(r.text[from:lineEnd(r.text, from)], "<-")
		if length < 0 {
			r.fail(r.token.At, "expected a second '<-' after the assembly text")
			return
		}
		r.assembly(from, from+uint32(length))
	} else {
		r.take()
		for r.word != "<-" && !s.Broken {
			s.Bytes = append(s.Bytes, byte(r.integer("'<-' or a byte")))
		}
	}
	r.expect("<-")
	for r.hasOperand() {
		r.operands(1)
		r.register(&inputs)
	}
}

// beforeText reports whether the token after the current one starts assembly text, and not a list of bytes.
func (r *Reader) beforeText() bool {
	word := r.tree.WordAt(trimmed(r.text, r.token.End, lineEnd(r.text, r.token.End)).At)
	if word == "" || word == "<-" {
		return false
	}
	isDirective := word[0] == '.'
	isLabel := strings.Contains(word, ":")
	return !isNumeric(word) || isDirective || isLabel
}

// assembly takes raw text, in which nothing starts a comment.
func (r *Reader) assembly(from, to uint32) {
	s := &r.Statement
	s.Text = trimmed(r.text, from, to)
	s.End = s.Text.End
	text := r.tree.Spelling(s.Text)
	r.scan(to)
	if nul := strings.IndexByte(text, 0); nul >= 0 {
		r.fail(s.Text.At+uint32(nul), "the line has a NUL byte")
	} else if s.Op == op.Asm && text == "" {
		r.fail(from, "expected assembly text before the end of the line")
	}
}
