package backend

import (
	"strings"
	"sync"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// In flat JSON, the scopes of one module differ only in the prefixes of their names and in the numbers of their nets.
// So a module that is inlined often is printed once as a stencil, which has holes for those:
//
//	"<public>pc": { "hide_name": 0, "bits": [<bits> ], "attributes": { "hdlname": "<path>pc" } }
//
// Printing a scope is then copying the stencil and filling the holes. The few scopes whose
// names do not follow this pattern, such as those with a private instance, are printed in full.

// stencils prints one list of a JSON module, such as its cells.
type stencils struct {
	count    func(*netlist.Scope) int
	write    func(json, int)
	byModule map[*netlist.Module]*stencil
}

type stencil struct {
	once  sync.Once
	err   error
	text  []byte
	holes []hole
	items []position // where each item starts, and where the last ends
}

type position struct{ text, hole int }

type hole struct {
	at   int // in the text
	kind holeKind
	bits netlist.Signal
}

type holeKind uint8

const (
	publicHole holeKind = iota
	privateHole
	pathHole
	bitsHole
)

func newStencils(m *netlist.Module, count func(*netlist.Scope) int, write func(json, int)) *stencils {
	const leastScopes = 3
	all := &stencils{count: count, write: write, byModule: map[*netlist.Module]*stencil{}}
	scopes := map[*netlist.Module]int{}
	for i := range m.Scopes {
		inlined := m.Scopes[i].Module
		scopes[inlined]++
		if scopes[inlined] == leastScopes {
			all.byModule[inlined] = &stencil{}
		}
	}
	return all
}

const itemStart = "\n        "

// print writes the items from up to to of the writer's scope.
func (all *stencils) print(w json, from, to int) {
	if !w.First {
		w.Put(",")
	}
	s := all.byModule[w.Scope.Module]
	if s == nil || !w.hasUsualNames() {
		for i := from; i < to; i++ {
			w.Put(itemStart)
			all.write(w, i)
			w.Put(",")
		}
	} else {
		s.once.Do(func() { s.err = source.Catch(func() { all.cutStencil(w, s) }) })
		if s.err != nil {
			source.Abort(s.err)
		}
		w.fill(s, s.items[from], s.items[to])
	}
	w.Buf = w.Buf[:len(w.Buf)-1] // the last comma
}

// hasUsualNames reports whether each flat name in the scope is its prefix and its own name, and is shown with no backslash.
func (w json) hasUsualNames() bool {
	public, _, _ := w.Prefixes(w.Scope)
	return w.Scope.Renamed == nil && len(netlist.Plain(public)) < len(public)
}

func (all *stencils) cutStencil(w json, s *stencil) {
	own := w.Buf
	w.Buf = nil
	w.cutting = s
	for i := range all.count(w.Scope) {
		s.items = append(s.items, position{len(w.Buf), len(s.holes)})
		w.Put(itemStart)
		all.write(w, i)
		w.Put(",")
	}
	s.items = append(s.items, position{len(w.Buf), len(s.holes)})
	s.text = w.Buf
	w.Buf = own
}

func (w json) cut(h hole) {
	h.at = len(w.Buf)
	w.cutting.holes = append(w.cutting.holes, h)
}

// cutName writes a flat name with a hole for its prefix. A public one starts with publicMark.
func (w json) cutName(name, publicMark string) {
	w.Put(`"`)
	if own, isPublic := strings.CutPrefix(name, `\`); isPublic {
		w.Put(publicMark)
		w.cut(hole{kind: publicHole})
		w.Buf = appendEscaped(w.Buf, own)
	} else {
		w.cut(hole{kind: privateHole})
		w.Buf = appendEscaped(w.Buf, strings.TrimPrefix(name, "$flatten"))
	}
	w.Put(`"`)
}

// cutPath writes the value of an hdlname, with a hole for the scope's part.
func (w json) cutPath(hdlname string) {
	_, _, path := w.Prefixes(w.Scope)
	w.Put(`"`)
	w.cut(hole{kind: pathHole})
	w.Buf = appendEscaped(w.Buf, hdlname[len(path):])
	w.Put(`"`)
}

// cutLastProperty writes properties of which the last is a string that differs between scopes.
func (w json) cutLastProperty(properties netlist.Properties, cutValue func(string)) {
	others := properties[:len(properties)-1]
	last := properties[len(properties)-1]
	w.properties(others)
	w.Buf = w.Buf[:len(w.Buf)-len(" }")]
	w.startItem(len(others))
	w.key(last.Name)
	cutValue(last.Value.Text)
	w.Put(" }")
}

func (w json) fill(s *stencil, from, to position) {
	public, private, path := w.Prefixes(w.Scope)
	var prefixes [bitsHole][]byte
	w.Scratch = w.Scratch[:0]
	for kind, prefix := range [bitsHole][]byte{publicHole: public[1:], privateHole: private, pathHole: path} {
		start := len(w.Scratch)
		w.Scratch = appendEscaped(w.Scratch, prefix)
		prefixes[kind] = w.Scratch[start:]
	}
	buf := w.Buf
	done := from.text
	for i := from.hole; i < to.hole; i++ {
		h := &s.holes[i]
		buf = append(buf, s.text[done:h.at]...)
		done = h.at
		if h.kind == bitsHole {
			buf = appendBits(buf, h.bits, w.Scope, w.ids)
		} else {
			buf = append(buf, prefixes[h.kind]...)
		}
	}
	buf = append(buf, s.text[done:to.text]...)
	w.Buf = buf
	w.CheckSize()
}
