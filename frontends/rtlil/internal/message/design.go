package message

import (
	"context"
	"errors"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Design returns the typed form of a design whose processes are lowered.
//
// It copies all that is inlined, so it counts that against the limit on memory.
func Design(ctx context.Context, d *netlist.Design, files []string) (*pb.RtlilDesign, error) {
	design := newDesign(files, d.AutoIndex)
	options := source.MeterOptions{TooMuchMemory: "the typed result takes too much memory"}
	c := &converter{meter: source.NewMeter(ctx, d.Limits, options)}
	err := source.Catch(func() {
		for _, m := range d.Modules {
			design.Modules = append(design.Modules, c.module(m))
		}
	})
	if limit, ok := errors.AsType[*source.LimitError](err); ok {
		return nil, &source.Diagnostic{Message: limit.Message}
	}
	return design, err
}

type converter struct {
	netlist.Namer
	meter source.Meter
}

func (c *converter) module(m *netlist.Module) *pb.RtlilDesign_Module {
	out := &pb.RtlilDesign_Module{
		Name:       Text(m.Name),
		Span:       spanIn(m, m.At),
		Attributes: c.properties(m.Attributes),
		Parameters: c.properties(m.Parameters),
	}
	for i := range m.Scopes {
		c.meter.Flush() // which notices cancellation
		c.scope(out, &m.Scopes[i])
	}
	return out
}

func spanIn(m *netlist.Module, at uint32) *pb.Span { return span(m.File, m.Text.File, m.Text.Start+at) }

// messageBytes is about what one message takes, with the wrapper of its oneof.
const messageBytes = 128

func (c *converter) name(s *netlist.Scope, name string) string {
	name = c.Name(s, name)
	c.meter.Charge(2*messageBytes + len(name))
	return name
}

func (c *converter) properties(properties netlist.Properties) (out []*pb.RtlilDesign_Property) {
	for _, p := range properties {
		c.meter.Charge(2 * messageBytes)
		out = append(out, property(p.Name, p.Value))
	}
	return out
}

// head returns what every object has: its flat name, its place and its attributes.
func (c *converter) head(s *netlist.Scope, name string, at uint32, own netlist.Properties) (string, *pb.Span, []*pb.RtlilDesign_Property) {
	flatName := Text(c.name(s, name))
	attributes := c.properties(c.Attributes(s, name, own))
	return flatName, spanIn(s.Module, at), attributes
}

func (c *converter) scope(out *pb.RtlilDesign_Module, s *netlist.Scope) {
	for _, w := range s.Wires {
		wire := &pb.RtlilDesign_Wire{Width: w.Width, Offset: w.Offset, Upto: w.Upto, Signed: w.Signed}
		wire.Name, wire.Span, wire.Attributes = c.head(s, w.Name, w.At, w.Attributes)
		if s.Parent == nil {
			wire.Direction = pb.RtlilDesign_Direction(w.Direction)
			wire.Port = w.Port
		}
		out.Wires = append(out.Wires, wire)
	}
	for _, m := range s.Memories {
		memory := &pb.RtlilDesign_Memory{Width: m.Width, Size: m.Size, Offset: m.Offset}
		memory.Name, memory.Span, memory.Attributes = c.head(s, m.Name, m.At, m.Attributes)
		out.Memories = append(out.Memories, memory)
	}
	for _, own := range s.Cells {
		cell := &pb.RtlilDesign_Cell{Type: Text(own.Type), Parameters: c.properties(c.Parameters(s, &own))}
		cell.Name, cell.Span, cell.Attributes = c.head(s, own.Name, own.At, own.Attributes)
		for _, port := range own.Ports {
			cell.Ports = append(cell.Ports, &pb.RtlilDesign_Port{Name: Text(port.Name), Signal: c.signal(s, port.Signal)})
		}
		out.Cells = append(out.Cells, cell)
	}
	for i := range s.LinkCount() {
		l := s.Link(i)
		out.Connections = append(out.Connections, &pb.RtlilDesign_Assignment{
			Span:   spanIn(l.Origin, l.At),
			Target: c.signal(l.TargetScope, l.Target),
			Source: c.signal(l.SourceScope, l.Source),
		})
	}
}

func (c *converter) signal(s *netlist.Scope, signal netlist.Signal) *pb.RtlilDesign_Signal {
	var parts []*pb.RtlilDesign_Signal
	for len(signal) > 0 {
		var chunk netlist.Chunk
		chunk, signal = s.LastChunk(signal)
		switch {
		case chunk.Wire == nil:
			c.meter.Charge(2*messageBytes + len(chunk.Bits))
			parts = append(parts, constantSignal(chunk.Bits.Constant()))
		case chunk.IsWhole():
			parts = append(parts, wireSignal(c.name(s, chunk.Wire.Name)))
		default:
			wire := wireSignal(c.name(s, chunk.Wire.Name))
			high := chunk.Low() + len(chunk.Bits) - 1
			parts = append(parts, slice(wire, int32(high), int32(chunk.Low())))
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return concatenation(parts)
}
