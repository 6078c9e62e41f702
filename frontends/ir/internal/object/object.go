// Package object compiles a module to an ELF object, or to the assembler text for one.
package object

import (
	"context"
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// ELF returns a relocatable object for a module with no assembly text.
func ELF(ctx context.Context, m *ssa.Module, from dwarf.Source) ([][]byte, error) {
	codes := make([]machine.Code, len(m.Compiled))
	order := m.LargestFirst(m.Compiled)
	err := parallel.ForWorkers(ctx, len(order), func() func(int) error {
		g := architectures[m.Target].newGenerator(ctx, m, nil)
		return func(i int) (err error) {
			place, _ := slices.BinarySearch(m.Compiled, order[i])
			codes[place], err = g.Compile(order[i])
			return err
		}
	})
	if err != nil {
		return nil, err
	}
	w := newWriter(m, codes)
	if w.sections[text].size > w.maxCode {
		return nil, &source.Diagnostic{Message: fmt.Sprintf("the code is too large: the limit is %d MiB", w.maxCode>>20)}
	}
	// Writing takes memory, so check the two large sections before, and the whole afterwards.
	if w.sections[text].size+w.sections[rodata].size > m.Limits.Max(source.OutputBytes) {
		return nil, m.Limits.OutputTooLarge()
	}
	chunks, size := w.write(from)
	if size > m.Limits.Max(source.OutputBytes) {
		return nil, m.Limits.OutputTooLarge()
	}
	return chunks, nil
}
