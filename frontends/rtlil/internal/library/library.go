// Package library describes Yosys's internal cells: their ports, their parameters and their widths.
package library

import (
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
)

// A Cell is a type of internal cell.
type Cell struct {
	Type       string
	Timing     Timing
	Ports      []Port
	Parameters []Parameter
	// SameSign says that A_SIGNED and B_SIGNED must be equal.
	SameSign bool
	// IsMemory is set for a memory, and for a port of one.
	IsMemory bool
	// Register is set for flip-flops and latches.
	Register *Register
}

// Timing says which inputs an output follows at once.
type Timing uint8

// The timings.
const (
	Opaque        Timing = iota // none, or it is not known
	Combinational               // all
	Bitwise                     // the same bit of A and B, and all of the others
)

// A Port is a port of an internal cell.
type Port struct {
	Name      string // with its backslash
	Direction logic.Direction
	Width     Width
}

// A Parameter is a parameter of an internal cell. Each one is required.
type Parameter struct {
	Name  string
	Width Width // nil if any will do
}

// A Width is a product of factors. An empty one is 1.
type Width []Factor

// A Factor is a number, a parameter, or 2 to the power of a parameter. With neither number nor parameter it is anything.
type Factor struct {
	Number    int
	Parameter string
	Power     bool
}

// Of works a width out from a cell's parameters. It is not ok if any width will do.
func (w Width) Of(parameter func(name string) int) (width int64, ok bool) {
	const huge = 1 << 31 // more than any signal has, and safe to multiply
	width = 1
	for _, f := range w {
		n := int64(f.Number)
		if f.Parameter != "" {
			n = int64(parameter(f.Parameter))
		} else if n == 0 {
			return 0, false
		}
		if f.Power && n >= 0 {
			n = 1 << min(n, 31)
		}
		width = max(-huge, min(width*n, huge))
	}
	return width, true
}

// Port returns the port with a name, or nil.
func (c *Cell) Port(name string) *Port {
	for i := range c.Ports {
		if c.Ports[i].Name == name {
			return &c.Ports[i]
		}
	}
	return nil
}

// Has reports whether the cell has a parameter.
func (c *Cell) Has(parameter string) bool {
	return slices.ContainsFunc(c.Parameters, func(p Parameter) bool { return p.Name == parameter })
}

// Lookup returns the internal cell of a type, or nil.
func Lookup(cellType string) *Cell { return cells()[cellType] }

// Types lists every internal cell type, in no order.
func Types(yield func(string) bool) {
	for cellType := range cells() {
		if !yield(cellType) {
			return
		}
	}
}

// IsReserved reports whether a type has to be an internal cell's. Yosys's passes give their own cells the prefixes below.
func IsReserved(cellType string) bool {
	if cellType[0] != '$' {
		return false
	}
	prefixes := []string{"$__", "$paramod", "$fmcombine", "$verific$", "$array:", "$extern:", "$abstract"}
	isPrefix := func(prefix string) bool { return strings.HasPrefix(cellType, prefix) }
	return !slices.ContainsFunc(prefixes, isPrefix)
}

var cells = sync.OnceValue(func() map[string]*Cell {
	all := map[string]*Cell{}
	for _, f := range families {
		for name := range strings.FieldsSeq(f.types) {
			cell := describe(name, f.ports, f.parameters)
			cell.Timing = f.timing
			cell.SameSign = f.sameSign
			cell.IsMemory = cell.Has(`\MEMID`)
			all[name] = cell
		}
	}
	for _, cell := range registers() {
		all[cell.Type] = cell
	}
	return all
})

// describe reads the notation of families.
func describe(cellType, ports, parameters string) *Cell {
	c := &Cell{Type: cellType}
	for word := range strings.FieldsSeq(ports) {
		port := Port{Direction: logic.Input}
		word, isOutput := strings.CutPrefix(word, ">")
		if isOutput {
			port.Direction = logic.Output
		}
		port.Name, port.Width = c.sized(word)
		c.Ports = append(c.Ports, port)
	}
	for word := range strings.FieldsSeq(parameters) {
		name, width := c.sized(word)
		c.Parameters = append(c.Parameters, Parameter{name, width})
	}
	return c
}

// sized reads NAME or NAME:WIDTH, and declares the parameters in the width.
func (c *Cell) sized(word string) (name string, width Width) {
	name, product, ok := strings.Cut(word, ":")
	if !ok {
		return `\` + name, nil
	}
	for text := range strings.SplitSeq(product, "*") {
		var f Factor
		text, f.Power = strings.CutPrefix(text, "2^")
		switch {
		case text == "?": // any width, which is the zero Factor
		case text[0] <= '9':
			f.Number = int(text[0] - '0')
		default:
			f.Parameter = `\` + text
			if !c.Has(f.Parameter) {
				c.Parameters = append(c.Parameters, Parameter{Name: f.Parameter})
			}
		}
		width = append(width, f)
	}
	return `\` + name, width
}
