package native

// This file finds a tool, and all the code that it runs. Whatever it looks at on the way is noted as an observation,
// so that identity.go can later tell that the answer would be the same.

import (
	"bytes"
	"cmp"
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/sys/progname"
	"github.com/frontd/frontd/internal/sys/stamp"
)

// A finder looks for a job's tool.
type finder struct {
	*Job
	observations []observation
	isScript     bool
}

func (f *finder) observe(o observation) {
	if !slices.Contains(f.observations, o) {
		f.observations = append(f.observations, o)
	}
}

func (f *finder) getenv(name string) string {
	value := os.Getenv(name)
	f.observe(observation{kind: variableObservation, name: name, value: describeVariable(value)})
	return value
}

// watch notes the state of a file, or that there is none.
func (f *finder) watch(kind, path string) stamp.Stamp {
	found := stamp.Of(f.Locate(path))
	f.observe(observation{kind: kind, name: path, value: describeStamp(kind, found), stamp: found})
	return found
}

func (f *finder) isProgram(path string) bool { return f.watch(programObservation, path).IsProgram() }

// program returns where the tool is.
func (j *Job) program() (string, error) {
	path, err := (&finder{Job: j}).findTool()
	if err != nil {
		return "", err
	}
	if path, err = filepath.Abs(j.Locate(path)); err != nil {
		return "", err
	}
	path, err = exec.LookPath(path) // it says why a file cannot be run
	return path, errors.Unwrap(err)
}

func (f *finder) findTool() (string, error) {
	hasSlash := strings.Contains(f.Tool, "/")
	if hasSlash || f.SearchDir {
		isProgram := f.isProgram(f.Tool)
		if isProgram && !f.isFrontd(f.Tool) || !isProgram && hasSlash {
			return f.Tool, nil
		}
	}
	if path := f.searchPath(filepath.Base(f.Tool)); path != "" {
		return path, nil
	}
	return "", exec.ErrNotFound
}

// searchPath returns the first program of a name on PATH that is not frontd standing in for it, or "".
func (f *finder) searchPath(name string) string {
	for _, dir := range filepath.SplitList(f.getenv("PATH")) {
		path := cmp.Or(dir, ".") + "/" + name
		if f.isProgram(path) && !f.isFrontd(path) {
			return path
		}
	}
	return ""
}

// isFrontd reports whether a program is this one, or a link to another frontd, under the name of a TableGen tool.
func (f *finder) isFrontd(path string) bool {
	if !progname.IsTblgen(path) {
		return false
	}
	resolved, err := filepath.EvalSymlinks(f.Locate(path))
	if err != nil {
		return false
	}
	self, _ := os.Executable() // "" has an empty stamp
	return filepath.Base(resolved) == progname.Own || stamp.Of(resolved) == stamp.Of(self)
}

// findCode returns the files that the tool runs: itself, its shared libraries, and the programs that a script names.
func (f *finder) findCode(ctx context.Context) ([]string, error) {
	tool, err := f.findTool()
	if err != nil {
		return nil, err
	}
	parts := []string{tool}
	programs := []string{tool} // those of the parts that may need more
	for i := 0; i < len(programs); i++ {
		called, libraries, err := f.dependencies(ctx, programs[i])
		if err != nil {
			return nil, fmt.Errorf("cannot tell what %s loads: %w", programs[i], err)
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
	return parts, nil
}

// dependencies returns the programs that a script may call, or the libraries that a binary loads.
func (f *finder) dependencies(ctx context.Context, program string) (called, libraries []string, err error) {
	file, err := os.Open(f.Locate(program))
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	magic := make([]byte, len(elf.ELFMAG))
	if n, _ := file.ReadAt(magic, 0); bytes.HasPrefix(magic[:n], []byte("#!")) {
		f.isScript = true
		script, err := io.ReadAll(file)
		return f.programsIn(string(script), filepath.Dir(program)), nil, err
	}
	if string(magic) != elf.ELFMAG {
		return nil, nil, nil
	}
	libraries, err = f.libraries(ctx, file)
	return nil, libraries, err
}

// programsIn returns the programs that the words of a script name: by a path, beside the script, or on PATH.
func (f *finder) programsIn(script, dir string) (programs []string) {
	for line := range strings.Lines(strings.TrimPrefix(script, "#!")) {
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			continue
		}
		for word := range strings.FieldsFuncSeq(line, endsShellWord) {
			if strings.HasPrefix(word, "$") {
				word = os.Expand(word, f.getenv)
			}
			if word == "" {
				continue
			}
			for _, path := range []string{filepath.Clean(word), filepath.Join(dir, word)} {
				if f.isProgram(path) {
					programs = append(programs, path)
				}
			}
			if strings.Contains(word, "/") {
				continue
			}
			if path := f.searchPath(word); path != "" {
				programs = append(programs, path)
			}
		}
	}
	return programs
}

func endsShellWord(c rune) bool { return strings.ContainsRune(" \t\r\n\"'`;|&<>(){}[]=,", c) }
