package syntax

func (p *parser) statement() {
	switch p.tok.kind {
	case tClass:
		p.start(Class)
		p.identifier("the class's name")
		p.parameters()
		p.parents()
		p.recordBody()
	case tDef:
		id := p.start(Def)
		p.nodes[id].Flag = p.tok.kind == tIdentifier
		p.recordName()
		p.parents()
		p.recordBody()
	case tMulticlass:
		p.start(Multiclass)
		p.identifier("the multiclass's name")
		p.parameters()
		hasParents := p.parents()
		p.multiclassBody(hasParents)
	case tDefm:
		p.start(Defm)
		p.recordName()
		if !p.parents() {
			p.expected("':' and a multiclass")
		}
		p.expect(tSemicolon, "after the defm")
	case tDefset:
		p.start(Defset)
		p.typ()
		p.identifier("the defset's name")
		p.expect(tEqual, "after the defset's name")
		if p.tok.kind != tLBrace {
			p.expected("'{'")
		}
		p.block()
	case tDeftype:
		p.start(Deftype)
		p.identifier("the type's name")
		p.expect(tEqual, "after the type's name")
		p.typ()
		p.expect(tSemicolon, "after the deftype")
	case tLet:
		p.start(Let)
		p.binding(inBlock)
		for p.accept(tComma) {
			p.binding(inBlock)
		}
		p.expect(tIn, "after the let's bindings")
		p.block()
	case tForeach:
		p.start(Foreach)
		p.identifier("the loop variable's name")
		p.expect(tEqual, "after the loop variable")
		if p.tok.kind == tLBrace {
			p.ranges(tRBrace)
		} else {
			p.rangePiece(false)
		}
		p.expect(tIn, "after the loop's values")
		p.block()
	case tIf:
		p.start(If)
		p.value()
		p.expect(tThen, "after the condition")
		p.block()
		if p.accept(tElse) {
			p.block()
		}
	case tDefvar, tAssert, tDump:
		p.bodyItem()
		return
	default:
		p.expected("a statement such as class, def or let")
	}
	p.end()
}

// start opens a node and consumes its keyword.
func (p *parser) start(kind Kind) NodeID {
	id := p.begin(kind)
	p.advance()
	return id
}

// block parses statements in braces, or a single one.
func (p *parser) block() {
	id := p.begin(Block)
	if p.accept(tLBrace) {
		p.nodes[id].Flag = true
		for !p.accept(tRBrace) {
			if p.tok.kind == tEOF {
				p.expected("'}' to close the block")
			}
			p.member(inBlock)
		}
	} else {
		p.statement()
	}
	p.end()
}

// atBody reports whether the current token ends a record's name.
func (p *parser) atBody() bool {
	return p.tok.kind == tColon || p.tok.kind == tSemicolon || p.tok.kind == tLBrace
}

func (p *parser) recordName() {
	if p.atBody() {
		p.empty(Anonymous)
	} else {
		p.suffixed(inName)
	}
}

func (p *parser) parameters() {
	if p.tok.kind != tLess {
		return
	}
	p.start(Parameters)
	for more := true; more; more = p.accept(tComma) {
		p.declaration()
		p.end()
	}
	p.expect(tGreater, "after the template arguments")
	p.end()
}

// parents reports whether there were any.
func (p *parser) parents() bool {
	if p.tok.kind != tColon {
		p.empty(Parents)
		return false
	}
	p.start(Parents)
	for more := true; more; more = p.accept(tComma) {
		if p.tok.kind != tIdentifier {
			p.expected("a parent's name")
		}
		p.start(Instance)
		p.arguments()
		p.end()
	}
	p.end()
	return true
}

func (p *parser) recordBody() {
	p.begin(Block)
	if p.accept(tSemicolon) {
		p.end()
		return
	}
	p.expect(tLBrace, "or ';' for the record's body")
	for !p.accept(tRBrace) {
		p.member(inRecord)
	}
	p.endBraces()
}

func (p *parser) multiclassBody(hasParents bool) {
	p.begin(Block)
	if hasParents && p.accept(tSemicolon) {
		p.end()
		return
	}
	p.expect(tLBrace, "for the multiclass's body")
	if p.tok.kind == tRBrace {
		p.fail("a multiclass's body needs at least one statement")
	}
	for !p.accept(tRBrace) {
		if p.tolerant {
			p.memberOrSkip(inMulticlass)
			continue
		}
		switch p.tok.kind {
		case tAssert, tDef, tDefm, tDefvar, tDump, tForeach, tIf, tLet:
			p.statement()
		default:
			p.expected("assert, def, defm, defvar, dump, foreach, if or let in a multiclass")
		}
	}
	p.endBraces()
}

func (p *parser) endBraces() {
	if p.tok.kind == tSemicolon {
		p.fail("remove this ';': none follows a body in braces")
	}
	p.end()
}

func (p *parser) bodyItem() {
	switch p.tok.kind {
	case tDefvar:
		p.start(Defvar)
		p.identifier("the variable's name")
		p.expect(tEqual, "after the variable's name")
		p.value()
	case tAssert:
		p.start(Assert)
		p.value()
		p.expect(tComma, "and a message after the condition")
		p.value()
	case tDump:
		p.start(Dump)
		p.value()
	case tLet:
		p.start(Override)
		p.binding(inRecord)
	case tEOF:
		p.expected("'}' to close the record's body")
	default:
		p.declaration()
	}
	p.expect(tSemicolon, "to end the statement")
	p.end()
}

// declaration leaves its node open.
func (p *parser) declaration() {
	id := p.begin(Field)
	p.nodes[id].Flag = p.accept(tField)
	p.typ()
	p.identifier("a name after the type")
	if p.accept(tEqual) {
		p.value()
	}
}

var letModes = map[string]LetMode{"append": Append, "prepend": Prepend}

// binding parses `name = value`. A mode may come before the name, and bit ranges after it.
func (p *parser) binding(in sequence) {
	if p.tok.kind != tIdentifier {
		p.expected("a field's name")
	}
	node := &p.nodes[p.start(Binding)]
	// The modes are not keywords: each is a field's name unless another name follows.
	if mode := letModes[p.symbols[node.data]]; mode != Replace && p.tok.kind == tIdentifier {
		node.Mode = mode
		node.data = p.tok.data
		node.Start = p.tok.start
		p.advance()
	}
	if p.tok.kind == tLBrace {
		p.ranges(tRBrace)
	} else if p.tok.kind == tLess && in == inBlock {
		p.ranges(tGreater)
	}
	p.expect(tEqual, "after the field's name")
	p.value()
	p.end()
}

func (p *parser) typ() {
	switch p.tok.kind {
	case tBit:
		p.leaf(BitType)
	case tIntType:
		p.leaf(IntType)
	case tStringType:
		p.leaf(StringType)
	case tCodeType:
		p.leaf(CodeType)
	case tDag:
		p.leaf(DagType)
	case tIdentifier:
		p.leaf(NamedType)
	case tBits:
		p.start(BitsType)
		p.expect(tLess, "after 'bits'")
		if p.tok.kind != tInt {
			p.expected("the number of bits")
		}
		p.leaf(Int)
		p.expect(tGreater, "after the number of bits")
		p.end()
	case tList:
		p.start(ListType)
		p.expect(tLess, "after 'list'")
		p.typ()
		p.expect(tGreater, "after the element type")
		p.end()
	default:
		p.expected("a type")
	}
}
