package target

// Machine code does not say which processor it is for. These checks catch what cannot be meant for the target,
// and let through whatever could be. Each returns what is wrong, or "".

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// CheckBytes checks machine code. IsFirst says that no other machine code comes before it in its function.
func (t Target) CheckBytes(code string, isFirst bool) string {
	var why string
	switch {
	case t == AArch64 && len(code)%4 != 0:
		why = "its length is no multiple of 4 bytes"
	case t == AArch64 && code != "" && !startsAArch64(code), t == X86 && isFirst && looksLikeOnlyAArch64(code):
		why = "it starts with no valid instruction"
	default:
		return ""
	}
	return t.refusal("machine code", why)
}

// startsAArch64 is false if the first word is in one of the two groups of encodings that have no instructions.
func startsAArch64(code string) bool {
	group := code[3] >> 1 & 0xf
	return group != 1 && group != 3
}

// looksLikeOnlyAArch64 is true of whole words that start with an opcode which x86-64 lacks. Earlier bytes could make an operand of that.
func looksLikeOnlyAArch64(code string) bool {
	const invalidOpcodes = "\x06\x07\x0e\x16\x17\x1e\x1f\x27\x2f\x37\x3f\x60\x61\x82\x9a\xce\xd4\xd6\xea"
	return code != "" && len(code)%4 == 0 && strings.IndexByte(invalidOpcodes, code[0]) >= 0 && startsAArch64(code)
}

// CheckText checks assembly text. It is refused if it names a register of the other target's, and none of the target's own.
// IsSymbol reports whether a word is a symbol of the module.
func (t Target) CheckText(text string, isSymbol func(word string) bool) string {
	text, _, _ = strings.Cut(text, [...]string{X86: "#", AArch64: "//"}[t]) // a comment
	if t == X86 && strings.ContainsAny(text, "%$") {                        // only AT&T's syntax has these
		return ""
	}
	words := strings.FieldsFunc(text, func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && c != '_'
	})
	var foreign string
	for _, word := range words {
		if t.hasRegister(word) {
			return ""
		}
		// With no comma after it, as in "call x1", it may well be a symbol from elsewhere.
		isOperand := strings.Contains(text, word+",") || t == AArch64 && words[0] != "bl" && words[0] != "b"
		if foreign == "" && t.other().hasRegister(word) && isOperand && !isSymbol(word) {
			foreign = word
		}
	}
	if foreign == "" {
		return ""
	}
	return t.refusal("assembly text", fmt.Sprintf("%s is a register of %s", foreign, t.other().Processor()))
}

func (t Target) other() Target {
	if t == X86 {
		return AArch64
	}
	return X86
}

func (t Target) refusal(what, why string) string {
	return fmt.Sprintf("this %s is not for %s: %s; is it meant for --target %v?", what, t.Processor(), why, t.other())
}

func (t Target) hasRegister(word string) bool {
	word = strings.ToLower(word)
	if t == AArch64 {
		return word == "sp" || word == "xzr" || word == "wzr" || isNumbered(word, 32, "x", "w", "v", "q", "d", "s")
	}
	named := []string{"ax", "bx", "cx", "dx", "si", "di", "bp", "sp", "ip"}
	if len(word) == 3 && (word[0] == 'r' || word[0] == 'e') && slices.Contains(named, word[1:]) {
		return true
	}
	return isNumbered(strings.TrimRight(word, "dwb"), 16, "r") || isNumbered(word, 32, "xmm", "ymm", "zmm")
}

// isNumbered reports whether a word is one of the prefixes and then a number below a limit.
func isNumbered(word string, limit uint64, prefixes ...string) bool {
	prefix := strings.TrimRight(word, "0123456789")
	n, err := strconv.ParseUint(word[len(prefix):], 10, 8)
	return err == nil && n < limit && slices.Contains(prefixes, prefix)
}
