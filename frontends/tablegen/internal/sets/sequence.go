package sets

import (
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// sequence finds the defs whose names a format makes from a range of numbers.
func (e *evaluator) sequence(dag value.Value, args []value.Value) []*value.Record {
	const bound = 1 << 30
	const stepsPerName = 32
	const usage = "a format, two ints and perhaps a stride"
	e.need((len(args) == 3 || len(args) == 4) && args[0].IsString(), dag, usage)
	for _, x := range args[1:] {
		e.need(x.IsInt(), dag, usage)
	}
	from := e.IntOf(args[1])
	to := e.IntOf(args[2])
	stride := int64(1)
	if len(args) == 4 {
		stride = min(e.IntOf(args[3]), bound)
	}
	e.need(min(from, to) >= 0 && max(from, to) < bound, dag, "ends from 0 to 2^30")
	e.need(stride != 0, dag, "a stride other than 0")
	format, ok := parseFormat(e.TextOf(args[0]))
	e.need(ok, dag, "a format with at most one of %d, %i, %u, %o, %x, %X and %c")

	direction := int64(1)
	if from > to {
		direction = -1
	}
	// A negative stride leads away from the far end, which gives nothing unless the ends are the same.
	if stride < 0 {
		if from != to {
			return nil
		}
		stride = 1
	}
	s := &set{}
	for i := int64(0); i <= (to-from)*direction; i += stride {
		name := format.apply(from + i*direction)
		e.Spend(stepsPerName + len(name))
		def := e.DefNamed(name)
		if def == nil {
			e.Fail(e.owner, "%s names '%s', and there is no such def", e.Brief(dag), name)
		}
		e.add(s, e.expand(def)...)
	}
	return s.elements
}

// A format is a format string for C's printf, translated for package fmt.
type format struct {
	text      string
	hasNumber bool
}

func parseFormat(text string) (f format, ok bool) {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(text, "%")
		out.WriteString(before)
		if !found {
			f.text = out.String()
			return f, true
		}
		if strings.HasPrefix(rest, "%") {
			out.WriteString("%%")
			text = rest[1:]
			continue
		}
		end := len(rest) - len(strings.TrimLeft(rest, "-#.0123456789"))
		verb := strings.TrimLeft(rest[end:], "l")
		if f.hasNumber || verb == "" || !strings.ContainsAny(verb[:1], "diuoxXc") {
			return f, false
		}
		letter := verb[:1]
		if letter == "i" || letter == "u" {
			letter = "d"
		}
		out.WriteString("%" + rest[:end] + letter)
		f.hasNumber = true
		text = verb[1:]
	}
}

func (f format) apply(n int64) string {
	if f.hasNumber {
		return fmt.Sprintf(f.text, n)
	}
	return strings.ReplaceAll(f.text, "%%", "%")
}
