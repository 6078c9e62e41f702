// Package randomrtlil writes RTLIL modules with random processes, for tests.
package randomrtlil

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Module returns the module for a seed. It has one process that gives the 8-bit
// output q its value: at once, through a latch, on a clock with or without a reset, or through a memory.
func Module(name string, seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.line(`module \%s`, name)
	g.line("wire input 1 \\clk\nwire input 2 \\rst\nwire width 8 input 3 \\a\nwire width 6 input 4 \\s\nwire width 8 output 5 \\q")
	g.line("wire width 8 $next\nwire width 4 $early")
	kinds := []func(){g.combinational, g.latch, g.clocked, g.reset, g.reset, g.memory}
	kinds[seed%uint64(len(kinds))]()
	g.line("end")
	return g.text.String()
}

type generator struct {
	*rand.Rand
	text    strings.Builder
	sources []wire // what the process may read
}

type wire struct {
	name  string
	width int
}

var inputs = []wire{{`\a`, 8}, {`\s`, 6}}

func (g *generator) line(format string, args ...any) { fmt.Fprintf(&g.text, format+"\n", args...) }

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) digits(width int, alphabet string) string {
	digits := make([]byte, width)
	for i := range digits {
		digits[i] = alphabet[g.IntN(len(alphabet))]
	}
	return fmt.Sprintf("%d'%s", width, digits)
}

func (g *generator) slice(w wire, width int) string {
	low := g.IntN(w.width - width + 1)
	return fmt.Sprintf("%s [%d:%d]", w.name, low+width-1, low)
}

func (g *generator) value(width int) string {
	w := g.sources[g.IntN(len(g.sources))]
	switch {
	case width > 1 && (width > w.width || g.IntN(4) == 0):
		high := 1 + g.IntN(width-1)
		return fmt.Sprintf("{ %s %s }", g.value(high), g.value(width-high))
	case g.IntN(3) == 0:
		return g.digits(width, "01")
	}
	return g.slice(w, width)
}

// body writes assignments to a wire and switches, in any order.
func (g *generator) body(target wire, depth int) {
	for range g.IntN(4) {
		width := 1 + g.IntN(target.width)
		switch {
		case depth > 0 && g.IntN(2) == 0:
			g.switchBlock(target, depth)
		case g.IntN(4) == 0:
			g.line("assign { %s [0] %[1]s [%d] } %s", target.name, target.width-1, g.value(2))
		default:
			g.line("assign %s %s", g.slice(target, width), g.value(width))
		}
	}
}

func (g *generator) switchBlock(target wire, depth int) {
	width := 1 + g.IntN(3)
	alphabet := g.pick("01", "01-")
	if g.IntN(8) == 0 {
		g.line("switch %s", g.digits(width, "01"))
		alphabet = "01" // Yosys 0.23 wrongly drops a case that matches a constant by a don't-care
	} else {
		g.line("switch %s", g.slice(inputs[1], width))
	}
	for range g.IntN(5) {
		var patterns []string
		patternCounts := []int{1, 1, 1, 1, 1, 2, 2, 0}
		for range patternCounts[g.IntN(len(patternCounts))] {
			if g.IntN(10) == 0 {
				patterns = append(patterns, g.slice(inputs[0], width))
			} else {
				patterns = append(patterns, g.digits(width, alphabet))
			}
		}
		g.line("case %s", strings.Join(patterns, " , "))
		g.body(target, depth-1)
	}
	g.line("end")
}

// logic writes a temporary that is worked out from the inputs, and then $next, which may also read it.
func (g *generator) logic(initial string, more ...wire) {
	early := wire{"$early", 4}
	g.sources = inputs
	g.line("assign $early %s\nassign $next %s", g.value(4), initial)
	g.body(early, 2)
	g.sources = append([]wire{early}, inputs...)
	g.sources = append(g.sources, more...)
	g.switchBlock(wire{"$next", 8}, 3)
	g.body(wire{"$next", 8}, 3)
}

var feedback = wire{`\q`, 8}

func (g *generator) combinational() {
	g.line("process $p")
	g.logic(`\a`)
	g.line("sync always\nupdate \\q $next\nend")
}

func (g *generator) latch() {
	// The outer switch makes sure that every bit can hold.
	g.line("process $p\nassign $next \\q\nassign $early 4'0\nswitch \\rst\ncase 1'%d", g.IntN(2))
	g.logic(g.pick(`\a`, `{ \q [7:4] \a [3:0] }`))
	g.line("end\nsync always\nupdate \\q $next\nend")
}

func (g *generator) clocked() {
	g.line("process $p")
	g.logic(`\q`, feedback)
	g.line("sync %s \\clk\nupdate \\q $next", g.pick("posedge", "negedge"))
	if g.IntN(2) == 0 {
		g.line("sync %s \\rst\nupdate \\q [5:0] %s", g.pick("high", "low"), g.digits(6, "01"))
	}
	g.line("sync init\nupdate \\q [3:0] %s\nend", g.digits(4, "01"))
}

func (g *generator) reset() {
	high := g.IntN(2)
	// The bits of q that the reset leaves out keep their value while it is active.
	g.line("wire width 8 $reset\nprocess $p\nassign $reset %s\nassign $next \\q\nswitch \\rst\ncase 1'%d", g.digits(8, "01"), high)
	g.line("assign $next [2:0] %s\nassign $next [7:5] $reset [2:0]\ncase", g.pick(g.digits(3, "01"), `\a [2:0]`))
	g.logic(`\q`, feedback)
	g.line("end\nsync posedge \\clk")
	updates := "update \\q [2:0] $next [2:0]\nupdate \\q [4:3] $next [4:3]\nupdate \\q [7:5] $next [7:5]"
	g.line("%s\nsync %s \\rst\n%[1]s\nend", updates, []string{"negedge", "posedge"}[high])
}

func (g *generator) memory() {
	g.line("memory width 8 size 2 \\m\ncell $memrd $read")
	g.line(`parameter \MEMID "\\m"` + "\nparameter \\ABITS 1\nparameter \\WIDTH 8")
	g.line("parameter \\CLK_ENABLE 0\nparameter \\CLK_POLARITY 0\nparameter \\TRANSPARENT 0")
	g.line("connect \\CLK 1'x\nconnect \\EN 1'x\nconnect \\ADDR \\rst\nconnect \\DATA \\q\nend\nprocess $p")
	g.logic("8'0", feedback)
	g.line("sync posedge \\clk")
	g.line(`memwr \m $early [0] \a $next 0'x`)
	g.line(`memwr \m $early [1] %s %s 1'1`+"\nend", g.value(8), g.value(8))
}
