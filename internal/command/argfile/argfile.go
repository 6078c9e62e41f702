// Package argfile expands @FILE arguments.
package argfile

import (
	"errors"
	"fmt"
	"strings"
)

// Expand replaces each @FILE with the arguments in it, which may be @FILEs themselves.
func Expand(args []string, readFile func(path string) ([]byte, error)) ([]string, error) {
	const maxFiles = 1000  // ends a cycle
	expanded := []string{} // not nil, which cobra would take to mean os.Args
	files := 0
	for len(args) > 0 {
		path, isFile := strings.CutPrefix(args[0], "@")
		if !isFile || path == "" {
			expanded = append(expanded, args[0])
			args = args[1:]
			continue
		}
		files++
		if files > maxFiles {
			return nil, fmt.Errorf("@%s: the argument files seem to name one another without end", path)
		}
		content, err := readFile(path)
		if err != nil {
			return nil, err
		}
		inner, err := Split(string(content))
		if err != nil {
			return nil, fmt.Errorf("@%s: %w", path, err)
		}
		args = append(inner, args[1:]...)
	}
	return expanded, nil
}

// Split reads arguments as GCC and LLVM do. White space separates them, quotes
// of either kind keep it, and a backslash makes the next character plain.
func Split(text string) ([]string, error) {
	text = strings.TrimPrefix(text, "\uFEFF")
	var args []string
	var arg []byte // nil between arguments
	var quote byte
	for i := 0; i < len(text); i++ {
		c := text[i]
		if quote == 0 && strings.IndexByte(" \t\r\n", c) >= 0 {
			if arg != nil {
				args = append(args, string(arg))
				arg = nil
			}
			continue
		}
		if arg == nil {
			arg = []byte{}
		}
		switch {
		case c == '\\' && i+1 < len(text):
			i++
			arg = append(arg, text[i])
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote != 0 && c == quote:
			quote = 0
		default:
			arg = append(arg, c)
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is never closed")
	}
	if arg != nil {
		args = append(args, string(arg))
	}
	return args, nil
}
