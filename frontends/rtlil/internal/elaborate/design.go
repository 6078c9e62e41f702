package elaborate

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/frontd/frontd/frontends/rtlil/internal/lint"
	"github.com/frontd/frontd/frontends/rtlil/internal/lower"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
)

// Options say how far a design is taken.
type Options struct {
	Top          string
	TopRule      TopRule
	Redefinition Redefinition
	Flatten      bool
	// ScopeInfo has Flatten leave a $scopeinfo cell in the place of each instance.
	ScopeInfo bool
	// Strict makes an instance of an undeclared module an error.
	Strict bool
	// KeepProcesses leaves them as they are.
	KeepProcesses bool
	// KeepSwitches lowers only their sync rules.
	KeepSwitches bool
	// SkipLinking chooses no top, and checks no instance against its module.
	SkipLinking bool
}

// A Result is a finished design.
type Result struct {
	*netlist.Design
	Options                 Options
	isLowered               bool
	chargedBytes, treeBytes int64
}

// Size is the memory that the result holds, with its trees, in bytes.
func (r *Result) Size() int64 {
	if r.isLowered {
		// The processes and the work of lowering them were charged for, but are gone.
		return r.Design.Size() + r.treeBytes
	}
	return r.chargedBytes + r.treeBytes
}

type elaborator struct {
	ctx         context.Context
	bytes       atomic.Int64 // the memory that all the jobs have been charged
	design      *netlist.Design
	byName      map[string]*netlist.Module
	diagnostics []source.Diagnostic
}

// Run elaborates the files, which are indexed by source.FileID. The result is nil if there are errors.
func Run(ctx context.Context, trees []*syntax.Tree, options Options, limits *source.Limits) (*Result, []source.Diagnostic) {
	e := &elaborator{
		ctx:    ctx,
		design: &netlist.Design{Limits: limits},
		byName: map[string]*netlist.Module{},
	}
	ok := e.buildModules(trees) && e.collect(options.Redefinition)
	if ok && !options.SkipLinking {
		ok = e.linkHierarchy(options.Top, options.TopRule)
	}
	if ok {
		ok = e.reportUndeclared(options.Strict)
	}
	if ok && !options.KeepProcesses {
		ok = e.lowerModules(options.KeepSwitches)
	}
	if ok && options.Flatten {
		ok = e.flatten(options.ScopeInfo)
	}
	if !ok {
		return nil, capErrors(e.diagnostics, limits)
	}
	isLowered := !options.KeepProcesses && !options.KeepSwitches
	result := &Result{Design: e.design, Options: options, isLowered: isLowered, chargedBytes: e.bytes.Load()}
	for _, m := range e.design.Modules {
		if m.Scopes == nil {
			m.Scopes = []netlist.Scope{{Module: m}}
		}
	}
	for _, tree := range trees {
		result.treeBytes += tree.Size()
	}
	return result, e.diagnostics
}

// capErrors applies the limit on errors to those of all the modules together.
func capErrors(diagnostics []source.Diagnostic, limits *source.Limits) []source.Diagnostic {
	room := limits.Max(source.Errors)
	for i, d := range diagnostics {
		if d.Severity != source.Error {
			continue
		}
		room--
		if room == 0 {
			note := source.Diagnostic{Severity: source.Note, At: d.At, Message: limits.Exceeded(source.Errors, "stopping after too many errors")}
			return append(diagnostics[:i+1], note)
		}
	}
	return diagnostics
}

// eachModule works on the modules in parallel, and keeps their diagnostics in order. It reports whether there was no error.
func (e *elaborator) eachModule(modules []*netlist.Module, work func(i int, job *netlist.Job)) bool {
	diagnostics := make([][]source.Diagnostic, len(modules))
	failed := make([]bool, len(modules))
	err := parallel.For(e.ctx, len(modules), func(i int) error {
		job := netlist.NewJob(e.ctx, modules[i], e.design.Limits, &e.bytes)
		failed[i] = !job.Run(func() { work(i, job) })
		diagnostics[i] = job.Diagnostics
		return nil
	})
	if err != nil && e.ctx.Err() == nil {
		panic(err) // nothing here returns an error, so a goroutine has panicked
	}
	e.diagnostics = append(e.diagnostics, slices.Concat(diagnostics...)...)
	return err == nil && !slices.Contains(failed, true)
}

// inModule is eachModule for one module.
func (e *elaborator) inModule(m *netlist.Module, work func(*netlist.Job)) bool {
	return e.eachModule([]*netlist.Module{m}, func(_ int, job *netlist.Job) { work(job) })
}

func (e *elaborator) buildModules(trees []*syntax.Tree) bool {
	var extents []*syntax.Extent
	for file, tree := range trees {
		e.diagnostics = append(e.diagnostics, tree.Errors(source.FileID(file))...)
		e.design.AutoIndex = max(e.design.AutoIndex, tree.AutoIndex)
		for i := range tree.Modules {
			e.design.Modules = append(e.design.Modules, &netlist.Module{File: source.FileID(file), Text: tree.Text})
			extents = append(extents, &tree.Modules[i])
		}
	}
	parsed := len(e.diagnostics) == 0
	built := e.eachModule(e.design.Modules, func(i int, job *netlist.Job) { build(job, trees[job.Module.File], extents[i]) })
	return parsed && built
}

// collect gives each name one module. A black box gives way to any other module of its name.
func (e *elaborator) collect(rule Redefinition) bool {
	for _, m := range e.design.Modules {
		switch earlier := e.byName[m.Name]; {
		case earlier == nil || rule == KeepLast || earlier.IsBlackBox() && !m.IsBlackBox():
			e.byName[m.Name] = m
		case !m.IsBlackBox() && rule != KeepFirst:
			d := m.Describe(source.Error, m.At, "there is already a module %s", m.Name)
			d.Notes = []source.Diagnostic{earlier.Describe(source.Note, earlier.At, "it is defined here")}
			e.diagnostics = append(e.diagnostics, d)
		}
	}
	e.keepModules(func(m *netlist.Module) bool { return e.byName[m.Name] == m })
	return !source.HasErrors(e.diagnostics)
}

func (e *elaborator) keepModules(keep func(*netlist.Module) bool) {
	e.design.Modules = slices.DeleteFunc(e.design.Modules, func(m *netlist.Module) bool { return !keep(m) })
}

func (e *elaborator) lowerModules(keepSwitches bool) bool {
	next := make([]int32, len(e.design.Modules))
	ok := e.eachModule(e.design.Modules, func(i int, job *netlist.Job) {
		var switches *lower.Switches
		if keepSwitches {
			switches = lower.SaveSwitches(job)
		}
		next[i] = lower.Processes(job)
		if !job.Module.IsBlackBox() && !job.Failed() {
			lint.Module(job)
		}
		if keepSwitches && !job.Failed() {
			switches.Restore()
		}
	})
	e.design.AutoIndex = slices.Max(append(next, e.design.AutoIndex))
	return ok
}
