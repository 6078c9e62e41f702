package verilog

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// RTLIL has two ways to write a memory, each in an older version and a _v2. Either a `memory` statement
// declares it, and cells such as $memrd, $memwr and $meminit name it in their MEMID. Or it is one $mem
// cell with all its ports side by side. This file reads all of these into one form. A wide port, which
// takes several words at once, becomes a port for each word.

// A memory is a memory with its contents and its ports, each of which is one word wide.
type memory struct {
	netlist.Memory
	// kind and index make up its name if that is private: see writer.madeUp.
	kind     string
	index    int
	contents []content
	reads    []readPort
	writes   []writePort // a later one overrides an earlier one
}

// A content is the initial value of consecutive words.
type content struct {
	address, words int
	data           logic.Constant
	enable         netlist.Signal // nil for all bits
}

type port struct {
	clock         []control // none if it is asynchronous
	address, data netlist.Signal
}

type writePort struct {
	port
	id     int
	enable netlist.Signal
	// overrides reports whether the port wins where it writes to the same word as an earlier one, on the same edge.
	overrides func(earlier writePort) bool
}

type readPort struct {
	port
	enable, asyncReset, syncReset netlist.Bit
	enableOverReset               bool
	// The port's part of each value starts at bit low.
	asyncValue, syncValue logic.Constant
	low                   int
	// sees reports whether the port reads what a write port writes on the same edge.
	sees func(writePort) bool
	// collides reports whether it then reads x instead.
	collides func(writePort) bool
}

// readData is the output of one read port.
type readData struct {
	data      netlist.Signal
	isClocked bool
	initial   logic.Constant // from bit low
	low       int
}

func isMemoryRead(c *netlist.Cell) bool {
	return c.Spec != nil && (c.Type == "$mem" || c.Type == "$mem_v2" || strings.HasPrefix(c.Type, "$memrd"))
}

