package elaborate

import (
	"math/bits"
	"slices"

	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
	"github.com/frontd/frontd/frontends/rtlil/internal/syntax"
)

// A parameterText is the lines of a cell's parameters. A netlist has few that differ, so most need not be read or checked.
type parameterText struct {
	spec *library.Cell
	text string
}

func (b *builder) cell() {
	b.m.Cells = append(b.m.Cells, netlist.Cell{Name: b.Name, Type: b.Type, Attributes: b.takeAttributes(), At: b.Start})
	b.declare(syntax.Cell, len(b.m.Cells)-1)
	c := &b.m.Cells[len(b.m.Cells)-1]
	if c.Type[0] == '$' {
		c.Spec = library.Lookup(c.Type)
	}
	key := parameterText{spec: c.Spec, text: b.Parameters()}
	shared, isChecked := b.checkedParameters[key]
	if isChecked {
		b.Skip(key.text)
	}
	b.parameters = b.parameters[:0]
	b.Next()
	b.readParameters()
	inText := len(b.parameters)
	signalsOK := b.readPorts()
	c.Ports = b.ports.keep(b.Job, b.cellPorts)

	c.Parameters = shared
	allInText := len(b.parameters) == inText
	if !isChecked || !allInText {
		b.parameters = slices.Insert(b.parameters, 0, shared...)
		c.Parameters = b.properties.keep(b.Job, distinct(b.parameters))
		isChecked = c.Spec == nil || signalsOK && b.checkParameters(c)
		if isChecked && allInText {
			b.shareParameters(key, c.Parameters)
		}
	}
	if c.Spec != nil && signalsOK && isChecked && b.checkPorts(c) {
		b.checkRules(c)
	}
}

func (b *builder) shareParameters(key parameterText, parameters netlist.Properties) {
	const maxLists = 1024
	if b.checkedParameters == nil {
		b.checkedParameters = map[parameterText]netlist.Properties{}
	}
	if key.text != "" && len(b.checkedParameters) < maxLists {
		b.checkedParameters[key] = parameters
	}
}

func (b *builder) readParameters() {
	for ; b.Keyword == syntax.Parameter; b.Next() {
		b.parameters = append(b.parameters, netlist.Property{Name: b.Name, Value: b.Value})
	}
}

// readPorts reads to the cell's end, with any parameters that stand among its ports. It is not ok if a signal had an error.
func (b *builder) readPorts() (ok bool) {
	ok = true
	b.cellPorts = b.cellPorts[:0]
	for b.Keyword != syntax.End {
		signal, signalOK := b.signal(1)
		ok = ok && signalOK
		name := b.Signal(0)[0].Name()
		b.Spend(len(b.cellPorts) / 4)
		for i := range b.cellPorts {
			if b.cellPorts[i].Name == name {
				b.Error(b.Start, "port %s is connected twice", name)
				break
			}
		}
		b.cellPorts = append(b.cellPorts, netlist.Port{Name: name, Signal: signal, At: b.Start})
		b.Next()
		b.readParameters()
	}
	return ok
}

func (b *builder) checkParameters(c *netlist.Cell) (ok bool) {
	ok = true
	for _, p := range c.Spec.Parameters {
		if c.Parameters.Get(p.Name).Form == logic.Absent {
			b.Error(c.At, "this %s lacks the parameter %s", c.Type, p.Name)
			ok = false
		}
	}
	if !ok {
		return false
	}
	for _, p := range c.Spec.Parameters {
		if p.Width == nil {
			continue
		}
		want, _ := p.Width.Of(c.Int)
		if got := c.Parameters.Get(p.Name).Width(); int64(got) != want {
			b.Error(c.At, "parameter %s of this %s must have %d bits, not %d", p.Name, c.Type, want, got)
			ok = false
		}
	}
	if len(c.Parameters) == len(c.Spec.Parameters) {
		return ok // it has all that it needs, so it has no other
	}
	for _, p := range c.Parameters {
		if !c.Spec.Has(p.Name) {
			b.Error(c.At, "a %s has no parameter %s", c.Type, p.Name)
		}
	}
	return ok
}

