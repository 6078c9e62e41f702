package object

import (
	"encoding/binary"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

// The sections, by their index in every object. The first two also have symbols of that index.
const (
	text = iota + 1
	rodata
	bss
	ehFrame
	textRelocations
	frameRelocations
	stackNote // says that the stack need not be executable
	symbolTable
	stringTable
	sectionNames
	initArray // these last two are there only with an initialiser
	initRelocations
)

// ELF's own numbers. Package debug/elf has them too, but would bring a DWARF reader into every start-up.
const (
	progBits, symbols, stringList, relocations, noBits, initializers = 1, 2, 3, 4, 8, 14
	writable, allocated, executable, infoLink                        = 1, 2, 4, 0x40
	objectSymbol, functionSymbol, sectionSymbol, fileSymbol          = 1, 2, 3, 4
	global, absolute                                                 = 0x10, 0xfff1
	address64, relative32, plt32, relaxableGOT                       = 1, 2, 4, 42
	entrySize, headerSize                                            = 24, 64
)

var le = binary.LittleEndian

type section struct {
	name                    string
	kind, flags, link, info uint32
	align, size             int64
	data                    []byte
}

// place reserves room, and returns its offset.
func (s *section) place(size, align int64) int64 {
	offset := types.RoundUp(s.size, align)
	s.size = offset + size
	s.align = max(s.align, align)
	return offset
}

type definition struct {
	section      uint16
	offset, size int64
}

type writer struct {
	*ssa.Module
	codes       []x86.Code
	sections    []section
	definitions []definition
	pools       []int64  // by function
	indexes     []uint32 // by symbol: its place in the table, or 0
}

// newWriter lays out the code and the data.
func newWriter(m *ssa.Module, codes []x86.Code) *writer {
	w := &writer{
		Module:      m,
		codes:       codes,
		definitions: make([]definition, len(m.Symbols)),
		pools:       make([]int64, len(codes)),
		indexes:     make([]uint32, m.Count()),
	}
	relocationsOf := func(name string, of uint32) section {
		return section{
			name:  ".rela" + name,
			kind:  relocations,
			flags: infoLink,
			link:  symbolTable,
			info:  of,
			align: 8,
		} //nolint:misspell // ELF's name
	}
	w.sections = []section{
		text:             {name: ".text", kind: progBits, flags: allocated | executable, align: x86.Alignment},
		rodata:           {name: ".rodata", kind: progBits, flags: allocated, align: 1},
		bss:              {name: ".bss", kind: noBits, flags: allocated | writable, align: 1},
		ehFrame:          {name: ".eh_frame", kind: progBits, flags: allocated, align: 8},
		textRelocations:  relocationsOf(".text", text),
		frameRelocations: relocationsOf(".eh_frame", ehFrame),
		stackNote:        {name: ".note.GNU-stack", kind: progBits, align: 1},
		symbolTable:      {name: ".symtab", kind: symbols, link: stringTable, align: 8},
		stringTable:      {name: ".strtab", kind: stringList, align: 1, data: []byte{0}},
		sectionNames:     {name: ".shstrtab", kind: stringList, align: 1},
	}
	if _, ok := m.Find(ssa.Initializer); ok {
		array := section{name: ".init_array", kind: initializers, flags: allocated | writable, align: 8, data: make([]byte, 8)}
		w.sections = append(w.sections, array, relocationsOf(array.name, initArray))
	}
	define := func(id ssa.SymbolID, in uint16, size, align int64) {
		w.definitions[id] = definition{section: in, offset: w.sections[in].place(size, align), size: size}
	}
	for id := range m.Symbols {
		if s := &m.Symbols[id]; s.Op == op.Static {
			define(ssa.SymbolID(id), rodata, int64(m.DataSize(s)), int64(m.DataAlign(s)))
		} else if s.Op == op.Global {
			define(ssa.SymbolID(id), bss, int64(m.DataSize(s)), int64(m.DataAlign(s)))
		}
	}
	for i, id := range m.Functions {
		define(id, text, int64(len(codes[i].Bytes)), x86.Alignment)
		if len(codes[i].Pool) > 0 {
			w.pools[i] = w.sections[rodata].place(8*int64(len(codes[i].Pool)), 8)
		}
	}
	return w
}

func (w *writer) write(file string) (chunks [][]byte, size int64) {
	w.writeSymbols(file)
	w.writeCode()
	w.writeConstants()
	w.writeFrames()
	if id, ok := w.Find(ssa.Initializer); ok {
		w.relocate(initRelocations, 0, address64, text, w.definitions[id].offset)
	}
	return w.assemble()
}

func (w *writer) symbol(name string, info byte, d definition) uint32 {
	table := &w.sections[symbolTable]
	names := &w.sections[stringTable]
	nameAt := 0
	if name != "" {
		nameAt = len(names.data)
		names.data = append(append(names.data, name...), 0)
	}
	entry := le.AppendUint16(append(le.AppendUint32(table.data, uint32(nameAt)), info, 0), d.section)
	table.data = le.AppendUint64(le.AppendUint64(entry, uint64(d.offset)), uint64(d.size))
	return uint32(len(table.data)/entrySize - 1)
}

// writeSymbols puts the local symbols first, as ELF wants. The external ones follow as the code mentions them.
func (w *writer) writeSymbols(file string) {
	w.symbol("", 0, definition{})
	w.symbol("", sectionSymbol, definition{section: text})
	w.symbol("", sectionSymbol, definition{section: rodata})
	w.symbol(file, fileSymbol, definition{section: absolute})
	for _, binding := range [...]byte{0, global} {
		w.sections[symbolTable].info = uint32(len(w.sections[symbolTable].data) / entrySize)
		for id, d := range w.definitions {
			kind := byte(objectSymbol)
			if d.section == text {
				kind = functionSymbol
			}
			if w.Symbols[id].Local == (binding == 0) {
				w.indexes[id] = w.symbol(w.LinkName(ssa.SymbolID(id)), binding|kind, d)
			}
		}
	}
}

func (w *writer) relocate(in int, offset int64, kind, symbol uint32, addend int64) {
	s := &w.sections[in]
	s.data = le.AppendUint64(le.AppendUint32(le.AppendUint32(le.AppendUint64(s.data, uint64(offset)), kind), symbol), uint64(addend))
}

func (w *writer) writeCode() {
	count := 0
	for i := range w.codes {
		count += len(w.codes[i].Relocations)
	}
	code := make([]byte, 0, w.sections[text].size)
	w.sections[textRelocations].data = make([]byte, 0, count*entrySize)
	for i, id := range w.Functions {
		start := w.definitions[id].offset
		code = append(x86.Pad(code, int(start)-len(code)), w.codes[i].Bytes...)
		for _, r := range w.codes[i].Relocations {
			at := start + int64(r.Offset)
			addend := int64(r.Addend)
			if r.Kind == x86.ToPool {
				w.relocate(textRelocations, at, relative32, rodata, w.pools[i]+8*int64(r.Target)+addend)
				continue
			}
			if w.indexes[r.Target] == 0 {
				w.indexes[r.Target] = w.symbol(w.LinkName(ssa.SymbolID(r.Target)), global, definition{})
			}
			kind := [...]uint32{x86.ToSymbol: relative32, x86.ToFunction: plt32, x86.ToGOT: relaxableGOT}[r.Kind]
			w.relocate(textRelocations, at, kind, w.indexes[r.Target], addend)
		}
	}
	w.sections[text].data = code
}

func (w *writer) writeConstants() {
	data := make([]byte, w.sections[rodata].size)
	for id, d := range w.definitions {
		if d.section == rodata {
			copy(data[d.offset:], w.Symbols[id].Bytes)
		}
	}
	for i := range w.codes {
		for j, bits := range w.codes[i].Pool {
			le.PutUint64(data[w.pools[i]+8*int64(j):], bits)
		}
	}
	w.sections[rodata].data = data
}

// writeFrames writes the common entry of the unwind tables, and one for each function.
func (w *writer) writeFrames() {
	var data []byte
	finish := func(start int) {
		data = append(data, make([]byte, -len(data)&7)...)
		le.PutUint32(data[start:], uint32(len(data)-start-4))
	}
	if len(w.Functions) > 0 {
		data = append(make([]byte, 8), x86.CommonFrame...)
		finish(0)
	}
	for i, id := range w.Functions {
		start := len(data)
		d := w.definitions[id]
		w.relocate(frameRelocations, int64(start+8), relative32, text, d.offset)
		for _, field := range [...]int64{0, int64(start + 4), 0, d.size} { // length, common entry, address, size
			data = le.AppendUint32(data, uint32(field))
		}
		data = append(append(data, 0), w.codes[i].Unwind...)
		finish(start)
	}
	w.sections[ehFrame].data = data
}

// assemble puts the file's header before the sections, and their headers after them.
func (w *writer) assemble() (chunks [][]byte, size int64) {
	nameAt := make([]int, len(w.sections))
	for i, s := range w.sections {
		names := &w.sections[sectionNames].data
		nameAt[i] = len(*names)
		*names = append(append(*names, s.name...), 0)
	}
	chunks = [][]byte{nil}
	size = headerSize
	add := func(data []byte) (offset int64) {
		offset = types.RoundUp(size, 8)
		for _, chunk := range [...][]byte{make([]byte, offset-size), data} {
			if len(chunk) > 0 {
				chunks = append(chunks, chunk)
			}
		}
		size = offset + int64(len(data))
		return offset
	}
	headers := make([]byte, headerSize)
	for i := 1; i < len(w.sections); i++ {
		s := &w.sections[i]
		entry := 0
		if s.kind == symbols || s.kind == relocations {
			entry = entrySize
		}
		headers = le.AppendUint32(le.AppendUint32(headers, uint32(nameAt[i])), s.kind)
		for _, field := range [...]int64{int64(s.flags), 0, add(s.data), max(s.size, int64(len(s.data))), int64(s.info)<<32 | int64(s.link), s.align, int64(entry)} {
			headers = le.AppendUint64(headers, uint64(field))
		}
	}
	// 64 bits, little-endian, relocatable, for x86-64; no entry point and no program headers.
	header := append([]byte("\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x3e\x00\x01\x00\x00\x00"), make([]byte, 16)...)
	header = le.AppendUint32(le.AppendUint64(header, uint64(add(headers))), 0)
	for _, field := range [...]int{headerSize, 0, 0, headerSize, len(w.sections), sectionNames} {
		header = le.AppendUint16(header, uint16(field))
	}
	chunks[0] = header
	return chunks, size
}
