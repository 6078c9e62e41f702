package yosys

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/internal/command/yosys/script"
)

// arguments are the words of a command that have not been read yet. The first problem with them is kept for finish.
type arguments struct {
	command string
	rest    []script.Word
	option  string // the one being read
	err     error
}

// options has, for each option of a command, the function that takes note of it and reads its values.
type options map[string]func()

func set(flag *bool) func() { return func() { *flag = true } }

func ignore() {}

func (a *arguments) text(value *string) func() { return func() { *value = a.value() } }

func (a *arguments) fail(err error) {
	if a.err == nil {
		a.err = err
	}
	a.rest = nil
}

func (a *arguments) next() script.Word {
	word := a.rest[0]
	a.rest = a.rest[1:]
	return word
}

func isOption(w script.Word) bool { return len(w.Text) > 1 && w.Text[0] == '-' }

// parse reads the options at the start.
func (a *arguments) parse(known options) {
	for len(a.rest) > 0 && isOption(a.rest[0]) {
		a.option = a.next().Text
		if note := known[a.option]; note != nil {
			note()
		} else {
			a.fail(unsupported("the option %.80s of the command %s", a.option, a.command))
		}
	}
}

// value reads a value of the current option.
func (a *arguments) value() string {
	if len(a.rest) == 0 {
		a.fail(fmt.Errorf("%s needs a value", a.option))
		return ""
	}
	text := a.next().Text
	if !utf8.ValidString(text) {
		a.fail(unsupported("values that are not UTF-8, like that of %s %s", a.command, a.option))
	}
	return text
}

// file reads the name of a file.
func (a *arguments) file() script.Word {
	word := a.next()
	switch {
	case isOption(word):
		a.fail(fmt.Errorf("the option %s must come before the file", word.Text))
	case strings.HasPrefix(word.Unquoted(), "+/"):
		a.fail(unsupported("Yosys's own files, such as %s", word.Text))
	case word.Document == nil && strings.HasPrefix(word.Text, script.DocumentPrefix):
		a.fail(unsupported("here-documents outside a script, such as %s", word.Text))
	}
	return word
}

func (a *arguments) inputFiles() []script.Word {
	if len(a.rest) == 0 {
		a.fail(errors.New("name a file"))
	}
	var files []script.Word
	for len(a.rest) > 0 {
		files = append(files, a.file())
	}
	return files
}

// outputFile returns "-" for standard output.
func (a *arguments) outputFile() string {
	if len(a.rest) == 0 {
		return "-"
	}
	path := a.file().Unquoted()
	if len(a.rest) > 0 {
		a.fail(fmt.Errorf("%s follows the file's name", a.rest[0].Text))
	}
	return path
}

// finish returns the first problem. Words that a command leaves are a selection, which limits it to a part of the design.
func (a *arguments) finish() error {
	if len(a.rest) > 0 {
		a.fail(unsupported("selections, as in %s %.80s", a.command, a.rest[0].Text))
	}
	return a.err
}
