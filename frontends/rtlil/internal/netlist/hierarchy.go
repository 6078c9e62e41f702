package netlist

import "slices"

// A Step is an instance in a module.
type Step struct {
	In   *Module
	Cell *Cell
}

// BottomUp lists the modules under the given ones, each after all that it instantiates.
// If the hierarchy is recursive, it returns the instances that make a cycle instead.
func BottomUp(from []*Module) (order []*Module, cycle []Step) {
	type frame struct {
		module *Module
		next   int // for Module.instance
	}
	finished := map[*Module]bool{} // false while the module is on the stack
	var stack []frame
	enter := func(m *Module) {
		if _, seen := finished[m]; !seen {
			finished[m], stack = false, append(stack, frame{module: m})
		}
	}
	for _, root := range from {
		for enter(root); len(stack) > 0; {
			f := &stack[len(stack)-1]
			if f.next == len(f.module.Cells)+len(f.module.Inlined) {
				finished[f.module], order, stack = true, append(order, f.module), stack[:len(stack)-1]
				continue
			}
			child := f.module.instance(f.next).Module
			if f.next++; child == nil {
				continue
			}
			if done, seen := finished[child]; seen && !done {
				for _, f := range stack[slices.IndexFunc(stack, func(f frame) bool { return f.module == child }):] {
					cycle = append(cycle, Step{f.module, f.module.instance(f.next - 1)})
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
