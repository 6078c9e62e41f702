package elaborate

import (
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A slab hands out many small slices from few allocations.
type slab[T any] struct {
	free []T
	last int // the size of the last allocation
}

// keep returns a copy of the elements.
func (s *slab[T]) keep(job *netlist.Job, elements []T) []T {
	n := len(elements)
	if n == 0 {
		return nil
	}
	if n > len(s.free) {
		const maxBytes = 8 << 10 // what is left of the last allocation is wasted, in each module
		elementBytes := int(unsafe.Sizeof(elements[0]))
		s.last = min(2*s.last+4, maxBytes/elementBytes)
		size := max(n, s.last)
		job.Charge(size * elementBytes)
		s.free = make([]T, size)
	}
	kept := s.free[:n:n]
	s.free = s.free[n:]
	copy(kept, elements)
	return kept
}

// A listStack gathers lists that nest, such as the cases of switches, and moves each to a slab once it is complete.
type listStack[T any] struct {
	open []T
	slab slab[T]
}

// finish returns the list that starts at an index of open, and takes it off the stack.
func (s *listStack[T]) finish(job *netlist.Job, start int) []T {
	list := s.slab.keep(job, s.open[start:])
	s.open = s.open[:start]
	return list
}
