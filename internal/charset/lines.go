package charset

import "strings"

// LineStarts returns the offset of each line of a text, as diagnostics count lines.
func LineStarts(text string) []uint32 {
	lineFeeds := strings.Count(text, "\n")
	starts := make([]uint32, 0, lineFeeds+1)
	lineEnd := byte('\n')
	// A stray CR ends no line, as in the reference tools, unless that is how most of the file's lines end.
	if strings.Count(text, "\r") > 2*lineFeeds {
		lineEnd = '\r'
	}
	for start := 0; ; {
		starts = append(starts, uint32(start))
		length := strings.IndexByte(text[start:], lineEnd)
		if length < 0 {
			return starts
		}
		start += length + 1
		if lineEnd == '\r' && strings.HasPrefix(text[start:], "\n") {
			start++
		}
	}
}
