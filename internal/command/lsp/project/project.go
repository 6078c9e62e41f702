// Package project finds what a file must be checked with: the inputs of a request, and its include path.
//
// Few TableGen files make sense alone. X86InstrSSE.td is a part of X86.td, which no line of it says. So the finder looks
// for a top file whose includes reach the open file. It takes the first that it finds among
//
//  1. the top files of the settings,
//  2. those of a build's tablegen_compile_commands.yml (commands.go), which come with their include paths,
//  3. those that it has chosen for other open files, and
//  4. the files of the source tree that include this one, directly or not, and that nothing includes (search.go).
//
// Failing those, the file is its own top file. Where no build gives the include path, includepath.go works one out.
//
// An ANTLR grammar is checked with the grammars beside it that it draws on (grammars.go), and any other file by itself.
// This package is all that the language server knows of any language.
package project

import (
	"fmt"
	"path/filepath"
	"slices"

	"google.golang.org/protobuf/proto"
)

// Settings steer the search. All paths here and in a Project are absolute.
type Settings struct {
	// Folders are those that the editor has open.
	Folders         []string
	TopFiles        []string
	IncludeDirs     []string
	CompileCommands string // or "" to look for one
}

// A Project is what one request reads. It is immutable.
type Project struct {
	Language    string
	Inputs      []string
	IncludeDirs []string
	Options     proto.Message // what the inputs need of the language's options, or nil

	// Files has the real path of each input, and of each file that they may include.
	Files map[string]bool
	// LikelyDirs are the folders that would join IncludeDirs if an include were found only there.
	LikelyDirs []string

	missing int // how many includes were not found
}

// Key is the same for projects that make the same request.
func (p *Project) Key() string { return fmt.Sprintf("%s %q %q", p.Language, p.Inputs, p.IncludeDirs) }

// A Finder remembers what it has read and found. Its zero value has no settings.
type Finder struct {
	settings Settings
	unsaved  map[string]string // the text of each open file, by its real path
	needs    map[string]needs  // of each open file, when the projects were found
	projects map[string]*Project
	chosen   []string // the top files that the search has chosen for other files
	disk     disk
}

// needs is what one version of a file says of the other files that it needs.
type needs struct {
	text  string
	names []string
}

// Reset takes new settings, and forgets all that was found.
func (f *Finder) Reset(settings Settings) {
	f.settings = settings
	f.projects = nil
	f.disk.forgetLayout()
}

// Find returns the project of a file. Unsaved has the text of each open file. All those paths are real.
func (f *Finder) Find(language, path string, unsaved map[string]string) *Project {
	f.takeUnsaved(unsaved)
	if f.projects[path] != nil {
		return f.projects[path]
	}
	f.disk.beginSearch()
	var p *Project
	switch language {
	case "tablegen":
		p = f.findTopFile(path)
	case "antlr":
		p = f.withGrammars(path)
	default:
		p = f.ofInputs([]string{path})
	}
	p.Language = language
	if f.projects == nil {
		f.projects = map[string]*Project{}
	}
	f.projects[path] = p
	return p
}

// takeUnsaved forgets the projects if an edit has changed what some file needs, as few edits do.
func (f *Finder) takeUnsaved(unsaved map[string]string) {
	latest := map[string]needs{}
	for path, text := range unsaved {
		old, wasOpen := f.needs[path]
		if wasOpen && old.text == text {
			latest[path] = old
			continue
		}
		latest[path] = needs{text: text, names: namesNeeded(path, text)}
		if !wasOpen {
			old.names = namesNeeded(path, string(ReadFile(path)))
		}
		if !slices.Equal(old.names, latest[path].names) {
			f.projects = nil
		}
	}
	for path, old := range f.needs {
		if _, isOpen := unsaved[path]; isOpen {
			continue
		}
		delete(f.projects, path)
		if !slices.Equal(old.names, namesNeeded(path, string(ReadFile(path)))) { // it was closed and not saved
			f.projects = nil
		}
	}
	f.unsaved = unsaved
	f.needs = latest
}

func namesNeeded(path, text string) []string {
	if filepath.Ext(path) == grammarExtension {
		g := skimGrammar(text)
		return slices.Concat(g.classes, g.supergrammars, g.imports, g.exports)
	}
	return includesIn(text)
}

func (f *Finder) ofInputs(inputs []string) *Project {
	p := &Project{Inputs: inputs, Files: map[string]bool{}}
	p.IncludeDirs = slices.Concat(f.settings.IncludeDirs, []string{filepath.Dir(inputs[0])})
	for _, input := range inputs {
		p.Files[input] = true
	}
	return p
}
