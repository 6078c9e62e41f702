package object

// A relocatable ELF file is a header, the sections' bytes, and a table of section headers. The code is in .text,
// statics and constants in .rodata, and globals in .bss, which has a size but no bytes. The symbol table names places
// in those. A relocation asks the linker to fill in a symbol's distance or address, and each section that
// needs any has a second section that lists them. The unwind tables are in .eh_frame, and debug.go adds the rest of DWARF.
//
// newWriter gives each symbol its offset, write fills the sections, and assemble puts them together.

import (
	"encoding/binary"

	"github.com/frontd/frontd/frontends/ir/internal/dwarf"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// The sections, by their index in every object. The first two also have symbols of that index. Others may follow.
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
)

// ELF's own numbers. Package debug/elf has them too, but would bring a DWARF reader into every start-up.
const (
	// Kinds of section.
	progBits     = 1
	symbols      = 2
	stringList   = 3
	relocations  = 4
	noBits       = 8
	initializers = 14

	// Flags of a section.
	writable   = 1
	allocated  = 2
	executable = 4
	infoLink   = 0x40

	// A symbol's kind and binding, and the section number of one that is in none.
	objectSymbol   = 1
	functionSymbol = 2
	sectionSymbol  = 3
	fileSymbol     = 4
	local          = 0
	global         = 0x10
	absolute       = 0xfff1

	entrySize  = 24 // of a symbol and of a relocation
	headerSize = 64 // of the file's header and of a section's
)

var le = binary.LittleEndian

type section struct {
	name        string
	kind, flags uint32
	link        uint32 // the section that has its symbols or its strings
	info        uint32 // for relocations, the section that they apply to; for symbols, the first that is not local
	align, size int64  // size counts what place has reserved
	data        []byte
}

// addString adds a string to a string table, and returns its offset.
func (s *section) addString(text string) uint32 {
	offset := uint32(len(s.data))
	s.data = append(s.data, text...)
	s.data = append(s.data, 0)
	return offset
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
	*architecture
	codes       []machine.Code
	sections    []section
	definitions []definition
	pools       []int64  // by function
	indexes     []uint32 // by symbol: its place in the table, or 0
}

