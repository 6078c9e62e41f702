package elaborate

import (
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
	"github.com/frontd/frontd/internal/sharing"
)

// A Result is a finished design.
type Result struct {
	*netlist.Design
	Options Options
	// Versions has, by name, that of each module that is in the memo just as it is in the design.
	Versions map[string]*Version

	ownBytes int64
	shared   sharing.Parts
}

// Size is the memory that the result holds, with its texts, in bytes.
func (r *Result) Size() int64 {
	size := r.ownBytes
	for _, bytes := range r.shared {
		size += bytes
	}
	return size
}

// Shared lists the texts and the saved modules.
func (r *Result) Shared() sharing.Parts { return r.shared }

// newResult is called before flattening, which leaves out of the design some modules that it still needs.
func (e *elaborator) newResult(trees []*syntax.Tree) *Result {
	r := &Result{Design: e.design, Options: e.options, Versions: map[string]*Version{}, shared: sharing.Parts{}}
	for _, tree := range trees {
		r.shared[sharing.IDOf(tree.Text)] = int64(len(tree.Text.String()))
	}
	for _, m := range e.design.Modules {
		saved := e.states[m].saved
		if saved == nil {
			for _, phase := range e.states[m].phases {
				r.ownBytes += phase.bytes
			}
			continue
		}
		r.shared[sharing.IDOf(saved)] = saved.size
		r.ownBytes += int64(unsafe.Sizeof(*m))
		if len(saved.children) > 0 {
			r.ownBytes += int64(len(m.Cells)) * int64(unsafe.Sizeof(netlist.Cell{}))
		}
		if !e.options.Flatten {
			r.Versions[m.Name] = saved.version
		}
	}
	return r
}
