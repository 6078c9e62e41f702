package native

import (
	"bytes"
	"context"
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/parallel"
)

// program returns where the tool is.
func (j *Job) program() (string, error) {
	local, err := filepath.Abs(j.Locate(j.Tool))
	isLocal := strings.Contains(j.Tool, "/") || j.SearchDir && isProgram(local)
	if err == nil && isLocal {
		return exec.LookPath(local)
	}
	return exec.LookPath(j.Tool)
}

func isProgram(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0
}

// identify digests the code that a program runs: its own, its shared libraries', and that of the programs which a script names.
func (s *jobState) identify(ctx context.Context, program string) (key, error) {
	parts := []string{program}
	programs := []string{program} // those of the parts that may need more
	for i := 0; i < len(programs); i++ {
		s.files.watch(programs[i])
		called, libraries, err := s.dependencies(ctx, programs[i])
		if err != nil {
			return key{}, fmt.Errorf("cannot tell what %s loads: %w", programs[i], err)
		}
		for _, path := range slices.Concat(called, libraries) {
			if slices.Contains(parts, path) {
				continue
			}
			parts = append(parts, path)
			if slices.Contains(called, path) {
				programs = append(programs, path)
			}
		}
	}

	digests := make([]string, len(parts))
	err := parallel.For(ctx, len(parts), func(i int) error {
		s.files.watch(parts[i])
		f, err := os.Open(parts[i])
		if err != nil {
			return err
		}
		defer f.Close()
		hash := sha256.New()
		_, err = io.Copy(hash, f)
		digests[i] = string(hash.Sum(nil))
		return err
	})
	return key{}.with("native TableGen tool").with(digests...), err
}

// dependencies returns the programs that a script may call, or the libraries that a binary loads.
func (s *jobState) dependencies(ctx context.Context, program string) (called, libraries []string, err error) {
	f, err := os.Open(program)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	magic := make([]byte, len(elf.ELFMAG))
	if n, _ := f.ReadAt(magic, 0); bytes.HasPrefix(magic[:n], []byte("#!")) {
		script, err := io.ReadAll(f)
		return s.programsIn(string(script), filepath.Dir(program)), nil, err
	}
	if string(magic) != elf.ELFMAG {
		return nil, nil, nil
	}
	libraries, err = s.libraries(ctx, f)
	return nil, libraries, err
}

// programsIn returns the programs that the words of a script name: by a path, beside the script, or on PATH.
func (s *jobState) programsIn(script, dir string) (programs []string) {
	for line := range strings.Lines(strings.TrimPrefix(script, "#!")) {
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			continue
		}
		for word := range strings.FieldsFuncSeq(line, endsShellWord) {
			if strings.HasPrefix(word, "$") {
				word = os.ExpandEnv(word)
			}
			onPath, _ := exec.LookPath(word)
			for _, path := range []string{s.Locate(word), filepath.Join(dir, word), onPath} {
				if absolute, err := filepath.Abs(path); err == nil && isProgram(absolute) {
					programs = append(programs, absolute)
				}
			}
		}
	}
	return programs
}

func endsShellWord(c rune) bool { return strings.ContainsRune(" \t\r\n\"'`;|&<>(){}[]=,", c) }

// libraries asks a program's dynamic loader, which alone knows its search, what it would load.
func (s *jobState) libraries(ctx context.Context, program *os.File) (paths []string, err error) {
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
	list := exec.CommandContext(ctx, strings.TrimRight(string(loader), "\x00"), "--list", resolved)
	list.Dir = s.Dir
	listing, err := list.Output()
	// A line is "NAME => PATH (ADDRESS)" or "PATH (ADDRESS)".
	for line := range strings.Lines(string(listing)) {
		end := max(strings.LastIndex(line, " ("), 0)
		path := strings.TrimSpace(line[:end])
		if _, found, ok := strings.Cut(path, " => "); ok {
			path = found
		} else if !strings.Contains(path, "/") {
			continue // the kernel's own
		}
		absolute, _ := filepath.Abs(s.Locate(path)) // without a working directory it is "", which cannot be hashed
		paths = append(paths, absolute)
	}
	return paths, err
}
