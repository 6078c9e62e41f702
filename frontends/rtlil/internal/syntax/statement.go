// Package syntax parses RTLIL.
//
// Each line is a statement that can be read by itself. So Parse cuts a file into
// segments, checks the lines of each on a core of its own, and then checks in one
// pass how the statements nest. The tree that it keeps only says where each module
// starts, and later phases read the statements again with a Reader: a netlist is
// mostly names, and reading a line again is cheaper than storing what it says.
// Skim makes the same tree more quickly, by leaving the checks of each line to the Reader.
package syntax

import "github.com/frontd/frontd/frontends/rtlil/internal/logic"

// A Keyword starts a statement.
type Keyword uint8

// The keywords.
const (
	Attribute Keyword = iota
	Connect
	Parameter
	Wire
	Cell
	End
	Assign
	Case
	Switch
	Update
	Sync
	Process
	MemWr
	Memory
	Module
	AutoIndex
	keywordCount
)

var keywords = [keywordCount]string{
	"attribute", "connect", "parameter", "wire", "cell", "end", "assign", "case", "switch", "update", "sync",
	"process", "memwr", "memory", "module", "autoidx",
}

func (k Keyword) String() string { return keywords[k] }

// keywordOf looks a word up. The search is short, since the keywords are listed with the commonest first.
func keywordOf(word string) (k Keyword, known bool) {
	for k, keyword := range &keywords {
		if len(word) == len(keyword) && word[0] == keyword[0] && word == keyword {
			return Keyword(k), true
		}
	}
	return 0, false
}

// A Statement is one line. Each field says which keywords set it.
type Statement struct {
	Keyword    Keyword
	Start, End uint32

	Name  string         // attribute, parameter, module, wire, memory, cell, process, memwr
	Type  string         // cell
	Value logic.Constant // attribute, parameter, autoidx, and the priority mask of memwr

	Width, Offset int32 // wire, memory
	Size          int32 // memory
	Port          int32 // wire
	Direction     logic.Direction
	Upto, Signed  bool

	Trigger logic.Trigger // sync

	terms []Term
	ends  []int // of each signal in terms
}

// Signals returns how many signals the statement has. A cell's connect has two: the port's name parses as a wire.
func (s *Statement) Signals() int { return len(s.ends) }

// Signal returns the terms of signal i, in postfix order. They are valid until the statement is read into again.
func (s *Statement) Signal(i int) []Term {
	if i == 0 {
		return s.terms[:s.ends[0]]
	}
	return s.terms[s.ends[i-1]:s.ends[i]]
}

// fitsCell is false for a connect or a parameter that only a module can have.
func (s *Statement) fitsCell() bool {
	switch s.Keyword {
	case Connect:
		return s.ends[0] == 1 && s.terms[0].Kind == WireTerm
	case Parameter:
		return s.Value.Form != logic.Absent
	}
	return true
}

// A TermKind is the form of a Term.
type TermKind uint8

// The forms.
const (
	WireTerm TermKind = iota
	ConstantTerm
	SliceTerm  // of the signal before it
	ConcatTerm // of the Count signals before it
)

// A Term is a step in working out a signal on a stack. The signal { \a [1] 1'0 } has four:
// the wire \a, the slice [1], the constant 1'0, and a concatenation of two.
type Term struct {
	Kind      TermKind
	At        uint32
	Constant  logic.Constant // for a WireTerm, only its Text, which is the wire's name
	High, Low int32
	Count     int32
}

// Name returns the name of a WireTerm.
func (t *Term) Name() string { return t.Constant.Text }
