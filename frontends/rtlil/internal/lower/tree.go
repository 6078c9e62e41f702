package lower

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// This file turns a process's cases into multiplexers, by running them on symbolic values. Each group of
// bits has a current value, which is a node. An assignment sets it to a leaf. At a switch, each case runs
// from the same values, and an undo log both tells what the case changed and puts the values back. A group
// that some case changed gets a node that chooses between the cases' results. Only at the end does drive
// make cells, for the nodes that the final values need, so a value that is overwritten costs no logic.

// A tree works out what a process's cases assign, given the levels of some of its signals.
type tree struct {
	*lowerer
	groups  []signal
	assumed []level

	nodes  []*node // each after those that it chooses from
	values []*node // by group; nil if nothing is assigned
	undo   []change
}

// A node is a group's value: a signal, or a choice between other nodes.
type node struct {
	group  int32
	serial int // its index in tree.nodes
	// signal is set from the start in a leaf, and in a choice once it has its cells.
	signal    signal
	decision  *decision
	arms      []arm
	otherwise *node
	needed    bool // a final value depends on it
}

// An arm is the value that a node has when a choice of its decision is taken.
type arm struct {
	choice int
	value  *node
}

// A change is a group's value: in the undo log the one before, and in branch the one that a choice leaves.
type change struct {
	group  int32
	choice int
	value  *node
}

// same reports whether two nodes, which may be nil, are one node or equal leaves.
func same(a, b *node) bool {
	return a == b || a.isLeaf() && b.isLeaf() && slices.Equal(a.signal, b.signal)
}

func (n *node) isLeaf() bool {
	return n != nil && n.decision == nil
}

func (l *lowerer) evaluate(root *netlist.Case, groups []signal, assumed []level) *tree {
	t := &tree{lowerer: l, groups: groups, assumed: assumed, values: make([]*node, len(groups))}
	t.run(root)
	return t
}

func (t *tree) set(n *node) {
	t.Charge(int(unsafe.Sizeof(*n)) + 4*len(n.signal))
	t.undo = append(t.undo, change{group: n.group, value: t.values[n.group]})
	n.serial = len(t.nodes)
	t.values[n.group] = n
	t.nodes = append(t.nodes, n)
}

func (t *tree) run(c *netlist.Case) {
	for _, a := range c.Assignments {
		firstNew := len(t.nodes) // an assignment sets all of a group, so it needs one new leaf for each
		for i, b := range a.Target {
			p := t.placeOf(b)
			if p.group == 0 {
				continue
			}
			if n := t.values[p.group]; n == nil || n.serial < firstNew {
				t.set(&node{group: p.group, signal: make(signal, len(t.groups[p.group]))})
			}
			t.values[p.group].signal[p.index] = a.Source[i]
		}
	}
	for i := range c.Switches {
		if d := t.decide(&c.Switches[i]); len(d.choices) > 0 {
			t.branch(d)
		} else if d.otherwise != nil {
			t.run(d.otherwise)
		}
	}
}

// branch runs each case from the same values, and then merges what they changed.
func (t *tree) branch(d *decision) {
	var changes []change
	try := func(choice int, body *netlist.Case) {
		mark := len(t.undo)
		t.run(body)
		for _, u := range t.undo[mark:] {
			changes = append(changes, change{group: u.group, choice: choice, value: t.values[u.group]})
		}
		for _, u := range slices.Backward(t.undo[mark:]) {
			t.values[u.group] = u.value
		}
		t.undo = t.undo[:mark]
	}
	for i, c := range d.choices {
		try(i, c.body)
	}
	if d.otherwise != nil {
		try(len(d.choices), d.otherwise)
	}

	t.Spend(len(changes))
	slices.SortFunc(changes, func(a, b change) int { return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.choice, b.choice)) })
	changes = slices.Compact(changes)
	for len(changes) > 0 {
		n := 1
		for n < len(changes) && changes[n].group == changes[0].group {
			n++
		}
		t.merge(d, changes[:n])
		changes = changes[n:]
	}
}

