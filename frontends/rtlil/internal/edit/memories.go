package edit

// This file does the work of Yosys's memory_collect: a memory and the cells that are its ports become one $mem_v2 cell.
// That cell has its ports side by side, each one word wide. A wide port, which takes several words at once,
// becomes one for each word, and all but the first are marked as continuations. Masks have a bit for each pair of ports.

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/source"
)

// collectMemories leaves alone a module with processes, as Yosys does, since they may write to its memories.
func collectMemories(m *netlist.Module, meter *source.Meter) {
	if len(m.Memories) == 0 || len(m.Processes) > 0 {
		return
	}
	var cells []netlist.Cell
	ports := map[string][]*netlist.Cell{}
	for i := range m.Cells {
		if c := &m.Cells[i]; c.IsMemoryPort() {
			name := c.Parameters.Get(netlist.MemoryID).Text
			ports[name] = append(ports[name], c)
		} else {
			cells = append(cells, *c)
		}
	}
	nets := m.OwnNets()
	for _, memory := range m.Memories {
		c := &collector{Memory: memory, module: m, nets: nets, meter: meter}
		cells = append(cells, c.collect(ports[memory.Name]))
	}
	m.Cells = cells
	m.Memories = nil
}

// A collector makes the cell of one memory.
type collector struct {
	netlist.Memory
	module *netlist.Module
	nets   netlist.Nets
	meter  *source.Meter

	reads, writes []wordPort
	addressWidth  int
	cell          netlist.Cell
}

// A wordPort is the part of a port that is for one word.
type wordPort struct {
	*netlist.Cell
	word, words int
}

func (p wordPort) isV2() bool { return strings.HasSuffix(p.Type, "_v2") }

func (c *collector) collect(ports []*netlist.Cell) netlist.Cell {
	// A cell has at most one of these two parameters, and the other counts as 0.
	rank := func(p *netlist.Cell) int { return p.Int(`\PRIORITY`) + p.Int(`\PORTID`) }
	slices.SortStableFunc(ports, func(a, b *netlist.Cell) int { return cmp.Compare(rank(a), rank(b)) })
	var contents []*netlist.Cell
	for _, p := range ports {
		switch {
		case strings.HasPrefix(p.Type, "$memrd"):
			c.reads = c.appendWords(c.reads, p)
		case strings.HasPrefix(p.Type, "$memwr"):
			c.writes = c.appendWords(c.writes, p)
		default:
			contents = append(contents, p)
		}
	}
	c.meter.Charge((len(c.reads) + len(c.writes)) * (4*len(c.writes) + 16*c.addressWidth))

	const cellType = "$mem_v2"
	c.cell = netlist.Cell{Name: c.Name, Type: cellType, Spec: library.Lookup(cellType), Attributes: c.Attributes, At: c.At}
	c.set(netlist.MemoryID, logic.Text(c.Name))
	c.set(`\WIDTH`, logic.Int(int(c.Width)))
	c.set(`\OFFSET`, logic.Int(int(c.Offset)))
	c.set(`\SIZE`, logic.Int(int(c.Size)))
	c.set(`\ABITS`, logic.Int(c.addressWidth))
	c.set(`\INIT`, c.initialValue(contents))
	c.addReads()
	c.addWrites()
	return c.cell
}

func (c *collector) appendWords(ports []wordPort, p *netlist.Cell) []wordPort {
	words := max(p.Int(`\WIDTH`)/max(int(c.Width), 1), 1)
	c.addressWidth = max(c.addressWidth, len(p.Port(`\ADDR`)), bits.Len(uint(words-1)))
	for word := range words {
		ports = append(ports, wordPort{Cell: p, word: word, words: words})
	}
	return ports
}

func (c *collector) set(name string, value logic.Constant) {
	c.cell.Parameters = append(c.cell.Parameters, netlist.Property{Name: name, Value: value})
}

// setFlags sets a parameter that has a bit for each port. As in Yosys, it has one bit if there is no port.
func (c *collector) setFlags(name string, ports []wordPort, flag func(wordPort) bool) {
	states := make([]logic.State, max(len(ports), 1))
	for i, p := range ports {
		if flag(p) {
			states[i] = logic.One
		}
	}
	c.set(name, logic.Vector(states))
}

// setMask sets a parameter that has a bit for each pair of a port and a write port.
func (c *collector) setMask(name string, ports []wordPort, holds func(p, write wordPort) bool) {
	states := make([]logic.State, max(len(ports)*len(c.writes), 1))
	c.meter.Spend(len(states))
	for i, p := range ports {
		for j, write := range c.writes {
			if holds(p, write) {
				states[i*len(c.writes)+j] = logic.One
			}
		}
	}
	c.set(name, logic.Vector(states))
}

func (c *collector) connect(name string, ports []wordPort, part func(wordPort) netlist.Signal) {
	port := netlist.Port{Name: name, At: c.At, Direction: c.cell.Spec.Port(name).Direction}
	for _, p := range ports {
		port.Signal = append(port.Signal, part(p)...)
	}
	c.cell.Ports = append(c.cell.Ports, port)
}

// addShared adds what read ports and write ports both have.
func (c *collector) addShared(prefix string, ports []wordPort) {
	c.set(prefix+"PORTS", logic.Int(len(ports)))
	c.setFlags(prefix+"CLK_ENABLE", ports, func(p wordPort) bool { return p.Flag(`\CLK_ENABLE`) })
	c.setFlags(prefix+"CLK_POLARITY", ports, func(p wordPort) bool { return p.Flag(`\CLK_POLARITY`) })
	c.setFlags(prefix+"WIDE_CONTINUATION", ports, func(p wordPort) bool { return p.word > 0 })
	c.connect(prefix+"CLK", ports, func(p wordPort) netlist.Signal { return p.Port(`\CLK`) })
	c.connect(prefix+"ADDR", ports, c.address)
	c.connect(prefix+"DATA", ports, func(p wordPort) netlist.Signal { return c.wordOf(p, `\DATA`) })
}

