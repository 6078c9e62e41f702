package value_test

import (
	"errors"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// recorded returns a sealed store, and the journal of a statement that set the global "copy" and then read "original", which was 1.
func recorded(t *testing.T) (*value.Store, []value.Entry) {
	t.Helper()
	s := newStore(t)
	setGlobal(s, "original", 1)
	s.OpenJournal()
	setGlobal(s, "copy", 1)
	s.Global(s.Intern("original"))
	s.Global(s.Intern("original"))
	entries, ok := s.CloseJournal()
	if !ok || len(entries) != 2 {
		t.Fatalf("want one writing and one reading, got %v", entries)
	}
	s.Seal()
	return s, entries
}

func setGlobal(s *value.Store, name string, n int) {
	s.Bind(value.GlobalSpace, s.Intern(name), uint32(value.Small(n)))
}

func TestReplayWritesIfTheReadingsAgree(t *testing.T) {
	base, entries := recorded(t)
	s := base.Fork(t.Context(), base.Limits())
	if s.Global(s.Intern("copy")) != value.None {
		t.Fatal("the fork has kept a symbol")
	}
	setGlobal(s, "original", 1)
	if conflict := s.Replay(entries); conflict != nil {
		t.Fatal(s.Cause(conflict))
	}
	if s.Global(s.Intern("copy")) != value.Small(1) {
		t.Error("the writing was not done")
	}
}

func TestAFailedReplayChangesNothing(t *testing.T) {
	base, entries := recorded(t)
	s := base.Fork(t.Context(), base.Limits())
	setGlobal(s, "original", 2)
	conflict := s.Replay(entries)
	if conflict == nil || s.Cause(conflict) != "'original' has changed" {
		t.Fatalf("the conflict is %v", conflict)
	}
	if s.Global(s.Intern("copy")) != value.None {
		t.Error("the writing was not undone")
	}
}

func TestADiscardedJournalHasNoEntries(t *testing.T) {
	s := newStore(t)
	s.OpenJournal()
	setGlobal(s, "x", 1)
	s.DiscardJournal()
	if entries, ok := s.CloseJournal(); ok {
		t.Errorf("got %v", entries)
	}
}

func TestAForkStopsAtHalfOfTheSteps(t *testing.T) {
	base, _ := recorded(t)
	s := base.Fork(t.Context(), base.Limits())
	s.Spend(int(s.Limits().Max(source.Steps) / 2))
	if s.NearLimit() {
		t.Error("exactly half counts as near")
	}
	err := source.Catch(func() { s.Spend(1) })
	if _, ok := errors.AsType[*source.LimitError](err); !ok || !s.NearLimit() {
		t.Errorf("got %v", err)
	}
}
