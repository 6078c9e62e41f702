// Package outfile writes output files so that each appears whole or not at all.
package outfile

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A File is an output to be written.
type File struct {
	Path    string
	Content io.WriterTo
	// OnlyIfChanged leaves a file that has the content alone. Content must then allow a second WriteTo.
	OnlyIfChanged bool
}

// Write writes each file beside its place, and moves them in only once all are written.
func Write(files ...File) error {
	type move struct{ from, to string }
	var moves []move
	defer func() {
		for _, m := range moves {
			os.Remove(m.from)
		}
	}()
	for _, file := range files {
		temporary, target, err := stage(file)
		if temporary != "" {
			moves = append(moves, move{temporary, target})
		}
		if err != nil {
			return cannotWrite(file.Path, err)
		}
	}
	for ; len(moves) > 0; moves = moves[1:] {
		if err := os.Rename(moves[0].from, moves[0].to); err != nil {
			return cannotWrite(moves[0].to, err)
		}
	}
	return nil
}

// cannotWrite names the output, where the system's error would name the temporary file.
func cannotWrite(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// stage returns the temporary file that is to replace the target, or "" if there is none.
func stage(file File) (temporary, target string, err error) {
	old, err := os.Stat(file.Path)
	exists := err == nil
	if exists && (!old.Mode().IsRegular() || namesDescriptor(file.Path)) {
		// A device or a pipe must not be replaced.
		return "", "", fill(file.Path, os.O_APPEND, file.Content)
	}
	if exists && file.OnlyIfChanged && holds(file.Path, file.Content) {
		return "", "", nil
	}
	target = file.Path
	if resolved, err := filepath.EvalSymlinks(target); err == nil {
		target = resolved
	}
	dir, _ := filepath.Split(target)
	temporary = dir + ".frontd-" + rand.Text()
	if err = fill(temporary, os.O_CREATE|os.O_EXCL, file.Content); err == nil && exists {
		err = os.Chmod(temporary, old.Mode().Perm())
	}
	return temporary, target, err
}

func namesDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

func fill(path string, flags int, content io.WriterTo) error {
	const anyone fs.FileMode = 0o666 // less the umask
	f, err := os.OpenFile(path, os.O_WRONLY|flags, anyone)
	if err != nil {
		return err
	}
	if _, err = content.WriteTo(f); err != nil {
		f.Close()
		return err
	}
	return f.Close()
}

// holds reports whether the file at path has exactly this content.
func holds(path string, content io.WriterTo) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	c := comparer{bufio.NewReaderSize(f, 256<<10)}
	if _, err := content.WriteTo(c); err != nil {
		return false
	}
	_, err = c.old.ReadByte()
	return errors.Is(err, io.EOF)
}

// A comparer is a writer that fails at the first byte that differs from the old file's.
type comparer struct{ old *bufio.Reader }

var errDiffers = errors.New("the content differs")

func (c comparer) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		n := min(len(rest), c.old.Size())
		if old, _ := c.old.Peek(n); !bytes.Equal(old, rest[:n]) {
			return 0, errDiffers
		}
		_, _ = c.old.Discard(n) // they are in the buffer
		rest = rest[n:]
	}
	return len(data), nil
}
