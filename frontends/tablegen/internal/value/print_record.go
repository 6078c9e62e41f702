package value

// A target's records take 100 MB in print, but neighbours differ little: of an instruction's 150 fields,
// about 10 have other values than in the instruction before it. Equal values have equal handles, so the printer keeps
// the last record of each layout with its lines, formats only the lines whose values differ, and copies the rest in runs.

import "github.com/frontd/frontd/frontends/source"

// recentRecords is what a printer keeps of the records that it has printed.
type recentRecords struct {
	bodies  map[*Layout]*body
	lineage Lineage
	parents []byte // the comment that names the classes of lineage
	classes []ClassID
}

// A body is the lines of a record's fields.
type body struct {
	slots  []int // the field on each line
	values []Value
	text   []byte
	ends   []int // of each line in text
}

// Record appends a record, from its name to the line with its closing brace.
func (p *Printer) Record(r *Record, parameters []Parameter) {
	p.unquoted(r.Name)
	for i, parameter := range parameters {
		if i == 0 {
			p.Put("<")
		} else {
			p.Put(", ")
		}
		p.Declaration(Field{Name: parameter.Qualified, Type: parameter.Type}, parameter.Default)
	}
	if len(parameters) > 0 {
		p.Put(">")
	}
	p.Put(" {")
	p.parents(r.Lineage)
	p.Put("\n")
	p.fields(r)
	p.Put("}\n")
	// A copied line does not pass through Enter, and whether a record fits must not depend on the one before it.
	if p.Exceeded == 0 && len(p.Buf) > p.MaxBytes {
		p.Exceeded = source.OutputBytes
	}
}

func (p *Printer) parents(lineage Lineage) {
	recent := &p.recent
	if lineage != recent.lineage {
		recent.lineage = lineage
		recent.classes = p.AppendSuperclasses(recent.classes[:0], lineage)
		recent.parents = recent.parents[:0]
		for i, class := range recent.classes {
			if i == 0 {
				recent.parents = append(recent.parents, "\t//"...)
			}
			recent.parents = append(recent.parents, ' ')
			recent.parents = append(recent.parents, p.ClassName(class)...)
		}
	}
	p.Buf = append(p.Buf, recent.parents...)
}

func (p *Printer) fields(r *Record) {
	b := p.recent.bodyFor(r.Layout)
	start := len(p.Buf)
	// b.text[copied:reached] is a run of unchanged lines that is not in p.Buf yet.
	copied, reached := 0, 0
	for line, slot := range b.slots {
		oldEnd := b.ends[line]
		v := r.Values[slot]
		if v != b.values[line] {
			p.Buf = append(p.Buf, b.text[copied:reached]...)
			p.Put("  ")
			p.Declaration(r.Layout.Fields[slot], v)
			p.Put(";\n")
			b.values[line] = v
			copied = oldEnd
		}
		reached = oldEnd
		b.ends[line] = len(p.Buf) - start + reached - copied
	}
	p.Buf = append(p.Buf, b.text[copied:reached]...)
	b.text = append(b.text[:0], p.Buf[start:]...)
	if p.Exceeded != 0 {
		delete(p.recent.bodies, r.Layout) // its lines are cut short
	}
}

// bodyFor returns the last body of a layout, or an empty one whose values are all None.
func (recent *recentRecords) bodyFor(layout *Layout) *body {
	if b := recent.bodies[layout]; b != nil {
		return b
	}
	const mostBodies = 1024
	if recent.bodies == nil || len(recent.bodies) == mostBodies {
		recent.bodies = map[*Layout]*body{}
	}
	n := len(layout.Fields)
	b := &body{slots: make([]int, 0, n), values: make([]Value, n), ends: make([]int, n)}
	// The fields that have the keyword `field` come first.
	for _, keyword := range [...]bool{true, false} {
		for slot, field := range layout.Fields {
			if field.Keyword == keyword {
				b.slots = append(b.slots, slot)
			}
		}
	}
	recent.bodies[layout] = b
	return b
}
