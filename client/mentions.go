package client

// This file finds the names of other files in a request and its sources, for scope.go. The client has no parser, so
// it errs towards more names: an include in a comment counts. A name that it misses costs time and changes no result.

import (
	"bytes"
	"io"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/charset"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// mentions are the file names in a request, and in the sources that have been read for it.
type mentions struct {
	hasSupergrammars bool

	mu    sync.Mutex      // sources are read on all cores
	names map[string]bool // of TableGen's includes and ANTLR's supergrammars
	// grammars are the texts that may name an ANTLR vocabulary: the inputs and the supergrammars.
	grammars []string
}

func newMentions(opening *frontdv1.Request, inputs []*file) *mentions {
	m := &mentions{names: map[string]bool{}}
	options := &frontdv1.AntlrOptions{}
	_ = opening.GetOptions().UnmarshalTo(options) // it fails for another language, which has no supergrammars
	for _, list := range options.GetGlib() {
		m.hasSupergrammars = true
		for name := range strings.SplitSeq(list, ";") {
			m.names[name] = true
		}
	}
	for _, input := range inputs {
		text := charset.Decode(input.content)
		m.addIncludes(text)
		m.grammars = append(m.grammars, text)
	}
	return m
}

// has reports whether a name is mentioned. No source may be being read meanwhile.
func (m *mentions) has(name string) bool {
	if m.names[name] {
		return true
	}
	// A grammar names the file "CTokenTypes.txt" by the word "C", as a vocabulary or as a supergrammar's class.
	vocabulary, isVocabulary := strings.CutSuffix(name, "TokenTypes.txt")
	if !isVocabulary || vocabulary == "" || strings.Contains(vocabulary, "/") {
		return false
	}
	for _, grammar := range m.grammars {
		if strings.Contains(grammar, vocabulary) {
			return true
		}
	}
	return false
}

var scanBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// scanning returns a reader that also notes the names in what it reads.
func (m *mentions) scanning(read reader) reader {
	return func(path string, from io.Reader, size int64) (*file, error) {
		content := scanBuffers.Get().(*bytes.Buffer)
		defer scanBuffers.Put(content)
		content.Reset()
		if size <= maxFileBytes {
			content.Grow(int(size))
		}
		f, err := read(path, io.TeeReader(from, content), size)
		if err == nil {
			m.addSource(charset.Decode(content.Bytes()))
		}
		return f, err
	}
}

// addSource keeps no part of the text, whose memory is used again.
func (m *mentions) addSource(text string) {
	m.addIncludes(text)
	if m.hasSupergrammars {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.grammars = append(m.grammars, strings.Clone(text))
	}
}

// addIncludes notes each quoted name that follows the word "include".
func (m *mentions) addIncludes(text string) {
	const window = 1 << 14 // how far after the word a name may end, which keeps the search linear
	for {
		_, rest, found := strings.Cut(text, "include")
		if !found {
			return
		}
		text = rest
		next := skipBlanks(text[:min(len(text), window)])
		if name, ok := leadingString(next); ok {
			m.mu.Lock()
			m.names[name] = true
			m.mu.Unlock()
		}
	}
}

// skipBlanks returns what follows white space and TableGen's comments, of which those in /* and */ nest.
func skipBlanks(text string) string {
	depth := 0
	for text != "" {
		switch {
		case strings.HasPrefix(text, "/*"):
			depth++
			text = text[2:]
		case depth > 0 && strings.HasPrefix(text, "*/"):
			depth--
			text = text[2:]
		case depth > 0 || text[0] <= ' ':
			text = text[1:]
		case strings.HasPrefix(text, "//"):
			end := strings.IndexAny(text, "\r\n")
			if end < 0 {
				return ""
			}
			text = text[end:]
		default:
			return text
		}
	}
	return ""
}

// leadingString returns the value of the TableGen string that a text begins with.
func leadingString(text string) (value string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", false
	}
	var unescaped []byte
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		c := text[i]
		if c == '"' {
			return string(unescaped), true
		}
		if c == '\\' && i+1 < len(text) {
			i++
			c = unescape(text[i])
		}
		unescaped = append(unescaped, c)
	}
	return "", false
}

// unescape returns the byte that a backslash and a letter stand for.
func unescape(letter byte) byte {
	switch letter {
	case 't':
		return '\t'
	case 'n':
		return '\n'
	default:
		return letter
	}
}
