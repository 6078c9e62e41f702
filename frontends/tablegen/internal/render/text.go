package render

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/source"
)

// reserve counts the steps and memory of a string before it is made.
func (r *run) reserve(bytes int) {
	r.Spend(bytes / 8)
	r.Charge(bytes)
}

// keep is reserve for a string that is made already, which is safe only if something else bounded its size.
func (r *run) keep(text string) string {
	r.reserve(len(text))
	return text
}

func (r *run) transform(x any, change func(string) string) string {
	const growth = 6 // the most that any escape makes of a byte
	text := r.format(x)
	r.Spend(len(text))
	r.Charge(growth * len(text))
	return change(text)
}

func (r *run) join(separator string, x any) string {
	elements := r.elements(x)
	texts := make([]string, len(elements))
	for i, element := range elements {
		r.Spend(stepsPerNode / 4)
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
	err   *error // the first error of any operand of the call
}

// errPanicked stands for a bug, whose panic package fmt has caught and turned into text.
var errPanicked = errors.New("internal error in printf")

// Format catches an abort for printf to pass on, since package fmt would print it and carry on.
func (o operand) Format(state fmt.State, verb rune) {
	if *o.err != nil {
		return
	}
	*o.err = errPanicked // it stays if Catch does not return
	*o.err = source.Catch(func() { o.write(state, verb) })
}

func (o operand) write(state fmt.State, verb rune) {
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
	if !formatFits(format, len(args)) {
		r.Fail(nil, "the format %q does not fit the %d values after it", format, len(args))
	}
	var err error
	for i, arg := range args {
		args[i] = operand{run: r, value: arg, err: &err}
	}
	r.reserve(len(format))
	text := fmt.Sprintf(format, args...)
	if err != nil {
		source.Abort(err)
	}
	return text
}

// formatFits tries a format out on n probes, and looks for the "%!" that starts each complaint of package fmt.
func formatFits(format string, n int) bool {
	if !strings.Contains(format, "%") || strings.Contains(format, "%%!") {
		return true // it has no verbs, or prints a "%!" of its own
	}
	return !strings.Contains(fmt.Sprintf(format, probes(n)...), "%!")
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
	text := r.format(x)
	with := r.format(replacement)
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
	n := min(r.count(count), most)
	text := r.format(x)
	r.reserve(n * min(len(text), most))
	return strings.Repeat(text, n)
}

// indent puts spaces before each line that is not empty.
func (r *run) indent(count, x any) string {
	var out strings.Builder
	margin := r.repeat(count, " ")
	for line := range strings.Lines(r.format(x)) {
		r.reserve(len(margin) + len(line))
		if strings.TrimRight(line, "\r\n") != "" {
			out.WriteString(margin)
		}
		out.WriteString(line)
	}
	return out.String()
}
