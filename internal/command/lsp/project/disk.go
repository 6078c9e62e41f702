package project

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/frontd/frontd/internal/charset"
)

// RealPath returns a path that is absolute and has no link in it. Its last elements need not exist.
func RealPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	} else if parent := filepath.Dir(path); parent != path {
		return filepath.Join(RealPath(parent), filepath.Base(path))
	}
	if absolute, err := filepath.Abs(path); err == nil && absolute != path {
		return RealPath(absolute)
	}
	return path
}

// ReadFile returns nothing for a file that cannot be read, or that is no source: a pipe, say, or one past the default limit.
func ReadFile(path string) []byte {
	const maxBytes = 256 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxBytes {
		return nil
	}
	content, _ := os.ReadFile(path)
	return content
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// ancestors lists a folder and those above it, the nearest first, without the root.
func ancestors(folder string) (all []string) {
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		all = append(all, folder)
	}
	return all
}

// distance counts the folders to climb from a file to one that also holds another path.
func distance(from, to string) int {
	above := ancestors(filepath.Dir(from))
	if i := slices.IndexFunc(above, func(folder string) bool { return isUnder(folder, to) }); i >= 0 {
		return i
	}
	return len(above)
}

func isUnder(folder, path string) bool { return strings.HasPrefix(path, folder+"/") }

// disk remembers what was read of the files. A time decides only which top file is tried, and never what a request reads.
type disk struct {
	includes map[string]savedIncludes // by real path
	listings map[string]listing       // by the root of a source tree

	// These last for one search.
	found  map[string]string   // the real path of each path that was tried, or ""
	builds map[string][]string // the build folders around each folder
}

type savedIncludes struct {
	modified time.Time
	size     int64
	names    []string
}

// A listing has the TableGen files of a source tree, by their base names.
type listing struct {
	made  time.Time
	files map[string][]string
}

func (d *disk) forgetLayout() { d.listings = map[string]listing{} }

func (d *disk) beginSearch() {
	d.found = map[string]string{}
	d.builds = map[string][]string{}
	if d.includes == nil {
		d.includes = map[string]savedIncludes{}
		d.listings = map[string]listing{}
	}
}

// find returns the real path of a regular file, or "".
func (d *disk) find(path string) string {
	realPath, tried := d.found[path]
	if !tried {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			realPath = RealPath(path)
		}
		d.found[path] = realPath
	}
	return realPath
}

// includesOf returns the names that a saved file includes.
func (d *disk) includesOf(path string) []string {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	saved, known := d.includes[path]
	if !known || !saved.modified.Equal(info.ModTime()) || saved.size != info.Size() {
		saved = savedIncludes{modified: info.ModTime(), size: info.Size(), names: includesIn(charset.Decode(ReadFile(path)))}
		d.includes[path] = saved
	}
	return saved.names
}

// list returns the TableGen files under a root. Not every editor tells of new files, so a listing does not last long.
func (d *disk) list(root string) map[string][]string {
	const lifetime = 10 * time.Second
	if l, known := d.listings[root]; known && time.Since(l.made) < lifetime {
		return l.files
	}
	files := listSources(root)
	d.listings[root] = listing{made: time.Now(), files: files}
	return files
}

// listSources goes one level at a time, so that in a tree that is too large it leaves out the deepest folders.
func listSources(root string) map[string][]string {
	const maxEntries = 200_000
	files := map[string][]string{}
	seen := 0
	for folders := []string{root}; len(folders) > 0 && seen < maxEntries; folders = folders[1:] {
		entries, _ := os.ReadDir(folders[0]) // what cannot be read holds no top file
		seen += len(entries)
		if folders[0] != root && slices.ContainsFunc(entries, marksBuildFolder) {
			continue
		}
		for _, entry := range entries {
			switch name := entry.Name(); {
			case entry.IsDir() && !isPassedOver(name):
				folders = append(folders, filepath.Join(folders[0], name))
			case filepath.Ext(name) == tableGenExtension:
				files[name] = append(files[name], filepath.Join(folders[0], name))
			}
		}
	}
	return files
}

const cmakeCacheName = "CMakeCache.txt"

func marksBuildFolder(entry fs.DirEntry) bool { return entry.Name() == cmakeCacheName }

// isPassedOver reports whether a folder is one that the search stays out of. LLVM's tests are most of its files, and include the rest.
func isPassedOver(name string) bool {
	return strings.HasPrefix(name, ".") || slices.Contains([]string{"test", "tests", "unittests", "node_modules"}, name)
}
