package ctoir

// In LLVM a variable is visible in all that its definition dominates, and in BBAE only in its own block. So a function
// is first written as if variables were visible everywhere, with jumps that lack their operands. Then write finds the
// variables that are live at the start of each block, and makes them arguments beside the block's phis.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// An operand is a word of BBAE: a literal, a slot's name, or a variable's, which starts with "%".
type operand struct {
	word string
	typ  *irType
}

func (o operand) String() string { return o.word }

func literal[N int | uint64](t *irType, n N) operand {
	return operand{word: strconv.FormatUint(lowBits(uint64(n), 8*t.size), 10) + t.name(), typ: t}
}

// word wraps what stands among operands and is none, such as a type's name.
func word(text string) operand { return operand{word: text} }

type statement struct {
	defines string
	words   []string
	// For a jump: the label that it leads to, and that of the LLVM block which it leaves.
	target, source string
}

type block struct {
	label      string
	arguments  []string // the phis, or the function's parameters
	statements []statement
	live       map[string]bool
}

// A phiEdge names one of a phi's values.
type phiEdge struct{ phi, source string }

// A function is one that is being translated.
type function struct {
	module   *module
	head     string
	slots    []string
	blocks   []*block
	current  *block
	label    string // of the LLVM block that is being read; a switch makes several blocks of one
	names    int    // how many have been made up
	types    map[string]string
	slotOf   map[string]string // the slot that an LLVM variable stands for
	incoming map[phiEdge]value
	vaList   []operand // the fields that va_start stores
}

func (m *module) newFunction(head string) *function {
	f := &function{module: m, head: head, types: map[string]string{}, slotOf: map[string]string{}, incoming: map[phiEdge]value{}}
	f.open("entry")
	return f
}

func (f *function) open(label string) {
	f.current = &block{label: label, live: map[string]bool{}}
	f.blocks = append(f.blocks, f.current)
}

func (f *function) newName(prefix string) string {
	f.names++
	return prefix + "t" + strconv.Itoa(f.names)
}

func (f *function) newSlot(size int, align string) operand {
	name := f.newName("$")
	f.slots = append(f.slots, fmt.Sprintf("stack_slot %s %d !align.%s", name, max(size, 1), align))
	return operand{word: name, typ: i64}
}

func (f *function) addArgument(name, typ string) operand {
	f.current.arguments = append(f.current.arguments, name)
	f.types[name] = typ
	return word(name)
}

// do adds an instruction, and returns its statement.
func (f *function) do(instruction string, operands ...operand) *statement {
	words := []string{instruction}
	for _, o := range operands {
		if o.word != "" {
			words = append(words, o.word)
		}
	}
	b := f.current
	b.statements = append(b.statements, statement{words: words})
	return &b.statements[len(b.statements)-1]
}

func (f *function) assign(name, typ, operation string, operands ...operand) {
	f.do(name+" = "+operation, operands...).defines = name
	f.types[name] = typ
}

// op adds an operation that gives a value of type t.
func (f *function) op(t *irType, operation string, operands ...operand) operand {
	name := f.newName("%:")
	f.assign(name, t.name(), operation, operands...)
	return operand{word: name, typ: t}
}

// typedOp adds an operation that is written with its type.
func (f *function) typedOp(t *irType, operation string, operands ...operand) operand {
	return f.op(t, operation+" "+t.name(), operands...)
}

func (f *function) jump(target string) { f.lead(f.do("goto"), target) }

func (f *function) jumpIf(condition operand, target string) {
	f.lead(f.do("if", condition, word("goto")), target)
}

func (f *function) lead(s *statement, target string) {
	s.words = append(s.words, target)
	s.target = target
	s.source = f.label
}

