package railroad

// A track is an SVG path that is being written. Each method goes on from where the last has ended.
type track struct{ *canvas }

// The ways of a bend, as SVG's sweep flag.
const (
	anticlockwise = 0
	clockwise     = 1
)

func (c *canvas) from(x, y int) track {
	c.printf(`<path d="M%d %d`, x, y)
	return track{c}
}

func (t track) end() { t.printf(`"/>`) }

func (t track) right(distance int) track {
	t.printf("h%d", distance)
	return t
}

func (t track) down(distance int) track {
	t.printf("v%d", distance)
	return t
}

// bend is a quarter of a circle. The signs say whether it ends to the right and whether it ends below.
func (t track) bend(sweep, signX, signY int) track {
	t.printf("a%d %[1]d 0 0 %d %d %d", radius, sweep, signX*radius, signY*radius)
	return t
}

// descend goes to a lower track, two radii further right.
func (t track) descend(height int) track {
	return t.bend(clockwise, 1, 1).down(height-2*radius).bend(anticlockwise, 1, 1)
}

// climb goes to a higher track, two radii further right.
func (t track) climb(height int) track {
	return t.bend(anticlockwise, 1, -1).down(2*radius-height).bend(clockwise, 1, -1)
}

// turnBackBelow turns a track that runs right into a lower one that runs left.
func (t track) turnBackBelow(height int) track {
	return t.bend(clockwise, 1, 1).down(height-2*radius).bend(clockwise, -1, 1)
}

// turnForwardBelow turns a track that runs left into a lower one that runs right.
func (t track) turnForwardBelow(height int) track {
	return t.bend(anticlockwise, -1, 1).down(height-2*radius).bend(anticlockwise, 1, 1)
}

// turnForwardAbove turns a track that runs left into a higher one that runs right.
func (t track) turnForwardAbove(height int) track {
	return t.bend(clockwise, -1, -1).down(2*radius-height).bend(clockwise, 1, -1)
}
