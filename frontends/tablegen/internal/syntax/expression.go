package syntax

import (
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// A context says whether a "{" after a value selects bits or starts a record's body.
type context bool

const (
	inValue context = false
	inName  context = true
)

func (p *parser) value() { p.suffixed(inValue) }

func (p *parser) suffixed(where context) {
	id := NodeID(len(p.nodes))
	p.simpleValue()
	for depth := 0; ; depth++ {
		switch {
		case p.tok.kind == tLBrace && where == inValue:
			p.wrap(BitRange, id)
			p.ranges(tRBrace)
		case p.tok.kind == tLBracket:
			p.wrap(Slice, id)
			p.ranges(tRBracket)
		case p.tok.kind == tDot:
			p.wrap(Access, id)
			p.advance()
			p.identifier("a field's name after '.'")
		case p.tok.kind == tPaste:
			p.wrap(Paste, id)
			p.advance()
			if !p.atBody() {
				p.suffixed(inName)
			}
		default:
			return
		}
		p.checkNesting(depth)
		p.end()
	}
}

func (p *parser) simpleValue() {
	switch p.tok.kind {
	case tIdentifier:
		id := p.leaf(Identifier)
		p.nodes[id].Flag = p.tok.kind == tEqual
		if p.tok.kind == tLess {
			p.nodes[id].Kind = Instance
			p.checkNesting(0)
			p.open = append(p.open, id)
			p.arguments()
			p.end()
		}
	case tInt:
		p.leaf(Int)
	case tBinary:
		p.leaf(Binary)
	case tTrue, tFalse:
		truth := p.tok.kind == tTrue
		id := p.leaf(Bool)
		p.nodes[id].Flag = truth
	case tString:
		p.stringLiterals()
	case tCode:
		p.leaf(Code)
	case tQuestion:
		p.leaf(Unset)
	case tLBrace:
		p.bits()
	case tLBracket:
		p.list()
	case tLParen:
		p.dag()
	case tBang:
		p.operation()
	default:
		p.expected("a value")
	}
}

// stringLiterals joins adjacent string literals.
func (p *parser) stringLiterals() {
	id := p.leaf(String)
	if p.tok.kind != tString {
		return
	}
	var joined strings.Builder
	joined.WriteString(p.symbols[p.nodes[id].data])
	for ; p.tok.kind == tString; p.advance() {
		joined.WriteString(p.symbols[p.tok.data])
	}
	p.nodes[id].data = uint32(p.intern(joined.String()))
	p.nodes[id].End = p.lastEnd
}

func (p *parser) bits() {
	p.start(Bits)
	for more := p.tok.kind != tRBrace; more; more = p.accept(tComma) {
		p.value()
	}
	p.expect(tRBrace, "or ',' in the bits")
	p.end()
}

func (p *parser) list() {
	p.start(List)
	for more := true; more && p.tok.kind != tRBracket; more = p.accept(tComma) {
		p.value()
	}
	p.expect(tRBracket, "or ',' in the list")
	if p.accept(tLess) {
		p.typ()
		p.expect(tGreater, "after the element type")
	}
	p.end()
}

func (p *parser) dag() {
	p.start(Dag)
	if !p.atDagOperator() {
		p.expected("the dag's operator")
	}
	p.dagValue()
	for more := p.tok.kind != tRParen; more; more = p.accept(tComma) {
		if p.tok.kind == tVarName {
			p.empty(Unset)
			p.leaf(DagName)
		} else {
			p.dagValue()
		}
	}
	p.expect(tRParen, "or ',' in the dag")
	p.end()
}

func (p *parser) atDagOperator() bool {
	if p.tok.kind == tBang {
		op := bang.Op(p.tok.data)
		return op == bang.Cast || op == bang.GetDagOp
	}
	return p.tok.kind == tIdentifier || p.tok.kind == tQuestion || p.tok.kind == tLBracket
}

func (p *parser) dagValue() {
	p.value()
	if p.accept(tColon) {
		if p.tok.kind != tVarName {
			p.expected("a $name after ':'")
		}
		p.leaf(DagName)
	}
}

// arguments parses template arguments, if there are any.
func (p *parser) arguments() {
	if !p.accept(tLess) || p.accept(tGreater) {
		return
	}
	for more := true; more; more = p.accept(tComma) {
		id := NodeID(len(p.nodes))
		p.value()
		if p.tok.kind == tEqual {
			p.wrap(Named, id)
			p.advance()
			p.value()
			p.end()
		}
	}
	p.expect(tGreater, "or ',' in the template arguments")
}

// ranges parses range pieces from the current token, which opens them, to closer.
func (p *parser) ranges(closer tokenKind) {
	id := p.start(Ranges)
	inSlice := closer == tRBracket
	p.rangePiece(inSlice)
	for p.accept(tComma) {
		if inSlice && p.tok.kind == closer {
			p.nodes[id].Flag = true
			break
		}
		p.rangePiece(inSlice)
	}
	p.expect(closer, "or ',' in the ranges")
	p.end()
}

func (p *parser) rangePiece(inSlice bool) {
	id := NodeID(len(p.nodes))
	p.value()
	switch p.tok.kind {
	case tEllipsis, tMinus:
		p.wrap(Range, id)
		p.advance()
		p.value()
		p.end()
	case tInt: // the lexer took the hyphen of "1-5" for a sign
		p.wrap(Range, id)
		last := -p.ints[p.tok.data]
		if last < 0 {
			if !inSlice {
				p.advance() // llvm-tblgen reports this error at the next token
			}
			p.fail("expected ',' or '...' between two numbers")
		}
		p.tok.data = p.addInt(last)
		p.leaf(Int)
		p.end()
	}
}