// merge sets one group from what the cases of a decision made of it.
func (t *tree) merge(d *decision, changes []change) {
	before := t.values[changes[0].group]
	n := &node{group: changes[0].group, decision: d, otherwise: before}
	if last := changes[len(changes)-1]; last.choice == len(d.choices) {
		n.otherwise = last.value
		changes = changes[:len(changes)-1]
	} else if d.full && d.otherwise == nil && len(changes) == len(d.choices) {
		n.otherwise = nil
	}

	// A case that leaves the group alone needs an arm only to keep a later one, or the default, from applying.
	if d.parallel && same(before, n.otherwise) {
		for _, c := range changes {
			n.arms = append(n.arms, arm{choice: c.choice, value: c.value})
		}
	} else {
		t.Spend(len(d.choices))
		for i := range d.choices {
			n.arms = append(n.arms, arm{choice: i, value: before})
			if len(changes) > 0 && changes[0].choice == i {
				n.arms[i].value = changes[0].value
				changes = changes[1:]
			}
		}
	}
	if d.parallel {
		n.arms = slices.DeleteFunc(n.arms, func(a arm) bool { return same(a.value, n.otherwise) })
	}
	for len(n.arms) > 0 && same(n.arms[len(n.arms)-1].value, n.otherwise) {
		n.arms = n.arms[:len(n.arms)-1]
	}

	if len(n.arms) > 0 {
		t.Charge(len(n.arms) * int(unsafe.Sizeof(arm{})))
		t.set(n)
	} else {
		t.undo = append(t.undo, change{group: n.group, value: before})
		t.values[n.group] = n.otherwise
	}
}

// drive makes the cells and connections that give each group its value.
func (t *tree) drive() {
	for _, n := range t.values {
		n.markNeeded()
	}
	for _, n := range slices.Backward(t.nodes) {
		if n.needed {
			n.otherwise.markNeeded()
			for _, a := range n.arms {
				a.value.markNeeded()
			}
		}
	}
	process := t.origin
	for _, n := range t.nodes {
		if n.needed && n.decision != nil {
			var y signal
			if t.values[n.group] == n {
				y = t.groups[n.group]
			}
			n.signal = t.multiplex(n, y, func(from *node) signal { return t.signalOf(from, n.group) })
		}
	}
	t.origin = process
	for group, n := range t.values {
		if group > 0 && (n == nil || n.decision == nil) {
			t.connect(t.groups[group], t.signalOf(n, int32(group)))
		}
	}
}

func (n *node) markNeeded() {
	if n != nil {
		n.needed = true
	}
}

func (t *tree) signalOf(n *node, group int32) signal {
	if n == nil {
		return slices.Repeat(signal{netlist.Unknown}, len(t.groups[group]))
	}
	return n.signal
}

// multiplex makes the cells of a choice, and returns their output, which is y unless that is nil.
func (t *tree) multiplex(n *node, y signal, input func(*node) signal) signal {
	// The last arm comes first: in a chain it has the least priority, and Yosys's provers read a $pmux the same way.
	result := input(n.otherwise)
	var data, selects signal
	for i, a := range slices.Backward(n.arms) {
		value := input(a.value)
		t.origin = n.decision.origin
		match := t.match(&n.decision.choices[a.choice])
		switch {
		case n.decision.parallel:
			t.Spend(len(value))
			data = append(data, value...)
			selects = append(selects, match)
		case i == 0:
			return t.mux(y, result, value, match)
		default:
			result = t.mux(nil, result, value, match)
		}
	}
	return t.pmux(y, result, data, selects)
}

// resolve returns a bit's value in this tree, in terms of signals that the process does not assign.
func (t *tree) resolve(b bit, depth int64) bit {
	p := t.placeOf(b)
	if p.group == 0 {
		return b
	}
	t.checkDepth(depth)
	if n := t.values[p.group]; n.isLeaf() {
		return t.resolve(n.signal[p.index], depth+1)
	}
	return t.resolveNode(t.values[p.group], p.group, depth+1)[p.index]
}

func (t *tree) resolveNode(n *node, group int32, depth int64) signal {
	t.checkDepth(depth)
	if n == nil || n.decision == nil {
		resolved := slices.Clone(t.signalOf(n, group))
		t.Spend(len(resolved))
		for i, b := range resolved {
			resolved[i] = t.resolve(b, depth+1)
		}
		return resolved
	}
	if n.signal == nil {
		process := t.origin
		n.signal = t.multiplex(n, nil, func(from *node) signal { return t.resolveNode(from, group, depth+1) })
		t.origin = process
	}
	return n.signal
}

func (l *lowerer) checkDepth(depth int64) {
	l.CheckAt(l.origin.at, source.Recursion, depth, "the process's assignments depend on one another too deeply, or in a loop")
}
