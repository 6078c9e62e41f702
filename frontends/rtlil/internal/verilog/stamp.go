package verilog

// The scopes of one module differ only in the prefixes of their names and in their numbers. So its contents are printed
// once, with a hole for each of those, and a scope's text is that stamp with the holes filled in:
//
//	wire [7:0] \<public>pc ;      wire [7:0] \core3.pc ;
//	wire _<number>w14;            wire _4w14;

import (
	"slices"
	"strconv"
	"sync"

	"github.com/frontd/frontd/frontends/source"
)

type stamp struct {
	once  sync.Once
	text  []byte
	holes []hole
	err   error
}

type hole struct {
	at   int // in the text
	kind holeKind
}

type holeKind uint8

const (
	publicPrefix holeKind = iota
	privatePrefix
	scopeNumber
	holeKindCount
)

func (w writer) leaveHole(kind holeKind) {
	*w.holes = append(*w.holes, hole{at: len(w.Buf), kind: kind})
}

// makeStamp prints the contents of the writer's scope. It has a copy of the writer, and takes its buffer for the time.
func (w writer) makeStamp(s *stamp) {
	own := w.Buf
	w.Buf = nil
	w.holes = &s.holes
	s.err = source.Catch(func() {
		for i := range contentCount(w.Scope.Module) {
			w.content(i)
			w.checkSize(len(w.Buf))
		}
	})
	s.text = w.Buf
	w.Buf = own
}

func (w writer) checkSize(bytes int) {
	if int64(bytes) > w.limits.Max(source.OutputBytes) {
		source.Abort(w.limits.OutputTooLarge())
	}
}

func (w writer) copyStamp() {
	s := &w.parts[w.Scope.Module].stamp
	s.once.Do(func() { w.makeStamp(s) })
	if s.err != nil {
		source.Abort(s.err)
	}
	fillers := [holeKindCount][]byte{
		publicPrefix:  appendEscaped(nil, withoutBackslash(w.Append(nil, w.Scope, `\`))),
		privatePrefix: appendEscaped(nil, w.Append(nil, w.Scope, flattenPrefix)),
		scopeNumber:   strconv.AppendInt(nil, int64(w.Scope.Index), 10),
	}
	size := len(s.text)
	for _, h := range s.holes {
		size += len(fillers[h.kind])
	}
	w.checkSize(size)

	buf := slices.Grow(w.Buf, size)
	from := 0
	for _, h := range s.holes {
		buf = append(buf, s.text[from:h.at]...)
		buf = append(buf, fillers[h.kind]...)
		from = h.at
	}
	buf = append(buf, s.text[from:]...)
	w.Buf = buf
}
