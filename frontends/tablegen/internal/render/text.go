package render

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// reserve pays for a string before it is made.
func (r *run) reserve(bytes int) {
	r.Work(bytes / 8)
	r.Hold(bytes)
}

// keep pays for a string whose size had a bound of its own.
func (r *run) keep(text string) string {
	r.reserve(len(text))
	return text
}

func (r *run) transform(x any, change func(string) string) string {
	const growth = 6 // the most that any escape makes of a byte
	text := r.format(x)
	r.Work(len(text))
	r.Hold(growth * len(text))
	return change(text)
}

func (r *run) join(separator string, x any) string {
	elements := r.elements(x)
	texts := make([]string, len(elements))
	for i, element := range elements {
		r.Work(stepsPerNode / 4)
		texts[i] = r.format(element)
		r.reserve(len(texts[i]) + len(separator))
	}
	return strings.Join(texts, separator)
}

func (r *run) concatenate(parts ...any) string { return r.join("", list(parts)) }

// An operand is an argument of printf. The verb decides whether it is a number or text.
type operand struct {
	run   *run
	value any
	fault *any // fmt would swallow a panic
}

func (o operand) Format(state fmt.State, verb rune) {
	defer func() {
		if fault := recover(); fault != nil {
			*o.fault = fault
		}
	}()
	if *o.fault != nil {
		return
	}
	width, _ := state.Width()
	precision, _ := state.Precision()
	o.run.reserve(width + precision)
	b, isBits := o.value.(bits)
	var x any
	switch {
	case !strings.ContainsRune("bcdoOxXU", verb) || isText(o.value) && (verb == 'x' || verb == 'X'):
		text := o.run.format(o.value)
		o.run.reserve(4 * len(text))
		x = text
	case isBits && verb != 'c' && verb != 'U' && b.all(bit.known):
		x = o.run.unsigned(b)
	default:
		x = o.run.integer(o.value)
	}
	fmt.Fprintf(state, fmt.FormatString(state, verb), x)
}

func (r *run) printf(format string, args ...any) string {
	var fault any
	for i, arg := range args {
		args[i] = operand{r, arg, &fault}
	}
	if strings.Contains(format, "%") && strings.Contains(fmt.Sprintf(format, probes(len(args))...), "%!") && !strings.Contains(format, "%%!") {
		r.Fail(nil, "the format %q does not fit the %d values after it", format, len(args))
	}
	r.reserve(len(format))
	text := fmt.Sprintf(format, args...)
	if fault != nil {
		panic(fault)
	}
	return text
}

// A probe prints nothing for the verbs that an operand takes, which leaves only fmt's complaints about the format.
type probe struct{}

func (probe) Format(state fmt.State, verb rune) {
	if !strings.ContainsRune("bcdoOxXUsqv", verb) {
		fmt.Fprint(state, "%!")
	}
}

func probes(n int) []any {
	all := make([]any, n)
	for i := range all {
		all[i] = probe{}
	}
	return all
}

// unsigned returns known bits of any width as a number.
func (r *run) unsigned(b bits) *big.Int {
	r.reserve(len(b) * (1 + len(b)/4096)) // to print a wide number takes more than linear time
	n := new(big.Int)
	for i := len(b) - 1; i >= 0; i-- {
		n.SetBit(n, i, uint(b[i].(bit).number()))
	}
	return n
}

func (r *run) hex(x any) string {
	if b, ok := x.(bits); ok && b.all(bit.known) {
		return "0x" + r.unsigned(b).Text(16)
	}
	return "0x" + strconv.FormatUint(uint64(r.integer(x)), 16)
}

func (r *run) replace(old string, replacement, x any) string {
	text, with := r.format(x), r.format(replacement)
	r.reserve(len(text) + strings.Count(text, old)*len(with))
	return strings.ReplaceAll(text, old, with)
}

func (r *run) split(separator string, x any) list {
	text := r.format(x)
	parts := r.newList(strings.Count(text, separator) + 1)
	for part := range strings.SplitSeq(text, separator) {
		parts = append(parts, part)
	}
	return parts
}

func (r *run) repeat(count, x any) string {
	const most = 1 << 31 // keeps the product within an int; the limit on steps or memory is met long before
	n, text := min(r.count(count), most), r.format(x)
	r.reserve(n * min(len(text), most))
	return strings.Repeat(text, n)
}

// indent puts spaces before each line that is not empty.
func (r *run) indent(count, x any) string {
	var out strings.Builder
	margin := r.repeat(count, " ")
	for line := range strings.Lines(r.format(x)) {
		if r.reserve(len(margin) + len(line)); strings.TrimRight(line, "\r\n") != "" {
			out.WriteString(margin)
		}
		out.WriteString(line)
	}
	return out.String()
}
