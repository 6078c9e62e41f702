package verilog

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/rtlil/internal/backend"
	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// flavor returns "print", "assert" or "assume" for a cell that a simulator runs as a system task, or else "".
func flavor(c *netlist.Cell) string {
	switch c.Type {
	case "$print", "$assert", "$assume":
		return c.Type[1:]
	case "$check":
		if text := c.Parameters.Get(`\FLAVOR`).Text; text == "assert" || text == "assume" {
			return text
		}
	}
	return ""
}

// tasksByTrigger lists the tasks that share a trigger, in the order that they run, under the first of them.
func tasksByTrigger(m *netlist.Module) map[int][]int {
	groups := map[int][]int{}
	first := map[string]int{}
	for i := range m.Cells {
		if c := &m.Cells[i]; flavor(c) != "" {
			trigger := strconv.Itoa(i) // one without a trigger runs when its own inputs change
			if c.Flag(`\TRG_ENABLE`) {
				trigger = fmt.Sprint(c.Port(`\TRG`), c.Int(`\TRG_POLARITY`))
			}
			if _, seen := first[trigger]; !seen {
				first[trigger] = i
			}
			groups[first[trigger]] = append(groups[first[trigger]], i)
		}
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b int) int {
			return cmp.Compare(int32(m.Cells[b].Int(`\PRIORITY`)), int32(m.Cells[a].Int(`\PRIORITY`)))
		})
	}
	return groups
}

// tasks writes a block for simulators. Yosys gets the cells themselves, since it would lose what it cannot synthesise.
func (w writer) tasks(group []int) {
	if len(group) == 0 {
		return
	}
	w.Put("`ifdef YOSYS\n")
	for _, i := range group {
		w.instance(cell{&w.Scope.Cells[i], i})
	}
	w.Put("`else\n")
	first := &w.Scope.Cells[group[0]]
	var edges []control
	for i, bit := range first.Port(`\TRG`) {
		rising := first.Parameters.Get(`\TRG_POLARITY`).Bit(i) == logic.One
		edges = append(edges, control{bit: bit, high: rising})
	}
	switch {
	case !first.Flag(`\TRG_ENABLE`):
		w.always()
	case len(edges) == 0:
		w.Put("  initial")
	default:
		w.always(edges...)
	}
	w.Put(" begin\n")
	for _, i := range group {
		w.task(cell{&w.Scope.Cells[i], i})
	}
	w.Put("  end\n`endif\n")
}

func (w writer) task(c cell) {
	if kind := flavor(c.Cell); kind == "print" {
		w.template(c, "    if (`EN`) ")
		w.write(c)
	} else {
		w.template(c, "    if (`EN` && !`A`) begin ")
		if c.Parameters.Get(`\FORMAT`).Text != "" {
			w.write(c)
			w.Put(" ")
		}
		w.Put(`$error("`, kind, ` failed"); end`)
	}
	w.Put("\n")
}

// write turns a cell's FORMAT into a $write.
func (w writer) write(c cell) {
	var format strings.Builder
	var arguments []func()
	rest := c.Port(`\ARGS`)
	text := c.Parameters.Get(`\FORMAT`).Text
	for text != "" {
		if text[0] != '{' || strings.HasPrefix(text, "{{") {
			format.WriteByte(text[0])
			if text[0] == '%' {
				format.WriteByte('%')
			} else if strings.HasPrefix(text, "{{") || strings.HasPrefix(text, "}}") {
				text = text[1:]
			}
			text = text[1:]
			continue
		}
		written, after, closed := strings.Cut(text[1:], "}")
		s, ok := parseSpecifier(written)
		text = after
		if !closed || !ok || s.bits > len(rest) {
			w.fail(c.At, "the FORMAT of this cell has {%.40s, which is malformed or takes more bits than ARGS has", written)
		}
		value := rest[:s.bits]
		rest = rest[s.bits:]
		format.WriteString(s.verilog())
		arguments = append(arguments, func() {
			switch s.base {
			case 't':
				w.Put("$time")
			case 'r':
				w.Put("$realtime")
			default:
				w.operand(value, s.signed)
			}
		})
	}
	w.Put("$write(")
	w.Buf = backend.AppendString(w.Buf, format.String())
	for _, argument := range arguments {
		w.Put(", ")
		argument()
	}
	w.Put(");")
}

// A specifier is what stands between braces in a FORMAT, such as "8:>02hu".
type specifier struct {
	bits             int
	left, zeros      bool
	width            string
	base             byte
	signed, prefixed bool
}

func parseSpecifier(text string) (s specifier, ok bool) {
	size, text, _ := strings.Cut(text, ":")
	bits, err := strconv.ParseUint(size, 10, 31)
	s.bits = int(bits)
	if text == "U" { // a code point
		s.base = 'U'
		return s, err == nil
	}
	if err != nil || len(text) < 3 {
		return s, false
	}
	s.left = text[0] == '<'
	s.zeros = text[1] == '0'
	options := strings.TrimLeft(text[2:], "0123456789")
	if options == "" {
		return s, false
	}
	s.width = strings.TrimLeft(text[2:len(text)-len(options)], "0")
	s.base = options[0]
	s.signed = strings.HasSuffix(options, "s")
	s.prefixed = strings.Contains(options, "#")
	return s, strings.IndexByte("bodhHctr", s.base) >= 0
}

// verilog returns the nearest that $write has.
func (s specifier) verilog() string {
	if s.base == 'U' {
		return "%c"
	}
	flags := cmp.Or(s.width, "0")
	if s.width != "" && s.left {
		flags = "-" + flags
	} else if s.width != "" && s.zeros {
		flags = "0" + flags
	}
	letter := strings.NewReplacer("H", "h", "c", "s", "r", "t").Replace(string(s.base))
	if s.prefixed {
		return "0" + strings.Replace(letter, "h", "x", 1) + "%" + flags + letter
	}
	return "%" + flags + letter
}
