package stat

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// labels has what the text calls each quantity.
var labels = [quantityCount]string{
	wires:          "wires",
	wireBits:       "wire bits",
	publicWires:    "public wires",
	publicWireBits: "public wire bits",
	ports:          "ports",
	portBits:       "port bits",
	memories:       "memories",
	memoryBits:     "memory bits",
	processes:      "processes",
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
			fmt.Fprintf(out, "%9.0f %s\n", n, labels[q])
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

type jsonReport struct {
	Creator string                 `json:"creator"`
	Modules map[string]*jsonCounts `json:"modules"`
	Design  *jsonCounts            `json:"design,omitempty"`
}

type jsonCounts struct {
	Wires          float64            `json:"num_wires"`
	WireBits       float64            `json:"num_wire_bits"`
	PublicWires    float64            `json:"num_pub_wires"`
	PublicWireBits float64            `json:"num_pub_wire_bits"`
	Ports          float64            `json:"num_ports"`
	PortBits       float64            `json:"num_port_bits"`
	Memories       float64            `json:"num_memories"`
	MemoryBits     float64            `json:"num_memory_bits"`
	Processes      float64            `json:"num_processes"`
	Cells          float64            `json:"num_cells"`
	Submodules     float64            `json:"num_submodules"`
	CellsByType    map[string]float64 `json:"num_cells_by_type"` // with the submodules
}

func (r *report) json() ([]byte, error) {
	all := jsonReport{Creator: "frontd", Modules: map[string]*jsonCounts{}}
	for _, m := range r.modules {
		all.Modules[m.name] = m.json()
	}
	if r.total != nil {
		all.Design = r.total.json()
	}
	text, err := json.MarshalIndent(all, "", "   ")
	if err != nil { // a count is infinite
		return nil, &source.Diagnostic{Message: "the hierarchy has too many instances to count"}
	}
	return append(text, '\n'), nil
}

func (c *counts) json() *jsonCounts {
	byType := map[string]float64{}
	for _, byName := range []map[string]float64{c.cells, c.submodules} {
		for name, n := range byName {
			byType[netlist.Plain(name)] = n
		}
	}
	return &jsonCounts{
		Wires: c.of[wires], WireBits: c.of[wireBits], PublicWires: c.of[publicWires], PublicWireBits: c.of[publicWireBits],
		Ports: c.of[ports], PortBits: c.of[portBits], Memories: c.of[memories], MemoryBits: c.of[memoryBits],
		Processes: c.of[processes], Cells: sum(c.cells), Submodules: sum(c.submodules), CellsByType: byType,
	}
}
