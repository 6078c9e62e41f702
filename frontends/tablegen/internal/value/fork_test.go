package value_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A model is a store, with the list that it has made of each text.
type model struct {
	*value.Store
	lists map[string]value.Value
}

func (m model) listOf(name value.Name) value.Value {
	return m.List(value.StringType, []value.Value{name.Value()})
}

// fill adds texts, some of which are there already, and some of which extend the last.
func (m model) fill(t *testing.T, random *rand.Rand, count int) {
	last := m.Intern("")
	for range count {
		if random.IntN(8) == 0 {
			last = m.Intern("")
		}
		piece := strings.Repeat(fmt.Sprint(random.IntN(50)), 1+random.IntN(2)*random.IntN(80))
		want := m.Text(last) + piece
		last = m.Concat(m.Text(last), piece)
		if old, known := m.lists[want]; known && old != m.listOf(last) {
			t.Fatalf("%q has two handles", want)
		}
		m.lists[want] = m.listOf(last)
	}
}

func TestForksKeepEveryHandleAndLeaveEachOtherAlone(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 0))
		limits := &source.Limits{}
		m := model{value.NewStore(t.Context(), limits), map[string]value.Value{}}
		var sealed []model
		for range 12 {
			m.fill(t, random, 1<<random.IntN(13))
			sealed = append(sealed, model{m.Snapshot(), maps.Clone(m.lists)})
			m.fill(t, random, 1<<random.IntN(8))
			m.Seal()
			sealed = append(sealed, m)
			base := sealed[random.IntN(len(sealed))]
			m = model{base.Fork(t.Context(), limits), maps.Clone(base.lists)}
		}
		for _, m := range sealed {
			reader := model{m.Fork(t.Context(), limits), nil}
			for text, list := range m.lists {
				name := m.FindName(text)
				if name == 0 || m.Text(name) != text || reader.listOf(name) != list || m.Operands(list)[0] != name.Value() {
					t.Fatalf("seed %d: %q is lost", seed, text)
				}
			}
		}
	}
}
