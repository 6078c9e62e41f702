package project

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// findTopFile returns the project of a TableGen file.
func (f *Finder) findTopFile(path string) *Project {
	commands := f.compileCommands(path)
	p := f.firstToReach(path, f.settings.TopFiles, commands)
	if p == nil {
		p = f.bestOfBuild(path, commands)
	}
	if p == nil {
		isItself := func(top string) bool { return top == path } // something may have come to include it
		p = f.firstToReach(path, slices.DeleteFunc(slices.Clone(f.chosen), isItself), commands)
	}
	if p == nil {
		p = f.bestOfTree(path)
	}
	// A top file of the settings must not outlast them.
	if !slices.Contains(f.chosen, p.Inputs[0]) && !slices.Contains(f.settings.TopFiles, p.Inputs[0]) {
		f.chosen = append(f.chosen, p.Inputs[0])
	}
	p.LikelyDirs = f.likelyDirs(p.Inputs[0])
	return p
}

// firstToReach returns the project of the first top file that includes a file, or nil.
func (f *Finder) firstToReach(path string, tops []string, commands compileCommands) *Project {
	for _, top := range tops {
		if p := f.follow(top, commands[top]); p.Files[path] {
			return p
		}
	}
	return nil
}

// bestOfBuild returns the project of a build's top file that includes a file, or nil.
func (f *Finder) bestOfBuild(path string, commands compileCommands) *Project {
	if dirs, isTop := commands[path]; isTop {
		return f.follow(path, dirs)
	}
	isUnlisted := func(top string) bool { return commands[top] == nil }
	if p := f.firstToReach(path, slices.DeleteFunc(slices.Clone(f.chosen), isUnlisted), commands); p != nil {
		return p
	}
	return f.best(path, slices.Sorted(maps.Keys(commands)), commands)
}

// bestOfTree returns the project of the file in the source tree that is likeliest to be the top file.
func (f *Finder) bestOfTree(path string) *Project {
	own := f.follow(path, nil)
	p := f.best(path, f.outermostIncluders(path), nil)
	// The run would end at a missing include, perhaps before it came to the file. One that includes others may do without.
	if p == nil || p.missing > 0 && own.missing == 0 && len(own.Files) > 1 {
		return own
	}
	return p
}

// best returns the project of one of the top files that include a file, or nil. It prefers, in this order, one whose
// includes are all found, one that is near, one that is named after its folder as X86/X86.td is, and one that is small.
func (f *Finder) best(path string, tops []string, commands compileCommands) *Project {
	slices.SortStableFunc(tops, func(a, b string) int { return cmp.Compare(distance(path, a), distance(path, b)) })
	var best *Project
	for _, top := range tops {
		if best != nil && best.missing == 0 && distance(path, top) > distance(path, best.Inputs[0]) {
			break
		}
		p := f.follow(top, commands[top])
		if p.Files[path] && (best == nil || slices.Compare(p.rank(path), best.rank(path)) < 0) {
			best = p
		}
	}
	return best
}

// rank is lowest for the best project of a file.
func (p *Project) rank(path string) []int {
	top := p.Inputs[0]
	unlikeFolder := 1
	if isNamedAfterFolder(top) {
		unlikeFolder = 0
	}
	return []int{min(p.missing, 1), distance(path, top), unlikeFolder, len(p.Files)}
}

func isNamedAfterFolder(path string) bool {
	return filepath.Base(path) == filepath.Base(filepath.Dir(path))+tableGenExtension
}

// outermostIncluders lists the files that seem to include a file, directly or not, and that nothing seems to include.
// It goes by names alone, since no include path is known yet.
func (f *Finder) outermostIncluders(path string) (tops []string) {
	includers := f.includersByBaseName(path)
	seen := map[string]bool{path: true}
	for waiting := []string{path}; len(waiting) > 0; waiting = waiting[1:] {
		file := waiting[0]
		isIncluded := false
		for _, in := range includers[filepath.Base(file)] {
			if in.includer == file || !f.mayLeadTo(in, file) {
				continue
			}
			isIncluded = true
			if !seen[in.includer] {
				seen[in.includer] = true
				waiting = append(waiting, in.includer)
			}
		}
		// AMDGPUGISel.td includes AMDGPU.td, and the build runs on both.
		if !isIncluded || isNamedAfterFolder(file) && len(f.includesOf(file)) > 0 {
			tops = append(tops, file)
		}
	}
	return tops
}

type inclusion struct{ includer, name string }

func (f *Finder) mayLeadTo(in inclusion, file string) bool {
	if beside := f.lookUp(in.name, []string{filepath.Dir(in.includer)}); beside != "" {
		return beside == file
	}
	name := filepath.Clean(in.name)
	for strings.HasPrefix(name, "../") {
		name = strings.TrimPrefix(name, "../")
	}
	return strings.HasSuffix(file, "/"+name)
}

// includersByBaseName lists the includes of the open files, of a file's source tree, and of the folders above the
// file, which the listing of the tree may have passed over.
func (f *Finder) includersByBaseName(path string) map[string][]inclusion {
	root := f.rootOf(path)
	files := slices.Collect(maps.Keys(f.unsaved))
	for _, paths := range f.disk.list(root) {
		files = append(files, paths...)
	}
	for _, folder := range ancestors(filepath.Dir(path)) {
		if isUnder(root, folder) {
			files = append(files, filesIn(folder, tableGenExtension)...)
		}
	}
	slices.Sort(files)
	includers := map[string][]inclusion{}
	for _, file := range slices.Compact(files) {
		for _, name := range f.includesOf(file) {
			includers[filepath.Base(name)] = append(includers[filepath.Base(name)], inclusion{includer: file, name: name})
		}
	}
	return includers
}

func filesIn(folder, extension string) (paths []string) {
	entries, _ := os.ReadDir(folder) // one that cannot be read has none
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == extension {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

// rootOf returns the root of a file's source tree: the outermost of the folders that suggest themselves. They are the
// editor's folders, the file's repository, and the nearest folder that has an include folder, or llvm/include.
func (f *Finder) rootOf(file string) string {
	root := filepath.Dir(file)
	widen := func(folder string) {
		if isUnder(folder, root) {
			root = folder
		}
	}
	above := ancestors(filepath.Dir(file))
	if i := slices.IndexFunc(above, func(folder string) bool { return exists(filepath.Join(folder, ".git")) }); i >= 0 {
		above = above[:i+1]
		widen(above[i])
	}
	for _, marker := range []string{"include", "llvm/include"} {
		// /usr has an include folder too, and is no source tree.
		has := func(folder string) bool { return filepath.Dir(folder) != "/" && exists(filepath.Join(folder, marker)) }
		if i := slices.IndexFunc(above, has); i >= 0 {
			widen(above[i])
		}
	}
	for _, folder := range f.settings.Folders {
		widen(folder)
	}
	return root
}
