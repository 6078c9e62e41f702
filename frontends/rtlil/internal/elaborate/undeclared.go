package elaborate

import (
	"maps"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// reportUndeclared names each module that is instantiated and that no file declares, such as a
// vendor's cell, at its first instance. It reports whether there was no error.
func (e *elaborator) reportUndeclared(strict bool) bool {
	const maxSuggestions = 100 // each one looks at every module's name
	reported := map[string]bool{}
	for _, m := range e.design.Modules {
		for i := range m.Cells {
			c := &m.Cells[i]
			if !c.IsInstance() || e.byName[c.Type] != nil || reported[c.Type] {
				continue
			}
			reported[c.Type] = true
			d := describeUndeclared(m, c, strict)
			if len(reported) <= maxSuggestions {
				d.Notes = e.suggestModule(m, c)
			}
			e.diagnostics = append(e.diagnostics, d)
		}
	}
	return !strict || len(reported) == 0
}

func describeUndeclared(m *netlist.Module, c *netlist.Cell, strict bool) source.Diagnostic {
	if strict {
		return m.Describe(source.Error, c.At, "there is no module %s", c.Type)
	}
	return m.Describe(source.Warning, c.At, "there is no module %s, so its instances are passed through unchecked", c.Type)
}

func (e *elaborator) suggestModule(m *netlist.Module, c *netlist.Cell) []source.Diagnostic {
	guess := source.Closest(c.Type, maps.Keys(e.byName))
	if guess == "" {
		return nil
	}
	return []source.Diagnostic{m.Describe(source.Note, c.At, "did you mean %s?", guess)}
}
