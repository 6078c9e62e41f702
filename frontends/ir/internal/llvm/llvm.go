// Package llvm prints a module as LLVM IR.
//
// It prints lowered functions, so aggregates cross calls as they do in the target's own code. Pointers stay
// integers until they are used, which keeps LLVM from assuming more about aliasing than the language does.
package llvm

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/internal/chunks"
	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/lower"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

// How a symbol is mentioned.
const (
	addressed = 1 << iota
	called
)

// Module returns the text.
func Module(ctx context.Context, m *ssa.Module, source dwarf.Source) ([][]byte, error) {
	mentions := make([]atomic.Uint32, m.Count())
	out := chunks.New(ctx, &m.Limits)
	out.Put(fmt.Sprintf("source_filename = %s\ntarget triple = %q\n\n", quote(source.File), m.Target.Triple()))
	err := out.Each(len(m.Symbols), 16, func() chunks.Printer {
		p := &printer{Lowerer: lower.New(ctx, m, lower.ForLLVM), mentions: mentions}
		return func(buf []byte, i int) ([]byte, error) {
			if m.Symbols[i].Op != op.Func {
				return appendData(buf, m, ssa.SymbolID(i)), nil
			}
			if err := p.Function(m.Symbols[i].Body); err != nil {
				return nil, err
			}
			p.out = buf
			p.function(&m.Symbols[i])
			return p.out, nil
		}
	})
	out.Put(externals(m, mentions) + specials(m) + intrinsics + debugUnit(m, source))
	return out.Chunks, err
}

const intrinsics = `declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.debugtrap()
declare void @llvm.trap()
`

func linkage(s *ssa.Symbol) string {
	if s.Local {
		return "internal "
	}
	return ""
}

func appendData(buf []byte, m *ssa.Module, id ssa.SymbolID) []byte {
	s := &m.Symbols[id]
	kind := "global"
	content := "zeroinitializer"
	if s.Op == op.Static {
		kind = "constant"
		content = "c" + quote(string(s.Bytes))
	}
	return fmt.Appendf(buf, "%s = %s%s [%d x i8] %s, align %d\n\n",
		global(m, id), linkage(s), kind, m.DataSize(s), content, m.DataAlign(s))
}

// externals declares the external symbols that the functions mention.
func externals(m *ssa.Module, mentions []atomic.Uint32) string {
	var lines []string
	for id := ssa.SymbolID(len(m.Symbols)); int(id) < len(mentions); id++ {
		if how := mentions[id].Load(); how&called != 0 {
			lines = append(lines, "declare void "+global(m, id)+"(...)\n")
		} else if how != 0 {
			lines = append(lines, global(m, id)+" = external global [0 x i8]\n")
		}
	}
	slices.Sort(lines) // their numbers depend on the order of the parallel work
	return strings.Join(lines, "")
}

// specials returns LLVM's own globals: the list of initialisers, and that of the symbols which it must not remove.
func specials(m *ssa.Module) (text string) {
	if id, ok := m.Find(ssa.Initializer); ok {
		const entry = "{ i32, ptr, ptr }" // a priority, a function and its data
		text = fmt.Sprintf("@llvm.global_ctors = appending global [1 x %s] [%[1]s { i32 65535, ptr %s, ptr null }]\n", entry, global(m, id))
	}
	if !m.HasAssembly() {
		return text
	}
	var private []string // assembly text may name them
	for id := range ssa.SymbolID(len(m.Symbols)) {
		if m.IsLocal(id) {
			private = append(private, "ptr "+global(m, id))
		}
	}
	if len(private) > 0 {
		text += fmt.Sprintf("@llvm.compiler.used = appending global [%d x ptr] [%s], section \"llvm.metadata\"\n",
			len(private), strings.Join(private, ", "))
	}
	return text
}

// global returns how a symbol is written.
func global(m *ssa.Module, id ssa.SymbolID) string {
	name := m.LinkName(id)
	if strings.HasPrefix(name, "llvm.") || name[0] == 1 {
		name = "\x01" + name // this tells LLVM to use the rest as it is, even if it looks like an intrinsic
	}
	if isIdentifier(name) {
		return "@" + name
	}
	return "@" + quote(name)
}

func isIdentifier(name string) bool {
	for i, c := range []byte(name) {
		isLetter := c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		isDigit := '0' <= c && c <= '9'
		if !isLetter && (i == 0 || !isDigit) {
			return false
		}
	}
	return true
}

func quote(text string) string {
	const digits = "0123456789ABCDEF"
	out := append(make([]byte, 0, len(text)+2), '"')
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			out = append(out, '\\', digits[c>>4], digits[c&15])
		} else {
			out = append(out, c)
		}
	}
	return string(append(out, '"'))
}
