package elaborate

import (
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// Flattening goes up the hierarchy once. It moves each instance that is to be inlined from its
// module's Cells to Inlined, and adds up how large the module would be when flat. A hierarchy that
// doubles at every level is thus refused before anything is allocated for it. Then each module that
// is left gets its list of scopes (see netlist.Scope), and nothing is copied but what inout.go describes.

// A flatSize is how large a module is once it is flattened. Its counts are floats, since they can double at every level.
type flatSize struct {
	scopes, bits, objects float64
	nameBytes             float64 // of the prefixes of all the objects
	mayClash              bool    // some flat name could be another's
}

// flatten inlines every instance that may be, and drops the modules that the top then has no use for.
func (e *elaborator) flatten(scopeInfo bool) bool {
	order, ok := e.bottomUp(e.design.Modules)
	if !ok {
		return false
	}
	sizes := map[*netlist.Module]flatSize{}
	kept := map[*netlist.Module]bool{}
	for _, m := range order {
		takeInlined(m)
		if scopeInfo {
			addScopeInfo(m)
		}
		if slices.ContainsFunc(m.Inlined, hasInout) && !e.inModule(m, copyInoutInstances) {
			return false
		}
		sizes[m] = flatSizeOf(m, sizes)
		for i := range m.Cells {
			kept[m.Cells[i].Module] = true
		}
	}
	e.keepModules(func(m *netlist.Module) bool { return e.design.Top == nil || m == e.design.Top || m.IsBox() || kept[m] })
	return e.eachModule(e.design.Modules, func(job *netlist.Job, _ *moduleState) { inline(job, sizes[job.Module]) })
}

func inlines(c *netlist.Cell) bool {
	const keep = `\keep_hierarchy`
	return c.Module != nil && !c.Module.IsBox() && !c.Attributes.Get(keep).True() && !c.Module.Attributes.Get(keep).True()
}

// takeInlined moves the instances to be inlined from Cells to Inlined. Their modules have had it done already.
func takeInlined(m *netlist.Module) {
	if !m.HasInstances() {
		return // and its cells may be a saved module's
	}
	others := m.Cells[:0]
	for _, c := range m.Cells {
		if inlines(&c) {
			m.Inlined = append(m.Inlined, c)
		} else {
			others = append(others, c)
		}
	}
	m.Cells = others
}

func flatSizeOf(m *netlist.Module, sizes map[*netlist.Module]flatSize) flatSize {
	s := flatSize{scopes: 1, bits: float64(m.BitCount()), objects: float64(len(m.Wires) + len(m.Memories) + len(m.Cells))}
	for _, c := range m.Inlined {
		child := sizes[c.Module]
		s.scopes += child.scopes
		s.bits += child.bits
		s.objects += child.objects
		s.nameBytes += child.nameBytes + child.objects*float64(len(c.Name))
		s.mayClash = s.mayClash || child.mayClash
	}
	s.mayClash = s.mayClash || mayClash(m)
	return s
}

// mayClash reports whether a name in a module looks as if flattening had made it, as a wire \u.w does beside an instance \u.
func mayClash(m *netlist.Module) (clash bool) {
	instances := make(map[string]bool, len(m.Inlined))
	for _, c := range m.Inlined {
		instances[c.Name] = true
	}
	check := func(name string) {
		name, isFlat := strings.CutPrefix(name, "$flatten")
		clash = clash || isFlat && !strings.HasPrefix(name, `\`)
		for i := 0; i < len(name) && len(instances) > 0 && !clash; i++ {
			clash = name[i] == '.' && instances[name[:i]]
		}
	}
	m.EachName(check)
	for _, c := range m.Inlined {
		check(c.Name)
	}
	return clash
}

// inline lists a module's scopes, once it is sure that they fit the limits.
func inline(job *netlist.Job, s flatSize) {
	m := job.Module
	count := func(x float64) int64 { return int64(min(x, 1<<60)) }
	const leastBytesPerObject = 8
	job.Check(source.Records, count(s.scopes), "flattening makes too many instances")
	job.Check(source.OutputBytes, count(s.nameBytes+leastBytesPerObject*s.objects), "the flattened module is too large to print")
	job.Check(source.MemoryBytes, count(8*s.bits), "the flattened module has too many bits")
	if s.bits > math.MaxInt32 {
		job.Error(m.At, "the flattened module has more bits than frontd can number")
		return
	}
	job.Charge(int(s.scopes) * int(unsafe.Sizeof(netlist.Scope{})))

	// The list is its own queue. It has its full capacity from the start, so the pointers to parents stay valid.
	scopes := make([]netlist.Scope, 0, int(s.scopes))
	scopes = append(scopes, netlist.Scope{Module: m})
	base := netlist.Bit(m.BitCount()) - netlist.FirstWireBit
	for i := 0; i < len(scopes); i++ {
		for j := range scopes[i].Inlined {
			c := &scopes[i].Inlined[j]
			scopes = append(scopes, netlist.Scope{Module: c.Module, Parent: &scopes[i], Instance: c, Index: len(scopes), Base: base})
			base += netlist.Bit(c.Module.BitCount()) - netlist.FirstWireBit
		}
	}
	if s.mayClash && len(scopes) > 1 {
		renameClashes(job, scopes)
	}
	m.Scopes = scopes
}

// renameClashes numbers each flat name that an earlier object has.
func renameClashes(job *netlist.Job, scopes []netlist.Scope) {
	var namer netlist.Namer
	taken := map[string]bool{}
	for i := range scopes {
		takeNames(job, &namer, &scopes[i], taken)
	}
}

// takeNames adds a scope's flat names to those that are taken, with a number after each that is there already.
func takeNames(job *netlist.Job, namer *netlist.Namer, s *netlist.Scope, taken map[string]bool) {
	s.EachName(func(name string) {
		flat := namer.Name(s, name)
		for taken[flat] {
			job.Spend(len(flat))
			if s.Renamed == nil {
				s.Renamed = map[string]int{}
			}
			s.Renamed[name]++
			flat = namer.Name(s, name)
		}
		job.Charge(32 + len(flat))
		taken[flat] = true
	})
}
