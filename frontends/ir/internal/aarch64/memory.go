package aarch64

// An Access is a kind of load or store.
type Access uint8

// The accesses, by their numbers in the encoding. Both loads of an integer fill all 8 bytes of its register.
const (
	Store Access = iota
	Load
	LoadSigned
)

// Memory is a base, which may be SP, plus an Imm or an Extended register. That is shifted by 0, or else to count in units of the size.
type Memory struct {
	Base Reg
	Plus Operand
}

// Access loads or stores so many bytes.
func (a *Assembler) Access(access Access, size uint8, r Reg, at Memory) {
	if a.Names != nil {
		a.printAccess(access, size, r, at)
		return
	}
	plus := at.Plus
	word := 0x38000000 | log2(size)%4<<30 | uint32(access)<<22 | fields(r, at.Base, plus.reg)
	if r.IsVector() {
		word |= 1<<26 | uint32(size/16)<<23
	}
	switch {
	case plus.form == extended:
		a.word(word | 0x00200800 | uint32(plus.how)<<13 | uint32(min(plus.amount, 1))<<12)
	case fitsScaled(plus.number, size):
		a.word(word | 0x01000000 | uint32(plus.number)>>log2(size)<<10)
	default:
		a.word(word | uint32(plus.number)&0x1ff<<12)
	}
}

// printAccess leaves it to the assembler to choose between a scaled offset and a signed one.
func (a *Assembler) printAccess(access Access, size uint8, r Reg, at Memory) {
	name := [...]string{Store: "str", Load: "ldr", LoadSigned: "ldrs"}[access]
	register := r.Name(size)
	if size < 4 || access == LoadSigned {
		name += string("bhw"[log2(size)])
	}
	if access == LoadSigned {
		register = r.Name(8)
	}
	if at.Plus.form == extended && Extension(at.Plus.how) == Whole {
		at.Plus = Shifted(at.Plus.reg, LSL, at.Plus.amount) // in an address, it is written so
	}
	if at.Plus == Imm(0) {
		a.instruction("%s %s, [%s]", name, register, at.Base.Name(8))
	} else {
		a.instruction("%s %s, [%s, %s]", name, register, at.Base.Name(8), at.Plus.text(8))
	}
}

// An Update says when an offset is added to SP for good, by its number in the encoding.
type Update uint8

// The updates.
const (
	After Update = iota + 1
	Never
	Before
)

var pairAddresses = [...]string{After: "[sp], #%d", Never: "[sp, #%d]", Before: "[sp, #%d]!"}

// Pair loads or stores two registers of one kind, 8 bytes each, within 500 bytes of SP.
func (a *Assembler) Pair(access Access, first, second Reg, offset int32, update Update) {
	if a.Names != nil {
		name := [...]string{Store: "stp", Load: "ldp"}[access]
		a.instruction("%s %s, %s, "+pairAddresses[update], name, first.Name(8), second.Name(8), offset)
		return
	}
	word := uint32(0xa8000000)
	if first.IsVector() {
		word = 0x6c000000
	}
	word |= uint32(update)<<23 | uint32(access)<<22 | uint32(offset/8)&0x7f<<15
	a.word(word | second.number()<<10 | fields(first, SP, 0))
}

// ELF's kinds of relocation. An address takes two: one for its page of 4 KiB, and one for its offset in that.
const (
	page        = 275
	pageOffset  = 277
	call        = 283
	entryPage   = 311 // of the symbol's entry in the global offset table
	entryOffset = 312
)

const addressOfPage = 0x90000000

// Address sets a register to the address of a local symbol.
func (a *Assembler) Address(d Reg, id int32) {
	if a.Names != nil {
		a.instruction("adrp %s, %s", d.Name(8), a.Names(id))
		a.instruction("add %s, %[1]s, :lo12:%s", d.Name(8), a.Names(id))
		return
	}
	a.relocate(page, id)
	a.word(addressOfPage | d.number())
	a.relocate(pageOffset, id)
	a.Arithmetic(Add, 8, d, d, Imm(0))
}

// LoadAddress sets a register to the address of any symbol, from the global offset table.
func (a *Assembler) LoadAddress(d Reg, id int32) {
	if a.Names != nil {
		a.instruction("adrp %s, :got:%s", d.Name(8), a.Names(id))
		a.instruction("ldr %s, [%[1]s, :got_lo12:%s]", d.Name(8), a.Names(id))
		return
	}
	a.relocate(entryPage, id)
	a.word(addressOfPage | d.number())
	a.relocate(entryOffset, id)
	a.Access(Load, 8, d, Memory{Base: d, Plus: Imm(0)})
}
