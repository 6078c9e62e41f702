// Package verify checks names and types, and builds each function's SSA form in the same pass.
//
// The text is already close to SSA form. A name is assigned once, and is visible only in its own
// block, so a value reaches another block only as an argument. The Checker therefore reads a function
// once from top to bottom, with a table from names to values, and emits instructions as it goes.
//
// A block as written is not yet a basic block, because an "if" may stand in the middle of it:
//
//	block top
//	    arg n i64
//	    if n goto more n     # ends the first basic block
//	    x = add n 1i64       # starts a second one, which can still see n
//	    return x
//
// A jump may name a label that comes later, so the jumps are collected, and are checked against their
// targets at the end of the function.
//
// After an error the check goes on. A faulty statement's value gets the type types.Invalid, which is
// accepted everywhere, so that one mistake gives one message.
package verify

import (
	"fmt"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// maxData leaves half of what a 32-bit displacement reaches for code and for other objects.
const maxData = 3 << 29

// Declarations checks everything but the functions' bodies.
func Declarations(m *ssa.Module) []syntax.Problem {
	problems := syntax.NewProblems(&m.Limits)
	data := int64(0)
	for i := range m.Symbols {
		s := &m.Symbols[i]
		if s.Broken {
			continue
		}
		at := s.Declaration.Name.At
		if first, _ := m.Find(s.Name); int(first) != i {
			problems.Add(at, "the symbol %s is already defined", syntax.Quote(s.Name)).
				Noting(m.Symbols[first].Declaration.Name.At, "it is defined here")
		}
		if s.Name == ssa.Initializer && (s.Op != op.Func || len(s.Params) > 0 || s.Type != types.Void) {
			problems.Add(at, "'%s' must be a function with no arguments and no result", s.Name)
		}
		if s.Op == op.Func {
			if s.Flags&syntax.MicrosoftABI != 0 {
				problems.Warn(at, "'!abi_ms' is for calls: the function keeps the System V convention")
			}
			continue
		}
		if s.Op == op.Static {
			checkInitialiser(m, s, &problems)
		}
		before := data
		data += int64(m.DataSize(s) + m.DataAlign(s))
		if before <= maxData && data > maxData {
			problems.Add(at, "the globals and statics are too large together: the limit is %d bytes", maxData)
		}
	}
	return problems.List
}

func checkInitialiser(m *ssa.Module, s *ssa.Symbol, problems *syntax.Problems) {
	size := int(m.Types.Size(s.Type))
	if len(s.Bytes) == size {
		return
	}
	message := fmt.Sprintf("the initialiser of %s has %s, but its type has %d", syntax.Quote(s.Name), counted(len(s.Bytes), "byte"), size)
	// BBAE's own example of a string leaves the terminator out of the size.
	if s.Type.IsAggregate() && len(s.Bytes) == size+1 && s.Bytes[size] == 0 {
		problems.Warn(s.Declaration.Name.At, "%s; the final 0 is kept", message)
	} else {
		problems.Add(s.Declaration.Name.At, "%s", message)
	}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
