package verify

import (
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/source"
)

// MachineCode returns an error at the first machine code or assembly text that cannot be meant for the module's target.
// Only a backend asks, so that a module can be parsed, expanded and queried without naming its target.
func MachineCode(m *ssa.Module) error {
	isSymbol := func(word string) bool {
		_, ok := m.Find(word)
		return ok
	}
	for _, id := range m.Functions {
		f := m.Symbols[id].Body
		if len(f.Inlines) == 0 {
			continue
		}
		for _, in := range f.Insts {
			if in.Op != op.Inline {
				continue
			}
			var problem string
			if code := &f.Inlines[in.Index()]; code.IsText() {
				problem = m.Target.CheckText(code.Code, isSymbol)
			} else {
				problem = m.Target.CheckBytes(code.Code, in.Index() == 0)
			}
			if problem != "" {
				return &source.Diagnostic{At: m.Tree.Text.Position(0, in.At), Message: problem}
			}
		}
	}
	return nil
}
