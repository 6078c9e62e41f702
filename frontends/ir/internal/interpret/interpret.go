// Package interpret runs valid IR straight from its text. Tests compare compiled programs with it.
//
// It shares no code with the compiler, so that the two do not have the same mistakes, and it aims only to
// be plainly right. A statement is a list of words, a value is a string of bytes, and memory is one slice that
// addresses index. It checks nothing, and panics on what it does not know.
package interpret

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

// A value is its bytes, and whether they are a float.
type value struct {
	bytes   string
	isFloat bool
}

func number(size int, bits uint64) value {
	return value{bytes: string(binary.LittleEndian.AppendUint64(nil, bits)[:size])}
}

func (v value) unsigned() (n uint64) {
	for i := range len(v.bytes) {
		n |= uint64(v.bytes[i]) << (8 * i)
	}
	return n
}

func (v value) signed() int64 {
	spare := 64 - 8*len(v.bytes)
	return int64(v.unsigned()<<spare) >> spare
}

type function struct {
	lines  [][]string
	labels map[string]int
}

type machine struct {
	memory    []byte
	symbols   map[string]uint64
	functions map[uint64]*function
	emitted   []uint64
}

// Run calls the function "run", and returns what the program passes to the external function "emit".
func Run(text string) []uint64 {
	m := &machine{
		memory:    make([]byte, 8), // so that nothing has the address 0, or that of emit
		symbols:   map[string]uint64{"emit": 1},
		functions: map[uint64]*function{},
	}
	var f *function
	for line := range strings.Lines(text) {
		words := split(line)
		if len(words) == 0 {
			continue
		}
		switch words[0] {
		case "func":
			f = &function{labels: map[string]int{}}
			address := m.allocate(1)
			m.symbols[words[1]] = address
			m.functions[address] = f
		case "global": // global TYPE NAME
			m.symbols[words[2]] = m.allocate(sizeOf(words[1]))
		case "static": // static TYPE NAME = BYTE...
			address := m.allocate(sizeOf(words[1]))
			m.symbols[words[2]] = address
			for i, b := range words[4:] {
				m.memory[address+uint64(i)] = byte(integer(b))
			}
		case "block":
			f.labels[words[1]] = len(f.lines)
		default:
			f.lines = append(f.lines, words)
		}
	}
	m.call(m.symbols["run"], nil)
	return m.emitted
}

// split makes an aggregate type one word, and drops comments and decorators.
func split(line string) (words []string) {
	line, _, _ = strings.Cut(line, "#")
	words = slices.DeleteFunc(strings.Fields(line), func(word string) bool { return word[0] == '!' })
	if from := slices.Index(words, "{"); from >= 0 {
		to := slices.Index(words, "}") + 1
		words = slices.Replace(words, from, to, strings.Join(words[from:to], " "))
	}
	return words
}

func integer(digits string) uint64 {
	n, _ := strconv.ParseUint(strings.TrimPrefix(digits, "-"), 0, 64)
	if digits[0] == '-' {
		return -n
	}
	return n
}

// sizeOf takes a type or a number of bytes.
func sizeOf(typ string) (size int) {
	switch {
	case typ == "iptr":
		return 8
	case typ[0] == 'i' || typ[0] == 'f':
		return int(integer(typ[1:]) / 8)
	case typ[0] != '{':
		return int(integer(typ))
	}
	for word := range strings.FieldsSeq(typ) {
		if len(word) > 2 && word[1] == '.' {
			size += int(integer(word[2:]))
		}
	}
	return size
}

func (m *machine) allocate(size int) uint64 {
	m.memory = append(m.memory, make([]byte, size)...)
	return uint64(len(m.memory) - size)
}

// A scope has the names that a block can see.
type scope struct{ slots, variables map[string]value }

// get returns the value of a name or a literal.
func (s scope) get(word string) value {
	if v, ok := s.variables[word]; ok {
		return v
	}
	if v, ok := s.slots[word]; ok {
		return v
	}
	if cut := strings.LastIndex(word, "i"); cut > 0 {
		return number(sizeOf(word[cut:]), integer(word[:cut]))
	}
	cut := len(word) - len("f64")
	size := sizeOf(word[cut:])
	f, err := strconv.ParseFloat(word[:cut], 8*size)
	if err != nil {
		panic(err)
	}
	return float(size, f)
}

func (s scope) all(words []string) (values []value) {
	for _, word := range words {
		values = append(values, s.get(word))
	}
	return values
}

func isType(word string) bool {
	return word[0] == '{' || slices.Contains([]string{"i8", "i16", "i32", "i64", "iptr", "f32", "f64"}, word)
}

func (m *machine) call(address uint64, args []value) value {
	if address == m.symbols["emit"] {
		m.emitted = append(m.emitted, args[0].unsigned())
		return value{}
	}
	f := m.functions[address]
	s := scope{slots: map[string]value{}, variables: map[string]value{}}
	top := len(m.memory)
	defer func() { m.memory = m.memory[:top] }()
	for next := 0; ; {
		words := f.lines[next]
		next++
		if len(words) > 1 && words[1] == "=" {
			s.variables[words[0]] = m.operation(s, words[2], words[3:])
			continue
		}
		switch words[0] {
		case "arg":
			s.variables[words[1]] = args[0]
			args = args[1:]
		case "stack_slot":
			s.slots[words[1]] = number(8, m.allocate(sizeOf(words[2])))
		case "if", "goto":
			if words[0] == "goto" || s.get(words[1]).unsigned() != 0 {
				target := words[slices.Index(words, "goto")+1:]
				next = f.labels[target[0]]
				args = s.all(target[1:])
				s.variables = map[string]value{}
			}
		case "return":
			if len(words) == 1 {
				return value{}
			}
			return s.get(words[1])
		case "call":
			m.operation(s, "call_eval", words[1:])
		case "store":
			to := s.get(words[1]).unsigned()
			copy(m.memory[to:], s.get(words[2]).bytes)
		case "memcpy", "memmove":
			to := s.get(words[1]).unsigned()
			from := s.get(words[2]).unsigned()
			size := s.get(words[3]).unsigned()
			copy(m.memory[to:], m.memory[from:from+size])
		default:
			panic("cannot interpret " + words[0])
		}
	}
}

func (m *machine) operation(s scope, name string, words []string) value {
	if strings.HasPrefix(name, "symbol_lookup") {
		return number(8, m.symbols[words[0]])
	}
	var result value
	size := 0
	if isType(words[0]) {
		size = sizeOf(words[0])
		result.isFloat = words[0][0] == 'f'
		words = words[1:]
	}
	args := s.all(words)
	switch name {
	case "call_eval":
		return m.call(args[0].unsigned(), args[1:])
	case "load":
		result.bytes = string(m.memory[args[0].unsigned():][:size])
	case "extract":
		result.bytes = args[1].bytes[args[0].unsigned():][:size]
	case "inject":
		at := int(args[1].unsigned())
		whole := args[2].bytes
		result.bytes = whole[:at] + args[0].bytes + whole[at+len(args[0].bytes):]
	case "build", "bitcast":
		for _, arg := range args {
			result.bytes += arg.bytes
		}
	case "ternary":
		if args[0].unsigned() == 0 {
			return args[2]
		}
		return args[1]
	case "mov", "freeze":
		return args[0]
	default:
		if args[0].isFloat {
			return floatOperation(name, size, args[0], args[len(args)-1])
		}
		return integerOperation(name, size, args[0], args[len(args)-1])
	}
	return result
}
