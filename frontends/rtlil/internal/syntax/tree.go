package syntax

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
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
}

// An Extent says where a module starts, which is at its first attribute, and how large it is.
type Extent struct {
	start uint32
	// Counts has the number of the module's statements with each keyword.
	Counts [keywordCount]int32
}

// Size is the memory that the tree holds, in bytes.
func (t *Tree) Size() int64 {
	const bytesPerExtent = 72
	return int64(len(t.Text.String()) + bytesPerExtent*len(t.Modules))
}

// Errors returns the tree's syntax errors.
func (t *Tree) Errors(file source.FileID) []source.Diagnostic {
	var all []source.Diagnostic
	for _, p := range t.problems {
		all = append(all, source.Diagnostic{At: t.Text.Position(file, uint32(p.offset)), Message: p.message})
	}
	return all
}

// A Reader goes through the statements of a module, which are known to be well formed.
type Reader struct {
	Statement
	scanner scanner
}

// Read returns a reader at the first statement of a module.
func (t *Tree) Read(module *Extent) *Reader {
	r := &Reader{scanner: scanner{src: t.Text.String(), pos: int(module.start), limits: &t.limits}}
	r.Next()
	return r
}

// Next moves to the next statement. It must not be called at a module's end.
func (r *Reader) Next() {
	r.scanner.skipBlankLines()
	r.scanner.statement(&r.Statement)
}

// A line is what checking the structure needs to know of a statement.
type line struct {
	start   uint32
	keyword Keyword
	// fitsCell is false for a connect or a parameter that only a module can have.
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
	if isCompressed(content) {
		var err error
		content, err = decompress(content, &limits)
		if err != nil {
			return &Tree{Text: source.NewText(""), problems: []problem{{message: err.Error()}}}
		}
	}
	t := &Tree{Text: source.NewText(content), limits: limits}
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		if strings.HasPrefix(content, mark) {
			t.problems = []problem{{message: "the file starts with a byte-order mark, which RTLIL forbids; save it as UTF-8 without one"}}
			return t
		}
	}

	segments := t.checkLines()
	for _, s := range segments {
		t.problems = append(t.problems, s.problems...)
	}
	if len(t.problems) == 0 {
		t.checkStructure(segments)
	}
	if len(t.problems) > 0 {
		kept := min(len(t.problems), int(limits.Max(source.Errors)))
		t.problems = slices.Clone(t.problems[:kept])
		t.Modules = nil
	}
	return t
}

// segmentBytes is about how much of a file a goroutine takes at a time.
const segmentBytes = 1 << 20

func (t *Tree) checkLines() []segment {
	src := t.Text.String()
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
	err := parallel.For(context.Background(), len(segments), func(i int) error {
		t.check(&segments[i])
		return nil
	})
	if err != nil {
		panic(err) // nothing here returns an error, so a goroutine has panicked
	}
	for i := 1; i < len(segments); i++ {
		// A string with a newline in it ran over the cut, so the next segment started at the wrong place.
		s := &segments[i]
		if end := segments[i-1].to; end > s.from {
			*s = segment{from: end, to: max(end, s.to)}
			t.check(s)
		}
	}
	return segments
}

// check reads the lines of a segment. After an error it goes on with the next line.
func (t *Tree) check(seg *segment) {
	const bytesPerLine = 24 // few lines are shorter
	seg.lines = make([]line, 0, (seg.to-seg.from)/bytesPerLine)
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
		l := line{start: statement.Start, keyword: statement.Keyword, fitsCell: true}
		switch statement.Keyword {
		case Connect:
			l.fitsCell = statement.ends[0] == 1 && statement.terms[0].Kind == WireTerm
		case Parameter:
			l.fitsCell = statement.Value.Form != logic.Absent
		}
		seg.lines = append(seg.lines, l)
		seg.to = max(seg.to, s.pos)
	}
}
