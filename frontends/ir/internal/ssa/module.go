package ssa

import (
	"errors"
	"slices"
	"sync"
	"unsafe"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
)

// Initializer is the function that runs before main.
const Initializer = "_global_init"

// A SymbolID is an index in Module.Symbols or, past those, an external symbol. External symbols are numbered
// in the order in which parallel workers happen to meet them, so no output may depend on their numbers.
type SymbolID int32

// A Symbol is a function, a global or a static that the module defines.
type Symbol struct {
	*syntax.Declaration
	Name      string
	Local     bool // no other object sees it
	Unused    bool // it is a local function that nothing mentions, now that its calls are inlined
	Signature types.Signature
	Body      *Func
}

// A Module is a file's symbols.
type Module struct {
	Tree      *syntax.Tree
	Types     *types.Table
	Limits    source.Limits
	Symbols   []Symbol
	Functions []SymbolID
	Compiled  []SymbolID // the functions that are not Unused
	Optimized bool
	Target    target.Target
	DebugInfo bool // the code is to say which lines it comes from
	// The C library's functions that compiled code calls.
	Memcpy, Memmove, Exit SymbolID

	defined map[string]SymbolID

	mu          sync.Mutex
	externals   []string
	externalIDs map[string]SymbolID
}

// NewModule returns a module with no bodies yet. Of two symbols with one name, Find gives the first.
func NewModule(tree *syntax.Tree, limits source.Limits) *Module {
	m := &Module{
		Tree: tree, Types: &tree.Types, Limits: limits, Symbols: make([]Symbol, len(tree.Declarations)),
		defined: make(map[string]SymbolID, len(tree.Declarations)), externalIDs: map[string]SymbolID{},
	}
	for i := range m.Symbols {
		d := &tree.Declarations[i]
		s := &m.Symbols[i]
		*s = Symbol{Declaration: d, Name: tree.Spelling(d.Name), Local: d.Flags&syntax.Private != 0}
		if d.Op == op.Func {
			s.Signature = types.Signature{Params: d.Params, Result: d.Type}
			s.Local = s.Local || s.Name == Initializer
			m.Functions = append(m.Functions, SymbolID(i))
		}
		if _, taken := m.defined[s.Name]; !taken {
			m.defined[s.Name] = SymbolID(i)
		}
	}
	m.Compiled = m.Functions
	m.Memcpy = m.library("memcpy")
	m.Memmove = m.library("memmove")
	m.Exit = m.library("exit")
	return m
}

// library returns the symbol to call for a function of the C library. A public symbol of the module replaces it, as it would when linking.
func (m *Module) library(name string) SymbolID {
	if id, ok := m.Find(name); ok && !m.Symbols[id].Local {
		return id
	}
	return m.external(name)
}

// Find returns the symbol that the module defines under a name.
func (m *Module) Find(name string) (SymbolID, bool) {
	id, ok := m.defined[name]
	return id, ok
}

// Lookup returns the symbol that a name stands for. It is safe for concurrent use.
func (m *Module) Lookup(name string) SymbolID {
	if id, ok := m.Find(name); ok {
		return id
	}
	return m.external(name)
}

func (m *Module) external(name string) SymbolID {
	m.mu.Lock()
	defer m.mu.Unlock()
	id, ok := m.externalIDs[name]
	if !ok {
		id = SymbolID(m.Count())
		m.externals = append(m.externals, name)
		m.externalIDs[name] = id
	}
	return id
}

// Size is the memory that the module holds besides its tree and its functions' bodies.
func (m *Module) Size() int64 {
	const bytesPerName = 48 // in a map
	symbols := len(m.Symbols) * int(unsafe.Sizeof(Symbol{}))
	return int64(int(unsafe.Sizeof(*m)) + symbols + m.Count()*bytesPerName)
}

// Count returns how many symbols there are, with the externals, once every function has been verified.
func (m *Module) Count() int { return len(m.Symbols) + len(m.externals) }

// Defined returns a symbol, or nil if it is external.
func (m *Module) Defined(id SymbolID) *Symbol {
	if int(id) >= len(m.Symbols) {
		return nil
	}
	return &m.Symbols[id]
}

// Function returns a symbol, or nil if it is not one of the module's functions.
func (m *Module) Function(id SymbolID) *Symbol {
	if s := m.Defined(id); s != nil && s.Op == op.Func {
		return s
	}
	return nil
}

// IsLocal reports whether a symbol's address is known without the dynamic linker.
func (m *Module) IsLocal(id SymbolID) bool { return int(id) < len(m.Symbols) && m.Symbols[id].Local }

// Name returns any symbol's name, once every function has been verified.
func (m *Module) Name(id SymbolID) string {
	if s := m.Defined(id); s != nil {
		return s.Name
	}
	return m.externals[int(id)-len(m.Symbols)]
}

// LinkName returns a symbol's name in the object. That is its Name, unless it is private and would hide
// a function of the C library that compiled code calls.
func (m *Module) LinkName(id SymbolID) string {
	name := m.Name(id)
	if !m.IsLocal(id) {
		return name
	}
	switch name {
	case "exit", "fmod", "fmodf", "memcpy", "memmove", "memset":
		return name + "#private" // no name in the language has a "#"
	}
	return name
}

// LargestFirst returns functions in the order in which to work on them. No core is then left alone with a large one at the end,
// and a worker's tables need not grow again and again.
func (m *Module) LargestFirst(functions []SymbolID) []SymbolID {
	return slices.SortedStableFunc(slices.Values(functions), func(a, b SymbolID) int {
		return len(m.Symbols[b].Body.Insts) - len(m.Symbols[a].Body.Insts)
	})
}

// HasAssembly reports whether any function has assembly text.
func (m *Module) HasAssembly() bool {
	for _, id := range m.Functions {
		if slices.ContainsFunc(m.Symbols[id].Body.Inlines, Inline.IsText) {
			return true
		}
	}
	return false
}

// CatchAt is source.Catch for work on one symbol. If the work goes past a limit, the error is a diagnostic at the symbol's declaration.
func (m *Module) CatchAt(id SymbolID, work func()) error {
	err := source.Catch(work)
	if limit, ok := errors.AsType[*source.LimitError](err); ok {
		return m.ErrorAt(id, limit.Message)
	}
	return err
}

// DataSize returns the bytes in a global or a static.
func (m *Module) DataSize(s *Symbol) uint32 { return max(m.Types.Size(s.Type), uint32(len(s.Bytes))) }

// DataAlign returns the alignment of a global or a static.
func (m *Module) DataAlign(s *Symbol) uint32 { return max(m.Types.Align(s.Type), s.Align) }

// ErrorAt returns an error at a symbol's declaration.
func (m *Module) ErrorAt(id SymbolID, message string) error {
	return &source.Diagnostic{At: m.Tree.Text.Position(0, m.Symbols[id].At), Message: message}
}
