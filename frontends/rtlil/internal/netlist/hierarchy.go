package netlist

import "slices"

// An Instantiation is an instance with the module that it stands in.
type Instantiation struct {
	In   *Module
	Cell *Cell
}

// BottomUp lists the modules under the given ones, each after all that it instantiates.
// If the hierarchy is recursive, it returns the instances that make a cycle instead.
// It keeps a stack of its own, since a hierarchy can be very deep.
func BottomUp(from []*Module) (order []*Module, cycle []Instantiation) {
	type frame struct {
		module *Module
		next   int // for Module.instance
	}
	finished := map[*Module]bool{} // false while the module is on the stack
	var stack []frame
	enter := func(m *Module) {
		if _, seen := finished[m]; !seen {
			finished[m] = false
			stack = append(stack, frame{module: m})
		}
	}
	for _, root := range from {
		enter(root)
		for len(stack) > 0 {
			f := &stack[len(stack)-1]
			if f.next == len(f.module.Cells)+len(f.module.Inlined) {
				finished[f.module] = true
				order = append(order, f.module)
				stack = stack[:len(stack)-1]
				continue
			}
			child := f.module.instance(f.next).Module
			f.next++
			if child == nil {
				continue
			}
			if done, seen := finished[child]; seen && !done {
				first := slices.IndexFunc(stack, func(f frame) bool { return f.module == child })
				for _, f := range stack[first:] {
					cycle = append(cycle, Instantiation{In: f.module, Cell: f.module.instance(f.next - 1)})
				}
				return nil, cycle
			}
			enter(child)
		}
	}
	return order, nil
}

// instance returns cell i, counting those that are inlined after the others.
func (m *Module) instance(i int) *Cell {
	if i < len(m.Cells) {
		return &m.Cells[i]
	}
	return &m.Inlined[i-len(m.Cells)]
}
