// Package query reports on a module's symbols, signatures and calls.
package query

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/message"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/opt"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/verify"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Functions returns the function of a name, or all of them if that is empty.
func Functions(m *ssa.Module, name string) ([]ssa.SymbolID, error) {
	if name == "" {
		return m.Functions, nil
	}
	names := map[string]ssa.SymbolID{}
	for _, id := range m.Functions {
		names[message.Text(m.Name(id))] = id
	}
	if id, ok := names[name]; ok {
		return []ssa.SymbolID{id}, nil
	}
	d := &source.Diagnostic{Message: "the module has no function " + syntax.Quote(name)}
	if closest := source.Closest(name, maps.Keys(names)); closest != "" {
		d.Notes = []source.Diagnostic{{Severity: source.Note, Message: fmt.Sprintf("did you mean %s?", syntax.Quote(closest))}}
	}
	return nil, d
}

// references are the symbols that one function mentions, and its calls.
type references struct {
	symbols []ssa.SymbolID
	calls   []*pb.IrReport_Call
}

// Run returns what the selectors ask for.
func Run(ctx context.Context, m *ssa.Module, selectors *pb.IrSelectors) (*pb.IrReport, error) {
	functions, err := Functions(m, selectors.GetFunction())
	if err != nil {
		return nil, err
	}
	refs := make([]references, len(functions))
	err = parallel.ForWorkers(ctx, len(functions), func() func(int) error {
		// Inlining has hidden calls, so the bodies are built again.
		e := &ssa.Editor{Module: m}
		checker := verify.New(e)
		optimizer := opt.New(e)
		return func(i int) error {
			checker.Function(functions[i])
			optimizer.ResolveCallees()
			refs[i] = referencesOf(e)
			return nil
		}
	})
	report := &pb.IrReport{}
	// With no selector, the report has all but the single calls.
	byDefault := !selectors.GetSymbols() && !selectors.GetSignatures() && !selectors.GetCallGraph() && !selectors.GetCalls()
	if byDefault || selectors.GetSymbols() {
		report.Symbols = symbols(m, functions, refs, selectors.GetFunction() == "")
	}
	for i, id := range functions {
		if byDefault || selectors.GetSignatures() {
			report.Signatures = append(report.Signatures, signature(m, &m.Symbols[id]))
		}
		if byDefault || selectors.GetCallGraph() {
			report.CallGraph = append(report.CallGraph, caller(&m.Symbols[id], refs[i].calls))
		}
		if selectors.GetCalls() {
			report.Calls = append(report.Calls, refs[i].calls...)
		}
	}
	return report, err
}

func referencesOf(e *ssa.Editor) (s references) {
	for _, in := range e.Insts {
		if in.Op == op.Symbol {
			s.symbols = append(s.symbols, in.Symbol())
		}
	}
	for i := range e.Blocks {
		for _, v := range e.Blocks[i].Code {
			if e.Insts[v].Op != op.Call {
				continue
			}
			call := &pb.IrReport_Call{Caller: message.Text(e.Module.Name(e.Symbol))}
			call.Line, _ = e.Module.Tree.Text.LineColumn(e.Insts[v].At)
			if id, direct := e.Callee(v); direct {
				call.Callee = message.Text(e.Module.Name(id))
			}
			s.calls = append(s.calls, call)
		}
	}
	slices.SortFunc(s.calls, func(a, b *pb.IrReport_Call) int { return cmp.Compare(a.GetLine(), b.GetLine()) })
	return s
}

// symbols lists the definitions in order, and then the externals as they are first looked up.
func symbols(m *ssa.Module, functions []ssa.SymbolID, refs []references, all bool) []*pb.IrReport_Symbol {
	var defined, external []*pb.IrReport_Symbol
	mentioned := make([]bool, m.Count())
	for i, s := range refs {
		for _, id := range append(s.symbols, functions[i]) {
			if !mentioned[id] && m.Defined(id) == nil {
				external = append(external, &pb.IrReport_Symbol{Name: message.Text(m.Name(id)), Kind: pb.IrModule_KIND_EXTERNAL})
			}
			mentioned[id] = true
		}
	}
	for id := range m.Symbols {
		if !all && !mentioned[id] {
			continue
		}
		s := &m.Symbols[id]
		out := &pb.IrReport_Symbol{Name: message.Text(s.Name), Kind: message.Kind(s.Op), Private: s.Local}
		out.Line, _ = m.Tree.Text.LineColumn(s.At)
		if s.Op != op.Func {
			out.Type = m.Types.Name(s.Type)
			out.Size = m.DataSize(s)
		}
		defined = append(defined, out)
	}
	return append(defined, external...)
}

func signature(m *ssa.Module, s *ssa.Symbol) *pb.IrReport_Signature {
	out := &pb.IrReport_Signature{Function: message.Text(s.Name)}
	for _, t := range s.Params {
		out.Arguments = append(out.Arguments, m.Types.Name(t))
	}
	if s.Type != types.Void {
		out.Returns = m.Types.Name(s.Type)
	}
	return out
}

func caller(s *ssa.Symbol, calls []*pb.IrReport_Call) *pb.IrReport_Caller {
	out := &pb.IrReport_Caller{Function: message.Text(s.Name)}
	seen := map[string]bool{}
	for _, call := range calls {
		if callee := call.GetCallee(); callee == "" {
			out.Indirect = true
		} else if !seen[callee] {
			out.Callees = append(out.Callees, callee)
			seen[callee] = true
		}
	}
	return out
}
