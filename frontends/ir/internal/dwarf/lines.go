package dwarf

// The line table says which line each instruction comes from. Like the unwind table, it is a small
// program, which advances an address and a line and then adds a row. Each function has a sequence of rows.

// A Row says that a function's code from some point on comes from a line of the source.
type Row struct {
	Label  int32  // the point in assembler text
	Offset uint32 // and in machine code
	Line   uint32
	Call   *Call // the innermost that inlined the code, or nil
}

// RowAfterPrologue is the row at which a debugger stops for a breakpoint on the function.
const RowAfterPrologue = 1

// The instructions of the line table.
const (
	extended    = 0 // a length follows, and then one of the extended instructions
	addRow      = 1
	advanceCode = 2
	advanceLine = 3
	endPrologue = 10

	endSequence = 1
	setAddress  = 2
)

// lineParameters is the part of the table's header that never changes.
const lineParameters = "\x01\x01" + // code advances in units of 1 byte, with 1 operation each
	"\x01" + // a row starts a statement
	"\xfb\x0e" + // the lines that a one-byte instruction can add; none is used
	"\x0d\x00\x01\x01\x01\x01\x00\x00\x00\x01\x00\x00\x01" + // how many operands each of the 12 instructions has
	"\x00" // no folder but the unit's

// Lines returns the section .debug_line. The assembler makes its own.
func (u *Unit) Lines() Section {
	var s Section
	unitLength := s.startLength()
	s.uint16(version)
	headerLength := s.startLength()
	s.Data = append(s.Data, lineParameters...)
	s.string(u.File)
	s.bytes(0, 0, 0) // the file's folder, time and size
	s.bytes(0)       // no more files
	s.endLength(headerLength)
	for i := range u.Functions {
		s.sequence(i, u.Functions[i].Rows)
	}
	s.endLength(unitLength)
	return s
}

func (s *Section) sequence(function int, rows []Row) {
	s.bytes(extended, 1+addressSize, setAddress)
	s.address(Point{Function: function})
	last := Row{Line: 1}
	for i, row := range rows {
		s.bytes(advanceCode)
		s.unsigned(row.Offset - last.Offset)
		if i == len(rows)-1 {
			break
		}
		if i == RowAfterPrologue {
			s.bytes(endPrologue)
		}
		s.bytes(advanceLine)
		s.signed(int64(row.Line) - int64(last.Line))
		s.bytes(addRow)
		last = row
	}
	s.bytes(extended, 1, endSequence)
}