func (c *collector) address(p wordPort) netlist.Signal {
	address := make(netlist.Signal, c.addressWidth)
	copy(address, p.Port(`\ADDR`))
	for i := range bits.Len(uint(p.words - 1)) {
		address[i] = netlist.Bit(p.word >> i & 1)
	}
	return address
}

func (c *collector) wordOf(p wordPort, port string) netlist.Signal {
	return p.Port(port)[p.word*int(c.Width):][:c.Width]
}

func (c *collector) addReads() {
	c.addShared(`\RD_`, c.reads)
	c.setFlags(`\RD_CE_OVER_SRST`, c.reads, func(p wordPort) bool { return p.Flag(`\CE_OVER_SRST`) })
	c.setMask(`\RD_TRANSPARENCY_MASK`, c.reads, func(p, write wordPort) bool {
		return inMask(p, `\TRANSPARENCY_MASK`, write) || p.Flag(`\TRANSPARENT`) && c.sameClock(p, write)
	})
	c.setMask(`\RD_COLLISION_X_MASK`, c.reads, func(p, write wordPort) bool { return inMask(p, `\COLLISION_X_MASK`, write) })
	for _, name := range []string{"ARST_VALUE", "SRST_VALUE", "INIT_VALUE"} {
		c.set(`\RD_`+name, c.readValues(`\`+name))
	}
	c.connect(`\RD_EN`, c.reads, func(p wordPort) netlist.Signal {
		if !p.Flag(`\CLK_ENABLE`) {
			return netlist.Signal{netlist.One}
		}
		return p.Port(`\EN`)
	})
	for _, name := range []string{"ARST", "SRST"} {
		c.connect(`\RD_`+name, c.reads, func(p wordPort) netlist.Signal {
			if !p.isV2() {
				return netlist.Signal{netlist.Zero}
			}
			return p.Port(`\` + name)
		})
	}
}

// readValues joins a parameter that has a word for each read port. The older type of port lacks it.
func (c *collector) readValues(name string) logic.Constant {
	width := int(c.Width)
	states := slices.Repeat([]logic.State{logic.Unknown}, len(c.reads)*width)
	for i, p := range c.reads {
		if p.isV2() {
			value := p.Parameters.Get(name)
			for bit := range width {
				states[i*width+bit] = value.Bit(p.word*width + bit)
			}
		}
	}
	return logic.Vector(states)
}

func (c *collector) addWrites() {
	c.addShared(`\WR_`, c.writes)
	c.setMask(`\WR_PRIORITY_MASK`, c.writes, func(p, other wordPort) bool {
		if p.isV2() {
			return inMask(p, `\PRIORITY_MASK`, other)
		}
		return p.Int(`\PRIORITY`) > other.Int(`\PRIORITY`) && (c.sameClock(p, other) || !p.Flag(`\CLK_ENABLE`) && !other.Flag(`\CLK_ENABLE`))
	})
	c.connect(`\WR_EN`, c.writes, func(p wordPort) netlist.Signal { return c.wordOf(p, `\EN`) })
}

// inMask reports whether a port's mask has the bit of a write port.
func inMask(p wordPort, mask string, write wordPort) bool {
	id := write.Int(`\PORTID`) + write.Int(`\PRIORITY`)
	return id >= 0 && p.Parameters.Get(mask).Bit(id) == logic.One
}

func (c *collector) sameClock(a, b wordPort) bool {
	return a.Flag(`\CLK_ENABLE`) && b.Flag(`\CLK_ENABLE`) && a.Flag(`\CLK_POLARITY`) == b.Flag(`\CLK_POLARITY`) &&
		c.nets[a.Port(`\CLK`)[0]] == c.nets[b.Port(`\CLK`)[0]]
}

// initialValue lays the contents over one another in order.
func (c *collector) initialValue(contents []*netlist.Cell) logic.Constant {
	width := int(c.Width)
	total := width * int(c.Size)
	if total > math.MaxInt32 {
		c.fail(c.At, "memory %s has too many bits for one cell", c.Name)
	}
	if len(contents) == 0 {
		return logic.Constant{Form: logic.Bits, Text: "x", Number: int32(total)}
	}
	c.meter.Charge(3 * total)
	states := slices.Repeat([]logic.State{logic.Unknown}, total)
	for _, content := range contents {
		start := (c.constant(content, `\ADDR`).Constant().Int() - int(c.Offset)) * width
		enable := c.constant(content, `\EN`)
		for i, b := range c.constant(content, `\DATA`) {
			isEnabled := len(enable) == 0 || enable[i%len(enable)] == netlist.One
			if at := start + i; isEnabled && 0 <= at && at < total {
				states[at] = logic.State(b)
			}
		}
	}
	return logic.Vector(states)
}

func (c *collector) constant(content *netlist.Cell, port string) netlist.Signal {
	value := c.nets.Map(&netlist.Scope{}, content.Port(port))
	if !value.IsConstant() {
		c.fail(content.At, "port %s of this %s is not a constant", port, content.Type)
	}
	return value
}

func (c *collector) fail(at uint32, format string, args ...any) {
	d := c.module.Describe(source.Error, at, format, args...)
	source.Abort(&d)
}
