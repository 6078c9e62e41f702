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

var (
	takesAttributes = setOf(Attribute, Module, Wire, Memory, Cell, Process, Switch, Case, MemWr)
	declarations    = setOf(Parameter, Wire, Memory)
)

// A nesting is a block that is open.
type nesting struct {
	block  block
	opener line
}

// An outliner checks how a file's statements nest, and finds the modules. It stops at the first error.
type outliner struct {
	*Tree
	open     []nesting
	module   Extent
	previous line
}

func newOutliner(t *Tree) *outliner {
	return &outliner{Tree: t, open: []nesting{{block: inFile}}, previous: line{keyword: End}}
}

func (o *outliner) report(at line, message string) {
	o.problems = append(o.problems, problem{offset: int(at.start), message: message})
}

// add takes the next lines, and reports whether they had no error.
func (o *outliner) add(lines []line) bool {
	for _, l := range lines {
		in := o.open[len(o.open)-1].block
		if message := misplaced(l, o.previous, in); message != "" {
			o.report(l, message)
			return false
		}
		if in == inFile && o.previous.keyword != Attribute {
			o.module = Extent{Start: l.start}
		}
		if in == inModule {
			o.cut(l)
		}
		if in != inCell {
			o.module.Counts[l.keyword]++
		}
		o.previous = l
		o.nest(l)
		if len(o.problems) > 0 {
			return false
		}
	}
	return true
}

// partBytes is about how much of a module a goroutine takes at a time.
const partBytes = 1 << 20

// cut keeps the module's parts up to date, at a line that stands directly in the module.
func (o *outliner) cut(l line) {
	m := &o.module
	if declarations.has(l.keyword) {
		m.Parts = m.Parts[:0]
		return
	}
	start := l.start - m.Start
	var last uint32
	if len(m.Parts) > 0 {
		last = m.Parts[len(m.Parts)-1].Start
	}
	if start-last >= partBytes && o.previous.keyword != Attribute && l.keyword != End {
		m.Parts = append(m.Parts, Part{Start: start, CellsBefore: m.Counts[Cell], ConnectionsBefore: m.Counts[Connect]})
	}
}

// nest opens or closes the block that a line does.
func (o *outliner) nest(l line) {
	switch l.keyword {
	case Module:
		o.open = append(o.open, nesting{inModule, l})
	case Cell:
		o.open = append(o.open, nesting{inCell, l})
	case Process:
		o.open = append(o.open, nesting{inProcess, l})
	case Switch:
		o.open = append(o.open, nesting{inSwitch, l})
		if int64(len(o.open)) > o.limits.Max(source.Nesting) {
			o.report(l, o.limits.Exceeded(source.Nesting, "switches are nested too deeply"))
		}
	case Case:
		o.open[len(o.open)-1].block = inCase
	case Sync:
		o.open[len(o.open)-1].block = inSync
	case End:
		o.open = o.open[:len(o.open)-1]
		if len(o.open) == 1 {
			s := scanner{src: o.Text.String(), pos: int(l.start)}
			s.skipLine()
			o.module.End = uint32(s.pos)
			o.Modules = append(o.Modules, o.module)
		}
	case AutoIndex:
		err := source.Catch(func() { o.AutoIndex = max(o.AutoIndex, o.Read(&o.module).Value.Number) })
		if err != nil { // only a skim has not read the line before
			o.report(l, err.Error())
		}
	}
}

// finish reports whether the file may end here.
func (o *outliner) finish() bool {
	if len(o.open) > 1 {
		last := o.open[len(o.open)-1].opener
		o.report(last, fmt.Sprintf("the file ends before this %v has its 'end'", last.keyword))
	} else if o.previous.keyword == Attribute {
		o.report(o.previous, "no module follows this attribute")
	}
	return len(o.problems) == 0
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
