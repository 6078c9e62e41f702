package antlr

import (
	"errors"
	"io"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// An input is the bytes of a lexer. Offsets count from its very start, even once that is forgotten.
type input struct {
	bytes     []byte
	forgotten int       // the offset of bytes[0]
	reader    io.Reader // nil if there is no more to read
	err       error     // that the reader has ended with, unless that is io.EOF
}

// surrogateSize is half of the four bytes that a character past U+FFFF takes.
const surrogateSize = 2

// decode returns the UTF-16 unit at an offset, and how many bytes it stands for.
func (in *input) decode(offset int) (c rune, size int) {
	i := offset - in.forgotten
	if i < len(in.bytes) && in.bytes[i] < utf8.RuneSelf {
		return rune(in.bytes[i]), 1
	}
	for in.reader != nil && !utf8.FullRune(in.bytes[i:]) {
		in.read()
	}
	if in.err != nil && !utf8.FullRune(in.bytes[i:]) {
		panic(fatal{in.err})
	}
	c, size = utf8.DecodeRune(in.bytes[i:])
	switch size {
	case 0:
		return EOFChar, 0
	case 1:
		return in.decodeStray(i)
	case utf8.UTFMax:
		high, _ := utf16.EncodeRune(c)
		return high, surrogateSize
	}
	return c, size
}

// decodeStray reads a byte that starts no longer character: the middle of one past U+FFFF, or else Latin-1.
func (in *input) decodeStray(i int) (c rune, size int) {
	if i >= surrogateSize {
		if whole, size := utf8.DecodeRune(in.bytes[i-surrogateSize:]); size == utf8.UTFMax {
			_, low := utf16.EncodeRune(whole)
			return low, surrogateSize
		}
	}
	return rune(in.bytes[i]), 1
}

func (in *input) read() {
	const leastRoom = 4096
	in.bytes = slices.Grow(in.bytes, leastRoom)
	n, err := in.reader.Read(in.bytes[len(in.bytes):cap(in.bytes)])
	in.bytes = in.bytes[:len(in.bytes)+n]
	if err != nil {
		in.reader = nil
	}
	if !errors.Is(err, io.EOF) {
		in.err = err
	}
}

func (in *input) slice(offset, size int) []byte {
	return in.bytes[offset-in.forgotten:][:size]
}

// forgetBefore lets go of the bytes that decode will not need from an offset on, so that a long stream takes little memory.
func (in *input) forgetBefore(offset int) {
	if n := offset - surrogateSize - in.forgotten; n > 0 && in.reader != nil {
		in.bytes = in.bytes[n:]
		in.forgotten += n
	}
}
