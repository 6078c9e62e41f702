package project

// LLVM's CMake rules write an entry like this one for each run of a TableGen tool:
//
//	--- !FileInfo:
//	  filepath: "/src/llvm/lib/Target/X86/X86.td"
//	  includes: "/src/llvm/lib/Target/X86;/src/llvm/include"
//
// They quote the paths without escaping them, so the file is read by lines and not as YAML.

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/charset"
)

// CompileCommandsName is the name of the file in which a build lists its top files.
const CompileCommandsName = "tablegen_compile_commands.yml"

// compileCommands has the include path of each top file, by its real path.
type compileCommands map[string][]string

// compileCommands reads the file of the settings, or else those of the builds around a source.
func (f *Finder) compileCommands(source string) compileCommands {
	commands := compileCommands{}
	folders := []string{f.settings.CompileCommands}
	if f.settings.CompileCommands == "" {
		folders = f.buildFolders(source)
	} else {
		commands.read(f.settings.CompileCommands) // it may be the file, or its folder
	}
	for _, folder := range folders {
		commands.read(filepath.Join(folder, CompileCommandsName))
	}
	return commands
}

// read adds a file's entries, for the top files that have none yet.
func (c compileCommands) read(path string) {
	locate := func(listed string) string {
		if filepath.IsAbs(listed) {
			return listed
		}
		return filepath.Join(filepath.Dir(path), listed)
	}
	for entry := range strings.SplitSeq(charset.Decode(ReadFile(path)), "!FileInfo") {
		var top string
		var dirs []string
		for line := range strings.FieldsFuncSeq(entry, func(c rune) bool { return c == '\n' || c == '\r' }) {
			key, value, _ := strings.Cut(strings.TrimSpace(line), ":")
			value = strings.Trim(strings.TrimSpace(value), `"'`)
			switch key {
			case "filepath":
				top = RealPath(locate(value))
			case "includes":
				for _, dir := range strings.FieldsFunc(value, func(c rune) bool { return c == ';' }) {
					dirs = append(dirs, locate(dir))
				}
			}
		}
		if _, listed := c[top]; top != "" && !listed {
			c[top] = dirs
		}
	}
}

// buildFolders lists the build folders around a source, the nearest first. One may be a folder above the source, or
// lie in one, or be one level further down as out/debug is. The search ends at the folder that holds the source tree.
func (f *Finder) buildFolders(source string) []string {
	if builds, known := f.disk.builds[filepath.Dir(source)]; known {
		return builds
	}
	root := f.rootOf(source)
	var candidates []string
	for _, folder := range ancestors(filepath.Dir(source)) {
		candidates = append(candidates, folder)
		for _, inner := range foldersIn(folder) {
			name := strings.ToLower(filepath.Base(inner))
			isNamedAsBuild := strings.Contains(name, "build") || name == "out"
			if isUnder(root, inner) || isNamedAsBuild {
				candidates = append(candidates, inner)
			}
			if isNamedAsBuild {
				candidates = append(candidates, foldersIn(inner)...)
			}
		}
		if isUnder(folder, root) {
			break
		}
	}
	builds := slices.DeleteFunc(candidates, func(folder string) bool {
		return !exists(filepath.Join(folder, CompileCommandsName)) && !exists(filepath.Join(folder, cmakeCacheName))
	})
	f.disk.builds[filepath.Dir(source)] = builds
	return builds
}

func foldersIn(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // one that cannot be read has none
	for _, entry := range entries {
		if entry.IsDir() || entry.Type() == os.ModeSymlink {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}