// operand returns a value as a word, after the statements that compute it if it is not a plain one.
func (f *function) operand(v value) operand {
	switch {
	case v.variable != "":
		return operand{word: v.variable, typ: v.typ}
	case v.symbol != "":
		address := f.offset(f.addressOf(v.symbol), int(v.bits))
		if v.typ.width == 64 {
			return address
		}
		return f.resize(address, v.typ, false)
	case v.typ.kind == floatKind:
		return f.typedOp(v.typ, "bitcast", literal(integer(v.typ.width), v.bits))
	case v.typ.kind == integerKind:
		return literal(v.typ, v.bits)
	}
	whole := f.typedOp(v.typ, "build", slices.Repeat([]operand{literal(i8, 0)}, v.typ.size)...)
	for i, part := range v.parts {
		whole = f.op(v.typ, "inject", f.operand(part), literal(i64, v.typ.part(i).offset), whole)
	}
	return whole
}

func (f *function) addressOf(symbol string) operand {
	return f.op(i64, "symbol_lookup_unsized", word(symbol))
}

func (f *function) offset(address operand, n int) operand {
	if n == 0 {
		return address
	}
	return f.op(i64, "add", address, literal(i64, n))
}

// write finishes the function, and adds its text to the module's.
func (f *function) write() {
	byLabel := map[string]*block{}
	for _, b := range f.blocks {
		byLabel[b.label] = b
	}
	for _, b := range f.blocks {
		f.passPhis(b, byLabel)
	}
	f.findLiveVariables(byLabel)
	liveIn := func(b *block) []string { return slices.Sorted(maps.Keys(b.live)) }
	if undefined := liveIn(f.blocks[0]); len(undefined) > 0 {
		panic(unsupportedf("%s, which does not define %s", f.head, undefined[0]))
	}

	out := &f.module.out
	fmt.Fprintln(out, f.head)
	for i, b := range f.blocks {
		if i > 0 {
			fmt.Fprintln(out, "block", b.label)
		}
		for _, name := range slices.Concat(b.arguments, liveIn(b)) {
			fmt.Fprintln(out, "    arg", name, f.types[name])
		}
		if i == 0 {
			for _, slot := range f.slots {
				fmt.Fprintln(out, "   ", slot)
			}
		}
		for _, s := range b.statements {
			if s.target != "" {
				s.words = append(s.words, liveIn(byLabel[s.target])...)
			}
			fmt.Fprintln(out, "   ", strings.Join(s.words, " "))
		}
	}
	fmt.Fprintln(out, "endfunc")
}

// passPhis gives a block's jumps the values for their targets' phis, and puts slots in the place of the variables that stand for them.
func (f *function) passPhis(b *block, byLabel map[string]*block) {
	statements := b.statements
	b.statements = nil
	f.current = b
	for _, s := range statements {
		if s.target != "" {
			for _, phi := range byLabel[s.target].arguments {
				s.words = append(s.words, f.operand(f.incoming[phiEdge{phi: phi, source: s.source}]).word)
			}
		}
		for i, w := range s.words {
			if slot, ok := f.slotOf[w]; ok {
				s.words[i] = slot
			}
		}
		b.statements = append(b.statements, s)
	}
}

// findLiveVariables follows each use back to its definition, and marks the variable as live in the blocks on the way.
func (f *function) findLiveVariables(byLabel map[string]*block) {
	definedIn := map[string]*block{}
	predecessors := map[*block][]*block{}
	for _, b := range f.blocks {
		for _, name := range b.arguments {
			definedIn[name] = b
		}
		for _, s := range b.statements {
			definedIn[s.defines] = b
			if target := byLabel[s.target]; target != nil {
				predecessors[target] = append(predecessors[target], b)
			}
		}
	}
	var markLive func(name string, b *block)
	markLive = func(name string, b *block) {
		if b.live[name] || definedIn[name] == b {
			return
		}
		b.live[name] = true
		for _, p := range predecessors[b] {
			markLive(name, p)
		}
	}
	for _, b := range f.blocks {
		for _, s := range b.statements {
			for _, w := range s.words[1:] {
				if w[0] == '%' {
					markLive(w, b)
				}
			}
		}
	}
}