// eachRead visits the outputs of a cell that isMemoryRead.
func eachRead(c *netlist.Cell, visit func(readData)) {
	prefix, count := `\RD_`, c.Int(`\RD_PORTS`)
	if c.IsMemoryPort() {
		prefix, count = `\`, 1
	}
	for i := range count {
		p := portAt(c, prefix, i)
		r := readData{data: p.data, isClocked: p.clock != nil, low: i * len(p.data)}
		if r.isClocked {
			r.initial = c.Parameters.Get(prefix + "INIT_VALUE")
		}
		visit(r)
	}
}

// maskOf returns a test for the bit of each write port in the part of a mask that is for port i. Only a $mem has several parts.
func maskOf(c *netlist.Cell, name string, i int) func(writePort) bool {
	mask := c.Parameters.Get(name)
	start := i * c.Int(`\WR_PORTS`)
	return func(write writePort) bool {
		return write.id >= 0 && start >= 0 && mask.Bit(start+write.id) == logic.One
	}
}

func writePortAt(c *netlist.Cell, prefix string, i int) writePort {
	width := c.Int(`\WIDTH`)
	p := writePort{
		port:      portAt(c, prefix, i),
		id:        i + c.Int(`\PORTID`),
		enable:    c.Port(prefix + "EN")[i*width:][:width],
		overrides: func(writePort) bool { return true },
	}
	if strings.HasSuffix(c.Type, "_v2") {
		p.overrides = maskOf(c, prefix+"PRIORITY_MASK", i)
	}
	return p
}

func portsByMemory(m *netlist.Module) map[string][]*netlist.Cell {
	ports := map[string][]*netlist.Cell{}
	if len(m.Memories) == 0 {
		return ports
	}
	for i := range m.Cells {
		if c := &m.Cells[i]; c.IsMemoryPort() {
			name := c.Parameters.Get(netlist.MemoryID).Text
			ports[name] = append(ports[name], c)
		}
	}
	// A cell has at most one of these two parameters, and the other counts as 0.
	rank := func(c *netlist.Cell) int { return c.Int(`\PRIORITY`) + c.Int(`\PORTID`) }
	for _, cells := range ports {
		slices.SortStableFunc(cells, func(a, b *netlist.Cell) int { return cmp.Compare(rank(a), rank(b)) })
	}
	return ports
}

// portAt reads port i of a cell. A $mem has the prefix RD_ or WR_ before each name, and all its ports side by side.
func portAt(c *netlist.Cell, prefix string, i int) port {
	part := func(name string, width int) netlist.Signal { return c.Port(prefix + name)[i*width:][:width] }
	p := port{address: part("ADDR", c.Int(`\ABITS`)), data: part("DATA", c.Int(`\WIDTH`))}
	if c.Parameters.Get(prefix+"CLK_ENABLE").Bit(i) == logic.One {
		rising := c.Parameters.Get(prefix+"CLK_POLARITY").Bit(i) == logic.One
		p.clock = []control{{bit: part("CLK", 1)[0], high: rising}}
	}
	return p
}

func (w writer) readPortAt(c *netlist.Cell, prefix string, i int) readPort {
	parameter := func(name string) logic.Constant { return c.Parameters.Get(prefix + name) }
	p := readPort{
		port:            portAt(c, prefix, i),
		enable:          c.Port(prefix + "EN")[i],
		enableOverReset: parameter("CE_OVER_SRST").Bit(i) == logic.One,
		asyncValue:      parameter("ARST_VALUE"),
		syncValue:       parameter("SRST_VALUE"),
		low:             i * c.Int(`\WIDTH`),
		collides:        maskOf(c, prefix+"COLLISION_X_MASK", i),
	}
	if strings.HasSuffix(c.Type, "_v2") {
		p.asyncReset = c.Port(prefix + "ARST")[i]
		p.syncReset = c.Port(prefix + "SRST")[i]
		p.sees = maskOf(c, prefix+"TRANSPARENCY_MASK", i)
	} else {
		p.sees = func(write writePort) bool {
			return parameter("TRANSPARENT").Bit(i) == logic.One && w.sameClock(write.port, p.port)
		}
	}
	return p
}

func (w writer) sameClock(a, b port) bool {
	return slices.EqualFunc(a.clock, b.clock, func(x, y control) bool {
		return x.high == y.high && w.netOf(x.bit) == w.netOf(y.bit)
	})
}

// packedMemory reads a $mem or $mem_v2.
func (w writer) packedMemory(c cell) *memory {
	w.checkOutputs(c)
	width := c.Int(`\WIDTH`)
	m := &memory{kind: "c", index: c.index, Memory: netlist.Memory{
		Name: c.Name, Attributes: c.Attributes, Width: int32(width), Size: int32(c.Int(`\SIZE`)), Offset: int32(c.Int(`\OFFSET`)),
	}}
	init := c.Parameters.Get(`\INIT`)
	if width > 0 {
		m.contents = []content{{address: int(m.Offset), words: min(int(m.Size), init.Width()/width), data: init}}
	}
	for i := range c.Int(`\RD_PORTS`) {
		m.reads = append(m.reads, w.readPortAt(c.Cell, `\RD_`, i))
	}
	for i := range c.Int(`\WR_PORTS`) {
		m.writes = append(m.writes, writePortAt(c.Cell, `\WR_`, i))
	}
	return m
}

// declaredMemory writes one of the scope's memories, with the cells that are its ports.
func (w writer) declaredMemory(index int) {
	m := &memory{Memory: w.Scope.Memories[index], kind: "m", index: index}
	width := int(m.Width)
	for _, c := range w.memoryPorts[m.Name] {
		if width == 0 || w.isVoid(cell{Cell: c}) {
			return
		}
		if strings.HasPrefix(c.Type, "$meminit") {
			m.contents = append(m.contents, w.contentOf(c))
			continue
		}
		words := c.Int(`\WIDTH`) / width
		for word := range words {
			if strings.HasPrefix(c.Type, "$memrd") {
				read := w.readPortAt(c, `\`, 0)
				read.port = read.word(word, words)
				read.low = word * width
				m.reads = append(m.reads, read)
			} else {
				write := writePortAt(c, `\`, 0)
				write.port = write.word(word, words)
				write.enable = write.enable[word*width:][:width]
				m.writes = append(m.writes, write)
			}
		}
	}
	w.memory(m)
}

// word returns the part of a wide port that is for one of its words. The low bits of its address are that word's number.
func (p port) word(word, words int) port {
	width := len(p.data) / words
	p.data = p.data[word*width:][:width]
	p.address = slices.Clone(p.address)
	for i := range min(bits.Len(uint(words-1)), len(p.address)) {
		p.address[i] = netlist.Bit(word >> i & 1)
	}
	return p
}

func (w writer) contentOf(c *netlist.Cell) content {
	constant := func(name string) netlist.Signal {
		value := w.netsOf(c.Port(name))
		if !value.IsConstant() {
			w.fail(c.At, "port %s of this %s is not a constant", name, c.Type)
		}
		return value
	}
	init := content{address: constant(`\ADDR`).Constant().Int(), words: c.Int(`\WORDS`), data: constant(`\DATA`).Constant()}
	if c.Type == "$meminit_v2" {
		init.enable = constant(`\EN`)
	}
	return init
}
