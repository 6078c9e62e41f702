// Package machine has what the assemblers of all targets make: a function's code, or its assembler text.
package machine

import "github.com/frontd/frontd/frontends/ir/internal/dwarf"

// Code is a finished function.
type Code struct {
	Bytes       []byte // or the text
	Relocations []Relocation
	Unwind      []byte      // DWARF call frame instructions
	Lines       []dwarf.Row // only for debuggers; the last row only marks the end
	Pool        []uint64    // its constants
}

// A Relocation asks the linker to fill in, at an offset in the code, something about a target plus an addend.
type Relocation struct {
	Kind                   uint16 // ELF's number for it
	ToPool                 bool   // the target is an index in the pool, and not a symbol
	Offset, Target, Addend int32
}

// A Label is a place in a function.
type Label int32

// Alignment is that of functions and loops.
const Alignment = 16
