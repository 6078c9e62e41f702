package resolve

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// bytesPerStep is how much text counts as one step.
const bytesPerStep = 4

func (p *Pass) foldString(op bang.Op, t value.Type, x []value.Value) value.Value {
	m := p.m
	switch {
	case op == bang.Repr:
		return m.repr(x[0])
	case op == bang.Subst:
		return p.subst(t, x[0], x[1], x[2])
	case op == bang.Interleave:
		return m.interleave(x[0], x[1])
	case !x[0].IsString():
		return value.None
	}
	text := m.TextOf(x[0])
	switch {
	case op == bang.ToLower:
		return m.shiftCase(text, 'A', 'a')
	case op == bang.ToUpper:
		return m.shiftCase(text, 'a', 'A')
	case op == bang.Substr && x[1].IsInt() && x[2].IsInt():
		rest := text[p.position(op, text, x[1]):]
		length := m.IntOf(x[2])
		if length < 0 {
			p.fail("!substr has the negative length %d", length)
		}
		rest = rest[:min(length, int64(len(rest)))]
		m.Spend(len(rest) / bytesPerStep)
		return stringOrCode(m.Intern(rest), x[0].Kind() == value.KindCode)
	case !x[1].IsString():
		return value.None
	case op == bang.StrConcat:
		other := m.TextOf(x[1])
		m.reserve(len(text) + len(other))
		return stringOrCode(m.Concat(text, other), x[0].Kind() == value.KindCode || x[1].Kind() == value.KindCode)
	case op == bang.Match:
		return value.Bit(p.matcher(x[1])(text))
	case op == bang.Find && x[2].IsInt():
		start := p.position(op, text, x[2])
		m.Spend(len(text) / bytesPerStep)
		if i := strings.Index(text[start:], m.TextOf(x[1])); i >= 0 {
			return m.Int(int64(start + i))
		}
		return value.Small(-1)
	}
	return value.None
}

func stringOrCode(text value.Name, code bool) value.Value {
	if code {
		return text.Code()
	}
	return text.Value()
}

// reserve checks the limits before a string of n bytes is built.
func (m *Machine) reserve(n int) {
	if n > 1<<16 {
		m.Check(source.MemoryBytes, m.Size()+2*int64(n), "the string takes too much memory")
	}
	m.Spend(n / bytesPerStep)
	const stepsPerString = 16 // for finding it among all the others
	m.Surcharge(stepsPerString)
}

func (p *Pass) position(op bang.Op, text string, v value.Value) int {
	i := p.m.IntOf(v)
	if i < 0 || i > int64(len(text)) {
		p.fail("!%s starts at %d, which is outside 0...%d", op, i, len(text))
	}
	return int(i)
}

// shiftCase moves the 26 ASCII letters at from to those at to.
func (m *Machine) shiftCase(text string, from, to byte) value.Value {
	m.reserve(len(text))
	m.text = append(m.text[:0], text...)
	for i, c := range m.text {
		if from <= c && c < from+26 {
			m.text[i] = c - from + to
		}
	}
	return m.InternBytes(m.text).Value()
}

func (m *Machine) repr(v value.Value) value.Value {
	if !v.Concrete() {
		return value.None
	}
	printer := m.NewPrinter(int(m.Limits().Max(source.MemoryBytes) / 4))
	if v.Kind() == value.KindDef {
		m.uncacheable++ // the def may be one that is still being finished
		printer.Record(m.Def(v), nil)
	} else {
		printer.Value(v)
	}
	switch printer.Exceeded {
	case source.Recursion:
		m.Exceed(source.Recursion, value.TooDeep)
	case source.OutputBytes:
		m.Exceed(source.MemoryBytes, "the !repr takes too much memory")
	}
	if bytes.Contains(printer.Buf, []byte(value.AnonymousPrefix)) {
		m.DiscardJournal() // the text may have an anonymous number in it, which a replay would not update
	}
	m.reserve(len(printer.Buf))
	return m.InternBytes(printer.Buf).Value()
}

func (p *Pass) subst(t value.Type, target, replacement, in value.Value) value.Value {
	m := p.m
	if target.IsString() && replacement.IsString() && in.IsString() {
		from := m.TextOf(target)
		to := m.TextOf(replacement)
		text := m.TextOf(in)
		if from == "" {
			p.fail("!subst cannot replace the empty string")
		}
		count := strings.Count(text, from)
		m.reserve(len(text) + count*len(to))
		if count == 0 {
			return in.Name().Value()
		}
		return m.Intern(strings.ReplaceAll(text, from, to)).Value()
	}
	switch kind := in.Kind(); {
	case target.Kind() != kind || replacement.Kind() != kind:
		return value.None
	case kind == value.KindDef && target == in:
		return replacement
	case kind == value.KindDef:
		return in
	case kind == value.KindVar && m.VarName(target) == m.VarName(in):
		// Three variables are compared by name, before their values are known.
		return m.Var(m.VarName(replacement), t, value.RoleField)
	case kind == value.KindVar:
		return m.Var(m.VarName(in), t, value.RoleField)
	}
	return value.None
}

func (m *Machine) interleave(list, separator value.Value) value.Value {
	if list.Kind() != value.KindList || !separator.IsString() {
		return value.None
	}
	elements := m.Operands(list)
	ofStrings := m.Element(m.TypeOf(list)) == value.StringType
	code := false
	size := len(elements) * len(m.TextOf(separator))
	m.Spend(len(elements))
	for i, element := range elements {
		if _, isInt := m.AsInt(element); !ofStrings && isInt {
			continue
		}
		if !ofStrings || !element.IsString() {
			return value.None
		}
		size += len(m.TextOf(element))
		code = code || i > 0 && element.Kind() == value.KindCode // llvm-tblgen overlooks the first
	}
	m.reserve(size)
	m.text = m.text[:0]
	for i, element := range elements {
		if i > 0 {
			m.text = append(m.text, m.TextOf(separator)...)
		}
		if n, isInt := m.AsInt(element); isInt {
			m.text = strconv.AppendInt(m.text, n, 10)
		} else {
			m.text = append(m.text, m.TextOf(element)...)
		}
	}
	return stringOrCode(m.InternBytes(m.text), code)
}
