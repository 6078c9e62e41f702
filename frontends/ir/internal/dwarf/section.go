package dwarf

import "encoding/binary"

// A Section is bytes, with gaps for what only the writer of the object or the assembler knows.
type Section struct {
	Data []byte
	Gaps []Gap // in order
}

// A Gap is some zeros in a section's data.
type Gap struct {
	Kind     GapKind
	At       int
	From, To Point
}

// A GapKind says what a gap is to hold.
type GapKind uint8

// The kinds.
const (
	Address            GapKind = iota // of From
	Distance                          // between From and To
	AbbreviationsStart                // where the object's own part of .debug_abbrev is, once linked
	LinesStart                        // and of .debug_line
)

// Size returns the bytes in a gap.
func (k GapKind) Size() int {
	if k == Address {
		return addressSize
	}
	return 4
}

// A Point is where one of a function's rows starts. Both are indexes.
type Point struct{ Function, Row int }

const (
	version     = 4
	addressSize = 8
)

func (s *Section) gap(g Gap) {
	g.At = len(s.Data)
	s.Gaps = append(s.Gaps, g)
	s.Data = append(s.Data, make([]byte, g.Kind.Size())...)
}

func (s *Section) address(of Point)   { s.gap(Gap{Kind: Address, From: of}) }
func (s *Section) bytes(data ...byte) { s.Data = append(s.Data, data...) }
func (s *Section) uint16(n uint16)    { s.Data = binary.LittleEndian.AppendUint16(s.Data, n) }
func (s *Section) uint32(n uint32)    { s.Data = binary.LittleEndian.AppendUint32(s.Data, n) }
func (s *Section) unsigned(n uint32)  { s.Data = binary.AppendUvarint(s.Data, uint64(n)) }

// signed writes 7 bits to a byte, as unsigned does, until the rest is only the sign.
func (s *Section) signed(n int64) {
	for ; n < -64 || n >= 64; n >>= 7 {
		s.bytes(byte(n) | 0x80)
	}
	s.bytes(byte(n) & 0x7f)
}

func (s *Section) string(text string) {
	s.Data = append(s.Data, text...)
	s.bytes(0)
}

// startLength leaves room for the length of what follows, which endLength fills in.
func (s *Section) startLength() (start int) {
	s.uint32(0)
	return len(s.Data)
}

func (s *Section) endLength(start int) {
	binary.LittleEndian.PutUint32(s.Data[start-4:], uint32(len(s.Data)-start))
}
