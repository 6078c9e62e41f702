package learn

import (
	"bytes"
	"debug/elf"
)

// Words holds the words of a tool, any of which may be the name of a record that it asks for.
type Words struct {
	set map[string]bool
	// HasTableGen says that some file has LLVM's TableGen library in it. If none has, the backend is somewhere that frontd cannot see.
	HasTableGen bool
}

// AddCode adds the words of one of a tool's files: all those of a script, or those that end the strings
// in a binary. A binary that neither has the TableGen library in it nor calls it can ask for no record.
func (w *Words) AddCode(content []byte) {
	has := func(text string) bool { return bytes.Contains(content, []byte(text)) }
	hasTableGen := has("does not have a field named")
	w.HasTableGen = w.HasTableGen || hasTableGen
	switch {
	case bytes.HasPrefix(content, []byte("#!")):
		w.AddText(content)
	case hasTableGen || has("4llvm6Record") || has("4llvm12RecordKeeper"):
		for _, data := range dataOf(content) {
			w.add(data, func(next byte) bool { return next == 0 })
		}
	}
}

// AddText adds every word of a text.
func (w *Words) AddText(text []byte) { w.add(text, func(byte) bool { return true }) }

// dataOf returns the parts of a binary that may have strings in them, which is all of it unless it is ELF.
func dataOf(content []byte) (parts [][]byte) {
	binary, err := elf.NewFile(bytes.NewReader(content))
	if err != nil || len(binary.Sections) == 0 {
		return [][]byte{content}
	}
	for _, section := range binary.Sections {
		if section.Type != elf.SHT_PROGBITS || section.Flags&(elf.SHF_ALLOC|elf.SHF_EXECINSTR) != elf.SHF_ALLOC {
			continue
		}
		data, err := section.Data()
		if err != nil {
			return [][]byte{content}
		}
		parts = append(parts, data)
	}
	return parts
}

// add adds each word whose next byte passes a test.
func (w *Words) add(text []byte, mayFollow func(byte) bool) {
	if w.set == nil {
		w.set = map[string]bool{}
	}
	start := 0
	for end := 0; end <= len(text); end++ {
		if end < len(text) && isWordByte(text[end]) {
			continue
		}
		if start < end && (end == len(text) || mayFollow(text[end])) {
			w.set[string(text[start:end])] = true
		}
		start = end + 1
	}
}

func isWordByte(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// Bytes returns the words in order, each followed by a newline.
func (w *Words) Bytes() (text []byte) {
	for _, word := range sortedKeys(w.set) {
		text = append(text, word...)
		text = append(text, '\n')
	}
	return text
}
