package syntax

import (
	"errors"
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// Parse reads one file by itself. If it has a syntax error, or a directive that
// does not stand between statements, the tree only says that it needs a Splice.
func Parse(content string, limits *source.Limits) *Tree {
	p := parser{literals: newLiterals(), limits: limits}
	p.lexer = lexer{literals: p.literals, src: content}
	p.nodes = make([]Node, 0, 16+min(len(content)/bytesPerNode, 1<<22))
	tree := &Tree{Text: source.NewText(content)}
	p.parse(tree)
	if len(tree.errors) > 0 {
		unparsed := &Tree{Text: tree.Text, Includes: possibleIncludes(content), NeedsSplice: true}
		unparsed.firstError = tree.errors[0].offset
		return unparsed
	}
	tree.Includes = p.includes
	return tree
}

// bytesPerNode is typical of LLVM's denser files.
const bytesPerNode = 9

type parser struct {
	*literals
	lexer   lexer
	splicer *splicer // replaces the lexer if set
	limits  *source.Limits

	tolerant bool // see tolerant.go

	tok     token
	lastEnd uint32 // of the token before tok

	nodes      []Node
	open       []NodeID // the nodes that are being parsed, outermost first
	maxNesting int
	includes   []string
}

func (p *parser) parse(tree *Tree) {
	p.maxNesting = int(p.limits.Max(source.Nesting))
	p.advance()
	p.begin(File)
	for p.tok.kind != tEOF {
		recovering := len(tree.errors) > 0
		err := source.Catch(func() { p.topLevel(recovering) })
		syntaxError, failed := errors.AsType[*problem](err) // the parser aborts with nothing else
		if !failed {
			break
		}
		tree.errors = append(tree.errors, *syntaxError)
		p.endStatementAt(syntaxError.offset)
		if p.splicer == nil || int64(len(tree.errors)) >= p.limits.Max(source.Errors) {
			break
		}
		p.skipToDefinition()
	}
	p.end()
	tree.Nodes = p.nodes
	tree.Symbols = p.symbols
	tree.ints = p.ints
}

// topLevel parses statements up to the end of the file, or aborts with a *problem.
func (p *parser) topLevel(recovering bool) {
	for p.tok.kind != tEOF {
		// After an error, a brace may close a block that the error ended early.
		if recovering && (p.tok.kind == tRBrace || p.tok.kind == tElse) {
			p.skipToDefinition()
			continue
		}
		p.member(inBlock)
	}
}

// endStatementAt adds a Bad node for a syntax error, and closes every open node but the File.
func (p *parser) endStatementAt(offset uint32) {
	p.nodes = append(p.nodes, Node{Kind: Bad, size: 1, Start: offset, End: offset})
	for len(p.open) > 1 {
		p.end()
	}
}

// skipToDefinition moves to the next keyword that can only start a statement.
func (p *parser) skipToDefinition() {
	for {
		switch p.tok.kind {
		case tEOF, tClass, tDef, tDefm, tDefset, tDeftype, tMulticlass:
			return
		}
		p.advance()
	}
}

func (p *parser) advance() {
	p.lastEnd = p.tok.end
	if p.splicer != nil {
		p.tok = p.splicer.next()
	} else {
		p.tok = p.lexer.next()
	}
}

func (p *parser) accept(kind tokenKind) bool {
	if p.tok.kind != kind {
		return false
	}
	p.advance()
	return true
}

// expect consumes a token. Where completes the sentence "expected ';'".
func (p *parser) expect(kind tokenKind, where string) {
	if !p.accept(kind) {
		p.expected(fmt.Sprintf("'%s' %s", spellings[kind], where))
	}
}

func (p *parser) expected(what string) {
	p.fail(fmt.Sprintf("expected %s, found %s", what, p.describeToken()))
}

// fail reports an error at the current token, or the lexer's own if the token is one.
func (p *parser) fail(message string) {
	if p.tok.kind == tError {
		source.Abort(&p.problems[p.tok.data])
	}
	source.Abort(&problem{offset: p.tok.start, message: message})
}

func (p *parser) describeToken() string {
	switch p.tok.kind {
	case tEOF:
		return "the end of the file"
	case tIdentifier:
		return fmt.Sprintf("'%.60s'", p.symbols[p.tok.data])
	case tVarName:
		return fmt.Sprintf("'$%.60s'", p.symbols[p.tok.data])
	case tString, tCode:
		return "a string"
	case tInt, tBinary:
		return "a number"
	case tBang:
		return fmt.Sprintf("'!%s'", bang.Op(p.tok.data))
	}
	return "'" + spellings[p.tok.kind] + "'"
}

// begin opens a node at the current token, whose data it takes.
func (p *parser) begin(kind Kind) NodeID {
	id := NodeID(len(p.nodes))
	p.checkNesting(0)
	p.open = append(p.open, id)
	p.nodes = append(p.nodes, Node{Kind: kind, data: p.tok.data, Start: p.tok.start})
	return id
}

// wrap opens a node whose first child is the finished node at id.
func (p *parser) wrap(kind Kind, id NodeID) {
	p.checkNesting(0)
	p.open = append(p.open, id)
	p.nodes = slices.Insert(p.nodes, int(id), Node{Kind: kind, Start: p.nodes[id].Start})
}

func (p *parser) checkNesting(extra int) {
	if len(p.open)+extra > p.maxNesting {
		p.fail(p.limits.Exceeded(source.Nesting, "this is nested too deeply"))
	}
}

// end closes the innermost open node after the last token consumed.
func (p *parser) end() {
	id := p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	p.nodes[id].size = uint32(len(p.nodes)) - uint32(id)
	p.nodes[id].End = p.lastEnd
}

// leaf turns the current token into a node.
func (p *parser) leaf(kind Kind) NodeID {
	p.nodes = append(p.nodes, Node{Kind: kind, data: p.tok.data, size: 1, Start: p.tok.start, End: p.tok.end})
	p.advance()
	return NodeID(len(p.nodes) - 1)
}

// empty adds a node that has no tokens.
func (p *parser) empty(kind Kind) {
	p.nodes = append(p.nodes, Node{Kind: kind, size: 1, Start: p.tok.start, End: p.tok.start})
}

func (p *parser) identifier(what string) {
	if p.tok.kind != tIdentifier {
		p.expected(what)
	}
	p.leaf(Identifier)
}

// A sequence is a place where directives may stand between the items.
type sequence uint8

const (
	inBlock sequence = iota
	inRecord
	inMulticlass // only in a tolerant parse
)

// member parses a directive or one item.
func (p *parser) member(in sequence) {
	if p.tolerant {
		p.memberOrSkip(in)
	} else {
		p.strictMember(in)
	}
}

func (p *parser) strictMember(in sequence) {
	switch kind := p.tok.kind; {
	case kind == tInclude && in == inBlock: // a file of a record's items has no tree of its own
		p.includes = append(p.includes, p.symbols[p.tok.data])
		p.leaf(Include)
	case kind == tDefine:
		p.leaf(Define)
	case kind == tIfDef || kind == tIfNDef:
		id := p.begin(IfDef)
		p.nodes[id].Flag = kind == tIfNDef
		p.region(in)
		if p.tok.kind == tHashElse {
			p.region(in)
		}
		p.expect(tEndIf, "to close the region")
		p.end()
	case in == inRecord:
		p.bodyItem()
	default:
		p.statement()
	}
}

// region parses from the current directive to the one that ends its region.
func (p *parser) region(in sequence) {
	skipper := p.lexer
	p.begin(Block)
	p.advance()
	for p.tok.kind != tHashElse && p.tok.kind != tEndIf {
		p.member(in)
	}
	p.end()
	// Switched off, the region would end at a line of a code literal that looks like a directive.
	if t := skipper.skipRegion(); t.kind != p.tok.kind || t.start != p.tok.start {
		p.fail("the region's end depends on its macro")
	}
}
