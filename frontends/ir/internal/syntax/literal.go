package syntax

import (
	"errors"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/types"
)

func cutHexPrefix(digits string) (string, bool) {
	if len(digits) > 2 && digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'X') {
		return digits[2:], true
	}
	return digits, false
}

// parseInteger reads a decimal or hexadecimal number that fits t as either signed or unsigned.
func parseInteger(text string, t types.Type) (uint64, error) {
	digits, negative := strings.CutPrefix(text, "-")
	base := 10
	if rest, isHex := cutHexPrefix(digits); isHex {
		digits = rest
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, int(t.Bits()))
	if err != nil || !negative {
		return n, err
	}
	if n > 1<<(t.Bits()-1) {
		return 0, strconv.ErrRange
	}
	return -n & t.Mask(), nil
}

// parseFloat reads the forms that C's strtod does, and returns the bits.
func parseFloat(text string, t types.Type) (uint64, error) {
	digits, negative := strings.CutPrefix(text, "-")
	if _, isHex := cutHexPrefix(digits); isHex && !strings.ContainsAny(digits, "pP") {
		digits += "p0"
	}
	f, err := strconv.ParseFloat(digits, int(t.Bits()))
	if errors.Is(err, strconv.ErrSyntax) || strings.Contains(digits, "_") || digits[0] == '-' || digits[0] == '+' {
		return 0, strconv.ErrSyntax
	}
	if math.IsNaN(f) {
		const quietNaN = 0x7ff8 << 48 // the one that C gives; Go's has other bits
		f = math.Float64frombits(quietNaN)
	}
	n := math.Float64bits(f)
	if t == types.F32 {
		n = uint64(math.Float32bits(float32(f)))
	}
	if negative {
		n |= 1 << (t.Bits() - 1)
	}
	return n, nil
}

// cutSuffix splits a literal such as "5i32" into its digits and its type.
func cutSuffix(word string) (string, types.Type) {
	for _, length := range [...]int{len("i32"), len("i8"), len("iptr")} {
		if cut := len(word) - length; cut > 0 {
			if t := types.Named(word[cut:]); t != types.Void {
				return word[:cut], t
			}
		}
	}
	return word, types.Untyped
}

// value takes a name or a literal.
func (r *Reader) value() Operand {
	if !isNumeric(r.word) {
		return Operand{Token: r.name("a value")}
	}
	digits, t := cutSuffix(r.word)
	parse := parseInteger
	if t.IsFloat() {
		parse = parseFloat
	}
	n, err := parse(digits, t)
	if err != nil {
		r.badLiteral(t, err)
	}
	return Operand{Token: r.take(), Type: t, Bits: n}
}

func (r *Reader) badLiteral(t types.Type, err error) {
	switch {
	case errors.Is(err, strconv.ErrRange):
		r.fail(r.token.At, "%s does not fit in %d bits", Quote(r.word), t.Bits())
	case t == types.Untyped:
		r.fail(r.token.At, "%s is not a literal: a number ends in its type, as in 5i32 or 0.5f64", Quote(r.word))
	default:
		r.fail(r.token.At, "%s is not a number of type %s", Quote(r.word), r.tree.Types.Name(t))
	}
}

// integer takes an integer literal with no type.
func (r *Reader) integer(what string) uint64 {
	n, err := parseInteger(r.word, types.I64)
	if err != nil {
		r.unexpected(what + " (an integer with no type)")
	}
	r.take()
	return n
}

// bounded takes an integer from 0 to most.
func (r *Reader) bounded(what string, most uint64) uint64 {
	token := r.token
	n := r.integer(what)
	if n > most {
		r.fail(token.At, "%s must be from 0 to %d, not %s", what, most, r.tree.Spelling(token))
		return 0
	}
	return n
}

func (r *Reader) atType() bool { return r.word == "{" || types.Named(r.word) != types.Void }

// typ takes the statement's type.
func (r *Reader) typ() {
	s := &r.Statement
	s.TypeAt = r.token.At
	if r.accept("{") {
		s.Type = r.aggregate()
	} else {
		s.Type = r.scalar()
	}
	if s.Broken {
		s.Type = types.Invalid
	}
}

func (r *Reader) scalar() types.Type {
	t := types.Named(r.word)
	if t == types.Void {
		r.unexpected("a type")
	}
	r.take()
	return t
}

// aggregate reads what follows the "{" of an aggregate type.
func (r *Reader) aggregate() types.Type {
	a := types.Aggregate{Packed: r.accept("packed")}
	if digits, ok := strings.CutPrefix(r.word, "align."); ok {
		a.Align = r.alignment(digits)
		r.take()
	} else {
		r.unexpected("'align.N'")
	}
	for !r.Statement.Broken && (a.Size == 0 || !r.accept("}")) {
		a.Add(r.run(a.Size))
	}
	if r.Statement.Broken {
		return types.Invalid
	}
	t, ok := r.tree.Types.Intern(a)
	if !ok {
		r.fail(r.Statement.TypeAt, "there are too many aggregate types: the limit is %d", types.MaxAggregates)
	}
	return t
}

// run takes a token such as "i.8", which starts at an offset in its aggregate.
func (r *Reader) run(offset uint32) types.Run {
	kind, digits, _ := strings.Cut(r.word, ".")
	n, err := parseInteger(digits, types.I64)
	switch {
	case r.word == "packed":
		r.fail(r.token.At, "'packed' must come first in an aggregate")
	case kind == "align":
		r.fail(r.token.At, "an aggregate has one 'align.N', before its bytes")
	case kind != "i" && kind != "f" || errors.Is(err, strconv.ErrSyntax) || digits[0] == '-':
		if offset == 0 {
			r.unexpected("'i.N' or 'f.N'")
		} else {
			r.unexpected("'i.N', 'f.N' or '}'")
		}
	case err != nil || n > uint64(types.MaxSize-offset):
		r.fail(r.token.At, "the aggregate is too large: the limit is %d bytes", types.MaxSize)
	case n == 0:
		r.fail(r.token.At, "a span of an aggregate cannot have 0 bytes")
	}
	r.take()
	return types.Run{Float: kind == "f", Size: uint32(n)}
}

// alignment checks the digits of an alignment, which are part of the current token.
func (r *Reader) alignment(digits string) uint32 {
	n, err := parseInteger(digits, types.I64)
	if err != nil || bits.OnesCount64(n) != 1 {
		r.fail(r.token.At, "an alignment must be a power of two, not %s", Quote(digits))
	} else if n > types.MaxAlign {
		r.fail(r.token.At, "the alignment is too large: the limit is %d bytes", types.MaxAlign)
	}
	return uint32(n)
}
