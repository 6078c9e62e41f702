// Package fold finds the signals that are constant, although a wire or a cell stands between them and the constant.
//
// Yosys's proc ends by folding constants everywhere, and its later passes rely on that in a few places, such as
// the ports of a $meminit. frontd does not optimise, so it folds only what it is asked about: a Folder goes back
// from a bit through the cells that drive it, and gives up at the first input that is not constant.
package fold

import (
	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

type (
	bit    = netlist.Bit
	signal = netlist.Signal
)

// A Folder knows the job's module as it was at the first question.
type Folder struct {
	job     *netlist.Job
	nets    netlist.Nets
	drivers []driver         // by net
	outputs map[int32]signal // by driver.cell; nil for one that is not constant
	depth   int
}

// A driver is a bit of a combinational cell's output Y.
type driver struct {
	cell   int32 // its index + 1, or 0
	offset int32
}

// New returns a folder, which costs nothing until it is asked about a wire.
func New(job *netlist.Job) *Folder { return &Folder{job: job} }

func (f *Folder) findDrivers() {
	m := f.job.Module
	f.nets = m.OwnNets()
	f.drivers = make([]driver, len(f.nets))
	f.outputs = map[int32]signal{}
	for i := range m.Cells {
		c := &m.Cells[i]
		if c.Spec == nil || c.Spec.Timing == library.Opaque {
			continue
		}
		for j, b := range c.Port(`\Y`) {
			f.drivers[f.nets[b]] = driver{cell: int32(i + 1), offset: int32(j)}
		}
	}
}

// Signal returns a copy of a signal in which each bit that is constant is that constant.
func (f *Folder) Signal(s netlist.Signal) netlist.Signal {
	f.job.Spend(len(s))
	folded := make(signal, len(s))
	for i, b := range s {
		folded[i] = f.Bit(b)
	}
	return folded
}

// Bit returns a bit's constant value, or the bit itself if it has none.
func (f *Folder) Bit(b netlist.Bit) netlist.Bit {
	if b.IsConstant() {
		return b
	}
	if f.nets == nil {
		f.findDrivers()
	}
	net := f.nets[b]
	if net.IsConstant() {
		return net
	}
	if d := f.drivers[net]; d.cell != 0 {
		if y := f.output(d.cell); y != nil && y[d.offset].IsConstant() {
			return y[d.offset]
		}
	}
	return b
}

func (f *Folder) output(cell int32) signal {
	const maxDepth = 10_000 // logic that is deeper counts as not constant
	if y, known := f.outputs[cell]; known || f.depth == maxDepth {
		return y
	}
	f.outputs[cell] = nil // in case of a loop
	f.depth++
	y := f.evaluate(&f.job.Module.Cells[cell-1])
	f.depth--
	f.job.Charge(4 * len(y))
	f.outputs[cell] = y
	return y
}

// constant returns the value of a port, and whether all of it is constant.
func (f *Folder) constant(c *netlist.Cell, port string) (signal, bool) {
	s := c.Port(port)
	f.job.Spend(len(s))
	value := make(signal, len(s))
	for i, b := range s {
		value[i] = f.Bit(b)
		if !value[i].IsConstant() {
			return nil, false
		}
	}
	return value, true
}

// evaluate returns a cell's output, or nil if it is not constant.
func (f *Folder) evaluate(c *netlist.Cell) signal {
	switch c.Type {
	case "$mux", "$pmux", "$_MUX_":
		return f.chosen(c)
	}
	a, ok := f.constant(c, `\A`)
	if !ok {
		return nil
	}
	b, ok := f.constant(c, `\B`)
	if !ok {
		return nil
	}
	return operate(f.job, c, a, b)
}

// chosen returns the input that a multiplexer's constant selects choose. The others need not be constant.
func (f *Folder) chosen(c *netlist.Cell) signal {
	selects, ok := f.constant(c, `\S`)
	if !ok || !isDefined(selects) {
		return nil
	}
	input := c.Port(`\A`)
	for i, s := range selects {
		if s == netlist.One {
			input = c.Port(`\B`)[i*len(input):][:len(input)]
		}
	}
	return f.Signal(input)
}
