package netlist

import (
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

// Describe returns a diagnostic at an offset in the module's file.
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
