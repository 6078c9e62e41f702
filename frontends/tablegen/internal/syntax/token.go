package syntax

import "hash/maphash"

type tokenKind uint8

const (
	tEOF   tokenKind = iota
	tError           // data: an index into literals.problems

	tIdentifier // data of these five: a Symbol
	tString
	tCode
	tVarName
	tBinary
	tInt  // data: an index into literals.ints
	tBang // data: a bang.Op

	tInclude // data of these four: a Symbol
	tDefine
	tIfDef
	tIfNDef
	tHashElse
	tEndIf

	tMinus
	tPlus
	tLBracket
	tRBracket
	tLBrace
	tRBrace
	tLParen
	tRParen
	tLess
	tGreater
	tColon
	tSemicolon
	tComma
	tDot
	tEllipsis
	tEqual
	tQuestion
	tPaste

	tAssert
	tBit
	tBits
	tClass
	tCodeType
	tDag
	tDef
	tDefm
	tDefset
	tDeftype
	tDefvar
	tDump
	tElse
	tFalse
	tField
	tForeach
	tIf
	tIn
	tIncludeWord
	tIntType
	tLet
	tList
	tMulticlass
	tStringType
	tThen
	tTrue

	tokenKinds
	firstKeyword = tAssert
)

var spellings = [tokenKinds]string{
	tInclude: "include", tDefine: "#define", tIfDef: "#ifdef", tIfNDef: "#ifndef", tHashElse: "#else", tEndIf: "#endif",

	tMinus: "-", tPlus: "+", tLBracket: "[", tRBracket: "]", tLBrace: "{", tRBrace: "}", tLParen: "(", tRParen: ")",
	tLess: "<", tGreater: ">", tColon: ":", tSemicolon: ";", tComma: ",", tDot: ".", tEllipsis: "...", tEqual: "=",
	tQuestion: "?", tPaste: "#",

	tAssert: "assert", tBit: "bit", tBits: "bits", tClass: "class", tCodeType: "code", tDag: "dag", tDef: "def",
	tDefm: "defm", tDefset: "defset", tDeftype: "deftype", tDefvar: "defvar", tDump: "dump", tElse: "else",
	tFalse: "false", tField: "field", tForeach: "foreach", tIf: "if", tIn: "in", tIncludeWord: "include",
	tIntType: "int", tLet: "let", tList: "list", tMulticlass: "multiclass", tStringType: "string", tThen: "then",
	tTrue: "true",
}

type token struct {
	kind       tokenKind
	data       uint32
	start, end uint32
}

// literals holds what a tree's tokens refer to. The keywords are its first
// symbols, so that one lookup both interns a word and classifies it.
type literals struct {
	symbols  []string
	slots    []symbolSlot // open addressing; the length is a power of two
	seed     maphash.Seed
	ints     []int64
	problems []problem
}

type symbolSlot struct {
	hash   uint32 // never zero in a used slot
	symbol Symbol
}

const keywordCount = Symbol(tokenKinds - firstKeyword)

func newLiterals() *literals {
	l := &literals{slots: make([]symbolSlot, 512), seed: maphash.MakeSeed()}
	for _, word := range spellings[firstKeyword:] {
		l.intern(word)
	}
	return l
}

func (l *literals) intern(text string) Symbol {
	hash := uint32(maphash.String(l.seed, text)) | 1<<31 // never zero
	mask := uint32(len(l.slots) - 1)
	i := hash & mask
	for ; l.slots[i].hash != 0; i = (i + 1) & mask {
		if slot := l.slots[i]; slot.hash == hash && l.symbols[slot.symbol] == text {
			return slot.symbol
		}
	}
	symbol := Symbol(len(l.symbols))
	l.symbols = append(l.symbols, text)
	l.slots[i] = symbolSlot{hash: hash, symbol: symbol}
	if 2*len(l.symbols) > len(l.slots) {
		l.grow()
	}
	return symbol
}

func (l *literals) grow() {
	old := l.slots
	l.slots = make([]symbolSlot, 4*len(old))
	mask := uint32(len(l.slots) - 1)
	for _, slot := range old {
		if slot.hash != 0 {
			i := slot.hash & mask
			for l.slots[i].hash != 0 {
				i = (i + 1) & mask
			}
			l.slots[i] = slot
		}
	}
}

func (l *literals) addInt(n int64) uint32 {
	l.ints = append(l.ints, n)
	return uint32(len(l.ints) - 1)
}

// errorToken returns a token that makes the parser report e.
func (l *literals) errorToken(e problem) token {
	l.problems = append(l.problems, e)
	return token{kind: tError, data: uint32(len(l.problems) - 1), start: e.offset, end: e.offset}
}
