// Package stat counts what a design is made of, and lays that out as Yosys's stat does, for the scripts that read it.
package stat

import (
	"fmt"
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A quantity is something that is counted.
type quantity int

const (
	wires quantity = iota
	wireBits
	publicWires
	publicWireBits
	ports
	portBits
	memories
	memoryBits
	processes
	quantityCount
)

// counts are floats, since a hierarchy can multiply them past any integer.
type counts struct {
	name       string
	of         [quantityCount]float64
	cells      map[string]float64 // by type
	submodules map[string]float64 // by the module's name
}

func newCounts(name string) *counts {
	return &counts{name: name, cells: map[string]float64{}, submodules: map[string]float64{}}
}

// add adds all but the submodules.
func (c *counts) add(part *counts, times float64) {
	for q, n := range part.of {
		c.of[q] += times * n
	}
	for cellType, n := range part.cells {
		c.cells[cellType] += times * n
	}
}

// A report has the counts of each module that is not a box.
type report struct {
	modules []*counts
	total   *counts            // of the top with all that is under it; nil if there is no top
	copies  map[string]float64 // how often each module is under the top
}

// Report returns the text.
func Report(d *netlist.Design, o *pb.RtlilBackendOptions_Stat) ([]byte, error) {
	c := &counter{withWidths: o.GetWidth(), isCounted: map[string]bool{}, own: map[*netlist.Module]*counts{}}
	for _, m := range d.Modules {
		c.isCounted[m.Name] = !m.IsBox()
	}
	var r report
	var top *counts
	for _, m := range d.Modules {
		if m.IsBox() {
			continue
		}
		flat := c.flat(m)
		r.modules = append(r.modules, flat)
		if netlist.MatchesName(o.GetTop(), m.Name) || o.GetTop() == "" && m.Attributes.Get(`\top`).True() {
			top = flat
		}
	}
	if top == nil && o.GetTop() != "" {
		return nil, &source.Diagnostic{Message: fmt.Sprintf("-top names %s, but there is no such module", o.GetTop())}
	}
	if top != nil {
		r.addUp(top)
	}
	if o.GetJson() {
		return r.json()
	}
	return r.text(), nil
}

type counter struct {
	withWidths bool
	isCounted  map[string]bool // by a module's name
	own        map[*netlist.Module]*counts
}

// flat counts a module with what is inlined in it.
func (c *counter) flat(m *netlist.Module) *counts {
	sum := newCounts(m.Name)
	for i := range m.Scopes {
		part := m.Scopes[i].Module
		if c.own[part] == nil {
			c.own[part] = c.count(part)
		}
		sum.add(c.own[part], 1)
		for name, n := range c.own[part].submodules {
			sum.submodules[name] += n
		}
	}
	sum.of[ports] = c.own[m].of[ports]
	sum.of[portBits] = c.own[m].of[portBits]
	return sum
}

func (c *counter) count(m *netlist.Module) *counts {
	own := newCounts(m.Name)
	tally := func(things, bits quantity, width float64) {
		own.of[things]++
		own.of[bits] += width
	}
	for i := range m.Wires {
		w := &m.Wires[i]
		tally(wires, wireBits, float64(w.Width))
		if w.Name[0] == '\\' {
			tally(publicWires, publicWireBits, float64(w.Width))
		}
		if w.Direction != 0 {
			tally(ports, portBits, float64(w.Width))
		}
	}
	for _, memory := range m.Memories {
		tally(memories, memoryBits, float64(memory.Width)*float64(memory.Size))
	}
	own.of[processes] = float64(len(m.Processes))
	for i := range m.Cells {
		if cell := &m.Cells[i]; c.isCounted[cell.Type] {
			own.submodules[cell.Type]++
		} else if c.withWidths {
			own.cells[typeWithWidth(cell)]++
		} else {
			own.cells[cell.Type]++
		}
	}
	return own
}

// typeWithWidth returns a name such as $add_8 for a cell that works on words.
func typeWithWidth(c *netlist.Cell) string {
	switch {
	case c.Spec == nil || c.Spec.Has(netlist.MemoryID):
		return c.Type
	case c.Spec.Has(`\S_WIDTH`):
		return fmt.Sprintf("%s_%d_%d", c.Type, c.Int(`\WIDTH`), c.Int(`\S_WIDTH`))
	case c.Spec.Has(`\WIDTH`):
		return fmt.Sprintf("%s_%d", c.Type, c.Int(`\WIDTH`))
	case c.Spec.Has(`\A_WIDTH`):
		return fmt.Sprintf("%s_%d", c.Type, max(c.Int(`\A_WIDTH`), c.Int(`\B_WIDTH`), c.Int(`\Y_WIDTH`)))
	}
	return c.Type
}

// addUp works out the total. It takes a module once all that instantiate it have been taken, so a cycle is left out.
func (r *report) addUp(top *counts) {
	byName := map[string]*counts{}
	for _, m := range r.modules {
		byName[m.name] = m
	}
	parentsLeft := map[string]int{}
	for reached := []*counts{top}; len(reached) > 0; reached = reached[1:] {
		for name := range reached[0].submodules {
			parentsLeft[name]++
			if parentsLeft[name] == 1 && name != top.name {
				reached = append(reached, byName[name])
			}
		}
	}
	r.total = newCounts(top.name)
	r.total.submodules = top.submodules
	r.copies = map[string]float64{top.name: 1}
	for ready := []*counts{top}; len(ready) > 0; ready = ready[1:] {
		m := ready[0]
		r.total.add(m, r.copies[m.name])
		for _, name := range sortedNames(m.submodules) {
			r.copies[name] += r.copies[m.name] * m.submodules[name]
			parentsLeft[name]--
			if parentsLeft[name] == 0 && name != top.name {
				ready = append(ready, byName[name])
			}
		}
	}
}

func sortedNames(counts map[string]float64) []string { return slices.Sorted(maps.Keys(counts)) }
