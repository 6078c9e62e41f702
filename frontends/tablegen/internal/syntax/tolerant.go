package syntax

// An editor needs a tree of one file however broken its text is. So a tolerant parse gives up only the innermost
// statement, or item of a record's body, that has an error. In
//
//	def a : C { let x = ; int y; }
//
// the Override ends in a Bad node, and the Field after it is parsed as usual. A node that an error cut short lacks its
// last children, and reaches to where parsing goes on. Such a tree is never evaluated.

import (
	"slices"
	"sync"

	"github.com/frontd/frontd/frontends/source"
)

// forEditors is what a tree has for editors alone.
type forEditors struct {
	firstError uint32 // where Parse stopped, if the tree needs a splice

	indexed sync.Once
	index   *Index
}

func parseTolerantly(text *source.Text, limits *source.Limits) *Tree {
	p := parser{literals: newLiterals(), limits: limits, tolerant: true, maxNesting: int(limits.Max(source.Nesting))}
	p.lexer = lexer{literals: p.literals, src: text.String()}
	p.nodes = make([]Node, 0, 16+min(len(text.String())/bytesPerNode, 1<<22))
	p.advance()
	p.begin(File)
	for p.tok.kind != tEOF {
		if err := source.Catch(func() { p.member(inBlock) }); err != nil {
			p.closeTo(1)
			p.advance() // no statement could use the token
		}
	}
	p.end()
	return &Tree{Text: text, Nodes: p.nodes, Symbols: p.symbols, ints: p.ints}
}

// memberOrSkip is member for a tolerant parse. It aborts only at a token that shows the enclosing body to be unclosed.
func (p *parser) memberOrSkip(in sequence) {
	if p.endsBody(in) {
		p.expected("'}'")
	}
	depth := len(p.open)
	start := p.tok.start
	if err := source.Catch(func() { p.strictMember(in) }); err == nil {
		return
	}
	p.nodes = append(p.nodes, Node{Kind: Bad, size: 1, Start: p.tok.start, End: p.tok.start})
	p.closeTo(depth + 1)
	if p.tok.start == start && p.tok.kind != tLBrace {
		p.advance()
	} else if p.skipMember(in) && len(p.open) > depth {
		p.salvageBody()
	}
	p.closeTo(depth)
}

// endsBody reports whether the current token can only belong to something around the sequence.
func (p *parser) endsBody(in sequence) bool {
	switch p.tok.kind {
	case tEOF, tHashElse, tEndIf:
		return true
	case tClass, tMulticlass:
		return in != inBlock
	case tDef, tDefm, tDefset, tDeftype, tForeach, tIf, tInclude:
		return in == inRecord
	}
	return false
}

// closeTo ends the open nodes past a depth, at the current token.
func (p *parser) closeTo(depth int) {
	for len(p.open) > depth {
		p.lastEnd = max(p.lastEnd, p.tok.start)
		p.end()
	}
}

// skipMember moves to where the next member may start, or to a "{" that may open the broken statement's body.
func (p *parser) skipMember(in sequence) (atBody bool) {
	for braces := 0; ; p.advance() {
		switch kind := p.tok.kind; {
		case kind == tLBrace && in != inRecord && len(p.open) > 1 && p.awaitsBody():
			return true
		case kind == tLBrace:
			braces++
		case kind == tRBrace && braces > 0:
			braces--
		case kind == tSemicolon:
			p.advance()
			return false
		case kind == tRBrace, kind == tEOF, kind.startsStatement():
			return false
		}
	}
}

// awaitsBody reports whether the innermost open node is a statement that has a body.
func (p *parser) awaitsBody() bool {
	return slices.Contains([]Kind{Class, Def, Multiclass, Defset, Let, Foreach, If}, p.innermost())
}

func (p *parser) innermost() Kind { return p.nodes[p.open[len(p.open)-1]].Kind }

// salvageBody parses the body of a statement whose head is broken.
func (p *parser) salvageBody() {
	body := p.block
	if kind := p.innermost(); kind == Class || kind == Def {
		body = p.recordBody
	}
	_ = source.Catch(body) // the body is unclosed too, and the caller ends it
}

// startsStatement reports whether a token is a directive, or a keyword that stands only at the start of a statement.
func (k tokenKind) startsStatement() bool {
	switch k {
	case tAssert, tClass, tDef, tDefm, tDefset, tDeftype, tDefvar, tDump, tForeach, tIf, tLet, tMulticlass:
		return true
	}
	return tInclude <= k && k <= tEndIf
}
