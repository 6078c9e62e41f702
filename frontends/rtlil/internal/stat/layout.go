package stat

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// labels has what the text and the JSON call each quantity.
var labels = [quantityCount]struct{ text, json string }{
	wires:          {"wires", "num_wires"},
	wireBits:       {"wire bits", "num_wire_bits"},
	publicWires:    {"public wires", "num_pub_wires"},
	publicWireBits: {"public wire bits", "num_pub_wire_bits"},
	ports:          {"ports", "num_ports"},
	portBits:       {"port bits", "num_port_bits"},
	memories:       {"memories", "num_memories"},
	memoryBits:     {"memory bits", "num_memory_bits"},
	processes:      {"processes", "num_processes"},
}

func sum(byName map[string]float64) (total float64) {
	for _, name := range sortedNames(byName) { // the order matters once a sum is rounded
		total += byName[name]
	}
	return total
}

func (r *report) text() []byte {
	var out bytes.Buffer
	for _, m := range r.modules {
		fmt.Fprintf(&out, "\n=== %s ===\n\n", netlist.Plain(m.name))
		m.writeText(&out)
	}
	if r.total != nil && len(r.total.submodules) > 0 {
		out.WriteString("\n=== design hierarchy ===\n\n")
		writeList(&out, "modules", r.copies)
		out.WriteString("\n")
		r.total.writeText(&out)
	}
	return out.Bytes()
}

func (c *counts) writeText(out *bytes.Buffer) {
	for q, n := range c.of {
		if n > 0 {
			fmt.Fprintf(out, "%9.0f %s\n", n, labels[q].text)
		}
	}
	writeList(out, "cells", c.cells)
	writeList(out, "submodules", c.submodules)
}

func writeList(out *bytes.Buffer, label string, byName map[string]float64) {
	if len(byName) > 0 {
		fmt.Fprintf(out, "%9.0f %s\n", sum(byName), label)
	}
	for _, name := range sortedNames(byName) {
		fmt.Fprintf(out, "%9.0f   %s\n", byName[name], netlist.Plain(name))
	}
}

// An object is a JSON object whose members are numbers or objects.
type object map[string]any

func (r *report) json() ([]byte, error) {
	modules := object{}
	for _, m := range r.modules {
		modules[m.name] = m.object()
	}
	all := object{"creator": "frontd", "modules": modules}
	if r.total != nil {
		all["design"] = r.total.object()
	}
	text, err := json.MarshalIndent(all, "", "   ")
	return append(text, '\n'), err
}

func (c *counts) object() object {
	byType := object{}
	for _, byName := range []map[string]float64{c.cells, c.submodules} {
		for name, n := range byName {
			byType[netlist.Plain(name)] = n
		}
	}
	o := object{"num_cells": sum(c.cells), "num_submodules": sum(c.submodules), "num_cells_by_type": byType}
	for q, n := range c.of {
		o[labels[q].json] = n
	}
	return o
}
