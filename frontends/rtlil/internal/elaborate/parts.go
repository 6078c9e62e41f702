package elaborate

import (
	"context"
	"errors"
	"math"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// A flat netlist is one module, which would keep one core busy. But once its wires are all declared, its cells
// do not depend on one another. So each part of the rest has a builder of its own, which only reads the table of
// names, and fills its own stretch of the module's lists. The parts' names are declared afterwards.
// A part with an error only gives up: the file is then built again in one piece, so errors come in their order.

// buildParts reads the module's parts on all cores. The builder has read what comes before them.
func (b *builder) buildParts(tree *syntax.Tree, text string, extent *syntax.Extent) {
	m := b.m
	parts := extent.Parts
	cells := m.Cells[:extent.Counts[syntax.Cell]]
	connections := m.Connections[:extent.Counts[syntax.Connect]]
	jobs := make([]*netlist.Job, len(parts))
	err := parallel.For(context.Background(), len(parts), func(i int) error {
		part := &netlist.Module{Cells: cells[parts[i].CellsBefore:][:0], Connections: connections[parts[i].ConnectionsBefore:][:0]}
		end := uint32(math.MaxUint32)
		if i+1 < len(parts) {
			end = parts[i+1].Start
		}
		jobs[i] = b.Split(part)
		ok := jobs[i].Run(func() {
			own := &builder{Job: jobs[i], Reader: tree.ReadText(text, parts[i].Start), m: part, names: b.names}
			own.statements(end)
		})
		if !ok {
			return syntax.ErrMisread
		}
		return nil
	})
	if errors.Is(err, syntax.ErrMisread) {
		source.Abort(err)
	} else if err != nil {
		panic(err) // a goroutine has panicked
	}

	m.Cells = cells
	m.Connections = connections
	b.names.declare(b.Job, syntax.Cell, int(parts[0].CellsBefore), len(cells))
	for _, job := range jobs {
		b.Join(job)
		m.LooseBytes += job.Module.LooseBytes
		for _, p := range job.Module.Processes {
			m.Processes = append(m.Processes, p)
			b.declare(syntax.Process, len(m.Processes)-1)
		}
	}
}
