package inspect

import (
	"fmt"

	"github.com/frontd/frontd/frontends/internal/editor"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// An earlierFile is one that the expansion read.
type earlierFile struct {
	now   *file // nil if the unit no longer has it
	shift *editor.Shift
}

// carryOver returns where a place in the expansion is now. The file is nil if the place is gone.
func (in *inspector) carryOver(at value.Loc) (f *file, offset uint32) {
	place, _ := in.records.Span(at)
	if in.earlierFiles == nil {
		in.earlierFiles = make([]*earlierFile, len(in.records.Files))
	}
	earlier := in.earlierFiles[place.File]
	if earlier == nil {
		earlier = &earlierFile{now: in.root}
		if place.File != 0 {
			earlier.now = in.byName[in.records.Files[place.File]]
		}
		if earlier.now != nil {
			earlier.shift = editor.NewShift(place.Text.String(), earlier.now.Text.String())
		}
		in.earlierFiles[place.File] = earlier
	}
	if earlier.now == nil {
		return nil, 0
	}
	offset, found := earlier.shift.Offset(place.Offset)
	if !found {
		return nil, 0
	}
	return earlier.now, offset
}

// describePlace returns FILE:LINE for a place in the expansion.
func (in *inspector) describePlace(at value.Loc) string {
	if f, offset := in.carryOver(at); f != nil {
		return f.describePlace(offset)
	}
	return "a line that has changed"
}

func (f *file) describePlace(offset uint32) string {
	line, _ := f.Text.LineColumn(offset)
	return fmt.Sprintf("%s:%d", f.name, line)
}

// defNamed returns nil if there is no such def, or no expansion.
func (in *inspector) defNamed(name string) *value.Record {
	if in.records == nil {
		return nil
	}
	return in.records.DefNamed(name)
}

// isMaking reports whether an event is at a def, or at a reference to a multiclass.
func isMaking(event value.Event) bool {
	return (event.Kind == value.Defined || event.Kind == value.Instantiated || event.Kind == value.Copied) && event.At != value.Loc{}
}

// makersOf returns the defms that made a def, the outermost first, and then its own statement. The def may be nil.
func (in *inspector) makersOf(def *value.Record) (makers []node) {
	if def == nil {
		return nil
	}
	for _, event := range in.records.Events(def.Origin) {
		if !isMaking(event) {
			continue
		}
		if f, offset := in.carryOver(event.At); f != nil {
			makers = appendNew(makers, f.at(offset).within(syntax.Def, syntax.Defm))
		}
	}
	return makers
}

// parentsOf returns the classes that a def derives from directly. The def may be nil.
func (in *inspector) parentsOf(def *value.Record) (classes []node) {
	if def == nil {
		return nil
	}
	for _, parent := range in.records.Parents(def.Lineage) {
		classes = appendNew(classes, in.statement(syntax.Class, in.records.ClassName(parent)))
	}
	return classes
}

// defsMadeBy returns the defs that come of a statement, in order. For one in a multiclass, that is through any defm.
func (in *inspector) defsMadeBy(statement node) (defs []*value.Record) {
	if in.records == nil {
		return nil
	}
	inMulticlass := statement.within(syntax.Multiclass).exists()
	start := statement.start()
	end := statement.end()
	in.Spend(len(in.records.Defs()))
	for _, handle := range in.records.Defs() {
		def := in.records.Def(handle)
		for _, event := range in.records.Events(def.Origin) {
			if !isMaking(event) {
				continue
			}
			f, offset := in.carryOver(event.At)
			if f == statement.file && start <= offset && offset < end {
				if !in.isInstance(def) {
					defs = append(defs, def)
				}
				break
			}
			if !inMulticlass {
				break // the events before this one are all inside multiclasses
			}
		}
	}
	return defs
}

// isInstance reports whether a def was made by a value such as Class<1>, and not by a statement.
func (in *inspector) isInstance(def *value.Record) bool {
	tree, id := in.records.Node(in.records.Definition(def))
	return def.Anonymous && tree.Nodes[id].Kind != syntax.Def
}

// appendAssignments appends the declarations and the lets in an origin, in the order that they took effect.
func (in *inspector) appendAssignments(all []value.Event, origin value.Origin) []value.Event {
	const stepsPerEvent = 16
	in.Enter(tooDeep)
	defer in.Leave()
	for _, event := range in.records.History(origin) {
		in.Spend(stepsPerEvent)
		switch event.Kind {
		case value.Declared, value.Assigned:
			all = append(all, event)
		case value.Enclosed:
			lets := in.records.Lets(event)
			in.Spend(stepsPerEvent * len(lets))
			all = append(all, lets...)
		case value.Inherited:
			all = in.appendAssignments(all, event.Nested)
		}
	}
	return all
}
