package view_test

import (
	"errors"
	"math"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/evaltest"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

func TestAViewCountsApartFromTheSharedStore(t *testing.T) {
	v := evaltest.View(t, "def a;")
	size := v.Size()
	err := view.Run(func() error {
		v.Charge(int(v.Limits().Max(source.MemoryBytes)))
		v.Spend(math.MaxInt32)
		return nil
	})
	d, ok := errors.AsType[*source.Diagnostic](err)
	if !ok || d.Message != "the output takes too many steps: the limit is 300000000 (--max-steps)" {
		t.Errorf("got %v", err)
	}
	if v.Size() != size || v.Store.Steps() != 0 {
		t.Error("the view has written to the store's meter")
	}
}

func TestTooDeepAValueIsReportedAtItsRecord(t *testing.T) {
	v := evaltest.View(t, "\ndef a;")
	err := view.Run(func() error {
		for {
			v.EnterValue(v.DefNamed("a"))
		}
	})
	if err == nil || err.Error() != "2:5: 'a' is nested too deeply to print: the limit is 20000 (--max-recursion)" {
		t.Errorf("got %v", err)
	}
}
