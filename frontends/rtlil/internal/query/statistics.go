package query

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A counter remembers what each module has of its own.
type counter map[*netlist.Module]*pb.RtlilReport_Statistics

func newStatistics(m *netlist.Module) *pb.RtlilReport_Statistics {
	return &pb.RtlilReport_Statistics{Module: shown(m.Name), CellTypes: map[string]float64{}}
}

func (c counter) own(m *netlist.Module) *pb.RtlilReport_Statistics {
	if c[m] == nil {
		s := newStatistics(m)
		s.Wires = float64(len(m.Wires))
		s.WireBits = float64(m.BitCount() - int(netlist.FirstWireBit))
		s.Memories = float64(len(m.Memories))
		s.Cells = float64(len(m.Cells))
		for _, memory := range m.Memories {
			s.MemoryBits += float64(memory.Width) * float64(memory.Size)
		}
		for i := range m.Cells {
			s.CellTypes[shown(m.Cells[i].Type)]++
		}
		c[m] = s
	}
	return c[m]
}

func add(sum, part *pb.RtlilReport_Statistics, times float64) {
	sum.Wires += times * part.GetWires()
	sum.WireBits += times * part.GetWireBits()
	sum.Memories += times * part.GetMemories()
	sum.MemoryBits += times * part.GetMemoryBits()
	sum.Cells += times * part.GetCells()
	for cellType, n := range part.GetCellTypes() {
		sum.CellTypes[cellType] += times * n
	}
}

// flat counts a module with what is inlined in it.
func (c counter) flat(m *netlist.Module) *pb.RtlilReport_Statistics {
	sum := newStatistics(m)
	for i := range m.Scopes {
		add(sum, c.own(m.Scopes[i].Module), 1)
	}
	return sum
}

// total counts a module with all that is under it. An instance counts as a cell only if it is of a box.
func (c counter) total(top *netlist.Module) *pb.RtlilReport_Statistics {
	order, _ := netlist.BottomUp([]*netlist.Module{top})
	sum := newStatistics(top)
	copies := map[*netlist.Module]float64{top: 1}
	var opened []string
	for _, m := range slices.Backward(order) {
		times := copies[m]
		if times == 0 {
			continue // a box, or under one
		}
		add(sum, c.own(m), times)
		for _, instance := range m.Inlined {
			copies[instance.Module] += times
		}
		for i := range m.Cells {
			if child := m.Cells[i].Module; child != nil && !child.IsBox() {
				copies[child] += times
				sum.Cells -= times
				opened = append(opened, shown(child.Name))
			}
		}
	}
	for _, name := range opened {
		delete(sum.CellTypes, name)
	}
	return sum
}
