package syntax

import (
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/source"
)

// statement reads the line that the scanner is at.
func (s *scanner) statement(st *Statement) {
	st.Start = uint32(s.pos)
	st.terms = st.terms[:0]
	st.ends = st.ends[:0]
	st.Keyword = s.keyword()
	switch st.Keyword {
	case Attribute:
		st.Name = s.name()
		st.Value = s.constant()
	case Connect, Assign, Update:
		s.signals(st, 2)
	case Parameter:
		s.parameter(st)
	case Wire, Memory:
		s.declaration(st)
	case Cell:
		st.Type = s.name()
		st.Name = s.name()
	case Case:
		for more := !s.atLineEnd(); more; more = s.accept(',') {
			s.signals(st, 1)
		}
	case Switch:
		s.signals(st, 1)
	case Sync:
		s.sync(st)
	case Process, Module:
		st.Name = s.name()
	case MemWr:
		st.Name = s.name()
		s.signals(st, 3)
		st.Value = s.constant()
	case AutoIndex:
		st.Value = logic.Int(int(s.integer()))
	}
	if !s.atLineEnd() {
		s.expected("the end of the line")
	}
	st.End = uint32(s.pos)
}

func (s *scanner) keyword() Keyword {
	word := s.word()
	k, known := keywordOf(word)
	if !known {
		s.expected("a statement such as wire, cell or connect")
	}
	s.moveTo(s.pos + len(word))
	return k
}

func (s *scanner) parameter(st *Statement) {
	var flags logic.Flags
	for word := s.word(); word != ""; word = s.word() {
		switch word {
		case "signed":
			flags |= logic.Signed
		case "real":
			flags |= logic.Real
		case "unsized":
			flags |= logic.Unsized
		default:
			s.expected("signed, real, unsized or the parameter's name")
		}
		s.moveTo(s.pos + len(word))
	}
	st.Name = s.name()
	st.Value = logic.Constant{}
	if !s.atLineEnd() {
		st.Value = s.constant()
	}
	st.Value.Flags |= flags
}

func (s *scanner) declaration(st *Statement) {
	st.Width = 1
	st.Offset = 0
	st.Size = 0
	st.Port = 0
	st.Direction = 0
	st.Upto = false
	st.Signed = false
	isWire := st.Keyword == Wire
	for word := s.word(); word != ""; word = s.word() {
		at := s.pos
		s.moveTo(s.pos + len(word))
		switch {
		case word == "width":
			st.Width = s.width()
		case word == "offset":
			st.Offset = s.integer()
		case word == "size" && !isWire:
			if st.Size = s.integer(); st.Size < 0 {
				s.fail(at, "a size cannot be negative")
			}
		case word == "upto" && isWire:
			st.Upto = true
		case word == "signed" && isWire:
			st.Signed = true
		case word == "input" && isWire:
			st.Direction = logic.Input
			st.Port = s.integer()
		case word == "output" && isWire:
			st.Direction = logic.Output
			st.Port = s.integer()
		case word == "inout" && isWire:
			st.Direction = logic.InOut
			st.Port = s.integer()
		default:
			s.fail(at, "a %v has no option '%.40s'", st.Keyword, word)
		}
	}
	st.Name = s.name()
}

func (s *scanner) sync(st *Statement) {
	word := s.word()
	st.Trigger = 0
	for st.Trigger.String() != word {
		st.Trigger++
		if st.Trigger == logic.TriggerCount {
			s.expected("low, high, posedge, negedge, edge, always, global or init")
		}
	}
	s.moveTo(s.pos + len(word))
	if st.Trigger.HasSignal() {
		s.signals(st, 1)
	}
}

func (s *scanner) signals(st *Statement, count int) {
	for range count {
		s.signal(st, 0)
		st.ends = append(st.ends, len(st.terms))
	}
}

// signal reads a signal and appends its terms in postfix order. Depth counts the concatenations and slices around it.
func (s *scanner) signal(st *Statement, depth int64) {
	at := s.pos
	switch c := s.peek(); {
	case s.atName():
		st.terms = append(st.terms, Term{Kind: WireTerm, At: uint32(at), Constant: logic.Constant{Text: s.name()}})
	case c == '{':
		s.checkNesting(depth + 1)
		s.moveTo(at + 1)
		count := int32(0)
		for !s.accept('}') {
			s.signal(st, depth+1)
			count++
		}
		st.terms = append(st.terms, Term{Kind: ConcatTerm, At: uint32(at), Count: count})
	case c == '"' || c == '-' || isDigit(c):
		st.terms = append(st.terms, Term{Kind: ConstantTerm, At: uint32(at), Constant: s.constant()})
	default:
		s.expected("a signal")
	}
	for s.peek() == '[' {
		at = s.pos
		s.moveTo(at + 1)
		depth++
		if depth > 1 {
			s.checkNesting(depth)
		}
		slice := Term{Kind: SliceTerm, At: uint32(at), High: s.integer()}
		slice.Low = slice.High
		if s.accept(':') {
			slice.Low = s.integer()
		}
		if !s.accept(']') {
			s.expected("']'")
		}
		st.terms = append(st.terms, slice)
	}
}

func (s *scanner) checkNesting(depth int64) {
	if depth > s.limits.Max(source.Nesting) {
		s.fail(s.pos, "%s", s.limits.Exceeded(source.Nesting, "the signal is nested too deeply"))
	}
}
