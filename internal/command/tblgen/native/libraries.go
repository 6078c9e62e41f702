package native

import (
	"context"
	"debug/elf"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// libraries asks a program's dynamic loader, which alone knows its search, what it would load.
func (f *finder) libraries(ctx context.Context, program *os.File) (paths []string, err error) {
	binary, err := elf.NewFile(program)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP })
	if i < 0 {
		return nil, nil
	}
	loader, err := io.ReadAll(binary.Progs[i].Open())
	if err != nil {
		return nil, err
	}
	resolved, err := filepath.EvalSymlinks(program.Name()) // as the kernel does for $ORIGIN
	if err != nil {
		return nil, err
	}
	if resolved, err = filepath.Abs(resolved); err != nil {
		return nil, err
	}
	f.getenv("LD_PRELOAD")
	f.watch(fileObservation, "/etc/ld.so.preload")
	f.watch(fileObservation, "/etc/ld.so.cache")

	list := exec.CommandContext(ctx, strings.TrimRight(string(loader), "\x00"), "--list", resolved)
	list.Dir = f.Dir
	listing, err := list.Output()
	if err != nil {
		return nil, err
	}
	// A line is "NAME => PATH (ADDRESS)" or "PATH (ADDRESS)".
	var names []string
	for line := range strings.Lines(string(listing)) {
		end := max(strings.LastIndex(line, " ("), 0)
		path := strings.TrimSpace(line[:end])
		if name, found, ok := strings.Cut(path, " => "); ok {
			names = append(names, name)
			path = found
		} else if !strings.Contains(path, "/") {
			continue // the kernel's own
		}
		paths = append(paths, path)
	}
	f.watchSearch(names, append([]string{resolved}, paths...))
	return paths, nil
}

// watchSearch notes each place where a new library would hide one of those that some binaries load.
func (f *finder) watchSearch(names, binaries []string) {
	dirs := filepath.SplitList(f.getenv("LD_LIBRARY_PATH"))
	for _, path := range binaries {
		dirs = append(dirs, runPath(f.Locate(path))...)
	}
	for _, dir := range dirs {
		if dir == "" {
			dir = "."
		}
		for _, name := range names {
			f.watch(fileObservation, dir+"/"+name)
		}
	}
}

// runPath returns the folders in which a binary tells the loader to look.
func runPath(path string) (dirs []string) {
	binary, err := elf.Open(path)
	if err != nil {
		return nil // hashing it will say why
	}
	defer binary.Close()
	origin := strings.NewReplacer("$ORIGIN", filepath.Dir(path), "${ORIGIN}", filepath.Dir(path))
	for _, tag := range []elf.DynTag{elf.DT_RPATH, elf.DT_RUNPATH} {
		lists, _ := binary.DynString(tag) // none if it has no such table
		for _, list := range lists {
			dirs = append(dirs, filepath.SplitList(origin.Replace(list))...)
		}
	}
	return dirs
}
