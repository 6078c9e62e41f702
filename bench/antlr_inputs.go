package main

import (
	"encoding/binary"
	"fmt"
	"strings"
)

// A statementGrammar is a parser of statements, in groups that nest in each other and share a chain of operators.
type statementGrammar struct {
	rules int
	k     int
}

const (
	rulesPerGroup  = 20
	operatorLevels = 20
)

func (g statementGrammar) groups() int {
	return (g.rules - operatorLevels) / rulesPerGroup
}

// start returns the tokens that begin a statement. Two statements at a time differ only in their kth token.
func (g statementGrammar) start(group, statement int, keywordSuffix string) string {
	keyword := group*rulesPerGroup/8 + statement/2
	return fmt.Sprintf("K%d%s %sV%d", keyword, keywordSuffix, strings.Repeat("NAME ", g.k-2), statement)
}

// inner returns the group whose statements lie within a statement.
func (g statementGrammar) inner(group, statement int) int {
	return (group + statement) % g.groups()
}

func (g statementGrammar) text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "class Made extends Parser; options { k=%d; buildAST=true; }\n", g.k)
	for group := range g.groups() {
		var statements []string
		for s := 1; s < rulesPerGroup; s++ {
			statements = append(statements, fmt.Sprintf("s%d_%d", group, s))
		}
		fmt.Fprintf(&text, "g%d : %s ;\n", group, strings.Join(statements, " | "))
		for s := 1; s < rulesPerGroup; s++ {
			const rule = "s%d_%d : %s (e0 (COMMA! e0)*)? (OPEN! (g%d)* CLOSE!)? SEMI! ;\n"
			fmt.Fprintf(&text, rule, group, s, g.start(group, s, "^"), g.inner(group, s))
		}
	}
	for level := range operatorLevels - 1 {
		fmt.Fprintf(&text, "e%d : e%d (OP%[1]d^ e%[2]d)* ;\n", level, level+1)
	}
	fmt.Fprintf(&text, "e%d : NAME | LPAREN! e0 RPAREN! ;\n", operatorLevels-1)
	return text.String()
}

// sentences returns a line for each statement of the grammar: the rule to start at, and the names of the tokens.
func (g statementGrammar) sentences() string {
	var text strings.Builder
	for group := range g.groups() {
		for s := 1; s < rulesPerGroup; s++ {
			operands := fmt.Sprintf("NAME OP%d LPAREN NAME OP0 NAME RPAREN OP9 NAME COMMA NAME", s-1)
			inner := g.start(g.inner(group, s), s, "")
			fmt.Fprintf(&text, "g%d %s %s OPEN %s SEMI CLOSE SEMI\n", group, g.start(group, s, ""), operands, inner)
		}
	}
	return text.String()
}

// unicodeBlocks is how many blocks of 256 characters the Unicode lexer has rules for, counting ASCII's, which has none.
const unicodeBlocks = 250

// unicodeLexer has a kind of word for each block of characters, and a kind of string that holds any others.
func unicodeLexer() string {
	var text strings.Builder
	text.WriteString(`class Made extends Lexer; options { k=4; charVocabulary='\u0000'..'\uFFFE'; }` + "\n")
	for block := 1; block < unicodeBlocks; block++ {
		fmt.Fprintf(&text, `WORD%d : '\u%02[1]x00'..'\u%02[1]x7f' ('\u%02[1]x00'..'\u%02[1]xef' | '0'..'9')* ;`+"\n", block)
		fmt.Fprintf(&text, `TEXT%d : "<<<" '\u%02[1]xff' (~('\u%02[1]xff' | '\\') | '\\' .)* '\u%02[1]xff' ;`+"\n", block)
	}
	return text.String()
}

// unicodeText has each token of that lexer, as big-endian 16-bit characters.
func unicodeText() string {
	var text []byte
	for block := uint16(1); block < unicodeBlocks; block++ {
		first := block << 8
		quote := first + 0xff
		for _, character := range []uint16{first, first + 0xef, '7', '<', '<', '<', quote, 'a', '\\', quote, first, quote} {
			text = binary.BigEndian.AppendUint16(text, character)
		}
	}
	return string(text)
}

// largeJava writes classes within classes, so that no list of siblings is long enough to overflow a destructor's stack.
func largeJava(size int) string {
	const class = `	/** A queue of jobs, in order of their weight. */
	static final class Queue%d extends Base implements Runnable {
		private int[] weights = new int[16], spare = {1, 2, 0x1F};
		private String name = "queue \"%[1]d\"";

		public int add(Object job, int weight) throws IllegalStateException {
			int at = size++; // the first free place
			while (at > 0 && weights[(at - 1) >> 1] >= weight) {
				weights[at] = weights[(at - 1) >> 1];
				at = (at - 1) / 2;
			}
			for (int i = 0; i < at; i += 2) total += (long) weights[i] * 3.5e2 - 'x';
			if (job == null || !(job instanceof Job)) throw new IllegalStateException(name + ": " + at);
			else listeners.get(at).changed(this, (Job) job, at != 0 ? weight : -weight);
			try { flush(); } catch (java.io.IOException e) { log.warn(e.getMessage()); } finally { done = true; }
			return at;
		}
	}
`
	var text []byte
	for outer := 0; len(text) < size; outer++ {
		text = fmt.Appendf(text, "class Outer%d {\n", outer)
		for inner := range 100 {
			text = fmt.Appendf(text, class, inner)
		}
		text = append(text, "}\n"...)
	}
	return string(text)
}