func (b *builder) checkPorts(c *netlist.Cell) (ok bool) {
	ok = true
	for i := range c.Ports {
		port := &c.Ports[i]
		spec := c.Spec.Port(port.Name)
		if spec == nil {
			b.Error(port.At, "a %s has no port %s", c.Type, port.Name)
			return false
		}
		port.Direction = spec.Direction
		if want, fixed := spec.Width.Of(c.Int); fixed && want != int64(len(port.Signal)) {
			b.Error(port.At, "port %s of this %s has width %d, but is connected to %d bits", port.Name, c.Type, want, len(port.Signal))
			ok = false
		}
	}
	if len(c.Ports) >= len(c.Spec.Ports) {
		return ok
	}
	for _, spec := range c.Spec.Ports {
		if !slices.ContainsFunc(c.Ports, func(p netlist.Port) bool { return p.Name == spec.Name }) {
			b.Error(c.At, "port %s of this %s is not connected", spec.Name, c.Type)
			ok = false
		}
	}
	return ok
}

// checkRules checks what the library's table cannot say.
func (b *builder) checkRules(c *netlist.Cell) {
	if c.Spec.SameSign && c.Flag(`\A_SIGNED`) != c.Flag(`\B_SIGNED`) {
		b.Error(c.At, "the operands of a %s must be both signed or both unsigned", c.Type)
	}
	width := func(port string) int { return len(c.Port(port)) }
	switch c.Type {
	case "$concat":
		if width(`\Y`) != width(`\A`)+width(`\B`) {
			b.Error(c.At, `port \Y of a $concat must be as wide as \A and \B together`)
		}
	case "$slice":
		if offset := c.Int(`\OFFSET`); offset < 0 || offset+width(`\Y`) > width(`\A`) {
			b.Error(c.At, "this $slice is out of range: its input has %d bits", width(`\A`))
		}
	case "$sop":
		a := width(`\A`)
		if depth := c.Int(`\DEPTH`); depth < 0 || 2*a*depth > c.Parameters.Get(`\TABLE`).Width() || a == 0 && depth > 1 {
			b.Error(c.At, `the \TABLE of this $sop does not hold %d products`, depth)
		}
	case "$macc", "$macc_v2":
		if _, ok := c.Addends(); !ok {
			b.Error(c.At, "the parameters of this %s do not match its ports", c.Type)
		}
	case "$mem", "$mem_v2":
		if c.Int(`\SIZE`) < 0 || c.Int(`\WIDTH`) < 0 || c.Int(`\ABITS`) < 0 {
			b.Error(c.At, "this %s has a negative size", c.Type)
		}
	}
}

// checkMemories runs at the module's end, since a memory may be declared after its ports.
func (b *builder) checkMemories() {
	for i := range b.m.Cells {
		if c := &b.m.Cells[i]; c.IsMemoryPort() {
			b.checkMemoryPort(c.At, c.Parameters.Get(netlist.MemoryID).Text, c.Int(`\WIDTH`))
		}
	}
	for _, p := range b.m.Processes {
		for _, s := range p.Sync {
			for _, w := range s.Writes {
				b.checkMemoryPort(w.At, w.Memory, len(w.Data))
			}
		}
	}
}

func (b *builder) checkMemoryPort(at uint32, name string, width int) {
	o, found := b.names.find(name)
	if !found || o.keyword != syntax.Memory {
		b.Error(at, "there is no memory %s", name)
		return
	}
	// A wide port takes several words at once, and their number is a power of two.
	word := int(b.m.Memories[o.index].Width)
	isWide := word != 0 && width%word == 0 && bits.OnesCount(uint(width/word)) == 1
	if width != word && !isWide {
		b.Error(at, "a port of %d bits does not fit memory %s, whose words have %d", width, name, word)
	}
}
