package elaborate

import (
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// Flattening goes up the hierarchy once. It moves each instance that is to be inlined from its
// module's Cells to Inlined, and adds up how large the module would be when flat. A hierarchy that
// doubles at every level is thus refused before anything is allocated for it. Then each module that
// is left gets its list of scopes (see netlist.Scope), and nothing is copied.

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
	driven := drivenBits{}
	for _, m := range order {
		takeInlined(m, driven)
		if scopeInfo {
			addScopeInfo(m)
		}
		sizes[m] = flatSizeOf(m, sizes)
		for i := range m.Cells {
			kept[m.Cells[i].Module] = true
		}
	}
	e.keepModules(func(m *netlist.Module) bool { return e.design.Top == nil || m == e.design.Top || m.IsBox() || kept[m] })
	return e.eachModule(e.design.Modules, func(_ int, job *netlist.Job) { inline(job, sizes[job.Module]) })
}

func inlines(c *netlist.Cell) bool {
	const keep = `\keep_hierarchy`
	return c.Module != nil && !c.Module.IsBox() && !c.Attributes.Get(keep).True() && !c.Module.Attributes.Get(keep).True()
}

// takeInlined moves the instances to be inlined from Cells to Inlined. Their modules have had it done already.
func takeInlined(m *netlist.Module, driven drivenBits) {
	others := m.Cells[:0]
	for _, c := range m.Cells {
		if !inlines(&c) {
			others = append(others, c)
			continue
		}
		// An inout port becomes a plain connection, which points the way that it is driven.
		for i := range c.Ports {
			port := &c.Ports[i]
			if port.Direction == logic.InOut && !driven.overlaps(c.Module, &c.Module.Wires[port.Wire]) {
				port.Direction = logic.Input
			}
		}
		m.Inlined = append(m.Inlined, c)
	}
	m.Cells = others
}

// drivenBits has, for the modules that it has been asked about, the bits that something inside drives.
type drivenBits map[*netlist.Module][]bool

// overlaps reports whether something inside a module drives a bit of its wire.
func (d drivenBits) overlaps(m *netlist.Module, w *netlist.Wire) bool {
	if d[m] == nil {
		driven := make([]bool, m.BitCount())
		mark := func(s netlist.Signal) {
			for _, b := range s {
				driven[b] = true
			}
		}
		for _, c := range slices.Concat(m.Cells, m.Inlined) {
			for _, port := range c.Ports {
				if port.Direction != logic.Input {
					mark(port.Signal)
				}
			}
		}
		for _, c := range m.Connections {
			mark(c.Target)
		}
		d[m] = driven
	}
	return slices.Contains(d[m][w.First:][:w.Width], true)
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
		clash = clash || strings.HasPrefix(name, "$flatten")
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
		s := &scopes[i]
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
}
