package backend

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/tablegen/internal/eval"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// The two members of the root object that are not defs.
const (
	instanceOfKey = "!instanceof"
	versionKey    = "!tablegen_json_version"
)

// JSON is --dump-json. Files has the name of each file, by its ID.
func JSON(ctx context.Context, result *eval.Result, files []string) ([][]byte, error) {
	out := newOutput(ctx, result)
	defs := result.DefsByName()
	members := rootMembers(defs)
	bases := baseNames(files)
	split := slices.IndexFunc(members, func(m eval.NamedDef) bool { return m.Name == instanceOfKey })

	printMembers := func(members []eval.NamedDef, before, after string) error {
		return out.each(len(members), func(p *value.Printer) itemPrinter {
			w := newJSONWriter(p, result, bases)
			return func(i int) *value.Record {
				w.Put(before)
				w.member(members[i])
				w.Put(after)
				return members[i].Record
			}
		})
	}
	out.Put("{")
	if err := printMembers(members[:split], "", ","); err != nil {
		return nil, err
	}
	if err := printInstanceOf(out, defs); err != nil {
		return nil, err
	}
	err := printMembers(members[split+1:], ",", "")
	out.Put("}\n")
	return out.Chunks, err
}

// rootMembers returns the root object's members in the order of their keys. Those that are not defs have no record.
func rootMembers(defs []eval.NamedDef) []eval.NamedDef {
	members := slices.Concat([]eval.NamedDef{{Name: versionKey}}, defs, []eval.NamedDef{{Name: instanceOfKey}})
	for i, m := range members {
		if !utf8.ValidString(m.Name) {
			members[i].Name = repairUTF8(m.Name)
		}
	}
	slices.SortStableFunc(members, func(a, b eval.NamedDef) int { return strings.Compare(a.Name, b.Name) })
	// Of members with one key the last must stay, and CompactFunc keeps the first.
	slices.Reverse(members)
	members = slices.CompactFunc(members, func(a, b eval.NamedDef) bool { return a.Name == b.Name })
	slices.Reverse(members)
	return members
}

func printInstanceOf(out output, defs []eval.NamedDef) error {
	result := out.result
	instances := make([][]int32, result.ClassCount())
	var superclasses []value.ClassID
	count := 0
	for i, def := range defs {
		superclasses = result.AppendSuperclasses(superclasses[:0], def.Record.Lineage)
		for _, class := range superclasses {
			instances[class] = append(instances[class], int32(i))
		}
		count += len(superclasses)
		if count > result.MaxRecordBytes() {
			return result.Limits().OutputTooLarge()
		}
	}

	classes := result.ClassesByName()
	out.Put(`"` + instanceOfKey + `":{`)
	err := out.each(len(classes), func(p *value.Printer) itemPrinter {
		return func(i int) *value.Record {
			p.Put(comma(i))
			p.Buf = appendQuoted(p.Buf, p.TextOf(classes[i].Name))
			p.Put(":[")
			for j, def := range instances[classes[i].ID] {
				if p.Enter() {
					p.Put(comma(j))
					p.Buf = appendQuoted(p.Buf, defs[def].Name)
					p.Leave()
				}
			}
			p.Put("]")
			return &classes[i].Record
		}
	})
	out.Put("}")
	return err
}

// comma returns what goes before element i.
func comma(i int) string {
	if i == 0 {
		return ""
	}
	return ","
}

// A jsonWriter prints defs. What a def has in common with others of its layout or lineage is worked out once.
type jsonWriter struct {
	*value.Printer
	result    *eval.Result
	baseNames []string

	layouts  []*jsonLayout // by ID
	lineages []string
	locs     []value.Loc
	scratch  []byte
}

type jsonLayout struct {
	keywordFields string
	members       []jsonMember // in the order of their keys
}

type jsonMember struct {
	slot   int
	prefix string // ,"name":
}

func newJSONWriter(p *value.Printer, result *eval.Result, baseNames []string) *jsonWriter {
	return &jsonWriter{
		Printer: p, result: result, baseNames: baseNames,
		layouts: make([]*jsonLayout, p.LayoutCount()), lineages: make([]string, p.LineageCount()),
	}
}

func (w *jsonWriter) member(m eval.NamedDef) {
	w.Buf = appendQuoted(w.Buf, m.Name)
	w.Put(":")
	r := m.Record
	if r == nil {
		w.Put("1") // the format's version
		return
	}
	layout := w.layout(r.Layout)
	w.Put(`{"!anonymous":`)
	w.Buf = strconv.AppendBool(w.Buf, r.Anonymous)
	w.Put(layout.keywordFields)
	w.Put(`,"!locs":[`)
	w.locs = w.AppendLocs(w.locs[:0], r.Origin)
	for i, at := range w.locs {
		start, _ := w.result.Span(at)
		w.scratch = append(w.scratch[:0], w.baseNames[start.File]...)
		w.scratch = append(w.scratch, ':')
		w.scratch = strconv.AppendUint(w.scratch, uint64(start.Line()), 10)
		w.Put(comma(i))
		w.Buf = appendQuoted(w.Buf, w.scratch)
	}
	w.Put(`],"!name":`)
	w.Buf = appendQuoted(w.Buf, m.Name)
	w.Put(w.lineage(r.Lineage))
	for _, member := range layout.members {
		w.Put(member.prefix)
		w.value(r.Values[member.slot])
	}
	w.Put("}")
}

func (w *jsonWriter) layout(l *value.Layout) *jsonLayout {
	if known := w.layouts[l.ID]; known != nil {
		return known
	}
	layout := &jsonLayout{members: make([]jsonMember, len(l.Fields))}
	var keywordFields []string
	for i, field := range l.Fields {
		// A field's name is an identifier, so it needs no escapes, and the quote after it sorts before any letter.
		layout.members[i] = jsonMember{slot: i, prefix: `,"` + w.Text(field.Name) + `":`}
		if field.Keyword {
			keywordFields = append(keywordFields, `"`+w.Text(field.Name)+`"`)
		}
	}
	slices.SortFunc(layout.members, func(a, b jsonMember) int { return strings.Compare(a.prefix, b.prefix) })
	layout.keywordFields = `,"!fields":[` + strings.Join(keywordFields, ",") + "]"
	w.layouts[l.ID] = layout
	return layout
}

func (w *jsonWriter) lineage(l value.Lineage) string {
	if w.lineages[l] == "" {
		text := []byte(`,"!superclasses":[`)
		for i, class := range w.AppendSuperclasses(nil, l) {
			text = append(text, comma(i)...)
			text = appendQuoted(text, w.ClassName(class))
		}
		w.lineages[l] = string(append(text, ']'))
	}
	return w.lineages[l]
}
