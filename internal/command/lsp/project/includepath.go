package project

// A top file's include path starts as its own folder. The finder follows the includes, and for each one that is not
// found it adds the first folder that has it, of these: the including file's folder; the folders around the top file
// that builds usually name; any other in the source tree; and those of an installed LLVM.

import (
	"cmp"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// follow returns the project of a top file. Given is the include path that a build has for it, if one does.
func (f *Finder) follow(top string, given []string) *Project {
	p := &Project{Inputs: []string{top}, Files: map[string]bool{top: true}}
	for _, dir := range slices.Concat(f.settings.IncludeDirs, given, []string{filepath.Dir(top)}) {
		p.addIncludeDir(dir)
	}
	for waiting := []string{top}; len(waiting) > 0; waiting = waiting[1:] {
		for _, name := range f.includesOf(waiting[0]) {
			path := f.lookUp(name, p.IncludeDirs)
			if path == "" && given == nil { // what a build's path lacks, the build will not find either
				path = f.extendPath(p, waiting[0], name)
			}
			if path == "" {
				p.missing++
			} else if !p.Files[path] {
				p.Files[path] = true
				waiting = append(waiting, path)
			}
		}
	}
	return p
}

func (p *Project) addIncludeDir(dir string) {
	if !slices.Contains(p.IncludeDirs, dir) {
		p.IncludeDirs = append(p.IncludeDirs, dir)
	}
}

// lookUp returns the real path of the first file with a name in some folders, or "".
func (f *Finder) lookUp(name string, dirs []string) string {
	if filepath.IsAbs(name) {
		dirs = []string{""}
	}
	for _, dir := range dirs {
		path := dir + "/" + name // not cleaned: "link/.." is not "."
		if realPath := f.disk.find(path); realPath != "" {
			return realPath
		}
		if _, isOpen := f.unsaved[filepath.Clean(path)]; isOpen {
			return filepath.Clean(path) // it has never been saved
		}
	}
	return ""
}

// extendPath adds the folder that has an include to the project's path. It returns the file's real path, or "".
func (f *Finder) extendPath(p *Project, includer, name string) string {
	top := p.Inputs[0]
	for _, candidates := range []func() []string{
		func() []string { return slices.Concat([]string{filepath.Dir(includer)}, f.usualDirs(top)) },
		func() []string { return f.dirsInTree(top, name) },
		func() []string { return f.installedDirs(top) },
	} {
		for _, dir := range candidates() {
			if path := f.lookUp(name, []string{dir}); path != "" {
				p.addIncludeDir(dir)
				return path
			}
		}
	}
	return ""
}

// usualDirs lists the include folders that LLVM and the projects built on it would have around a file, the nearest first.
func (f *Finder) usualDirs(file string) (dirs []string) {
	root := f.rootOf(file)
	for _, folder := range ancestors(filepath.Dir(file)) {
		if folder != root && !isUnder(root, folder) {
			break
		}
		for _, below := range []string{"", "include", "llvm/include", "mlir/include"} {
			dirs = append(dirs, filepath.Join(folder, below))
		}
	}
	for _, build := range f.buildFolders(file) { // for the files that a build generates
		dirs = append(dirs, filepath.Join(build, "include"), filepath.Join(build, "tools/mlir/include"))
	}
	return dirs
}

// dirsInTree lists the folders of a file's source tree from which a name leads to a file, the nearest first.
func (f *Finder) dirsInTree(file, name string) (dirs []string) {
	for _, path := range f.disk.list(f.rootOf(file))[filepath.Base(name)] {
		if dir, found := strings.CutSuffix(path, "/"+name); found {
			dirs = append(dirs, dir)
		}
	}
	slices.SortStableFunc(dirs, func(a, b string) int { return cmp.Compare(distance(file, a+"/"), distance(file, b+"/")) })
	return dirs
}

// installedDirs lists the include folders of the LLVM that a build was configured with, of the one on PATH, and of the system's.
func (f *Finder) installedDirs(file string) (dirs []string) {
	configured := regexp.MustCompile(`(?m)^(?:MLIR|LLVM)_DIR:\w+=(.*)/lib(?:64)?/cmake/\w+/?\r?$`)
	for _, build := range f.buildFolders(file) {
		for _, match := range configured.FindAllSubmatch(ReadFile(filepath.Join(build, cmakeCacheName)), -1) {
			dirs = append(dirs, filepath.Join(string(match[1]), "include"))
		}
	}
	for _, tool := range []string{"mlir-tblgen", "llvm-tblgen"} {
		if path, err := exec.LookPath(tool); err == nil {
			dirs = append(dirs, filepath.Join(RealPath(path), "../../include"))
		}
	}
	debian, _ := filepath.Glob("/usr/lib/llvm-*") // the pattern is well formed
	version := func(prefix string) int {
		n, _ := strconv.Atoi(strings.TrimPrefix(filepath.Base(prefix), "llvm-"))
		return n
	}
	slices.SortFunc(debian, func(a, b string) int { return cmp.Compare(version(b), version(a)) })
	for _, prefix := range slices.Concat(debian, []string{"/opt/homebrew/opt/llvm", "/usr/local", "/usr"}) {
		dirs = append(dirs, filepath.Join(prefix, "include"))
	}
	return dirs
}

// likelyDirs lists the folders that a new include of a top file is likely to be in: those named include, of the ones that are tried.
func (f *Finder) likelyDirs(top string) (dirs []string) {
	for _, dir := range f.usualDirs(top) {
		if filepath.Base(dir) == "include" && exists(dir) {
			dirs = append(dirs, dir)
		}
	}
	for _, dir := range f.installedDirs(top) {
		if exists(filepath.Join(dir, "llvm/Target/Target.td")) || exists(filepath.Join(dir, "mlir/IR/OpBase.td")) {
			return append(dirs, dir)
		}
	}
	return dirs
}
