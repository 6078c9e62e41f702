package query

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// findWire returns the wire with a flat name, or nil.
func findWire(m *netlist.Module, name string) (*netlist.Scope, *netlist.Wire) {
	var namer netlist.Namer
	var flat []byte
	for i := range m.Scopes {
		s := &m.Scopes[i]
		for j := range s.Wires {
			flat = namer.Append(flat[:0], s, s.Wires[j].Name)
			if len(flat) <= len(name)+1 && netlist.MatchesName(name, string(flat)) {
				return s, &s.Wires[j]
			}
		}
	}
	return nil, nil
}

// selection returns the flat bits that a name such as "data" or "data[3]" stands for, each with its declared index.
func selection(m *netlist.Module, name string) (map[netlist.Bit]int32, error) {
	s, wire := findWire(m, name)
	var only *int
	if open := strings.LastIndexByte(name, '['); wire == nil && open > 0 && strings.HasSuffix(name, "]") {
		if index, err := strconv.Atoi(name[open+1 : len(name)-1]); err == nil {
			s, wire = findWire(m, strings.TrimSpace(name[:open]))
			only = &index
		}
	}
	if wire == nil {
		return nil, refuse("module %s has no wire %s", netlist.Plain(m.Name), name)
	}
	selected := map[netlist.Bit]int32{}
	for i, b := range wire.Signal() {
		if only == nil || *only == wire.Index(i) {
			selected[s.Flat(b)] = int32(wire.Index(i))
		}
	}
	if only != nil && len(selected) == 0 {
		return nil, refuse("wire %s has no bit %d", netlist.Plain(wire.Name), *only)
	}
	return selected, nil
}

// trace finds the drivers and loads of a signal, through any number of connections.
func trace(m *netlist.Module, name string) (*pb.RtlilReport_Signal, error) {
	selected, err := selection(m, name)
	if err != nil {
		return nil, err
	}
	nets := m.FlatNets()
	indices := map[netlist.Bit][]int32{}
	for b, index := range selected {
		indices[nets[b]] = append(indices[nets[b]], index)
	}
	out := &pb.RtlilReport_Signal{Name: name, Width: int32(len(selected))}
	for state := range logic.StateCount {
		if bits := indices[netlist.Bit(state)]; bits != nil {
			slices.Sort(bits)
			out.Drivers = append(out.Drivers, &pb.RtlilReport_Endpoint{Constant: logic.Digits[state : state+1], Bits: bits})
		}
	}
	visit := func(s *netlist.Scope, signal netlist.Signal, drives, loads bool, describe func() *pb.RtlilReport_Endpoint) {
		var bits []int32
		for _, b := range signal {
			// All that is tied to one constant is one net, so only the wire's own bits count for that.
			if net := nets[s.Flat(b)]; !net.IsConstant() {
				bits = append(bits, indices[net]...)
			} else if index, own := selected[s.Flat(b)]; own {
				bits = append(bits, index)
			}
		}
		if len(bits) == 0 {
			return
		}
		endpoint := describe()
		slices.Sort(bits)
		endpoint.Bits = slices.Compact(bits)
		if drives {
			out.Drivers = append(out.Drivers, endpoint)
		}
		if loads {
			out.Loads = append(out.Loads, endpoint)
		}
	}

	for _, i := range m.Ports {
		w := &m.Wires[i]
		visit(&m.Scopes[0], w.Signal(), w.Direction != logic.Output, w.Direction != logic.Input, func() *pb.RtlilReport_Endpoint {
			return &pb.RtlilReport_Endpoint{Port: shown(w.Name)}
		})
	}
	var namer netlist.Namer
	for i := range m.Scopes {
		s := &m.Scopes[i]
		for j := range s.Cells {
			c := &s.Cells[j]
			for _, port := range c.Ports {
				visit(s, port.Signal, port.Direction != logic.Input, port.Direction != logic.Output, func() *pb.RtlilReport_Endpoint {
					return &pb.RtlilReport_Endpoint{Cell: shown(namer.Name(s, c.Name)), Type: shown(c.Type), Port: shown(port.Name)}
				})
			}
		}
	}
	return out, nil
}