// newWriter lays out the code and the data.
func newWriter(m *ssa.Module, codes []machine.Code) *writer {
	w := &writer{
		Module:       m,
		architecture: &architectures[m.Target],
		codes:        codes,
		definitions:  make([]definition, len(m.Symbols)),
		pools:        make([]int64, len(codes)),
		indexes:      make([]uint32, m.Count()),
	}
	w.sections = []section{
		text:             {name: ".text", kind: progBits, flags: allocated | executable, align: machine.Alignment},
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
	define := func(id ssa.SymbolID, in uint16, size, align int64) {
		offset := w.sections[in].place(size, align)
		w.definitions[id] = definition{section: in, offset: offset, size: size}
	}
	for id := range m.Symbols {
		if s := &m.Symbols[id]; s.Op == op.Static {
			define(ssa.SymbolID(id), rodata, int64(m.DataSize(s)), int64(m.DataAlign(s)))
		} else if s.Op == op.Global {
			define(ssa.SymbolID(id), bss, int64(m.DataSize(s)), int64(m.DataAlign(s)))
		}
	}
	for i, id := range m.Compiled {
		define(id, text, int64(len(codes[i].Bytes)), machine.Alignment)
		if len(codes[i].Pool) > 0 {
			w.pools[i] = w.sections[rodata].place(8*int64(len(codes[i].Pool)), 8)
		}
	}
	return w
}

func relocationsOf(name string, of uint32) section {
	return section{
		name:  ".rela" + name, //nolint:misspell // ELF's name
		kind:  relocations,
		flags: infoLink,
		link:  symbolTable,
		info:  of,
		align: 8,
	}
}

// addSection adds a section and one for its relocations, and returns their indexes.
func (w *writer) addSection(s section) (index, relocations int) {
	index = len(w.sections)
	w.sections = append(w.sections, s, relocationsOf(s.name, uint32(index)))
	return index, index + 1
}

func (w *writer) write(source dwarf.Source) (chunks [][]byte, size int64) {
	w.writeLocalSymbols(source.File)
	if unit := debugUnit(w.Module, source, func(i int) []dwarf.Row { return w.codes[i].Lines }); unit != nil {
		w.writeDebugSections(unit)
	}
	w.writeGlobalSymbols()
	w.writeCode()
	w.writeConstants()
	w.writeFrames()
	if id, ok := w.Find(ssa.Initializer); ok {
		array := section{name: ".init_array", kind: initializers, flags: allocated | writable, align: 8, data: make([]byte, 8)}
		_, relocations := w.addSection(array)
		w.relocate(relocations, 0, w.address64, text, w.definitions[id].offset)
	}
	return w.assemble()
}

// symbol adds an entry to the symbol table, and returns its index.
func (w *writer) symbol(name string, info byte, d definition) uint32 {
	nameAt := uint32(0)
	if name != "" {
		nameAt = w.sections[stringTable].addString(name)
	}
	table := &w.sections[symbolTable]
	index := uint32(len(table.data) / entrySize)
	table.data = le.AppendUint32(table.data, nameAt)
	table.data = append(table.data, info, 0) // with the default visibility
	table.data = le.AppendUint16(table.data, d.section)
	table.data = le.AppendUint64(table.data, uint64(d.offset))
	table.data = le.AppendUint64(table.data, uint64(d.size))
	return index
}

func (w *writer) writeLocalSymbols(file string) {
	w.symbol("", 0, definition{})
	w.symbol("", sectionSymbol, definition{section: text})
	w.symbol("", sectionSymbol, definition{section: rodata})
	w.symbol(file, fileSymbol, definition{section: absolute})
	if w.codeSymbol != "" {
		w.symbol(w.codeSymbol, local, definition{section: text})
	}
	w.writeDefinitions(local)
}

// writeGlobalSymbols follows all the local ones, as ELF wants. The external ones are added later, as the code mentions them.
func (w *writer) writeGlobalSymbols() {
	table := &w.sections[symbolTable]
	table.info = uint32(len(table.data) / entrySize)
	w.writeDefinitions(global)
}

func (w *writer) writeDefinitions(binding byte) {
	for id, d := range w.definitions {
		if s := &w.Symbols[id]; s.Unused || s.Local != (binding == local) {
			continue
		}
		kind := byte(objectSymbol)
		if d.section == text {
			kind = functionSymbol
		}
		w.indexes[id] = w.symbol(w.LinkName(ssa.SymbolID(id)), binding|kind, d)
	}
}

// relocate adds an entry to a section of relocations.
func (w *writer) relocate(in int, offset int64, kind, symbol uint32, addend int64) {
	s := &w.sections[in]
	s.data = le.AppendUint64(s.data, uint64(offset))
	s.data = le.AppendUint32(s.data, kind)
	s.data = le.AppendUint32(s.data, symbol)
	s.data = le.AppendUint64(s.data, uint64(addend))
}

func (w *writer) writeCode() {
	count := 0
	for i := range w.codes {
		count += len(w.codes[i].Relocations)
	}
	code := make([]byte, 0, w.sections[text].size)
	w.sections[textRelocations].data = make([]byte, 0, count*entrySize)
	for i, id := range w.Compiled {
		start := w.definitions[id].offset
		code = w.pad(code, int(start)-len(code))
		code = append(code, w.codes[i].Bytes...)
		for _, r := range w.codes[i].Relocations {
			at := start + int64(r.Offset)
			addend := int64(r.Addend)
			if r.ToPool {
				w.relocate(textRelocations, at, uint32(r.Kind), rodata, w.pools[i]+8*int64(r.Target)+addend)
				continue
			}
			if w.indexes[r.Target] == 0 {
				w.indexes[r.Target] = w.symbol(w.LinkName(ssa.SymbolID(r.Target)), global, definition{})
			}
			w.relocate(textRelocations, at, uint32(r.Kind), w.indexes[r.Target], addend)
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
	// finish pads an entry, and fills in the length that it starts with.
	finish := func(start int) {
		for len(data)%8 != 0 {
			data = append(data, 0)
		}
		le.PutUint32(data[start:], uint32(len(data)-start-4))
	}
	if len(w.Compiled) > 0 {
		data = le.AppendUint32(data, 0) // the length
		data = le.AppendUint32(data, 0) // which marks the common entry
		data = append(data, w.commonFrame()...)
		finish(0)
	}
	for i, id := range w.Compiled {
		start := len(data)
		d := w.definitions[id]
		data = le.AppendUint32(data, 0)                 // the length
		data = le.AppendUint32(data, uint32(len(data))) // the distance back to the common entry
		w.relocate(frameRelocations, int64(len(data)), w.relative32, text, d.offset)
		data = le.AppendUint32(data, 0) // the function's address
		data = le.AppendUint32(data, uint32(d.size))
		data = append(data, 0) // no extra data
		data = append(data, w.codes[i].Unwind...)
		finish(start)
	}
	w.sections[ehFrame].data = data
}

// assemble puts the file's header before the sections, and their headers after them.
func (w *writer) assemble() (chunks [][]byte, size int64) {
	nameAt := make([]uint32, len(w.sections))
	for i := range w.sections {
		nameAt[i] = w.sections[sectionNames].addString(w.sections[i].name)
	}
	chunks = [][]byte{nil} // the file's header, once it is known
	size = headerSize
	add := func(data []byte) (offset int64) {
		offset = types.RoundUp(size, 8)
		if offset > size {
			chunks = append(chunks, make([]byte, offset-size))
		}
		if len(data) > 0 {
			chunks = append(chunks, data)
		}
		size = offset + int64(len(data))
		return offset
	}
	headers := make([]byte, headerSize) // section 0 has an empty one
	for i := 1; i < len(w.sections); i++ {
		s := &w.sections[i]
		offset := add(s.data)
		headers = s.appendHeader(headers, nameAt[i], offset)
	}
	headersAt := add(headers)
	chunks[0] = fileHeader(w.number, headersAt, len(w.sections))
	return chunks, size
}

func (s *section) appendHeader(out []byte, nameAt uint32, offset int64) []byte {
	size := max(s.size, int64(len(s.data)))
	sizeOfEntries := uint64(0)
	if s.kind == symbols || s.kind == relocations {
		sizeOfEntries = entrySize
	}
	out = le.AppendUint32(out, nameAt)
	out = le.AppendUint32(out, s.kind)
	out = le.AppendUint64(out, uint64(s.flags))
	out = le.AppendUint64(out, 0) // no address yet
	out = le.AppendUint64(out, uint64(offset))
	out = le.AppendUint64(out, uint64(size))
	out = le.AppendUint32(out, s.link)
	out = le.AppendUint32(out, s.info)
	out = le.AppendUint64(out, uint64(s.align))
	return le.AppendUint64(out, sizeOfEntries)
}

func fileHeader(processor uint16, sectionHeadersAt int64, sections int) []byte {
	out := make([]byte, 16, headerSize)
	copy(out, "\x7fELF\x02\x01\x01") // 64 bits, little-endian, version 1
	out = le.AppendUint16(out, 1)    // relocatable
	out = le.AppendUint16(out, processor)
	out = le.AppendUint32(out, 1) // version 1
	out = le.AppendUint64(out, 0) // no entry point
	out = le.AppendUint64(out, 0) // no program headers
	out = le.AppendUint64(out, uint64(sectionHeadersAt))
	out = le.AppendUint32(out, 0) // no flags
	out = le.AppendUint16(out, headerSize)
	out = le.AppendUint16(out, 0) // the size of a program header
	out = le.AppendUint16(out, 0) // and how many there are
	out = le.AppendUint16(out, headerSize)
	out = le.AppendUint16(out, uint16(sections))
	return le.AppendUint16(out, sectionNames)
}
