package dwarf

// The section .debug_info is a tree of entries: the unit, in that its functions, and in those the stretches of code that were inlined.
// An entry is a number and then the values of its attributes. The section .debug_abbrev says which attributes each number stands for.

import "github.com/frontd/frontd/frontends/ir/internal/types"

// A Source is a file's name, and the folder in which debuggers look for it.
type Source struct{ File, Folder string }

// A Unit is what debuggers are told of one source file. It has at least one function.
type Unit struct {
	Source
	Functions []Function // in the order of their code
}

// A Function has a row where its code starts, and one more where that ends.
type Function struct {
	Name   string
	Public bool
	Result types.Type
	Rows   []Row
}

// A Call is one that was inlined.
type Call struct {
	Callee string
	Line   uint32
	Outer  *Call // the one that inlined this call, or nil
}

// The numbers of the entries. A zero ends an entry's children.
const (
	noMoreChildren = iota
	unitEntry
	typeEntry
	functionEntry
	functionWithResultEntry
	callEntry
)

// DWARF's attributes, each with the form of its value.
const (
	name      = "\x03\x08" // a string
	folder    = "\x1b\x08"
	producer  = "\x25\x08"
	language  = "\x13\x0b" // a byte
	size      = "\x0b\x0b"
	encoding  = "\x3e\x0b"
	file      = "\x3a\x0b"
	callFile  = "\x58\x0b"
	line      = "\x3b\x0f" // a number of any length
	callLine  = "\x59\x0f"
	public    = "\x3f\x0c"              // a flag
	lineTable = "\x10\x17"              // an offset in another section
	result    = "\x49\x13"              // an entry's offset
	code      = "\x11\x01" + "\x12\x06" // an address and a length
)

// Abbreviations returns the section .debug_abbrev.
func Abbreviations() Section {
	const compileUnit, baseType, subprogram, inlinedSubroutine = 0x11, 0x24, 0x2e, 0x1d
	var s Section
	define := func(entry, tag byte, hasChildren bool, attributes string) {
		s.bytes(entry, tag, flag(hasChildren))
		s.Data = append(s.Data, attributes...)
		s.bytes(0, 0)
	}
	define(unitEntry, compileUnit, true, producer+language+name+folder+lineTable+code)
	define(typeEntry, baseType, false, name+size+encoding)
	define(functionEntry, subprogram, true, name+public+file+line+code)
	define(functionWithResultEntry, subprogram, true, result+name+public+file+line+code)
	define(callEntry, inlinedSubroutine, true, name+callFile+callLine+code)
	s.bytes(0)
	return s
}

func flag(set bool) byte {
	if set {
		return 1
	}
	return 0
}

// theFile is the number of the line table's only file.
const theFile = 1

// Info returns the section .debug_info.
func (u *Unit) Info() Section {
	const c99 = 0x0c // DWARF has no number for the IR, and this one lets a debugger's user write expressions as in C
	var s Section
	length := s.startLength()
	s.uint16(version)
	s.gap(Gap{Kind: AbbreviationsStart})
	s.bytes(addressSize)

	s.bytes(unitEntry)
	s.string("frontd")
	s.bytes(c99)
	s.string(u.File)
	s.string(u.Folder)
	s.gap(Gap{Kind: LinesStart})
	last := len(u.Functions) - 1
	s.code(Point{}, Point{Function: last, Row: len(u.Functions[last].Rows) - 1})
	scalars := s.scalars()
	for i := range u.Functions {
		f := &u.Functions[i]
		s.function(i, f, scalars[f.Result.Plain()])
	}
	s.bytes(noMoreChildren)
	s.endLength(length)
	return s
}

func (s *Section) code(from, to Point) {
	s.address(from)
	s.gap(Gap{Kind: Distance, From: from, To: to})
}

// scalars describes the scalar types, and returns the offsets of their entries.
func (s *Section) scalars() map[types.Type]uint32 {
	const float, signed = 4, 5
	var names types.Table
	offsets := map[types.Type]uint32{}
	for t := types.I8; t <= types.F64; t++ {
		offsets[t] = uint32(len(s.Data))
		s.bytes(typeEntry)
		s.string(names.Name(t))
		if t.IsFloat() {
			s.bytes(byte(t.Size()), float)
		} else {
			s.bytes(byte(t.Size()), signed)
		}
	}
	return offsets
}

// function takes the offset of its result's type, or 0 if that is no scalar.
func (s *Section) function(index int, f *Function, resultType uint32) {
	if resultType == 0 {
		s.bytes(functionEntry)
	} else {
		s.bytes(functionWithResultEntry)
		s.uint32(resultType)
	}
	s.string(f.Name)
	s.bytes(flag(f.Public), theFile)
	s.unsigned(f.Rows[0].Line)
	end := len(f.Rows) - 1
	s.code(Point{Function: index}, Point{Function: index, Row: end})
	s.calls(Point{Function: index}, f.Rows[:end], nil)
}

// calls writes the children of a function, or of an inlined call: one for each stretch of its rows that a further call brought.
func (s *Section) calls(start Point, rows []Row, outer *Call) {
	for len(rows) > 0 {
		call := rows[0].Call.directlyIn(outer)
		count := 1
		for count < len(rows) && rows[count].Call.directlyIn(outer) == call {
			count++
		}
		end := Point{Function: start.Function, Row: start.Row + count}
		if call != nil {
			s.bytes(callEntry)
			s.string(call.Callee)
			s.bytes(theFile)
			s.unsigned(call.Line)
			s.code(start, end)
			s.calls(start, rows[:count], call)
		}
		start = end
		rows = rows[count:]
	}
	s.bytes(noMoreChildren)
}

// directlyIn returns which of c and the calls around it was inlined by outer, or nil if c is outer itself.
func (c *Call) directlyIn(outer *Call) *Call {
	for c != nil && c.Outer != outer {
		c = c.Outer
	}
	return c
}
