// Package lower turns processes into cells that behave as those of Yosys's proc do.
//
// A process has a tree of switches and cases, which assigns to signals, and sync
// rules, which say on what event the results take effect:
//
//	process $p
//	  assign $next \q
//	  switch \en
//	    case 1'1
//	      assign $next \d
//	  end
//	  sync posedge \clk
//	    update \q $next
//	end
//
// The tree becomes multiplexers: here one $mux, which drives $next with \d if \en
// is 1 and with \q if not. The rules become flip-flops and memory write ports:
// here one $dff from $next to \q. For each process in turn,
//
//  1. groups.go sorts the assigned bits into groups that can share a multiplexer;
//  2. reset.go finds which edges are asynchronous resets, and what they reset to;
//  3. tree.go makes the multiplexers, for the cases that decode.go and coverage.go find possible;
//  4. register.go and memory.go make the flip-flops and the write ports.
//
// When all the multiplexers are there, latch.go turns a signal that is always
// updated and feeds back through them into a latch. Last, constants.go settles
// what has to be constant: initial values, reset values and some ports of memories.
package lower

import (
	"strconv"
	"strings"
	"unsafe"

	"github.com/frontd/frontd/frontends/rtlil/internal/fold"
	"github.com/frontd/frontd/frontends/rtlil/internal/library"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

type (
	bit    = netlist.Bit
	signal = netlist.Signal
)

// Processes lowers those of the job's module. It returns a number that is past those in its new names, or 0 if there are none.
// The names are numbered from 1 in every module, so that the result depends on nothing but that module.
func Processes(job *netlist.Job) (autoIndex int32) {
	m := job.Module
	constants := fold.New(job)
	if len(m.Processes) > 0 {
		l := &lowerer{Job: job, m: m, next: 1, taken: generatedNames(m), nextPort: nextWritePorts(m)}
		l.makeCells()
		l.settleAsyncLoads(constants)
		l.initialValues(constants)
		m.Processes = nil
		autoIndex = l.next
	}
	foldMemoryPorts(m, constants)
	return autoIndex
}

func (l *lowerer) makeCells() {
	l.findDrivers()
	l.places = make([]place, l.m.BitCount())
	for i := range l.m.Processes {
		l.process(&l.m.Processes[i])
	}
	l.findDrivers()
	for i := range l.m.Processes {
		l.alwaysRules(&l.m.Processes[i])
	}
}

type lowerer struct {
	*netlist.Job
	m     *netlist.Module
	next  int32           // the number of the next new name
	taken map[string]bool // the module's own names that a new one could equal

	// These are as of the last call of findDrivers.
	nets    netlist.Nets
	drivers []driver // by net
	muxed   []bool   // by net: whether it is a multiplexer's data

	origin   origin
	places   []place        // by bit, for the process under way
	nextPort map[string]int // by memory: the PORTID of its next write port

	asyncLoads []asyncLoad
}

// An origin is the statement that new cells come from.
type origin struct {
	at         uint32
	attributes netlist.Properties
}

// A driver is a bit of a cell's output Y.
type driver struct {
	cell   int32 // its index + 1, or 0
	offset int32
}

func isMux(c *netlist.Cell) bool { return c.Type == "$mux" || c.Type == "$pmux" }

// findDrivers works out the module's nets and what drives them.
func (l *lowerer) findDrivers() {
	l.nets = l.m.OwnNets()
	l.drivers = make([]driver, len(l.nets))
	l.muxed = make([]bool, len(l.nets))
	for i := range l.m.Cells {
		c := &l.m.Cells[i]
		if c.Spec == nil {
			continue
		}
		for j, b := range c.Port(`\Y`) {
			if net := l.nets[b]; !net.IsConstant() {
				l.drivers[net] = driver{cell: int32(i + 1), offset: int32(j)}
			}
		}
		if isMux(c) {
			for _, data := range [...]signal{c.Port(`\A`), c.Port(`\B`)} {
				for _, b := range data {
					l.muxed[l.nets[b]] = true
				}
			}
		}
	}
}

// driverOf returns the cell whose output Y drives a net, or nil. It is valid until a cell is added.
func (l *lowerer) driverOf(net bit) (*netlist.Cell, int) {
	if int(net) >= len(l.drivers) || l.drivers[net].cell == 0 {
		return nil, 0
	}
	return &l.m.Cells[l.drivers[net].cell-1], int(l.drivers[net].offset)
}

const namePrefix = "$proc"

func generatedNames(m *netlist.Module) map[string]bool {
	taken := map[string]bool{}
	m.EachName(func(name string) {
		if strings.HasPrefix(name, namePrefix) {
			taken[name] = true
		}
	})
	return taken
}

// newName returns a name such as $procmux$12, which is also free with "_Y" after it.
func (l *lowerer) newName(kind string) string {
	for {
		name := namePrefix + kind + "$" + strconv.FormatUint(uint64(uint32(l.next)), 10)
		l.next++
		if !l.taken[name] && !l.taken[name+"_Y"] {
			return name
		}
	}
}

func port(name string, s signal) netlist.Port { return netlist.Port{Name: name, Signal: s} }

func number(name string, n int) netlist.Property {
	return netlist.Property{Name: name, Value: logic.Int(n)}
}

func flag(name string, set bool) netlist.Property {
	return netlist.Property{Name: name, Value: logic.Flag(set)}
}

func (l *lowerer) addCell(name, cellType string, parameters netlist.Properties, ports ...netlist.Port) {
	c := netlist.Cell{
		Name: name, Type: cellType, Spec: library.Lookup(cellType), At: l.origin.at,
		Attributes: l.origin.attributes, Parameters: parameters, Ports: ports,
	}
	size := 2*int(unsafe.Sizeof(c)) + len(parameters)*int(unsafe.Sizeof(netlist.Property{}))
	for i := range ports {
		ports[i].At = c.At
		ports[i].Direction = c.Spec.Port(ports[i].Name).Direction
		size += int(unsafe.Sizeof(ports[i])) + 4*len(ports[i].Signal)
	}
	l.Charge(size)
	l.m.LooseBytes += nameBytes(c.Name)
	l.m.Cells = append(l.m.Cells, c)
}

// nameBytes is about the memory of a name, which the allocator rounds up.
func nameBytes(name string) int64 { return int64(len(name)) + 8 }

// addLogic adds a cell with an output Y, and returns that. If y is nil, it is a new wire of the width.
func (l *lowerer) addLogic(cellType string, y signal, width int, parameters netlist.Properties, inputs ...netlist.Port) signal {
	name := l.newName(strings.ReplaceAll(cellType[1:], "_", ""))
	if y == nil {
		l.Charge(2*int(unsafe.Sizeof(netlist.Wire{})) + 8*width)
		l.m.LooseBytes += nameBytes(name)
		y = l.m.AddWire(netlist.Wire{Name: name + "_Y", At: l.origin.at, Width: int32(width)}).Signal()
	}
	l.addCell(name, cellType, parameters, append(inputs, port(`\Y`, y))...)
	return y
}

// mux returns b if s is 1, and a otherwise.
func (l *lowerer) mux(y, a, b signal, s bit) signal {
	parameters := netlist.Properties{number(`\WIDTH`, len(a))}
	return l.addLogic("$mux", y, len(a), parameters, port(`\A`, a), port(`\B`, b), port(`\S`, signal{s}))
}

// pmux returns the part of b whose bit of s is 1, and a if there is none.
func (l *lowerer) pmux(y, a, b, s signal) signal {
	if len(s) == 1 {
		return l.mux(y, a, b, s[0])
	}
	parameters := netlist.Properties{number(`\S_WIDTH`, len(s)), number(`\WIDTH`, len(a))}
	return l.addLogic("$pmux", y, len(a), parameters, port(`\A`, a), port(`\B`, b), port(`\S`, s))
}

func (l *lowerer) unary(cellType string, a signal, width int) signal {
	parameters := netlist.Properties{number(`\A_SIGNED`, 0), number(`\A_WIDTH`, len(a)), number(`\Y_WIDTH`, width)}
	return l.addLogic(cellType, nil, width, parameters, port(`\A`, a))
}

func (l *lowerer) anyOf(bits signal) bit {
	if len(bits) == 1 {
		return bits[0]
	}
	return l.unary("$reduce_or", bits, 1)[0]
}

func (l *lowerer) equal(a, b signal) bit {
	// Comparing one bit with 1 needs no cell.
	if len(a) == 1 && a[0] == netlist.One {
		return b[0]
	}
	if len(a) == 1 && b[0] == netlist.One {
		return a[0]
	}
	parameters := netlist.Properties{
		number(`\A_SIGNED`, 0), number(`\A_WIDTH`, len(a)), number(`\B_SIGNED`, 0), number(`\B_WIDTH`, len(b)), number(`\Y_WIDTH`, 1),
	}
	return l.addLogic("$eq", nil, 1, parameters, port(`\A`, a), port(`\B`, b))[0]
}

func (l *lowerer) connect(target, from signal) {
	l.Charge(2 * int(unsafe.Sizeof(netlist.Assignment{})))
	l.m.Connections = append(l.m.Connections, netlist.Assignment{Target: target, Source: from, At: l.origin.at})
}
