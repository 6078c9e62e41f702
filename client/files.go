package client

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"syscall"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A file is a source as it was when the request read it.
type file struct {
	path    string
	content []byte           // nil if the file was only hashed, or is larger than any limit allows
	digest  *frontdv1.Digest // nil until it is needed
}

// maxFileBytes is the ceiling of the limit on source bytes. Of a larger file only the size is sent.
const maxFileBytes = 1 << 30

// A transfer is how sources travel.
type transfer bool

const (
	byDigest transfer = false
	inline   transfer = true // to the fallback, which has no cache to look them up in
)

func (f *file) source(how transfer) *frontdv1.Source {
	s := &frontdv1.Source{Path: strings.ToValidUTF8(f.path, "\uFFFD")}
	if how == inline && f.content != nil {
		s.Content = f.content
		return s
	}
	s.Digest = f.hash()
	return s
}

func (f *file) hash() *frontdv1.Digest {
	if f.digest == nil {
		f.digest = frontdv1.DigestOf(f.content)
	}
	return f.digest
}

// readWhole keeps a file's content. Size is only what the file had when it was opened.
func readWhole(path string, from io.Reader, size int64) (*file, error) {
	if size > maxFileBytes {
		return tooLarge(path, size), nil
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	size, err := content.ReadFrom(io.LimitReader(from, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	if size > maxFileBytes {
		return tooLarge(path, size), nil
	}
	return &file{path: path, content: content.Bytes()}, nil
}

func tooLarge(path string, size int64) *file {
	return &file{path: path, digest: &frontdv1.Digest{SizeBytes: size}}
}

var hashBuffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// hashOnly is readWhole for a file that the daemon most likely has. Finding room for the content would take longer than hashing it.
func hashOnly(path string, from io.Reader, size int64) (*file, error) {
	if size > maxFileBytes {
		return readWhole(path, from, size)
	}
	buffer := hashBuffers.Get().(*[64 << 10]byte)
	defer hashBuffers.Put(buffer)
	hash := sha256.New()
	size, err := io.CopyBuffer(hash, io.LimitReader(from, maxFileBytes+1), buffer[:])
	digest := &frontdv1.Digest{Hash: hex.EncodeToString(hash.Sum(nil)), SizeBytes: size}
	return &file{path: path, digest: digest}, err
}

// A reader is readWhole or hashOnly.
type reader func(path string, from io.Reader, size int64) (*file, error)

func (r *Request) readInput(path string) (*file, error) {
	if path == "-" && r.Stdin != nil {
		return readWhole("<stdin>", r.Stdin, 0)
	}
	return r.readFile(path, 0, readWhole)
}

var errIrregular = errors.New("it is not a regular file")

// readFile opens with extra flags. With O_NONBLOCK it refuses all but regular files, which can neither block nor go on for ever.
func (r *Request) readFile(path string, flags int, read reader) (*file, error) {
	open := r.Open
	if open == nil {
		open = func(path string) (fs.File, error) { return os.OpenFile(path, os.O_RDONLY|flags, 0) }
	}
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if flags&syscall.O_NONBLOCK != 0 && !info.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "read", Path: path, Err: errIrregular}
	}
	return read(path, f, info.Size())
}

// A lookup is what became of an include's name.
type lookup struct {
	file    *file  // nil if there is none
	problem string // why one that exists could not be read
}

// search lists where an include may be, in llvm-tblgen's order: the name as it stands, then under each folder.
// The search is made anew for every request, so a new file that shadows an old one is seen.
func (r *Request) search(name string) []string {
	paths := make([]string, 0, 1+len(r.IncludeDirs))
	paths = append(paths, name)
	for _, dir := range r.IncludeDirs {
		paths = append(paths, join(dir, name))
	}
	return paths
}

// readFirst reads the first of the paths that it can.
func (r *Request) readFirst(paths []string, read reader) lookup {
	var problem string
	for _, path := range paths {
		f, err := r.readFile(path, syscall.O_NONBLOCK, read)
		if err == nil {
			return lookup{file: f}
		}
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
			continue
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok && problem == "" {
			problem = pathErr.Err.Error()
		}
	}
	return lookup{problem: problem}
}

// join does not clean the path: "link/.." is not ".", and depfiles show it as it is.
func join(dir, name string) string {
	if dir == "" || strings.HasSuffix(dir, "/") || strings.HasPrefix(name, "/") {
		return dir + name
	}
	return dir + "/" + name
}
