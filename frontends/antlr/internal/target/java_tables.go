package target

// A method of Java's can have 64 KB of code, and a table that is written as a list takes code for each entry.
// So a long table is written as a string, which takes none, with a loop that unpacks it.

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

const (
	// maxListed is the most entries of a table that is written as a list.
	maxListed = 1000
	// maxStringChars fit the 65,535 bytes of a string constant, in which a character takes up to three.
	maxStringChars = 20_000
)

// longJavaString returns an expression for a string of any length.
func longJavaString(chars []rune) string {
	if len(chars) <= maxStringChars {
		return javaString(chars)
	}
	var out strings.Builder
	out.WriteString("new java.lang.StringBuffer()")
	for piece := range slices.Chunk(chars, maxStringChars) {
		out.WriteString("\n\t\t\t.append(" + javaString(piece) + ")")
	}
	return out.String() + ".toString()"
}

// appendPacked appends a text after a character that is its length.
func appendPacked(packed, text []rune) []rune {
	return append(append(packed, rune(len(text))), text...)
}

// packedLiterals ends a lexer's constructor.
func (j java) packedLiterals(literals []*vocabulary.Token) {
	var packed []rune
	for _, t := range literals {
		packed = appendPacked(append(packed, t.Type), syntax.Chars(t.Literal))
	}
	j.print(`for (int i = 0, end; i < _literals.length(); i = end) {
			end = i + 2 + _literals.charAt(i + 1);
			literals.put(new ANTLRHashString(_literals.substring(i + 2, end), this), java.lang.Integer.valueOf(_literals.charAt(i)));
		}
		}

		// Each literal comes after two characters, which are its type and its length.
		private static final String _literals = $1;`, longJavaString(packed))
}

func (j java) packedTokenNames() {
	var packed []rune
	for typ := range j.tokens.Max() + 1 {
		packed = appendPacked(packed, units(j.tokens.Display(typ)))
	}
	j.print(`
		// Each name comes after a character that is its length.
		private static String[] _names(String packed) {
			String[] names = new String[$1];
			for (int i = 0, type = 0, end; i < packed.length(); i = end) {
				end = i + 1 + packed.charAt(i);
				names[type++] = packed.substring(i + 1, end);
			}
			return names;
		}
		public static final String[] _tokenNames = _names($2);`, itoa(len(j.tokens.Tokens)), longJavaString(packed))
}
