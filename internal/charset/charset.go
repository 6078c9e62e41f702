// Package charset undoes the ways that editors save text, for the front ends and for the client, which must read a file alike.
package charset

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unsafe"
)

// Decode returns a file's bytes as the clean file would have them: without a
// byte-order mark, and in UTF-8 if the mark says UTF-16. Other bytes stay as they are.
// The result may share raw's memory, so raw must never change.
func Decode(raw []byte) string {
	switch {
	case bytes.HasPrefix(raw, []byte("\xef\xbb\xbf")):
		raw = raw[3:]
	case bytes.HasPrefix(raw, []byte("\xff\xfe")):
		return decodeUTF16(raw[2:], binary.LittleEndian)
	case bytes.HasPrefix(raw, []byte("\xfe\xff")):
		return decodeUTF16(raw[2:], binary.BigEndian)
	}
	return unsafe.String(unsafe.SliceData(raw), len(raw))
}

func decodeUTF16(raw []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(raw)/2)
	for i := range units {
		units[i] = order.Uint16(raw[2*i:])
	}
	text := string(utf16.Decode(units))
	if len(raw)%2 != 0 {
		text += "\uFFFD" // a truncated file must not pass for a whole one
	}
	return text
}
