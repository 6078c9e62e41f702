package elaborate

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/frontd/frontd/frontends"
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
	// Memo, unless it is nil, keeps the modules for later runs. It changes nothing in the result.
	Memo frontends.Memo
}

type elaborator struct {
	ctx         context.Context
	options     Options
	bytes       atomic.Int64 // the memory that all the jobs have been charged
	design      *netlist.Design
	states      map[*netlist.Module]*moduleState
	byName      map[string]*netlist.Module
	diagnostics []source.Diagnostic
}

// A moduleState is what a run knows of a module besides its contents.
type moduleState struct {
	tree      *syntax.Tree
	extent    *syntax.Extent
	text      string
	phases    [phaseCount]outcome
	autoIndex int32

	// The rest is for reuse.go.
	key        frontends.Key
	saved      *savedModule       // nil while the module is this run's own work
	attributes netlist.Properties // as they are written
	ports      portsDigest
	wasStale   bool
}

// A phase is a step that each module takes by itself.
type phase uint8

const (
	building phase = iota
	linking
	lowering
	phaseCount
)

// An outcome is what a phase leaves besides the module: its warnings, and the memory that it was charged.
type outcome struct {
	findings []netlist.Finding
	bytes    int64
}

func (o *outcome) repeat(job *netlist.Job) {
	job.Findings = slices.Clip(o.findings)
	job.Charge(int(o.bytes))
}

// Run elaborates the files, which are indexed by source.FileID. The result is nil if there are errors.
func Run(ctx context.Context, trees []*syntax.Tree, options Options, limits *source.Limits) (*Result, []source.Diagnostic) {
	e := &elaborator{
		ctx:     ctx,
		options: options,
		design:  &netlist.Design{Limits: limits},
		states:  map[*netlist.Module]*moduleState{},
		byName:  map[string]*netlist.Module{},
	}
	ok := e.buildModules(trees)
	if !ok && ctx.Err() == nil && slices.ContainsFunc(trees, (*syntax.Tree).IsSkimmed) {
		// The cause may be a line that the skim took on trust.
		return Run(ctx, checked(trees), options, limits)
	}
	if !ok || !e.collect(options.Redefinition) || !e.finishModules() {
		return nil, capErrors(e.diagnostics, limits)
	}
	result := e.newResult(trees)
	bytesBefore := e.bytes.Load()
	if options.Flatten && !e.flatten(options.ScopeInfo) {
		return nil, capErrors(e.diagnostics, limits)
	}
	result.ownBytes += e.bytes.Load() - bytesBefore
	for _, m := range e.design.Modules {
		if m.Scopes == nil {
			m.Scopes = []netlist.Scope{{Module: m}}
		}
	}
	return result, e.diagnostics
}

func checked(trees []*syntax.Tree) (all []*syntax.Tree) {
	for _, tree := range trees {
		all = append(all, tree.Checked())
	}
	return all
}

// finishModules links and lowers the modules that the design uses.
func (e *elaborator) finishModules() bool {
	options := e.options
	all := slices.Clone(e.design.Modules)
	ok := options.SkipLinking || e.chooseTop(options.Top, options.TopRule)
	ok = ok && e.rebuildStale()
	ok = ok && (options.SkipLinking || e.linkInstances())
	ok = ok && e.reportUndeclared(options.Strict)
	ok = ok && (options.KeepProcesses || e.lowerModules())
	if ok && e.options.Memo != nil {
		e.saveModules(all)
	}
	return ok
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
func (e *elaborator) eachModule(modules []*netlist.Module, work func(*netlist.Job, *moduleState)) bool {
	diagnostics := make([][]source.Diagnostic, len(modules))
	failed := make([]bool, len(modules))
	err := parallel.For(e.ctx, len(modules), func(i int) error {
		job := netlist.NewJob(e.ctx, modules[i], e.design.Limits, &e.bytes)
		failed[i] = !job.Run(func() { work(job, e.states[job.Module]) })
		diagnostics[i] = job.Module.Diagnostics(job.Findings)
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
	return e.eachModule([]*netlist.Module{m}, func(job *netlist.Job, _ *moduleState) { work(job) })
}

// runPhase takes each of the design's modules through a phase, unless it is a saved one that has been through it.
func (e *elaborator) runPhase(p phase, work func(*netlist.Job, *moduleState)) bool {
	return e.eachModule(e.design.Modules, func(job *netlist.Job, s *moduleState) {
		if s.saved != nil {
			s.saved.phases[p].repeat(job)
		} else {
			work(job, s)
		}
		s.phases[p] = outcome{findings: job.Findings, bytes: job.Bytes()}
	})
}

func (e *elaborator) buildModules(trees []*syntax.Tree) bool {
	for file, tree := range trees {
		e.diagnostics = append(e.diagnostics, tree.Errors(source.FileID(file))...)
		e.design.AutoIndex = max(e.design.AutoIndex, tree.AutoIndex)
		for i := range tree.Modules {
			extent := &tree.Modules[i]
			m := &netlist.Module{File: source.FileID(file), Text: netlist.Text{File: tree.Text, Start: extent.Start}}
			e.design.Modules = append(e.design.Modules, m)
			e.states[m] = &moduleState{tree: tree, extent: extent}
		}
	}
	parsed := len(e.diagnostics) == 0
	built := e.runPhase(building, e.buildOrReuse)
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

func (e *elaborator) lowerModules() bool {
	ok := e.runPhase(lowering, func(job *netlist.Job, s *moduleState) {
		var switches *lower.Switches
		if e.options.KeepSwitches {
			switches = lower.SaveSwitches(job)
		}
		s.autoIndex = lower.Processes(job)
		if !job.Module.IsBlackBox() && !job.Failed() {
			lint.Module(job)
		}
		if e.options.KeepSwitches && !job.Failed() {
			switches.Restore()
		}
	})
	for _, m := range e.design.Modules {
		e.design.AutoIndex = max(e.design.AutoIndex, e.states[m].autoIndex)
	}
	return ok
}
