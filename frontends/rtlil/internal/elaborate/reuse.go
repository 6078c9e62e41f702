package elaborate

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"unsafe"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/sharing"
)

// In a daemon, each finished module is saved in the memo, and a later run takes it from there instead of building,
// linking and lowering it. A finished module depends on three things:
//
//   - The options. They are in the key, with the module's name, so a new version of a module replaces the old one.
//   - Its own text. The saved module has a copy, which is compared with the file's: that is quicker than hashing.
//     The module's names point into the copy, so it does not keep an old version of the whole file in memory.
//   - The ports of the modules that it instantiates. Those are known only once all modules are there, so a saved
//     module is first taken on trust, and rebuildStale builds it after all if one of them has changed.
//
// It does not depend on where it is in its file, since its places are offsets from its own start. Each run works on
// a Fork of the saved module, links that to its own modules, and repeats the saved warnings in their usual order.

// A savedModule is a frontends.Checkpoint. Its instances are linked to no modules.
type savedModule struct {
	text   string
	module *netlist.Module
	// isFinished is false for a module that was only built, since the top did not use it.
	isFinished bool
	children   map[string]portsDigest // by the type of each instance
	phases     [phaseCount]outcome
	autoIndex  int32
	size       int64
	version    *Version
}

// A Version tells one state of a module from all others, without holding its memory.
type Version struct{ key frontends.Key }

// Key is the same for all versions of a module that have its name and options.
func (v *Version) Key() frontends.Key { return v.key }

func (s *savedModule) Size() int64           { return s.size }
func (s *savedModule) Shared() sharing.Parts { return sharing.Parts{sharing.IDOf(s): s.size} }

// A portsDigest covers all that an instance needs to know of its module. It is zero for an undeclared one.
type portsDigest [sha256.Size]byte

func digestPorts(m *netlist.Module) portsDigest {
	text := fmt.Appendln(nil, m.IsBox())
	for _, i := range m.Ports {
		w := &m.Wires[i]
		text = fmt.Appendln(text, i, w.Name, w.Width, w.Direction)
	}
	return sha256.Sum256(text)
}

// keyOf returns the key of a module. Its options leave out those that concern only the design as a whole.
func (e *elaborator) keyOf(s *moduleState) frontends.Key {
	options := e.options
	options.Memo = nil
	options.Top = ""
	options.Strict = false
	options.Flatten = false
	options.ScopeInfo = false
	reader := s.tree.Read(s.extent)
	for reader.Keyword != syntax.Module {
		reader.Next()
	}
	// The two kinds of tree are charged a little differently for their memory.
	return sha256.Sum256(fmt.Appendln(nil, options, s.tree.IsSkimmed(), reader.Name))
}

// buildOrReuse fills in a module.
func (e *elaborator) buildOrReuse(job *netlist.Job, s *moduleState) {
	s.text = s.tree.TextOf(s.extent)
	if e.options.Memo != nil {
		s.key = e.keyOf(s)
		checkpoint, _ := e.options.Memo.Lookup(s.key)
		if saved, ok := checkpoint.(*savedModule); ok && saved.text == s.text {
			s.reuse(job, saved)
			return
		}
		s.text = strings.Clone(s.text)
	}
	build(job, s.tree, s.text, s.extent)
	s.attributes = job.Module.Attributes
}

func (s *moduleState) reuse(job *netlist.Job, saved *savedModule) {
	m := job.Module
	fork := saved.module.Fork()
	fork.File = m.File
	fork.Text = m.Text
	*m = *fork
	s.saved = saved
	s.text = saved.text
	s.attributes = m.Attributes
	s.autoIndex = saved.autoIndex
	saved.phases[building].repeat(job)
}

// rebuildStale builds the saved modules that turn out not to fit this design.
func (e *elaborator) rebuildStale() bool {
	if e.options.Memo == nil {
		return true
	}
	for _, m := range e.design.Modules {
		e.states[m].ports = digestPorts(m)
	}
	var stale []*netlist.Module
	for _, m := range e.design.Modules {
		if saved := e.states[m].saved; saved != nil && !e.fits(saved) {
			stale = append(stale, m)
			e.bytes.Add(-saved.phases[building].bytes)
		}
	}
	return e.eachModule(stale, func(job *netlist.Job, s *moduleState) {
		m := job.Module
		attributes := m.Attributes // which say by now whether it is the top
		*m = netlist.Module{File: m.File, Text: m.Text}
		build(job, s.tree, s.text, s.extent)
		m.Attributes = attributes
		s.saved = nil
		s.autoIndex = 0
		s.wasStale = true
		job.Findings = nil // the saved ones were the same
	})
}

func (e *elaborator) fits(saved *savedModule) bool {
	for name, digest := range saved.children {
		if e.portsNamed(name) != digest {
			return false
		}
	}
	return saved.isFinished
}

func (e *elaborator) portsNamed(name string) portsDigest {
	if child := e.byName[name]; child != nil && !e.options.SkipLinking {
		return e.states[child].ports
	}
	return portsDigest{}
}

// saveModules stores those that this run has built, and tells a user who asks which they are.
func (e *elaborator) saveModules(all []*netlist.Module) {
	isUsed := map[*netlist.Module]bool{}
	for _, m := range e.design.Modules {
		isUsed[m] = true
	}
	var built []*netlist.Module
	for _, m := range all {
		if e.states[m].saved == nil {
			built = append(built, m)
		}
	}
	e.explain(built, len(all))
	e.eachModule(built, func(job *netlist.Job, s *moduleState) { s.saved = e.save(job.Module, s, isUsed[job.Module]) })
	for _, m := range built {
		if s := e.states[m]; s.saved != nil { // or the run is cancelled
			e.options.Memo.Store(s.key, s.saved)
		}
	}
}

func (e *elaborator) save(m *netlist.Module, s *moduleState, isFinished bool) *savedModule {
	saved := &savedModule{
		text:       s.text,
		module:     m.Fork(),
		isFinished: isFinished,
		children:   map[string]portsDigest{},
		phases:     s.phases,
		autoIndex:  s.autoIndex,
		version:    &Version{key: s.key},
	}
	saved.module.Text = netlist.Text{}
	saved.module.Attributes = s.attributes
	for i := range saved.module.Cells {
		if c := &saved.module.Cells[i]; c.Spec == nil {
			c.Module = nil
			saved.children[c.Type] = e.portsNamed(c.Type)
		}
	}
	// What lowering was charged for is mostly gone, and so are the processes that it has replaced.
	saved.size = int64(unsafe.Sizeof(*saved)) + int64(len(s.text)) + m.Size()
	if len(m.Processes) > 0 {
		saved.size = max(saved.size, int64(len(s.text))+s.phases[building].bytes)
	}
	return saved
}

func (e *elaborator) explain(built []*netlist.Module, total int) {
	e.options.Memo.Explain(source.Diagnostic{Message: fmt.Sprintf("reused %d of %d modules", total-len(built), total)})
	if len(built) == total {
		return
	}
	const maxNotes = 20
	for _, m := range built[:min(len(built), maxNotes)] {
		why := "it is new or has changed"
		if e.states[m].wasStale {
			why = "it is newly in use, or the ports of a module in it have changed"
		}
		e.options.Memo.Explain(m.Describe(source.Note, m.At, "built %s: %s", m.Name, why))
	}
}
