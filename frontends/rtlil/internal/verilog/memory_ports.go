package verilog

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// A memory is what all of RTLIL's ways to write one come to. Each of its ports is one word wide.
type memory struct {
	netlist.Memory
	kind     string // and index: for a name that has to be made up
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
}

type readPort struct {
	port
	enable, asyncReset, syncReset netlist.Bit
	enableOverReset               bool
	// The port's part of each value starts at bit low.
	asyncValue, syncValue, initial logic.Constant
	low                            int
	// sees reports whether the port reads what a write port writes on the same edge.
	sees func(writePort) bool
}

func portsByMemory(m *netlist.Module) map[string][]*netlist.Cell {
	ports := map[string][]*netlist.Cell{}
	for i := 0; len(m.Memories) > 0 && i < len(m.Cells); i++ {
		if c := &m.Cells[i]; c.IsMemoryPort() {
			name := c.Parameters.Get(netlist.MemoryID).Text
			ports[name] = append(ports[name], c)
		}
	}
	for _, cells := range ports {
		slices.SortStableFunc(cells, func(a, b *netlist.Cell) int {
			return cmp.Compare(a.Int(`\PRIORITY`)+a.Int(`\PORTID`), b.Int(`\PRIORITY`)+b.Int(`\PORTID`)) // a cell has one at most
		})
	}
	return ports
}

// portAt reads port i of a cell. A $mem has the prefix RD_ or WR_ before each name, and all its ports side by side.
func portAt(c *netlist.Cell, prefix string, i int) port {
	part := func(name string, width int) netlist.Signal { return c.Port(prefix + name)[i*width:][:width] }
	p := port{address: part("ADDR", c.Int(`\ABITS`)), data: part("DATA", c.Int(`\WIDTH`))}
	if c.Parameters.Get(prefix+"CLK_ENABLE").Bit(i) == logic.One {
		p.clock = []control{{part("CLK", 1)[0], c.Parameters.Get(prefix+"CLK_POLARITY").Bit(i) == logic.One}}
	}
	return p
}

func (w writer) readPortAt(c *netlist.Cell, prefix string, i int) readPort {
	parameter := func(name string) logic.Constant { return c.Parameters.Get(prefix + name) }
	p := readPort{
		port: portAt(c, prefix, i), enable: c.Port(prefix + "EN")[i], enableOverReset: parameter("CE_OVER_SRST").Bit(i) == logic.One,
		asyncValue: parameter("ARST_VALUE"), syncValue: parameter("SRST_VALUE"), initial: parameter("INIT_VALUE"), low: i * c.Int(`\WIDTH`),
	}
	if strings.HasSuffix(c.Type, "_v2") {
		p.asyncReset, p.syncReset = c.Port(prefix + "ARST")[i], c.Port(prefix + "SRST")[i]
		p.sees = func(write writePort) bool {
			return write.id >= 0 && parameter("TRANSPARENCY_MASK").Bit(i*c.Int(`\WR_PORTS`)+write.id) == logic.One
		}
	} else {
		p.sees = func(write writePort) bool {
			return parameter("TRANSPARENT").Bit(i) == logic.One && w.sameClock(write.port, p.port)
		}
	}
	return p
}

func (w writer) sameClock(a, b port) bool {
	return slices.EqualFunc(a.clock, b.clock, func(x, y control) bool {
		return x.high == y.high && w.nets[w.Scope.Flat(x.bit)] == w.nets[w.Scope.Flat(y.bit)]
	})
}

// packedMemory reads a $mem or $mem_v2.
func (w writer) packedMemory(c cell) *memory {
	width := c.Int(`\WIDTH`)
	m := &memory{kind: "c", index: c.index, Memory: netlist.Memory{
		Name: c.Name, Attributes: c.Attributes, Width: int32(width), Size: int32(c.Int(`\SIZE`)), Offset: int32(c.Int(`\OFFSET`)),
	}}
	if init := c.Parameters.Get(`\INIT`); width > 0 {
		m.contents = []content{{address: int(m.Offset), words: min(int(m.Size), init.Width()/width), data: init}}
	}
	for i := range c.Int(`\RD_PORTS`) {
		m.reads = append(m.reads, w.readPortAt(c.Cell, `\RD_`, i))
	}
	for i := range c.Int(`\WR_PORTS`) {
		m.writes = append(m.writes, writePort{portAt(c.Cell, `\WR_`, i), i, c.Port(`\WR_EN`)[i*width:][:width]})
	}
	return m
}

// declaredMemory writes one of the scope's memories, with the cells that are its ports.
func (w writer) declaredMemory(index int) {
	m := &memory{Memory: w.Scope.Memories[index], kind: "m", index: index}
	width := int(m.Width)
	for _, c := range w.memoryPorts[w.Scope.Module][m.Name] {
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
				read.port, read.low = read.word(word, words), word*width
				m.reads = append(m.reads, read)
			} else {
				m.writes = append(m.writes, writePort{portAt(c, `\`, 0).word(word, words), c.Int(`\PORTID`), c.Port(`\EN`)[word*width:][:width]})
			}
		}
	}
	w.memory(m)
}

// word returns the part of a wide port that is for one of its words.
func (p port) word(word, words int) port {
	width := len(p.data) / words
	p.data, p.address = p.data[word*width:][:width], slices.Clone(p.address)
	for i := range min(bits.Len(uint(words-1)), len(p.address)) {
		p.address[i] = netlist.Bit(word >> i & 1)
	}
	return p
}

func (w writer) contentOf(c *netlist.Cell) content {
	constant := func(name string) netlist.Signal {
		value := w.nets.Map(w.Scope, c.Port(name))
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
