package native

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/sys/stamp"
)

// A commandLine is what can be told of a tool's arguments from the options that all TableGen tools share.
type commandLine struct {
	input               string
	includeDirs, macros []string
	output, depfile     pathArgument
	writeIfChanged      bool
	// others has the values of the tool's own options, any of which may be a path.
	others []string
	// portableArgs are the arguments as a key has them, without the folders that differ between checkouts.
	portableArgs []string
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
func parse(args []string, host env.Host) (*commandLine, error) {
	c := &commandLine{portableArgs: slices.Clone(args)}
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

	outputs := []string{c.output.path, c.depfile.path}
	stamps := host.Stamps(slices.Concat(outputs, words))
	if err := c.findInput(words, stamps[len(outputs):]); err != nil {
		return nil, err
	}
	for i, path := range outputs {
		isIrregular := stamps[i].IsLink || stamps[i].Exists() && !stamps[i].IsRegular()
		if path != "" && isIrregular {
			return nil, fmt.Errorf("%s is not a regular file", path)
		}
	}
	if c.depfile.path != "" && c.output.path == "" {
		return nil, errors.New("there is a depfile and no output file")
	}
	c.portableArgs[slices.Index(args, c.input)] = inputLabel(c.input)
	return c, nil
}

// makePortable takes an absolute path's folder out of its argument, and leaves the rest.
func (c *commandLine) makePortable(p pathArgument, rest string) {
	if filepath.IsAbs(p.path) {
		p.replace(c.portableArgs, "<folder>"+rest)
	}
}

func (c *commandLine) takeOption(name, value string, index int) error {
	switch name {
	case "I":
		c.includeDirs = append(c.includeDirs, value)
		finalSlashes := value[len(strings.TrimRight(value, "/")):] // releases differ on what they make of them
		c.makePortable(pathArgument{path: value, index: index}, finalSlashes)
	case "D":
		c.macros = append(c.macros, value)
	case "o":
		c.output = newPathArgument(value, index)
		c.makePortable(c.output, filepath.Base(value))
	case "d":
		c.depfile = newPathArgument(value, index)
		c.makePortable(c.depfile, filepath.Base(value))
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
func (c *commandLine) findInput(words []string, stamps []stamp.Stamp) error {
	if len(words) == 0 || slices.Contains(words, "-") {
		return errors.New("it has no input file")
	}
	var files []string
	for i, word := range words {
		if strings.HasPrefix(word, "@") {
			return fmt.Errorf("%s holds more arguments", word)
		}
		if stamps[i].IsRegular() {
			files = append(files, word)
		}
	}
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
