// Package railroad draws syntax diagrams in SVG.
//
// A diagram is a tree of parts. The track comes into a part from the left and leaves it on the right at
// the same height, so all that a parent needs to know of a part is its width and how far it reaches above
// and below the track. A constructor works that out from the children's. Drawing then goes from the top
// down, and gives each part the point at which the track comes in.
//
// The diagram has classes and no colours, which are left to the page's style sheet.
package railroad

import (
	"bytes"
	"fmt"
	"html"
)

// The measures, in pixels.
const (
	radius     = 8  // of a bend
	gap        = 12 // between neighbours on a track
	spacing    = 8  // between one track's parts and those of the track below
	halfBox    = 11 // half the height of a box
	padding    = 8  // within a box or a frame
	caption    = 14 // the height of a frame's caption
	narrowChar = 8  // in a monospaced font of 13 pixels
	wideChar   = 14
)

// Indent is the width that a choice, a loop or a frame takes for itself, at most.
const Indent = 4 * radius

// A Part is a piece of a diagram.
type Part struct {
	width, above, below int
	draw                func(c *canvas, x, y int)
}

// A canvas is an SVG image that is being written.
type canvas struct{ *bytes.Buffer }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

// Write writes a diagram as an element of an HTML page. The title is for readers who cannot see it.
func Write(out *bytes.Buffer, title string, p Part) {
	const margin, stub = 4, 14
	c := &canvas{out}
	width := p.width + 2*(margin+stub)
	y := margin + max(p.above, halfBox)
	height := y + max(p.below, halfBox) + margin
	c.printf(`<svg width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" aria-label="%s">`, width, height, html.EscapeString(title))
	c.from(margin, y-6).down(12).end()
	c.from(margin, y).right(stub).end()
	p.draw(c, margin+stub, y)
	c.from(margin+stub+p.width, y).right(stub).end()
	c.from(width-margin, y-6).down(12).end()
	c.printf("</svg>")
}

func textWidth(text string) (width int) {
	const firstWide = 0x1100
	for _, c := range text {
		if c < firstWide {
			width += narrowChar
		} else {
			width += wideChar
		}
	}
	return width
}

// A Box is a symbol on the track.
type Box struct {
	Text    string
	Class   string
	Link    string // may be empty
	Rounded bool
}

// Part lays the box out.
func (b Box) Part() Part {
	width := textWidth(b.Text) + 2*padding
	corner := 2
	if b.Rounded {
		corner = halfBox
	}
	draw := func(c *canvas, x, y int) {
		if b.Link != "" {
			c.printf(`<a href="%s">`, html.EscapeString(b.Link))
		}
		c.printf(`<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="%d"/>`, b.Class, x, y-halfBox, width, 2*halfBox, corner)
		c.printf(`<text x="%d" y="%d">%s</text>`, x+width/2, y+4, html.EscapeString(b.Text))
		if b.Link != "" {
			c.printf("</a>")
		}
	}
	return Part{width: width, above: halfBox, below: halfBox, draw: draw}
}

// Frame puts a rectangle with a caption around a part.
func Frame(p Part, text, class string) Part {
	width := max(p.width, textWidth(text)) + 2*padding
	frame := Part{width: width, above: p.above + padding + caption, below: p.below + padding}
	frame.draw = func(c *canvas, x, y int) {
		top := y - frame.above
		c.printf(`<rect class="frame %s" x="%d" y="%d" width="%d" height="%d" rx="4"/>`, class, x, top, width, frame.above+frame.below)
		c.printf(`<text class="caption %s" x="%d" y="%d">%s</text>`, class, x+padding, top+caption, html.EscapeString(text))
		c.from(x, y).right(padding).end()
		c.stretch(p, x+padding, y, width-padding)
	}
	return frame
}

// stretch draws a part, and lengthens its track to a width.
func (c *canvas) stretch(p Part, x, y, width int) {
	p.draw(c, x, y)
	if width > p.width {
		c.from(x+p.width, y).right(width - p.width).end()
	}
}

