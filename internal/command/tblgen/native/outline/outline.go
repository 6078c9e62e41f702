// Package outline digests a TableGen file's tokens, and apart from them the tokens that some tool might refuse.
//
// Frontd accepts more than any one tool does: the operators of every release, a byte-order mark, a last #endif with no
// newline. An edit can bring in such a thing and leave the records alone, and a remembered success would then hide the
// tool's error. No list of those things could be trusted to be whole. So this package lists the opposite: the small
// core of the language that every release reads alike, which is called ordinary. All else is unusual, known or not.
//
// A file is cut into clauses at each ";", "{" and "}" (lexer.go), and each clause is matched against the grammar
// of the core (ordinary.go). Of these five clauses, the third and fourth are unusual:
//
//	def Add : Op<"add", [Pure]> {
//	  let Size = 4;
//	  let Names = !sort(n, ["b", "a"], n);
//	  let Sizes = [1, 2,];
//	}
//
// The unusual digest covers those, the lines with directives, and the whole of a file that cannot be cut up safely.
package outline

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
)

// An Outline has two digests of a file. Comments and layout change neither, except on a directive's line.
type Outline struct {
	// Tokens covers every token.
	Tokens [sha256.Size]byte
	// Unusual covers all but the ordinary clauses.
	Unusual [sha256.Size]byte
}

// Of returns the outline of any bytes.
func Of(text []byte) Outline {
	if hasOddBytes(text) {
		return whole(text)
	}
	var (
		l       = lexer{text: string(text)}
		all     = make([]byte, 0, len(text)/2)
		unusual []byte
		clause  []token
	)
	for !l.atEnd() {
		isTopLevel := l.braces == 0
		clause = l.appendClause(clause[:0])
		start := len(all)
		for _, t := range clause {
			all = appendText(all, t.text)
		}
		if !isOrdinary(clause, isTopLevel) {
			unusual = append(unusual, all[start:]...)
		}
	}
	if l.isLost {
		return whole(text)
	}
	for _, line := range l.directives {
		all = appendText(all, line)
		unusual = appendText(unusual, line)
	}
	return Outline{Tokens: sha256.Sum256(all), Unusual: sha256.Sum256(unusual)}
}

func appendText(b []byte, text string) []byte {
	b = binary.AppendUvarint(b, uint64(len(text)))
	return append(b, text...)
}

// whole returns the outline that any edit changes.
func whole(text []byte) Outline {
	digest := sha256.Sum256(text)
	digest[0]++ // so that no list of tokens has it
	return Outline{Tokens: digest, Unusual: digest}
}

// hasOddBytes reports whether the text has a NUL or a lone carriage return, which matter even inside a comment.
func hasOddBytes(text []byte) bool {
	return bytes.IndexByte(text, 0) >= 0 || bytes.Count(text, []byte("\r")) != bytes.Count(text, []byte("\r\n"))
}
