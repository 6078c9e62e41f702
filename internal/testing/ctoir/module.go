package ctoir

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// A module holds what the translations of its symbols share.
type module struct {
	portable  bool
	typeTexts map[string]string  // the definition of each named type
	types     map[string]*irType // those that have been read
	defined   map[string]bool    // the functions that have a body
	out       strings.Builder
}

// A definition is the text of a function.
type definition struct {
	head string
	body []string
}

func (m *module) translate(llvm string) {
	variables, functions := m.outline(llvm)
	initializer := m.newFunction("func _global_init")
	for _, text := range variables {
		m.variable(m.newLine(text), initializer)
	}
	initializer.do("return")
	initializer.write()
	for _, d := range functions {
		m.function(d)
	}
}

// outline finds the definitions, and notes the names of the types and the functions.
func (m *module) outline(llvm string) (variables []string, functions []definition) {
	lines := strings.Split(llvm, "\n")
	for i, text := range lines {
		switch {
		case strings.HasPrefix(text, "%"):
			name, members, _ := strings.Cut(text, " = type ")
			m.typeTexts[name] = members
		case strings.HasPrefix(text, "@llvm.used"), strings.HasPrefix(text, "@llvm.compiler.used"):
		case strings.HasPrefix(text, "@"):
			variables = append(variables, text)
		case strings.HasPrefix(text, "define ") && !strings.Contains(text, " available_externally "):
			body := lines[i+1:]
			functions = append(functions, definition{head: text[len("define "):], body: body[:slices.Index(body, "}")]})
			fromName := text[strings.IndexByte(text, '@'):]
			m.defined[symbolName(fromName[:tokenLength(fromName)])] = true
		}
	}
	return variables, functions
}

func (m *module) namedType(name string) *irType {
	text, ok := m.typeTexts[name]
	if !ok {
		panic(unsupportedf("the type %s", name))
	}
	if m.types[name] == nil {
		m.types[name] = m.newLine(text).typ()
	}
	return m.types[name]
}

func visibility(linkage attributes) string {
	if linkage.has("private", "internal") {
		return " !private"
	}
	return ""
}

// An image is a variable's first content: bytes, and the addresses that go among them.
type image struct {
	bytes     []byte
	addresses []placedAddress
}

type placedAddress struct {
	offset  int
	address value
}

func (im *image) put(offset int, v value) {
	switch {
	case v.symbol != "":
		im.addresses = append(im.addresses, placedAddress{offset: offset, address: v})
	case v.typ.isScalar():
		copy(im.bytes[offset:][:v.typ.size], binary.LittleEndian.AppendUint64(nil, v.bits))
	default:
		copy(im.bytes[offset:], v.text)
		for i, part := range v.parts {
			im.put(offset+v.typ.part(i).offset, part)
		}
	}
}

// variable translates a global. BBAE's globals start as zeros and its statics hold no addresses, so the initializer does the rest.
func (m *module) variable(l *line, initializer *function) {
	name := symbolName(l.next())
	l.expect("=")
	linkage := l.attributes()
	if linkage.has("thread_local", "alias", "ifunc", "appending", "extern_weak") {
		panic(unsupportedf("the linkage of %s", name))
	}
	if linkage.has("external") {
		return
	}
	content := l.typedValue()
	im := image{bytes: make([]byte, max(content.typ.size, 1))}
	im.put(0, content)
	typ := fmt.Sprintf("{ align.%s i.%d }", l.alignment(), len(im.bytes))
	data := ""
	if slices.Max(im.bytes) > 0 {
		data = strings.Trim(fmt.Sprintf("%d", im.bytes), "[]")
	}
	if linkage.has("constant") && data != "" && len(im.addresses) == 0 {
		fmt.Fprintf(&m.out, "static %s %s = %s%s\n", typ, name, data, visibility(linkage))
		return
	}

	fmt.Fprintf(&m.out, "global %s %s%s\n", typ, name, visibility(linkage))
	f := initializer
	if data != "" {
		fmt.Fprintf(&m.out, "static %s %s.init = %s !private\n", typ, name, data)
		f.do("memcpy", f.addressOf(name), f.addressOf(name+".init"), literal(i64, len(im.bytes)))
	}
	for _, a := range im.addresses {
		f.do("store", f.offset(f.addressOf(name), a.offset), f.operand(a.address))
	}
}

func (m *module) function(d definition) {
	l := m.newLine(d.head)
	linkage := l.attributes()
	result := l.typ()
	head := "func " + symbolName(l.next())
	if result != void {
		head += " returns " + result.name()
	}
	f := m.newFunction(head + visibility(linkage))
	f.parameters(l)
	for i := 0; i < len(d.body); i++ {
		text := d.body[i]
		for strings.HasPrefix(text, "  switch") && !strings.Contains(d.body[i], "]") { // it has a line for each case
			i++
			text += d.body[i]
		}
		f.line(m.newLine(text))
	}
	f.write()
}
