package native

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A commandLine is what can be told of a tool's arguments from the options that all TableGen tools share.
type commandLine struct {
	input               string
	includeDirs, macros []string
	output, depfile     pathArgument
	writeIfChanged      bool
	// others has the values of the tool's own options, any of which may be a path.
	others []string
}

// A pathArgument is the end of one of the arguments. Its path is "" if it is absent or is standard output.
type pathArgument struct {
	path  string
	index int
}

func newPathArgument(path string, index int) pathArgument {
	if path == "-" {
		path = ""
	}
	return pathArgument{path: path, index: index}
}

// replace gives the argument another path.
func (p pathArgument) replace(args []string, path string) {
	args[p.index] = strings.TrimSuffix(args[p.index], p.path) + path
}

// parse fails if the arguments ask for what cannot be replayed.
func parse(args []string, locate func(string) string) (*commandLine, error) {
	c := &commandLine{}
	var words []string
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			words = append(words, args[i+1:]...)
			break
		}
		option, isOption := strings.CutPrefix(args[i], "-")
		if !isOption || option == "" {
			words = append(words, args[i])
			continue
		}
		option = strings.TrimPrefix(option, "-")
		name, value, hasValue := strings.Cut(option, "=")
		switch {
		case slices.Contains([]string{"I", "D", "o", "d"}, name):
			if !hasValue && i+1 < len(args) {
				i++
				value = args[i]
			}
		case strings.HasPrefix(name, "I") || strings.HasPrefix(name, "D"):
			name = name[:1]
			value = option[1:]
		}
		if err := c.takeOption(name, value, i); err != nil {
			return nil, err
		}
	}

	if err := c.findInput(words, locate); err != nil {
		return nil, err
	}
	for _, path := range []string{c.output.path, c.depfile.path} {
		if path == "" {
			continue
		}
		if info, err := os.Lstat(locate(path)); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is not a regular file", path)
		}
	}
	if c.depfile.path != "" && c.output.path == "" {
		return nil, errors.New("there is a depfile and no output file")
	}
	return c, nil
}

func (c *commandLine) takeOption(name, value string, index int) error {
	switch name {
	case "I":
		c.includeDirs = append(c.includeDirs, value)
	case "D":
		c.macros = append(c.macros, value)
	case "o":
		c.output = newPathArgument(value, index)
	case "d":
		c.depfile = newPathArgument(value, index)
	case "write-if-changed":
		c.writeIfChanged = value == "" || value == "1" || strings.EqualFold(value, "true")
	case "time-phases", "stats", "track-memory", "time-passes":
		return fmt.Errorf("-%s measures the run", name)
	default:
		if value != "" {
			c.others = append(c.others, value)
		}
	}
	return nil
}

// findInput tells the input from the values of options such as "-dialect toy".
func (c *commandLine) findInput(words []string, locate func(string) string) error {
	if len(words) == 0 || slices.Contains(words, "-") {
		return errors.New("it has no input file")
	}
	files := slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		info, err := os.Stat(locate(word))
		return err != nil || !info.Mode().IsRegular()
	})
	if len(files) > 1 {
		files = slices.DeleteFunc(files, func(file string) bool { return !strings.HasSuffix(file, ".td") })
	}
	if len(files) != 1 {
		return errors.New("it is not clear which argument is the input")
	}
	c.input = files[0]
	for _, word := range words {
		if word != c.input {
			c.others = append(c.others, word)
		}
	}
	return nil
}
