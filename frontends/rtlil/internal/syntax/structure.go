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

// A keywordSet has a bit for each Keyword.
type keywordSet uint32

func setOf(keywords ...Keyword) (set keywordSet) {
	for _, k := range keywords {
		set |= 1 << k
	}
	return set
}

func (s keywordSet) has(k Keyword) bool { return s&(1<<k) != 0 }

var blocks = [...]struct {
	where   string
	allowed keywordSet
}{
	inFile:    {"outside a module", setOf(Attribute, Module, AutoIndex)},
	inModule:  {"directly in a module", setOf(Attribute, Parameter, Wire, Memory, Cell, Process, Connect, End)},
	inCell:    {"in a cell", setOf(Parameter, Connect, End)},
	inProcess: {"directly in a process", setOf(Attribute, Assign, Switch, Sync, End)},
	inSync:    {"after a sync", setOf(Attribute, Update, MemWr, Sync, End)},
	inSwitch:  {"in a switch before its first case", setOf(Attribute, Case, End)},
	inCase:    {"in a case", setOf(Attribute, Assign, Switch, Case, End)},
}

var takesAttributes = setOf(Attribute, Module, Wire, Memory, Cell, Process, Switch, Case, MemWr)

// A nesting is a block that is open.
type nesting struct {
	block  block
	opener line
}

func (t *Tree) report(at line, message string) {
	t.problems = append(t.problems, problem{offset: int(at.start), message: message})
}

// checkStructure checks how the statements nest, and finds the modules. It stops at the first error.
func (t *Tree) checkStructure(segments []segment) {
	open := []nesting{{block: inFile}}
	var module Extent
	previous := line{keyword: End}
	for _, s := range segments {
		for _, l := range s.lines {
			innermost := &open[len(open)-1]
			if message := misplaced(l, previous, innermost.block); message != "" {
				t.report(l, message)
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
				open = append(open, nesting{inSwitch, l})
				if int64(len(open)) > t.limits.Max(source.Nesting) {
					t.report(l, t.limits.Exceeded(source.Nesting, "switches are nested too deeply"))
					return
				}
			case Case:
				innermost.block = inCase
			case Sync:
				innermost.block = inSync
			case End:
				open = open[:len(open)-1]
				if len(open) == 1 {
					t.Modules = append(t.Modules, module)
				}
			case AutoIndex:
				t.AutoIndex = max(t.AutoIndex, t.Read(&module).Value.Number)
			}
		}
	}
	if len(open) > 1 {
		last := open[len(open)-1].opener
		t.report(last, fmt.Sprintf("the file ends before this %v has its 'end'", last.keyword))
	} else if previous.keyword == Attribute {
		t.report(previous, "no module follows this attribute")
	}
}

// misplaced says what is wrong with a statement at this place, or returns "".
func misplaced(l, previous line, in block) string {
	switch {
	case !blocks[in].allowed.has(l.keyword):
		return fmt.Sprintf("'%v' cannot stand %s", l.keyword, blocks[in].where)
	case previous.keyword == Attribute && !takesAttributes.has(l.keyword):
		return fmt.Sprintf("'%v' takes no attributes, but one comes before it", l.keyword)
	case in == inCell && !l.fitsCell && l.keyword == Connect:
		return "a cell's connect starts with the name of a port"
	case in == inCell && !l.fitsCell:
		return "a cell's parameter needs a value"
	}
	return ""
}
