package syntax

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// A Tree is a parsed file. It is immutable. If it has errors, it has no modules.
type Tree struct {
	Text      *source.Text
	AutoIndex int32
	Modules   []Extent

	limits   source.Limits
	problems []problem

	isSkimmed bool
	checkOnce sync.Once
	checked   *Tree
}

// An Extent says where a module is, from its first attribute to its `end`, and how large it is.
type Extent struct {
	Start, End uint32
	// Counts has the number of the module's statements with each keyword, without those inside cells.
	Counts [keywordCount]int32
	// Parts cut up what follows the last declaration of a large module, so that several cores can read it.
	Parts []Part
}

// A Part is a run of cells, processes and connections, up to the next part or the module's end.
type Part struct {
	Start uint32 // in the module's text
	// CellsBefore and ConnectionsBefore count the module's own.
	CellsBefore, ConnectionsBefore int32
}

// Size is the memory that the tree holds, in bytes.
func (t *Tree) Size() int64 {
	return int64(len(t.Text.String()) + int(unsafe.Sizeof(Extent{}))*cap(t.Modules))
}

// Errors returns the tree's syntax errors.
func (t *Tree) Errors(file source.FileID) []source.Diagnostic {
	var all []source.Diagnostic
	for _, p := range t.problems {
		all = append(all, source.Diagnostic{At: t.Text.Position(file, uint32(p.offset)), Message: p.message})
	}
	return all
}

// A line is what checking the structure needs to know of a statement.
type line struct {
	start    uint32
	keyword  Keyword
	fitsCell bool
}

// A segment is a part of a file that one goroutine checks.
type segment struct {
	from, to int // to is where the segment should end, and then where it did
	lines    []line
	problems []problem
}

// Parse checks a file, which may be compressed. It keeps content, which must not change.
func Parse(content string, limits source.Limits) *Tree {
	t := newTree(content, limits)
	if len(t.problems) == 0 {
		t.check()
	}
	return t
}

// newTree returns a tree with a file's text, and with a problem if that is not plain text.
func newTree(content string, limits source.Limits) *Tree {
	t := &Tree{limits: limits}
	if isCompressed(content) {
		var err error
		content, err = decompress(content, &limits)
		if err != nil {
			t.problems = []problem{{message: err.Error()}}
		}
	}
	t.Text = source.NewText(content)
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		if strings.HasPrefix(content, mark) {
			t.problems = []problem{{message: "the file starts with a byte-order mark, which RTLIL forbids; save it as UTF-8 without one"}}
		}
	}
	return t
}

// check finds the modules, or the problems.
func (t *Tree) check() {
	segments := t.checkLines()
	for _, s := range segments {
		t.problems = append(t.problems, s.problems...)
	}
	if len(t.problems) == 0 {
		t.checkStructure(segments)
	}
	if len(t.problems) > 0 {
		kept := min(len(t.problems), int(t.limits.Max(source.Errors)))
		t.problems = slices.Clone(t.problems[:kept])
		t.Modules = nil
	}
}

func (t *Tree) checkStructure(segments []segment) {
	o := newOutliner(t)
	for _, s := range segments {
		if !o.add(s.lines) {
			return
		}
	}
	o.finish()
}

const (
	segmentBytes      = 1 << 20 // about how much of a file a goroutine takes at a time
	leastBytesPerLine = 24      // on average, in most files
)

// cutSegments cuts a file just before newlines.
func cutSegments(src string) []segment {
	var segments []segment
	for from := 0; from < len(src); {
		to := min(from+segmentBytes, len(src))
		if n := strings.IndexByte(src[to:], '\n'); n >= 0 {
			to += n
		} else {
			to = len(src)
		}
		segments = append(segments, segment{from: from, to: to})
		from = to
	}
	return segments
}

func inParallel(n int, do func(i int)) {
	err := parallel.For(context.Background(), n, func(i int) error {
		do(i)
		return nil
	})
	if err != nil {
		panic(err) // nothing here returns an error, so a goroutine has panicked
	}
}

func (t *Tree) checkLines() []segment {
	segments := cutSegments(t.Text.String())
	inParallel(len(segments), func(i int) { t.checkSegment(&segments[i]) })
	for i := 1; i < len(segments); i++ {
		// A string with a newline in it ran over the cut, so the next segment started at the wrong place.
		s := &segments[i]
		if end := segments[i-1].to; end > s.from {
			*s = segment{from: end, to: max(end, s.to)}
			t.checkSegment(s)
		}
	}
	return segments
}

// checkSegment reads the lines of a segment. After an error it goes on with the next line.
func (t *Tree) checkSegment(seg *segment) {
	seg.lines = make([]line, 0, (seg.to-seg.from)/leastBytesPerLine)
	s := scanner{src: t.Text.String(), pos: seg.from, limits: &t.limits}
	for int64(len(seg.problems)) < t.limits.Max(source.Errors) {
		err := source.Catch(func() { seg.readLines(&s) })
		p, failed := errors.AsType[problem](err)
		if !failed {
			return
		}
		seg.problems = append(seg.problems, p)
		s.skipLine()
		seg.to = max(seg.to, s.pos)
	}
}

// readLines goes to the end of the segment, or aborts at a line with an error.
func (seg *segment) readLines(s *scanner) {
	var statement Statement
	for s.skipBlankLines(); s.pos < seg.to; s.skipBlankLines() {
		s.statement(&statement)
		seg.lines = append(seg.lines, line{start: statement.Start, keyword: statement.Keyword, fitsCell: statement.fitsCell()})
		seg.to = max(seg.to, s.pos)
	}
}
