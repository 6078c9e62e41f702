package plan

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

// AppendNumber appends a number in decimal. Half of a JSON netlist is such numbers, so it makes eight digits
// at once: it splits the number into two halves of a word, then each half into quarters, and those into bytes.
// Each division is a multiplication and a shift, which is exact for numbers as small as these.
func AppendNumber(buf []byte, n uint32) []byte {
	if n == 0 || n >= 1e8 {
		return strconv.AppendUint(buf, uint64(n), 10)
	}
	fours := uint64(n/1e4) | uint64(n%1e4)<<32
	hundreds := fours * 10486 >> 20 & 0x0000007f_0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f_000f_000f_000f
	digits := tens | (twos-10*tens)<<8

	leadingZeros := bits.TrailingZeros64(digits) / 8 // the first digit is the lowest byte
	text := (digits | 0x30303030_30303030) >> (8 * leadingZeros)
	buf = binary.LittleEndian.AppendUint64(buf, text)
	return buf[:len(buf)-leadingZeros]
}
