package syntax

import (
	"fmt"

	"github.com/frontd/frontd/frontends/source"
)

// A block is a place where statements stand.
type block uint8

const (
	inFile block = iota
	inModule
	inCell
	inProcess // before its first sync
	inSync
	inSwitch // before its first case
	inCase
)

func keywordSet(keywords ...Keyword) (set uint32) {
	for _, k := range keywords {
		set |= 1 << k
	}
	return set
}

var blocks = [...]struct {
	where   string
	allowed uint32
}{
	inFile:    {"outside a module", keywordSet(Attribute, Module, AutoIndex)},
	inModule:  {"directly in a module", keywordSet(Attribute, Parameter, Wire, Memory, Cell, Process, Connect, End)},
	inCell:    {"in a cell", keywordSet(Parameter, Connect, End)},
	inProcess: {"directly in a process", keywordSet(Attribute, Assign, Switch, Sync, End)},
	inSync:    {"after a sync", keywordSet(Attribute, Update, MemWr, Sync, End)},
	inSwitch:  {"in a switch before its first case", keywordSet(Attribute, Case, End)},
	inCase:    {"in a case", keywordSet(Attribute, Assign, Switch, Case, End)},
}

var takesAttributes = keywordSet(Attribute, Module, Wire, Memory, Cell, Process, Switch, Case, MemWr)

// A nesting is a block that is open.
type nesting struct {
	block  block
	opener line
}

// checkStructure checks how the statements nest, and finds the modules. It stops at the first error.
func (t *Tree) checkStructure(stretches []stretch) {
	open := []nesting{{}}
	var module Extent
	previous := line{keyword: End}
	for _, s := range stretches {
		for _, l := range s.lines {
			innermost := &open[len(open)-1]
			if message := misplaced(l, previous, innermost.block); message != "" {
				t.problems = append(t.problems, problem{int(l.start), message})
				return
			}
			if innermost.block == inFile && previous.keyword != Attribute {
				module = Extent{start: l.start}
			}
			module.Counts[l.keyword]++
			previous = l

			switch l.keyword {
			case Module:
				open = append(open, nesting{inModule, l})
			case Cell:
				open = append(open, nesting{inCell, l})
			case Process:
				open = append(open, nesting{inProcess, l})
			case Switch:
				if open = append(open, nesting{inSwitch, l}); int64(len(open)) > t.limits.Max(source.Nesting) {
					t.problems = append(t.problems, problem{int(l.start), t.limits.Exceeded(source.Nesting, "switches are nested too deeply")})
					return
				}
			case Case:
				innermost.block = inCase
			case Sync:
				innermost.block = inSync
			case End:
				if open = open[:len(open)-1]; len(open) == 1 {
					t.Modules = append(t.Modules, module)
				}
			case AutoIndex:
				t.AutoIndex = max(t.AutoIndex, t.Read(&module).Value.Number)
			}
		}
	}
	if last := open[len(open)-1].opener; len(open) > 1 {
		t.problems = append(t.problems, problem{int(last.start), fmt.Sprintf("the file ends before this %v has its 'end'", last.keyword)})
	} else if previous.keyword == Attribute {
		t.problems = append(t.problems, problem{int(previous.start), "no module follows this attribute"})
	}
}

// misplaced says what is wrong with a statement at this place, or returns "".
func misplaced(l, previous line, in block) string {
	switch {
	case blocks[in].allowed>>l.keyword&1 == 0:
		return fmt.Sprintf("'%v' cannot stand %s", l.keyword, blocks[in].where)
	case previous.keyword == Attribute && takesAttributes>>l.keyword&1 == 0:
		return fmt.Sprintf("'%v' takes no attributes, but one comes before it", l.keyword)
	case in == inCell && !l.fitsCell && l.keyword == Connect:
		return "a cell's connect starts with the name of a port"
	case in == inCell && !l.fitsCell:
		return "a cell's parameter needs a value"
	}
	return ""
}
