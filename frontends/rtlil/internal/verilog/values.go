package verilog

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

const initAttribute = `\init`

// values says which bits are connected, and what they start as. It is for one module's own bits, or for those of all its scopes.
type values struct {
	nets    netlist.Nets
	initial []logic.State // by net; nil if there is no initial value
}

func newOwnValues(m *netlist.Module) *values {
	v := &values{nets: m.OwnNets()}
	v.noteScope(&netlist.Scope{Module: m})
	return v
}

func newFlatValues(m *netlist.Module) *values {
	v := &values{nets: m.FlatNets()}
	for i := range m.Scopes {
		v.noteScope(&m.Scopes[i])
	}
	return v
}

func (v *values) noteScope(s *netlist.Scope) {
	for i := range s.Wires {
		if value := s.Wires[i].Attributes.Get(initAttribute); value.Form != logic.Absent {
			v.note(s, s.Wires[i].Signal(), value, 0)
		}
	}
	for i := range s.Cells {
		if c := &s.Cells[i]; isMemoryRead(c) {
			eachRead(c, func(r readData) { v.note(s, r.data, r.initial, r.low) })
		}
	}
}

// note gives a signal the bits of a value from bit low.
func (v *values) note(s *netlist.Scope, signal netlist.Signal, value logic.Constant, low int) {
	for i := range min(len(signal), value.Width()-low) {
		state := value.Bit(low + i)
		if state == logic.Unknown {
			continue
		}
		if v.initial == nil {
			v.initial = slices.Repeat([]logic.State{logic.Unknown}, len(v.nets))
		}
		v.initial[v.nets[s.Flat(signal[i])]] = state
	}
}

// needsOtherScopes reports whether a module that is part of a flat one has an initial value that
// may be for a flip-flop in another scope, or takes a memory's contents from one.
func needsOtherScopes(m *netlist.Module) bool {
	own := newOwnValues(m)
	unclaimed := slices.Clone(own.initial)
	for i := range m.Cells {
		c := &m.Cells[i]
		for _, port := range c.Ports {
			if strings.HasPrefix(c.Type, "$meminit") && !own.nets.Map(&netlist.Scope{}, port.Signal).IsConstant() {
				return true
			}
			if unclaimed != nil && port.Direction == logic.Output {
				for _, b := range port.Signal {
					unclaimed[own.nets[b]] = logic.Unknown
				}
			}
		}
	}
	return unclaimed != nil && slices.ContainsFunc(unclaimed[netlist.FirstWireBit:], func(s logic.State) bool { return s != logic.Unknown })
}

func (w writer) netOf(b netlist.Bit) netlist.Bit {
	if w.flatValues != nil {
		return w.flatValues.nets[w.Scope.Flat(b)]
	}
	return w.ownValues.nets[b]
}

func (w writer) netsOf(s netlist.Signal) netlist.Signal {
	nets := make(netlist.Signal, len(s))
	for i, b := range s {
		nets[i] = w.netOf(b)
	}
	return nets
}

// initialValueOf returns what a wire's reg starts as, which has no bits if nothing says.
func (w writer) initialValueOf(wire *netlist.Wire) logic.Constant {
	initial := w.ownValues.initial
	if w.flatValues != nil {
		initial = w.flatValues.initial
	}
	if initial == nil {
		return logic.Constant{}
	}
	states := slices.Repeat([]logic.State{logic.Unknown}, int(wire.Width))
	for i, d := range w.driversOf(wire) {
		if isByBlock(d) {
			states[i] = initial[w.netOf(wire.First+netlist.Bit(i))]
		}
	}
	return logic.Vector(states)
}
