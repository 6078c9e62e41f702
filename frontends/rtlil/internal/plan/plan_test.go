package plan

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// moduleWithWires returns one that has a scope with each number of wires.
func moduleWithWires(counts ...int) *netlist.Module {
	m := &netlist.Module{}
	for i, n := range counts {
		m.Scopes = append(m.Scopes, netlist.Scope{Index: i, Module: &netlist.Module{Wires: make([]netlist.Wire, n)}})
	}
	return m
}

// There are enough items for several batches, and the first scope has none.
func TestItemsKeepTheirOrder(t *testing.T) {
	counts := []int{0, 20_000, 1, 129}
	var items []string
	for scope, n := range counts {
		for i := range n {
			items = append(items, fmt.Sprint(scope, ":", i))
		}
	}

	var p Plan
	p.Text("[")
	total := p.Each(moduleWithWires(counts...), Wires, func(w *Writer, i int) {
		if !w.First {
			w.Put(",")
		}
		w.Int(w.Scope.Index)
		w.Put(":")
		w.Int(i)
	})
	p.Text("]")
	chunks, err := p.Run(t.Context(), &source.Limits{})
	if err != nil || total != len(items) {
		t.Fatalf("got %d items and the error %v, want %d", total, err, len(items))
	}
	if got := string(bytes.Join(chunks, nil)); got != "["+strings.Join(items, ",")+"]" {
		t.Errorf("got %.100s", got)
	}
}

func TestAbortBecomesTheError(t *testing.T) {
	want := &source.Diagnostic{Message: "this wire cannot be printed"}
	var p Plan
	p.Each(moduleWithWires(20_000), Wires, func(_ *Writer, i int) {
		if i == 15_000 {
			source.Abort(want)
		}
	})
	if _, err := p.Run(t.Context(), &source.Limits{}); !errors.Is(err, want) {
		t.Errorf("got %v", err)
	}
}
