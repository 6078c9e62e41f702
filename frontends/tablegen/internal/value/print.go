package value

import (
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

// A Printer writes values and records as llvm-tblgen does. It only reads its store, so it does not use the store's
// meter. At a limit it stops and sets Exceeded, since a diagnostic wants the start of a value that is too long.
type Printer struct {
	*Store
	Buf []byte
	// MaxBytes bounds Buf, since a value that shares its parts can be vastly longer than it is large.
	MaxBytes int
	// Exceeded is the limit that cut the printing short, or 0.
	Exceeded source.Limit

	depthLeft int64 // levels of recursion left
	recent    recentRecords
}

// NewPrinter returns a printer that stops soon after maxBytes.
func (s *Store) NewPrinter(maxBytes int) Printer {
	return Printer{Store: s, MaxBytes: maxBytes, depthLeft: s.Limits().Max(source.Recursion)}
}

// Brief returns a value as text, cut to a length that suits a diagnostic.
func (s *Store) Brief(v Value) string {
	const length = 200
	p := s.NewPrinter(length)
	p.Value(v)
	if p.Exceeded != 0 || len(p.Buf) > length {
		return string(p.Buf[:min(len(p.Buf), length)]) + "..."
	}
	return string(p.Buf)
}

// Put appends text.
func (p *Printer) Put(text string) { p.Buf = append(p.Buf, text...) }

// Enter starts on a nested value and reports whether the limits allow it. If so, Leave must follow.
func (p *Printer) Enter() bool {
	switch {
	case p.Exceeded != 0:
	case len(p.Buf) > p.MaxBytes:
		p.Exceeded = source.OutputBytes
	case p.depthLeft == 0:
		p.Exceeded = source.Recursion
	default:
		p.depthLeft--
		return true
	}
	return false
}

// Leave ends what Enter started.
func (p *Printer) Leave() { p.depthLeft++ }

// Value appends a value.
func (p *Printer) Value(v Value) {
	switch v.Kind() {
	case KindUnset:
		p.Buf = append(p.Buf, '?')
	case KindBit:
		p.Buf = append(p.Buf, '0'+byte(v.BitNumber()))
	case KindSmallInt, KindLargeInt:
		p.Buf = strconv.AppendInt(p.Buf, p.IntOf(v), 10)
	case KindAnonymous:
		p.Buf = appendAnonymous(p.Buf, p.AnonymousNumber(v))
	default:
		if p.Enter() {
			p.compound(v)
			p.Leave()
		}
	}
}

func (p *Printer) compound(v Value) {
	switch v.Kind() {
	case KindString:
		p.Put(`"`)
		p.Put(p.TextOf(v))
		p.Put(`"`)
	case KindCode:
		p.Put("[{")
		p.Put(p.TextOf(v))
		p.Put("}]")
	case KindDef:
		p.unquoted(p.Def(v).Name)
	case KindVar:
		p.Put(p.Text(p.VarName(v)))
	case KindBits:
		p.bits(p.Operands(v))
	case KindList:
		p.Put("[")
		p.values(p.Operands(v))
		p.Put("]")
	case KindDag:
		p.dag(p.Operands(v))
	case KindBitOf:
		p.infix(p.Operands(v), "{", "}")
	case KindField:
		p.infix(p.Operands(v), ".", "")
	case KindInstance:
		p.Put(p.ClassName(ClassID(p.Operands(v)[0].Small())))
		p.Put("<")
		p.pairs(p.Operands(v)[1:])
		p.Put(">")
	default:
		p.operation(v)
	}
}

func (p *Printer) unquoted(v Value) {
	if v.IsString() {
		p.Put(p.TextOf(v))
	} else {
		p.Value(v)
	}
}

func (p *Printer) infix(operands []Value, between, after string) {
	p.Value(operands[0])
	p.Put(between)
	p.unquoted(operands[1])
	p.Put(after)
}

func (p *Printer) values(values []Value) {
	for i, v := range values {
		if i > 0 {
			p.Put(", ")
		}
		p.Value(v)
	}
}

func (p *Printer) pairs(pairs []Value) {
	for i := 0; i < len(pairs); i += 2 {
		if i > 0 {
			p.Put(", ")
		}
		p.Value(pairs[i])
		p.Put(": ")
		p.Value(pairs[i+1])
	}
}

func (p *Printer) dag(operands []Value) {
	for i := 0; i < len(operands) && p.Exceeded == 0; i += 2 {
		switch i {
		case 0:
			p.Put("(")
		case 2: // the first argument
			p.Put(" ")
		default:
			p.Put(", ")
		}
		p.Value(operands[i])
		if name := operands[i+1]; name != Unset && p.Enter() {
			p.Put(":$")
			p.unquoted(name)
			p.Leave()
		}
	}
	p.Put(")")
}

// OperatorType returns the type that is written after an operator, or else that
// of its result, and the operands that are written in its parentheses.
func (s *Store) OperatorType(v Value) (Type, []Value) {
	operands := s.Operands(v)
	if op := s.Op(v); op == bang.IsA || op == bang.Exists || op == bang.Instances {
		return Type(operands[1].Small()), operands[:1]
	}
	return s.TypeOf(v), operands
}

func (p *Printer) operation(v Value) {
	op := p.Op(v)
	t, operands := p.OperatorType(v)
	switch op {
	case bang.Element, bang.Slice:
		p.infix(operands, "[", "]")
		return
	case bang.Span:
		p.infix(operands, "...", "")
		return
	}
	p.Put("!")
	p.Put(op.String())
	switch op {
	case bang.Cast, bang.Exists, bang.GetDagArg, bang.Instances, bang.IsA:
		p.Put("<")
		p.Buf = p.AppendType(p.Buf, t)
		p.Put(">")
	}
	p.Put("(")
	if op == bang.Cond {
		p.pairs(operands)
		p.Put(")")
		return
	}
	body, variables := Binder(op, operands)
	firstVariable := 0
	if op == bang.Foldl {
		firstVariable = body - len(variables)
	}
	for i, operand := range operands {
		if i > 0 {
			p.Put(", ")
		}
		if firstVariable <= i && i < firstVariable+len(variables) {
			p.unquoted(operand)
		} else {
			p.Value(operand)
		}
	}
	p.Put(")")
}

// bits appends the most significant bit first. Known bits are much of what a target prints, so they take a short way.
func (p *Printer) bits(bits []Value) {
	const separator = ", "
	p.Put("{ ")
	for _, bit := range slices.Backward(bits) {
		if bit.Kind() == KindBit {
			p.Buf = append(p.Buf, '0'+byte(bit.BitNumber()), separator[0], separator[1])
		} else {
			p.Value(bit)
			p.Put(separator)
		}
	}
	if len(bits) > 0 {
		p.Buf = p.Buf[:len(p.Buf)-len(separator)]
	}
	p.Put(" }")
}

// Declaration appends a field with its type and value.
func (p *Printer) Declaration(field Field, v Value) {
	if field.Keyword {
		p.Put("field ")
	}
	if field.Type == StringType && v.Kind() == KindCode {
		p.Put("code")
	} else {
		p.Buf = p.AppendType(p.Buf, field.Type)
	}
	p.Put(" ")
	p.Put(p.Text(field.Name))
	p.Put(" = ")
	p.Value(v)
}

// Describe returns a value and its type, for a diagnostic.
func (s *Store) Describe(v Value) string {
	text := strings.ReplaceAll(s.Brief(v), "\n", " ")
	if v == Unset {
		return "'?'"
	}
	return "'" + text + "' of type '" + s.TypeString(s.TypeOf(v)) + "'"
}
