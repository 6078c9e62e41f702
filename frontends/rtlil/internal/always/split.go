package always

import (
	"fmt"
	"maps"
	"slices"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A splitter deals the assignments of a process out to blocks. Each block gets a copy of the switches around its own.
type splitter struct {
	*leveller
	blockOf map[bit]int // by target
}

// A blockKey says which targets can share a block: those of one level, or those of flip-flops with the same controls.
type blockKey struct {
	level    int
	controls string
}

func controlsOf(register *netlist.Cell) string {
	return fmt.Sprint(register.Port(`\CLK`), register.Flag(`\CLK_POLARITY`), register.Port(`\ARST`), register.Flag(`\ARST_POLARITY`))
}

func (a *arranger) split(root *netlist.Case) Process {
	p := Process{Connections: a.takeConnections(root)}
	s := &splitter{leveller: a.newLeveller(root, p.Connections), blockOf: map[bit]int{}}
	indices := map[blockKey]int{}
	controls := map[*netlist.Cell]string{}
	for _, b := range targetsOf(root) {
		var key blockKey
		register := a.registerOf[b]
		isNewRegister := register != nil && controls[register] == ""
		if isNewRegister {
			controls[register] = controlsOf(register)
		}
		if register != nil {
			key.controls = controls[register]
		} else {
			key.level = s.levelOf(b)
		}
		if _, ok := indices[key]; !ok {
			indices[key] = len(p.Blocks)
			p.Blocks = append(p.Blocks, Block{})
		}
		s.blockOf[b] = indices[key]
		if isNewRegister {
			block := &p.Blocks[indices[key]]
			block.Registers = append(block.Registers, register)
		}
	}
	for i, body := range s.splitCase(root) {
		block := &p.Blocks[i]
		block.Body = *body
		if block.Registers != nil {
			dropHolds(&block.Body)
		} else {
			a.addDefaults(&block.Body)
		}
	}
	return p
}

// takeConnections takes out the assignments that are outside all switches, and the only ones to their wires.
func (a *arranger) takeConnections(root *netlist.Case) (connections []netlist.Assignment) {
	counts := map[*netlist.Wire]int{}
	EachAssignment(root, func(assignment *netlist.Assignment) { counts[a.m.WireOf(assignment.Target[0])]++ })
	var others []netlist.Assignment
	for _, assignment := range root.Assignments {
		isClocked := slices.ContainsFunc(assignment.Target, func(b bit) bool { return a.registerOf[b] != nil })
		if !isClocked && counts[a.m.WireOf(assignment.Target[0])] == 1 {
			connections = append(connections, assignment)
		} else {
			others = append(others, assignment)
		}
	}
	root.Assignments = others
	return connections
}

// splitCase returns each block's part of a case, if it has one.
func (s *splitter) splitCase(c *netlist.Case) map[int]*netlist.Case {
	parts := map[int]*netlist.Case{}
	partOf := func(block int) *netlist.Case {
		if parts[block] == nil {
			s.meter.Charge(int(unsafe.Sizeof(*c)))
			parts[block] = &netlist.Case{Attributes: c.Attributes, At: c.At, Patterns: c.Patterns}
		}
		return parts[block]
	}
	for _, a := range c.Assignments {
		for len(a.Target) > 0 {
			block := s.blockOf[a.Target[0]]
			n := 1
			for n < len(a.Target) && s.blockOf[a.Target[n]] == block {
				n++
			}
			part := partOf(block)
			part.Assignments = append(part.Assignments, netlist.Assignment{Target: a.Target[:n], Source: a.Source[:n], At: a.At})
			a.Target = a.Target[n:]
			a.Source = a.Source[n:]
		}
	}
	for i := range c.Switches {
		for block, copied := range s.splitSwitch(&c.Switches[i]) {
			part := partOf(block)
			part.Switches = append(part.Switches, copied)
		}
	}
	return parts
}

// splitSwitch returns each block's copy of a switch. A case that has nothing for a block stays only if it keeps a later one from running.
func (s *splitter) splitSwitch(whole *netlist.Switch) map[int]netlist.Switch {
	copies := map[int]netlist.Switch{}
	type filledCase struct {
		index int
		body  *netlist.Case
	}
	filled := map[int][]filledCase{}
	for i := range whole.Cases {
		for block, body := range s.splitCase(&whole.Cases[i]) {
			filled[block] = append(filled[block], filledCase{index: i, body: body})
		}
	}
	exclusive := hasExclusiveCases(whole)
	for block, cases := range filled {
		copied := *whole
		copied.Cases = nil
		needsEmptyCases := !exclusive || len(cases[len(cases)-1].body.Patterns) == 0
		for _, c := range cases {
			for needsEmptyCases && len(copied.Cases) < c.index {
				s.meter.Charge(int(unsafe.Sizeof(*c.body)))
				copied.Cases = append(copied.Cases, netlist.Case{Patterns: whole.Cases[len(copied.Cases)].Patterns})
			}
			copied.Cases = append(copied.Cases, *c.body)
		}
		if len(copied.Cases) < len(whole.Cases) {
			copied.Attributes = copied.Attributes.Without(`\full_case`)
		}
		copies[block] = copied
	}
	return copies
}

// hasExclusiveCases reports whether the patterns of a switch are numbers that all differ.
func hasExclusiveCases(s *netlist.Switch) bool {
	seen := map[string]bool{}
	for _, c := range s.Cases {
		for _, pattern := range c.Patterns {
			if slices.ContainsFunc(pattern, func(b bit) bool { return b != netlist.Zero && b != netlist.One }) {
				return false
			}
			digits := pattern.Constant().Text
			if seen[digits] {
				return false
			}
			seen[digits] = true
		}
	}
	return true
}

// dropHolds takes out each `q <= q` that comes before any other assignment to its bits.
// It stays if some of them have no other, since synthesis would take those for undriven.
func dropHolds(body *netlist.Case) {
	counts := map[bit]int{}
	EachAssignment(body, func(a *netlist.Assignment) {
		for _, b := range a.Target {
			counts[b]++
		}
	})
	assigned := map[bit]bool{}
	needsHold := func(b bit) bool { return assigned[b] || counts[b] == 1 }
	body.Assignments = slices.DeleteFunc(body.Assignments, func(a netlist.Assignment) bool {
		isNeedless := slices.Equal(a.Target, a.Source) && !slices.ContainsFunc(a.Target, needsHold)
		for _, b := range a.Target {
			assigned[b] = true
		}
		return isNeedless
	})
}

// addDefaults starts a block by assigning x to what some path leaves out, which would otherwise be a latch.
func (a *arranger) addDefaults(body *netlist.Case) {
	certain := a.assignedOnEveryPath(body)
	open := slices.DeleteFunc(targetsOf(body), func(b bit) bool { return certain[b] })
	unknown := slices.Repeat(signal{netlist.Unknown}, len(open))
	defaults := a.appendByWire(nil, netlist.Assignment{Target: open, Source: unknown, At: body.At})
	body.Assignments = append(defaults, body.Assignments...)
}

func (a *arranger) assignedOnEveryPath(c *netlist.Case) map[bit]bool {
	assigned := map[bit]bool{}
	for _, assignment := range c.Assignments {
		for _, b := range assignment.Target {
			assigned[b] = true
		}
	}
	for _, s := range c.Switches {
		last := len(s.Cases) - 1
		if len(s.Cases[last].Patterns) > 0 {
			continue // it has no default
		}
		inAll := a.assignedOnEveryPath(&s.Cases[last])
		for i := 0; i < last && len(inAll) > 0; i++ {
			inCase := a.assignedOnEveryPath(&s.Cases[i])
			a.meter.Spend(len(inAll))
			maps.DeleteFunc(inAll, func(b bit, _ bool) bool { return !inCase[b] })
		}
		maps.Copy(assigned, inAll)
	}
	return assigned
}
