package page

import (
	"github.com/frontd/frontd/frontends/antlr/internal/railroad"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// diagramWidth is the width in pixels past which a sequence goes on in another row.
const diagramWidth = 860

// diagram lays a term out in a width.
func diagram(t *term, width int) railroad.Part {
	switch t.kind {
	case subruleTerm:
		return subrule(t, width)
	case treeTerm:
		return tree(t, width)
	case guessTerm: // it consumes nothing, so its symbols are not on the track
		return marked(t, railroad.Box{Text: "(…)=>", Class: string(predicateTerm)}.Part())
	}
	before, _ := t.brackets()
	return railroad.Box{Text: before + t.text, Class: string(t.kind), Link: t.link, Rounded: t.kind != ruleTerm}.Part()
}

func sequence(terms []*term, width int) railroad.Part {
	parts := make([]railroad.Part, len(terms))
	for i, t := range terms {
		parts[i] = diagram(t, width-railroad.Indent)
	}
	return railroad.Sequence(parts, width)
}

func subrule(t *term, width int) railroad.Part {
	if len(t.alts) > 1 {
		width -= railroad.Indent
	}
	if t.repeat != syntax.Absent {
		width -= railroad.Indent
	}
	alts := make([]railroad.Part, len(t.alts))
	for i, alt := range t.alts {
		alts[i] = sequence(alt, width)
	}
	part := railroad.Choice(alts...)
	if t.repeat == syntax.Plus || t.repeat == syntax.Star {
		part = railroad.Loop(part)
	}
	if t.repeat == syntax.Question || t.repeat == syntax.Star {
		part = railroad.Optional(part)
	}
	if t.not {
		part = railroad.Frame(part, "any but", "")
	}
	return marked(t, part)
}

func tree(t *term, width int) railroad.Part {
	root := diagram(t.alts[0][0], width)
	children := sequence(t.alts[0][1:], width-railroad.Indent)
	return railroad.Sequence([]railroad.Part{root, railroad.Frame(children, "children", "")}, width)
}

func marked(t *term, part railroad.Part) railroad.Part {
	if !t.conflict {
		return part
	}
	return railroad.Frame(part, "conflict", "conflict")
}
