package catalog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/catalog"
	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

// A memo keeps all that it is given.
type memo struct {
	entries map[frontends.Key]frontends.Checkpoint
	notes   []string
}

func newMemo() *memo { return &memo{entries: map[frontends.Key]frontends.Checkpoint{}} }

func (m *memo) Lookup(key frontends.Key) (frontends.Checkpoint, bool) {
	c, ok := m.entries[key]
	return c, ok
}

func (m *memo) Store(key frontends.Key, c frontends.Checkpoint) { m.entries[key] = c }
func (m *memo) Forget(key frontends.Key)                        { delete(m.entries, key) }
func (m *memo) Explain(note source.Diagnostic)                  { m.notes = append(m.notes, note.Message) }

func (m *memo) checkpoints() (keys []frontends.Key) {
	for key, c := range m.entries {
		if _, ok := c.(*eval.Checkpoint); ok {
			keys = append(keys, key)
		}
	}
	return keys
}

// wantRun evaluates a file, and checks the start of what --explain says of it. The macro sets the unit's family.
func (m *memo) wantRun(t *testing.T, macro, text, want string) {
	t.Helper()
	m.notes = nil
	in := evaltest.Input(text)
	c := catalog.For(t.Context(), &frontends.Unit{Memo: m}, []string{macro}, []*syntax.Tree{in.Root})
	if result, diagnostics := eval.Resume(t.Context(), in, c); result == nil {
		t.Fatal(diagnostics)
	}
	if !strings.HasPrefix(m.notes[0], want) {
		t.Errorf("got %q, want %q", m.notes[0], want)
	}
}

// loops returns n statements that each take about the same number of steps.
func loops(name string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "foreach i = 0...99 in def %s%d_#i;\n", name, i)
	}
	return text.String()
}

func TestAUnitMustNeedOverHalfOfACheckpoint(t *testing.T) {
	for shared, want := range map[int]string{12: "replayed 12 ", 8: "evaluated all 8 "} {
		m := newMemo()
		m.wantRun(t, "A", loops("a", 20), "evaluated all 20 ")
		m.wantRun(t, "B", loops("a", shared), want)
	}
}

func TestStatementsCountByTheirWork(t *testing.T) {
	m := newMemo()
	m.wantRun(t, "A", loops("a", 1)+"def x; def y; def z;", "evaluated all 4 ")
	m.wantRun(t, "B", loops("a", 1), "replayed 1 ")
	m.wantRun(t, "C", "def x; def y; def z;", "evaluated all 3 ")
}

func TestTheCheckpointThatSavesMostIsChosen(t *testing.T) {
	m := newMemo()
	m.wantRun(t, "A", loops("a", 10), "evaluated all")
	m.wantRun(t, "B", loops("b", 20), "evaluated all")
	m.wantRun(t, "C", loops("c", 5), "evaluated all")
	m.wantRun(t, "D", loops("a", 10)+loops("b", 20)+loops("c", 5), "replayed 20 ")
}

func TestAnEditReplacesItsUnitsCheckpoint(t *testing.T) {
	m := newMemo()
	m.wantRun(t, "A", loops("a", 10), "evaluated all")
	m.wantRun(t, "A", loops("a", 11), "replayed 10 ")
	m.wantRun(t, "A", loops("a", 12), "replayed 11 ")
	if n := len(m.checkpoints()); n != 1 {
		t.Errorf("there are %d checkpoints", n)
	}
}

func TestAFamilyKeepsFourCheckpoints(t *testing.T) {
	m := newMemo()
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		m.wantRun(t, "A", loops(name, 5), "evaluated all")
	}
	m.wantRun(t, "A", loops("b", 5), "replayed 5 ")
	m.wantRun(t, "A", loops("a", 5), "evaluated all")
}

func TestAnEvictedCheckpointIsPassedOver(t *testing.T) {
	m := newMemo()
	m.wantRun(t, "A", loops("a", 5), "evaluated all")
	m.Forget(m.checkpoints()[0])
	m.wantRun(t, "A", loops("a", 5), "evaluated all")
}
