package native

// This file finds the sources without parsing them. It follows every quoted name after the word "include", even in
// a comment or in a region that is switched off. So it finds all that a tool can read and perhaps more, in any release
// of the language, and in far less time than an expansion takes.

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A source is the input, or a file that it may include.
type source struct {
	*content
	path string
	// label is what keys call it. That is its path, unless it was found under an absolute folder of the command line.
	label string
	// dir is that folder, or "". It differs between checkouts, and the label then has only the rest of the path.
	dir string
}

// A sourceSet is all of a job's sources.
type sourceSet struct {
	list    []*source // the input is first
	byPath  map[string]*source
	byLabel map[string]*source
	names   []string // all that were looked for
	// digest covers each one's bytes, and which of them each name led to, if any.
	digest key
}

// inputLabel returns the label of the input.
func inputLabel(path string) string {
	if dir := inputDir(path); dir != "" {
		return "<input>/" + strings.TrimPrefix(path, dir)
	}
	return path
}

// inputDir returns the part of the input's path that no backend shows unless it shows the whole, with its final slash.
func inputDir(path string) string {
	if !filepath.IsAbs(path) {
		return ""
	}
	// MLIR's documentation gets a link to LLVM's repository if the path has this in it.
	if before, _, found := strings.Cut(path, "mlir/include/mlir/"); found {
		return before
	}
	dir, _ := filepath.Split(path)
	return dir
}

// findSources reads the sources into the snapshot. Expected are names that they are likely to include.
func (s *jobState) findSources(expected []string) (*sourceSet, error) {
	s.files.readFirsts(append([][]string{{s.input}}, s.searches(expected)...))
	input := &source{content: s.files.read(s.input), path: s.input, label: inputLabel(s.input), dir: inputDir(s.input)}
	if input.err != nil {
		return nil, input.err
	}

	set := &sourceSet{byPath: map[string]*source{}, byLabel: map[string]*source{}}
	seen := map[string]bool{}
	isRepeated := func(name string) bool {
		wasSeen := seen[name]
		seen[name] = true
		return wasSeen
	}
	var lookups []string
	for next := slices.Clone(set.add(input)); len(next) > 0; {
		names := slices.DeleteFunc(next, isRepeated)
		next = nil
		searches := s.searches(names)
		s.files.readFirsts(searches)
		for i, name := range names {
			found, err := s.findInclude(name, searches[i])
			if err != nil {
				return nil, err
			}
			if found != nil {
				next = append(next, set.add(found)...)
				lookups = append(lookups, name, set.labelOf(found.path))
			}
		}
		set.names = append(set.names, names...)
	}
	for _, f := range set.list {
		lookups = append(lookups, f.label, string(f.digest[:]))
	}
	set.digest = key{}.with(lookups...)
	return set, nil
}

// add returns the names that a source includes, unless the set has it already.
func (set *sourceSet) add(f *source) []string {
	if set.byPath[f.path] != nil {
		return nil
	}
	set.list = append(set.list, f)
	set.byPath[f.path] = f
	set.byLabel[f.label] = f
	return f.includes
}

// paths returns the path of each source.
func (set *sourceSet) paths() []string {
	paths := make([]string, len(set.list))
	for i, f := range set.list {
		paths[i] = f.path
	}
	return paths
}

// labelOf returns the label of the source at a path, or the path if there is none.
func (set *sourceSet) labelOf(path string) string {
	if f := set.byPath[path]; f != nil {
		return f.label
	}
	return path
}

// search lists the paths that a tool tries for an include: the name as it stands, and then under each folder.
func (c *commandLine) search(name string) []string {
	paths := []string{name}
	for _, dir := range c.includeDirs {
		if dir != "" && !strings.HasSuffix(dir, "/") && !strings.HasPrefix(name, "/") {
			dir += "/"
		}
		paths = append(paths, dir+name)
	}
	return paths
}

func (c *commandLine) searches(names []string) [][]string {
	searches := make([][]string, len(names))
	for i, name := range names {
		searches[i] = c.search(name)
	}
	return searches
}

// namesEntry goes on with the names that a command line's sources included when its tool last ran. With those, a host
// that is far away can be asked for all the sources at once. A wrong name costs a lookup, and enters no key.
const namesEntry = "include names"

func (s *jobState) namesKey() key { return key{}.with(namesEntry).with(s.portableArgs...) }

func (s *jobState) recallNames(ctx context.Context) []string {
	_, names := s.load(ctx, s.namesKey())
	return asStrings(names)
}

func (s *jobState) rememberNames(ctx context.Context) {
	s.service.Remember(ctx, s.namesKey(), encodeStrings(namesEntry, s.sources.names))
}

// findInclude returns nil if none of the paths can be read.
func (s *jobState) findInclude(name string, paths []string) (*source, error) {
	for i, path := range paths {
		c := s.files.read(path)
		if c.isUnknown() {
			return nil, c.err
		}
		if c.err != nil {
			continue
		}
		f := &source{content: c, path: path, label: path}
		if dir := strings.TrimSuffix(path, name); filepath.IsAbs(dir) {
			f.dir = dir
			f.label = fmt.Sprintf("<include folder %d>/%s", i, name)
		}
		return f, nil
	}
	return nil, nil
}

// includedNames returns each quoted name that follows the word "include", but for those of C++ headers in code literals.
func includedNames(text []byte) (names []string) {
	for {
		before, after, found := bytes.Cut(text, []byte("include"))
		if !found {
			return names
		}
		text = after
		name, isQuoted := quotedName(after)
		isHeader := bytes.HasSuffix(before, []byte("#")) && slices.Contains([]string{".h", ".hpp", ".inc"}, filepath.Ext(name))
		if isQuoted && !isHeader {
			names = append(names, name)
		}
	}
}

// quotedName returns the string that a text begins with, after any blanks and comments.
func quotedName(text []byte) (name string, isQuoted bool) {
	const reach = 16 << 10 // keeps the search linear in a file of nothing but unclosed comments
	text, isQuoted = bytes.CutPrefix(skipComments(text[:min(len(text), reach)]), []byte(`"`))
	if !isQuoted {
		return "", false
	}
	var unescaped []byte
	for i := 0; i < len(text) && text[i] != '\n' && text[i] != 0; i++ {
		c := text[i]
		if c == '"' {
			return string(unescaped), len(unescaped) > 0
		}
		if c == '\\' && i+1 < len(text) {
			i++
			c = unescape(text[i])
		}
		unescaped = append(unescaped, c)
	}
	return "", false
}

func unescape(c byte) byte {
	switch c {
	case 'n':
		return '\n'
	case 't':
		return '\t'
	}
	return c
}

func skipComments(text []byte) []byte {
	depth := 0
	for len(text) > 0 {
		switch {
		case bytes.HasPrefix(text, []byte("/*")):
			depth++
			text = text[2:]
		case depth > 0 && bytes.HasPrefix(text, []byte("*/")):
			depth--
			text = text[2:]
		case depth > 0 || text[0] <= ' ':
			text = text[1:]
		case bytes.HasPrefix(text, []byte("//")):
			_, text, _ = bytes.Cut(text, []byte("\n"))
		default:
			return text
		}
	}
	return nil
}
