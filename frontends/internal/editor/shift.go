package editor

import "strings"

// A Shift says where the text of one version of a file is in another.
//
// What the two have in common at their start and at their end is found at once. In between, a line is
// matched by its text: the third line that reads "}" goes to the third such line of the other version.
type Shift struct {
	from, to       string
	prefix, suffix int         // the lengths of what they have in common
	lines          map[int]int // the start of each line in between, in from and in to; nil until it is needed
}

// NewShift compares two versions.
func NewShift(from, to string) *Shift {
	s := &Shift{from: from, to: to}
	shorter := min(len(from), len(to))
	if from == to {
		s.prefix = shorter + 1 // the end is a place too
		return s
	}
	for s.prefix < shorter && from[s.prefix] == to[s.prefix] {
		s.prefix++
	}
	for s.prefix+s.suffix < shorter && from[len(from)-1-s.suffix] == to[len(to)-1-s.suffix] {
		s.suffix++
	}
	return s
}

// Offset returns where a byte has gone, unless it is on a line that was changed or removed around it.
func (s *Shift) Offset(from uint32) (to uint32, found bool) {
	offset := int(from)
	switch {
	case offset < s.prefix:
		return from, true
	case offset >= len(s.from)-s.suffix:
		return uint32(offset + len(s.to) - len(s.from)), true
	}
	if s.lines == nil {
		s.matchLines()
	}
	start := lineStart(s.from, offset)
	moved, found := s.lines[start]
	return uint32(moved + offset - start), found
}

func lineStart(text string, offset int) int { return strings.LastIndexAny(text[:offset], "\r\n") + 1 }

func (s *Shift) matchLines() {
	// between calls visit for each line that is not wholly in the common start or the common end.
	between := func(text string, visit func(line string, start int)) {
		for start := lineStart(text, s.prefix); start <= len(text)-s.suffix; {
			length := strings.IndexAny(text[start:], "\r\n")
			if length < 0 {
				length = len(text) - start
			}
			visit(text[start:start+length], start)
			start += length + 1
		}
	}
	unmatched := map[string][]int{}
	between(s.to, func(line string, start int) { unmatched[line] = append(unmatched[line], start) })
	s.lines = map[int]int{}
	between(s.from, func(line string, start int) {
		if starts := unmatched[line]; len(starts) > 0 {
			s.lines[start] = starts[0]
			unmatched[line] = starts[1:]
		}
	})
}
