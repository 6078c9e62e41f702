package netlist

import (
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

// A Text says where a module is in its file. Each At in the module counts from
// Start, so a module stays the same when an edit to another one moves it.
type Text struct {
	File  *source.Text
	Start uint32
}

// Position describes an offset in the module.
func (t Text) Position(file source.FileID, at uint32) source.Position {
	return t.File.Position(file, t.Start+at)
}

// A Finding is a diagnostic whose place is still an offset in its module.
type Finding struct {
	Severity source.Severity
	At       uint32
	Message  string
	Notes    []Finding
}

// Diagnostics gives the module's findings their places in its file.
func (m *Module) Diagnostics(findings []Finding) (diagnostics []source.Diagnostic) {
	for _, f := range findings {
		d := m.Describe(f.Severity, f.At, "%s", f.Message)
		d.Notes = m.Diagnostics(f.Notes)
		diagnostics = append(diagnostics, d)
	}
	return diagnostics
}

// Describe returns a diagnostic at an offset in the module.
func (m *Module) Describe(severity source.Severity, at uint32, format string, args ...any) source.Diagnostic {
	return source.Diagnostic{Severity: severity, At: m.Text.Position(m.File, at), Message: fmt.Sprintf(format, args...)}
}

// BitName names a bit for a diagnostic.
func (m *Module) BitName(b Bit) string {
	if b.IsConstant() {
		return "1'" + Signal{b}.Constant().Text
	}
	w := m.WireOf(b)
	if w.Width == 1 {
		return w.Name
	}
	return fmt.Sprintf("%s [%d]", w.Name, b-w.First)
}

// SignalName names a signal for a diagnostic, by its most significant chunk.
func (m *Module) SignalName(s Signal) string {
	chunk, _ := m.LastChunk(s)
	if chunk.IsWhole() {
		return chunk.Wire.Name
	}
	if chunk.Wire == nil || len(chunk.Bits) == 1 {
		return m.BitName(chunk.Bits[0])
	}
	return fmt.Sprintf("%s [%d:%d]", chunk.Wire.Name, chunk.Low()+len(chunk.Bits)-1, chunk.Low())
}
