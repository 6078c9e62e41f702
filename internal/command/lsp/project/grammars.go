package project

// An ANTLR parser imports its lexer's vocabulary, from a file that only a build writes, and a grammar may extend one
// that only -glib names. So a grammar is checked together with those in its folder that give it these.
// A supergrammar may also be in a folder beside that one.

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/frontd/frontd/internal/charset"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const grammarExtension = ".g"

// A grammarFile has the names by which grammars in different files refer to each other.
type grammarFile struct{ classes, supergrammars, imports, exports []string }

// grammarNames matches a comment, so as to pass over it, or a class's head, or an option that names a vocabulary.
const grammarNames = `//.*|(?s:/\*.*?\*/)|"(?:[^"\\\n]|\\.)*"|` +
	`\bclass\s+(\w+)\s+extends\s+(\w+)\s*[;(]|\b(import|export)Vocab\s*=\s*"?(\w+)"?`

func skimGrammar(text string) (g grammarFile) {
	for _, match := range regexp.MustCompile(grammarNames).FindAllStringSubmatch(text, -1) {
		class, base, direction, vocabulary := match[1], match[2], match[3], match[4]
		switch {
		case class != "":
			g.classes = append(g.classes, class)
			if !slices.Contains([]string{"Lexer", "Parser", "TreeParser"}, base) {
				g.supergrammars = append(g.supergrammars, base)
			}
		case direction == "import":
			g.imports = append(g.imports, vocabulary)
		case direction == "export":
			g.exports = append(g.exports, vocabulary)
		}
	}
	return g
}

// withGrammars returns the project of an ANTLR grammar.
func (f *Finder) withGrammars(path string) *Project {
	near := map[string]grammarFile{path: skimGrammar(f.textOf(path))}
	others := f.skimGrammars(near, slices.Concat([]string{filepath.Dir(path)}, f.settings.IncludeDirs))
	inputs := []string{path}
	var libraries []string
	// provider adds the file that has a name to the inputs, unless one of them has it, and returns that file or "".
	provider := func(has func(grammarFile) bool) string {
		for _, candidate := range slices.Concat(inputs, others) {
			if has(near[candidate]) {
				if !slices.Contains(inputs, candidate) {
					inputs = append(inputs, candidate)
				}
				return candidate
			}
		}
		return ""
	}
	for i := 0; i < len(inputs); i++ { // the list grows
		g := near[inputs[i]]
		for _, name := range g.supergrammars {
			defines := func(other grammarFile) bool { return slices.Contains(other.classes, name) }
			library := provider(defines)
			if library == "" {
				others = append(others, f.skimGrammars(near, foldersIn(filepath.Dir(filepath.Dir(path))))...)
				library = provider(defines)
			}
			if library != "" && library != inputs[i] && !slices.Contains(libraries, library) {
				libraries = append(libraries, library)
			}
		}
		for _, name := range g.imports {
			// A grammar with no exportVocab exports a vocabulary of its own name.
			provider(func(other grammarFile) bool {
				return slices.Contains(other.exports, name) || slices.Contains(other.classes, name)
			})
		}
	}
	p := f.ofInputs(inputs)
	p.Options = &frontdv1.AntlrOptions{Glib: libraries}
	return p
}

// skimGrammars adds the grammars in some folders to those that are known, and returns the paths of the new ones.
func (f *Finder) skimGrammars(known map[string]grammarFile, folders []string) (added []string) {
	for _, folder := range folders {
		paths := filesIn(folder, grammarExtension)
		for _, open := range slices.Sorted(maps.Keys(f.unsaved)) {
			if filepath.Dir(open) == folder && filepath.Ext(open) == grammarExtension {
				paths = append(paths, open) // it may never have been saved
			}
		}
		for _, path := range paths {
			path = RealPath(path)
			if _, isKnown := known[path]; !isKnown {
				known[path] = skimGrammar(f.textOf(path))
				added = append(added, path)
			}
		}
	}
	return added
}

func (f *Finder) textOf(path string) string {
	if text, isOpen := f.unsaved[path]; isOpen {
		return text
	}
	return charset.Decode(ReadFile(path))
}