// Sequence puts parts one after another, in as many rows as it takes to keep to a width.
func Sequence(parts []Part, maxWidth int) Part {
	whole := row(parts)
	if whole.width <= maxWidth {
		return whole
	}
	var rows []Part
	start, width := 0, 0
	for i, p := range parts {
		if i > start && width+p.width > maxWidth-Indent {
			rows = append(rows, row(parts[start:i]))
			start = i
			width = 0
		}
		width += p.width + gap
	}
	if rows == nil {
		return whole
	}
	return stack(append(rows, row(parts[start:])))
}

func row(parts []Part) (r Part) {
	for _, p := range parts {
		r.width += p.width + gap
		r.above = max(r.above, p.above)
		r.below = max(r.below, p.below)
	}
	r.width = max(r.width-gap, 0)
	r.draw = func(c *canvas, x, y int) {
		for i, p := range parts {
			if i > 0 {
				c.from(x-gap, y).right(gap).end()
			}
			p.draw(c, x, y)
			x += p.width + gap
		}
	}
	return r
}

// clearance is the distance from a track to a plain one beside it, given how far its parts reach that way.
func clearance(reach int) int { return max(reach+spacing, 2*radius) }

func widest(parts []Part) (width int) {
	for _, p := range parts {
		width = max(width, p.width)
	}
	return width
}

// stack leads the track back to the left after each row, and up to where it came in after the last.
func stack(rows []Part) Part {
	drops := make([]int, len(rows)) // of each row's track below the first's
	for i := 1; i < len(rows); i++ {
		drops[i] = drops[i-1] + clearance(rows[i-1].below) + clearance(rows[i].above)
	}
	last := len(rows) - 1
	inner := widest(rows) + radius
	draw := func(c *canvas, x, y int) {
		left := x + 2*radius
		c.from(x, y).right(2 * radius).end()
		for i, r := range rows[:last] {
			r.draw(c, left, y+drops[i])
			back := c.from(left+r.width, y+drops[i]).turnBackBelow(clearance(r.below))
			back.right(-r.width).turnForwardBelow(clearance(rows[i+1].above)).end()
		}
		c.stretch(rows[last], left, y+drops[last], inner)
		c.from(left+inner, y+drops[last]).climb(drops[last]).end()
	}
	return Part{width: inner + 4*radius, above: rows[0].above, below: drops[last] + rows[last].below, draw: draw}
}

// Choice has the first part on the track, and the others on branches below it.
func Choice(parts ...Part) Part {
	if len(parts) == 1 {
		return parts[0]
	}
	drops := make([]int, len(parts)) // of each branch below the track
	for i := 1; i < len(parts); i++ {
		drops[i] = drops[i-1] + clearance(parts[i-1].below+parts[i].above)
	}
	last := len(parts) - 1
	inner := widest(parts)
	draw := func(c *canvas, x, y int) {
		left := x + 2*radius
		c.from(x, y).right(2 * radius).end()
		c.stretch(parts[0], left, y, inner+2*radius)
		for i := 1; i <= last; i++ {
			c.from(x, y).descend(drops[i]).end()
			c.stretch(parts[i], left, y+drops[i], inner)
			c.from(left+inner, y+drops[i]).climb(drops[i]).end()
		}
	}
	return Part{width: inner + 4*radius, above: parts[0].above, below: drops[last] + parts[last].below, draw: draw}
}

// Optional adds a track over a part, which passes it by.
func Optional(p Part) Part {
	rise := clearance(p.above)
	draw := func(c *canvas, x, y int) {
		c.from(x, y).climb(rise).right(p.width).descend(rise).end()
		c.from(x, y).right(2 * radius).end()
		c.stretch(p, x+2*radius, y, p.width+2*radius)
	}
	return Part{width: p.width + 4*radius, above: rise, below: p.below, draw: draw}
}

// Loop adds a track under a part, which leads back to its start.
func Loop(p Part) Part {
	const arrow = 4
	drop := clearance(p.below)
	draw := func(c *canvas, x, y int) {
		c.from(x, y).right(radius).end()
		c.stretch(p, x+radius, y, p.width+radius)
		c.from(x+radius+p.width, y).turnBackBelow(drop).right(-p.width).turnForwardAbove(drop).end()
		c.printf(`<path d="M%d %dl-%d %[3]dl%[3]d %[3]d"/>`, x+radius+p.width/2+arrow/2, y+drop-arrow, arrow)
	}
	return Part{width: p.width + 2*radius, above: p.above, below: drop + arrow, draw: draw}
}
