// Package outfile writes output files so that each appears whole or not at all, and no temporary file stays behind.
//
// It is used before package unicode is initialised, so it must not import anything that needs strings, bytes or fmt.
package outfile

import (
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"strconv"
)

// A File is an output to be written.
type File struct {
	Path    string
	Content io.WriterTo
	// OnlyIfChanged leaves a file that has the content alone. Content must then allow a second WriteTo.
	OnlyIfChanged bool
	MakeFolder    bool
	// Executable lets whoever may read the file run it.
	Executable bool
}

// Length returns the length of the content, if that can tell it without being written.
func (f File) Length() (length int, known bool) {
	content, known := f.Content.(interface{ Len() int })
	if !known {
		return 0, false
	}
	return content.Len(), true
}

// Pieces is content in memory, which can be written any number of times.
type Pieces [][]byte

// Len returns the length of all the pieces together.
func (p Pieces) Len() (total int) {
	for _, piece := range p {
		total += len(piece)
	}
	return total
}

// WriteTo writes the pieces in order.
func (p Pieces) WriteTo(w io.Writer) (total int64, err error) {
	for _, piece := range p {
		n, err := w.Write(piece)
		total += int64(n)
		if err != nil {
			return total, err
		}
	}
	return total, nil
}

// Write writes each file beside its place, and moves them in only once all are written.
// It writes through symbolic links, even to a file that does not exist yet.
func Write(files ...File) error { return write(files, createRemovedOnSignal) }

// WriteAtEnd is Write for a process that has only its outputs left to write.
// If these take no more than a few milliseconds, a SIGINT, SIGTERM or SIGHUP during them is ignored.
func WriteAtEnd(files ...File) error {
	if !canIgnoreSignals || !areQuick(files) {
		return Write(files...)
	}
	restore := ignoreSignals()
	defer restore()
	return write(files, create)
}

// Replaces reports whether Write would put a new file at a path, rather than add to a device, a pipe or an open file.
func Replaces(path string) bool {
	old, err := os.Stat(path)
	return err != nil || isReplaceable(path, old)
}

func isReplaceable(path string, old fs.FileInfo) bool {
	return old.Mode().IsRegular() && !namesDescriptor(path)
}

// areQuick reports whether the files are known to be small, and none is a pipe or a device, which could block for ever.
func areQuick(files []File) bool {
	const maxBytes = 4 << 20
	total := 0
	for _, file := range files {
		length, known := file.Length()
		if !known {
			return false
		}
		total += length
		if old, err := os.Stat(file.Path); err == nil && !old.Mode().IsRegular() {
			return false
		}
	}
	return total <= maxBytes
}

// A creator makes a temporary file.
type creator func(name string) (*os.File, error)

func write(files []File, createTemporary creator) error {
	type move struct{ from, to string }
	var moves []move // those that are still to be made, whose temporary files a failure must remove
	defer func() {
		temporariesMu.Lock()
		defer temporariesMu.Unlock()
		for _, m := range moves {
			os.Remove(m.from)
			delete(temporaries, m.from)
		}
	}()
	for _, file := range files {
		if file.MakeFolder {
			if err := os.MkdirAll(path.Dir(file.Path), 0o777); err != nil {
				return err
			}
		}
		temporary, target, err := stage(file, createTemporary)
		if temporary != "" {
			moves = append(moves, move{from: temporary, to: target})
		}
		if err != nil {
			return cannotWrite(file.Path, err)
		}
	}
	temporariesMu.Lock()
	defer temporariesMu.Unlock()
	for ; len(moves) > 0; moves = moves[1:] {
		if err := os.Rename(moves[0].from, moves[0].to); err != nil {
			return cannotWrite(moves[0].to, err)
		}
		delete(temporaries, moves[0].from)
	}
	return nil
}

// cannotWrite names the output, where the system's error would name the temporary file.
func cannotWrite(output string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return errors.New("cannot write " + output + ": " + err.Error())
}

// stage returns the temporary file that is to replace the target, or "" if there is none.
func stage(file File, createTemporary creator) (temporary, target string, err error) {
	old, err := os.Stat(file.Path)
	exists := err == nil
	if !exists && !errors.Is(err, fs.ErrNotExist) {
		return "", "", err // such as a loop of links, or a link that the system forbids this user to follow
	}
	if exists && !isReplaceable(file.Path, old) {
		// A device or a pipe must not be replaced.
		return "", "", appendTo(file.Path, file.Content)
	}
	if exists && file.OnlyIfChanged && hasContent(file.Path, file.Content) {
		return "", "", nil
	}
	target = followLinks(file.Path)
	dir, _ := path.Split(target)
	temporary = dir + ".frontd-" + strconv.FormatUint(rand.Uint64(), 36)
	f, err := createTemporary(temporary)
	if err != nil {
		return "", "", err
	}
	if exists {
		err = f.Chmod(old.Mode().Perm())
	}
	if err == nil && file.Executable {
		err = makeExecutable(f)
	}
	if err != nil {
		f.Close()
		return temporary, target, err
	}
	return temporary, target, fill(f, file.Content)
}

func makeExecutable(f *os.File) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	readers := info.Mode().Perm() & 0o444
	return f.Chmod(info.Mode().Perm() | readers>>2)
}

// followLinks returns the name of the file that a symbolic link leads to. It does not clean it: "link/.." is not ".".
func followLinks(name string) string {
	const maxLinks = 40 // as in Linux
	for range maxLinks {
		next, err := os.Readlink(name)
		if err != nil {
			break
		}
		if !path.IsAbs(next) {
			dir, _ := path.Split(name)
			next = dir + next
		}
		name = next
	}
	return name
}

// namesDescriptor reports whether a path stands for an open file of this process, such as a redirected standard output.
func namesDescriptor(name string) bool {
	dir, _ := path.Split(name)
	return name == "/dev/stdout" || name == "/dev/stderr" || dir == "/dev/fd/" || dir == "/proc/self/fd/"
}

func create(name string) (*os.File, error) {
	const anyone fs.FileMode = 0o666 // less the umask
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, anyone)
}

func appendTo(device string, content io.WriterTo) error {
	f, err := os.OpenFile(device, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return fill(f, content)
}

// fill writes the content and closes the file.
func fill(f *os.File, content io.WriterTo) error {
	if _, err := content.WriteTo(f); err != nil {
		f.Close()
		return err
	}
	return f.Close()
}

// hasContent reports whether a file has exactly this content.
func hasContent(name string, content io.WriterTo) bool {
	f, err := os.Open(name)
	if err != nil {
		return false
	}
	defer f.Close()
	c := comparer{old: f, buffer: make([]byte, 64<<10)}
	if _, err := content.WriteTo(c); err != nil {
		return false
	}
	_, err = f.Read(c.buffer)
	return errors.Is(err, io.EOF)
}

// A comparer is a writer that fails at the first byte that differs from the old file's.
type comparer struct {
	old    io.Reader
	buffer []byte
}

var errDiffers = errors.New("the content differs")

func (c comparer) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		old := c.buffer[:min(len(rest), len(c.buffer))]
		if _, err := io.ReadFull(c.old, old); err != nil || string(old) != string(rest[:len(old)]) {
			return 0, errDiffers
		}
		rest = rest[len(old):]
	}
	return len(data), nil
}
