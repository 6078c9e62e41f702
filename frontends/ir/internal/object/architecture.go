package object

import (
	"context"

	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen"
	"github.com/frontd/frontd/frontends/ir/internal/codegen/aarch64gen"
	"github.com/frontd/frontd/frontends/ir/internal/codegen/x86gen"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// An architecture is what an object's writer must know of a target.
type architecture struct {
	number       uint16 // ELF's for the processor
	newGenerator func(ctx context.Context, m *ssa.Module, names func(id int32) string) *codegen.Generator
	pad          func(code []byte, n int) []byte
	commonFrame  func() []byte
	maxCode      int64  // the bytes across which a jump or a call surely reaches
	codeSymbol   string // if not empty, it marks where instructions start, for disassemblers and linkers
	// ELF's numbers for the relocations that are not in code.
	address64, address32, relative32 uint32
}

var architectures = [...]architecture{
	target.X86: {
		number:       62,
		newGenerator: x86gen.New,
		pad:          x86.Pad,
		commonFrame:  x86.CommonFrame,
		maxCode:      1 << 30,
		address64:    1,
		address32:    10,
		relative32:   2,
	},
	target.AArch64: {
		number:       183,
		newGenerator: aarch64gen.New,
		pad:          aarch64.Pad,
		commonFrame:  aarch64.CommonFrame,
		maxCode:      aarch64.Reach,
		codeSymbol:   "$x",
		address64:    257,
		address32:    258,
		relative32:   261,
	},
}
