package page

import (
	"html"
	"strings"
	"unicode/utf8"
)

const (
	lineWidth = 100 // in characters
	// maxIndent stops the indentation from growing, or deep subrules would take quadratic space.
	maxIndent = 60
)

// A printer writes a rule in the grammar's notation. A subrule that does not fit a line gets one for each alternative.
type printer struct {
	*page
	column int
}

// ruleText writes the name, and under it the alternatives.
func (p *page) ruleText(name string, alts [][]*term) {
	const indent = 4
	t := &printer{page: p}
	t.write(name)
	t.newline(indent)
	t.write(":")
	t.onOwnLines(alts, indent)
	t.write(";")
}

func (p *printer) write(text string) {
	p.out.WriteString(html.EscapeString(text))
	p.column += utf8.RuneCountInString(text)
}

func (p *printer) newline(indent int) {
	p.column = min(indent, maxIndent)
	p.out.WriteString("\n" + strings.Repeat(" ", p.column))
}

// onOwnLines writes alternatives after their opening bracket, and starts the line of the closing one.
func (p *printer) onOwnLines(alts [][]*term, indent int) {
	for i, alt := range alts {
		if i > 0 {
			p.write("|")
		}
		for j, t := range alt {
			if j > 0 && p.column+1+t.width > lineWidth {
				p.newline(indent + 1)
			}
			p.write(" ")
			p.term(t)
		}
		p.newline(indent)
	}
}

func (p *printer) onOneLine(alts [][]*term) {
	for i, alt := range alts {
		if i > 0 {
			p.write(" | ")
		}
		for j, t := range alt {
			if j > 0 {
				p.write(" ")
			}
			p.term(t)
		}
	}
}

func (p *printer) term(t *term) {
	start := p.column
	before, after := t.brackets()
	if t.conflict {
		p.printf("<mark>")
	}
	p.write(before)
	switch {
	case t.link != "":
		p.printf(`<a class="%s" href="%s">`, t.kind, t.link)
		p.write(t.text)
		p.printf("</a>")
	case t.alts == nil:
		p.printf(`<span class="%s">`, t.kind)
		p.write(t.text)
		p.printf("</span>")
	case start+t.width <= lineWidth:
		p.onOneLine(t.alts)
	default:
		p.onOwnLines(t.alts, p.column-1)
	}
	p.write(after)
	if t.conflict {
		p.printf("</mark>")
	}
}
