package message

import (
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Syntax returns file 0 as it is written. The tree must have no errors.
func Syntax(tree *syntax.Tree, files []string) *pb.RtlilDesign {
	design := newDesign(files, tree.AutoIndex)
	for i := range tree.Modules {
		r := &reader{Reader: tree.Read(&tree.Modules[i]), text: tree.Text}
		design.Modules = append(design.Modules, r.module())
	}
	return design
}

type reader struct {
	*syntax.Reader
	text    *source.Text
	pending []*pb.RtlilDesign_Property
}

// attributes reads any attributes, and returns the keyword after them.
func (r *reader) attributes() syntax.Keyword {
	for ; r.Keyword == syntax.Attribute; r.Next() {
		r.pending = append(r.pending, property(r.Name, r.Value))
	}
	return r.Keyword
}

// head returns what every object has.
func (r *reader) head() (name string, at *pb.Span, attributes []*pb.RtlilDesign_Property) {
	attributes = r.pending
	r.pending = nil
	return Text(r.Name), span(0, r.text, r.Start), attributes
}

func (r *reader) module() *pb.RtlilDesign_Module {
	m := &pb.RtlilDesign_Module{}
	r.attributes()
	m.Name, m.Span, m.Attributes = r.head()
	for r.Next(); r.attributes() != syntax.End; r.Next() {
		switch r.Keyword {
		case syntax.Parameter:
			m.Parameters = append(m.Parameters, property(r.Name, r.Value))
		case syntax.Wire:
			w := &pb.RtlilDesign_Wire{
				Width: r.Width, Offset: r.Offset, Upto: r.Upto, Signed: r.Signed, Direction: pb.RtlilDesign_Direction(r.Direction), Port: r.Port,
			}
			w.Name, w.Span, w.Attributes = r.head()
			m.Wires = append(m.Wires, w)
		case syntax.Memory:
			memory := &pb.RtlilDesign_Memory{Width: r.Width, Size: r.Size, Offset: r.Offset}
			memory.Name, memory.Span, memory.Attributes = r.head()
			m.Memories = append(m.Memories, memory)
		case syntax.Cell:
			m.Cells = append(m.Cells, r.cell())
		case syntax.Process:
			m.Processes = append(m.Processes, r.process())
		case syntax.Connect:
			m.Connections = append(m.Connections, r.assignment())
		}
	}
	return m
}

func (r *reader) cell() *pb.RtlilDesign_Cell {
	c := &pb.RtlilDesign_Cell{Type: Text(r.Type)}
	c.Name, c.Span, c.Attributes = r.head()
	for r.Next(); r.Keyword != syntax.End; r.Next() {
		if r.Keyword == syntax.Parameter {
			c.Parameters = append(c.Parameters, property(r.Name, r.Value))
		} else {
			c.Ports = append(c.Ports, &pb.RtlilDesign_Port{Name: Text(r.Signal(0)[0].Name()), Signal: r.signal(1)})
		}
	}
	return c
}

func (r *reader) assignment() *pb.RtlilDesign_Assignment {
	return &pb.RtlilDesign_Assignment{Span: span(0, r.text, r.Start), Target: r.signal(0), Source: r.signal(1)}
}

func (r *reader) signal(i int) *pb.RtlilDesign_Signal {
	var stack []*pb.RtlilDesign_Signal
	for _, t := range r.Signal(i) {
		switch t.Kind {
		case syntax.WireTerm:
			stack = append(stack, wireSignal(t.Name()))
		case syntax.ConstantTerm:
			stack = append(stack, constantSignal(t.Constant))
		case syntax.SliceTerm:
			stack[len(stack)-1] = slice(stack[len(stack)-1], t.High, t.Low)
		case syntax.ConcatTerm:
			first := len(stack) - int(t.Count)
			stack = append(stack[:first], concatenation(slices.Clone(stack[first:])))
		}
	}
	return stack[0]
}

func (r *reader) process() *pb.RtlilDesign_Process {
	p := &pb.RtlilDesign_Process{Root: &pb.RtlilDesign_Case{}}
	p.Name, p.Span, p.Attributes = r.head()
	r.caseBody(p.Root)
	for r.Keyword == syntax.Sync {
		p.Syncs = append(p.Syncs, r.sync())
	}
	return p
}

func (r *reader) caseBody(c *pb.RtlilDesign_Case) {
	for r.Next(); r.attributes() == syntax.Assign || r.Keyword == syntax.Switch; r.Next() {
		if r.Keyword == syntax.Assign {
			c.Assignments = append(c.Assignments, r.assignment())
			continue
		}
		s := &pb.RtlilDesign_Switch{Signal: r.signal(0)}
		_, s.Span, s.Attributes = r.head()
		r.Next()
		for r.attributes() == syntax.Case {
			inner := &pb.RtlilDesign_Case{}
			_, inner.Span, inner.Attributes = r.head()
			for i := range r.Signals() {
				inner.Patterns = append(inner.Patterns, r.signal(i))
			}
			r.caseBody(inner)
			s.Cases = append(s.Cases, inner)
		}
		c.Switches = append(c.Switches, s)
	}
}

func (r *reader) sync() *pb.RtlilDesign_Sync {
	s := &pb.RtlilDesign_Sync{Span: span(0, r.text, r.Start), Kind: syncKind(r.Trigger)}
	if r.Signals() > 0 {
		s.Signal = r.signal(0)
	}
	for r.Next(); r.attributes() == syntax.Update || r.Keyword == syntax.MemWr; r.Next() {
		if r.Keyword == syntax.Update {
			s.Updates = append(s.Updates, r.assignment())
			continue
		}
		w := &pb.RtlilDesign_MemoryWrite{Address: r.signal(0), Data: r.signal(1), Enable: r.signal(2), PriorityMask: constant(r.Value)}
		w.Memory, w.Span, w.Attributes = r.head()
		s.Writes = append(s.Writes, w)
	}
	return s
}
