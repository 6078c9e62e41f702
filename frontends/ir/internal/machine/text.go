package machine

import (
	"fmt"
	"slices"
	"strconv"
)

// AppendLabel appends the name of a function's nth label or constant.
func AppendLabel(out []byte, prefix string, function, n int32) []byte {
	out = append(out, prefix...)
	out = strconv.AppendInt(out, int64(function), 10)
	out = append(out, '_')
	return strconv.AppendInt(out, int64(n), 10)
}

// AppendPool appends the text of a function's constants.
func AppendPool(out []byte, function int32, pool []uint64) []byte {
	for i, bits := range pool {
		out = AppendLabel(out, ".LC", function, int32(i))
		out = fmt.Appendf(out, ":\t.quad %#x\n", bits)
	}
	return out
}

// AppendBytes appends the directives for some bytes.
func AppendBytes(out, data []byte) []byte {
	for row := range slices.Chunk(data, 24) {
		out = append(out, "\t.byte "...)
		for _, b := range row {
			out = strconv.AppendUint(out, uint64(b), 10)
			out = append(out, ',')
		}
		out[len(out)-1] = '\n' // in the place of the last comma
	}
	return out
}

// AppendSourceText appends assembly text from a line of the source.
func AppendSourceText(out []byte, text string, line uint32, sourceLine string) []byte {
	// The client quotes the source's line from this comment if the assembler rejects the text.
	out = fmt.Appendf(out, "# line %d:%s\n", line, sourceLine)
	// These markers make the assembler's messages name that line.
	out = fmt.Appendf(out, "# %d \"<source>\" 1\n", line)
	out = fmt.Appendf(out, "\t%s\n", text)
	return append(out, "# 0 \"\" 2\n"...)
}
