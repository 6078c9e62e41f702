// Package script splits a Yosys script into commands.
//
// A command is words between blanks. It ends with its line, or with a word that ends in a semicolon.
// A word that starts with "#" begins a comment, and one that starts with a quote may hold blanks. In a file,
// a backslash joins a line to the next, and a word such as <<EOT takes the lines that follow as a here-document:
//
//	read_rtlil <<EOT; stat    # two commands
//	module \m
//	end
//	EOT
package script

import (
	"bytes"
	"fmt"
	"strings"
)

// A Command is a name and its arguments.
type Command struct {
	// Place is where it stands, such as "top.ys:3".
	Place string
	// Words is never empty. A word keeps its quotes, since some commands give them a meaning.
	Words []Word
}

// A Word is a command's name, or one of its arguments.
type Word struct {
	Text string
	// Document is the content of a here-document, and nil for any other word.
	Document []byte
}

// Unquoted returns the text without the quotes around it.
func (w Word) Unquoted() string {
	if len(w.Text) >= 2 && w.Text[0] == '"' && w.Text[len(w.Text)-1] == '"' {
		return w.Text[1 : len(w.Text)-1]
	}
	return w.Text
}

// DocumentPrefix starts a word that stands for a here-document.
const DocumentPrefix = "<<"

const blanks = " \t\r\n"

// ParseArgument parses the value of -p, which has no here-documents and joins no lines.
func ParseArgument(text string) []Command {
	var commands []Command
	for line := range strings.Lines(text) {
		commands = append(commands, splitLine(line, "-p")...)
	}
	return commands
}

// ParseFile parses a script. The here-documents share the text's memory.
func ParseFile(name string, text []byte) ([]Command, error) {
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
		return nil, fmt.Errorf("%s: the script is in UTF-16; save it as UTF-8", name)
	}
	if !bytes.ContainsRune(text, '\n') && bytes.ContainsRune(bytes.TrimRight(text, blanks), '\r') {
		return nil, fmt.Errorf("%s: the script's lines end in carriage returns alone; save it with line feeds", name)
	}
	r := &reader{rest: bytes.TrimPrefix(text, []byte("\ufeff"))}
	var commands []Command
	for len(r.rest) > 0 {
		place := fmt.Sprintf("%s:%d", name, r.linesRead+1)
		for _, c := range splitLine(r.joinedLine(), place) {
			if err := r.readDocuments(&c); err != nil {
				return nil, fmt.Errorf("%s: %w", place, err)
			}
			commands = append(commands, c)
		}
	}
	return commands, nil
}

type reader struct {
	rest      []byte
	linesRead int
}

// line returns the next line without its end, which may be of any system.
func (r *reader) line() []byte {
	line, rest, _ := bytes.Cut(r.rest, []byte("\n"))
	r.rest = rest
	r.linesRead++
	return bytes.TrimSuffix(line, []byte("\r"))
}

func (r *reader) joinedLine() string {
	var joined strings.Builder
	for {
		line, continues := bytes.CutSuffix(r.line(), []byte(`\`))
		joined.Write(line)
		if !continues || len(r.rest) == 0 {
			return joined.String()
		}
	}
}

// readDocuments gives each here-document of a command its lines. The marker may be a word of its own.
func (r *reader) readDocuments(c *Command) error {
	words := c.Words[:1]
	for i := 1; i < len(c.Words); i++ {
		word := c.Words[i]
		if word.Text == DocumentPrefix && i+1 < len(c.Words) {
			i++
			word.Text += c.Words[i].Text
		}
		if marker, ok := strings.CutPrefix(word.Text, DocumentPrefix); ok && marker != "" {
			word.Document = r.document([]byte(marker))
			if word.Document == nil {
				return fmt.Errorf("the script ends inside the here-document %s", word.Text)
			}
		}
		words = append(words, word)
	}
	c.Words = words
	return nil
}

// document returns the lines before the first that starts with a marker, or nil if none does.
func (r *reader) document(marker []byte) []byte {
	start := r.rest
	for len(r.rest) > 0 {
		length := len(start) - len(r.rest)
		if bytes.HasPrefix(bytes.TrimLeft(r.line(), " \t"), marker) {
			return start[:length:length]
		}
	}
	return nil
}

func splitLine(line, place string) []Command {
	var commands []Command
	var words []Word
	endCommand := func() {
		if len(words) > 0 {
			commands = append(commands, Command{Place: place, Words: words})
		}
		words = nil
	}
	canQuote := true
	for {
		line = strings.TrimLeft(line, blanks)
		if line == "" || line[0] == '#' {
			endCommand()
			return commands
		}
		length := 0
		if canQuote && line[0] == '"' {
			length = quotedLength(line)
			canQuote = length > 0 // a later quote has no end either, and looking again would take quadratic time
		}
		if length == 0 {
			length = plainLength(line)
		}
		text := strings.TrimRight(line[:length], ";")
		semicolons := length - len(text)
		line = line[length:]

		isLabel := len(words) == 0 && strings.HasSuffix(text, ":")
		if text != "" && !isLabel {
			words = append(words, Word{Text: text})
		}
		if semicolons > 0 {
			endCommand()
		}
		if semicolons > 1 { // short for this command
			words = []Word{{Text: "clean"}}
			endCommand()
		}
	}
}

func plainLength(line string) int {
	if i := strings.IndexAny(line, blanks); i >= 0 {
		return i
	}
	return len(line)
}

// quotedLength returns the length of the word up to a quote that ends one, with a semicolon after it, or else 0.
func quotedLength(line string) int {
	for i := 1; i < len(line); i++ {
		if line[i] != '"' {
			continue
		}
		after := strings.TrimPrefix(line[i+1:], ";")
		if after == "" || strings.IndexByte(blanks, after[0]) >= 0 {
			return len(line) - len(after)
		}
	}
	return 0
}
