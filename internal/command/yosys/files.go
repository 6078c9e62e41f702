package yosys

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/command/yosys/script"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// An input is RTLIL: a file, or a text that only this process has.
type input struct {
	name     string
	content  []byte
	inMemory bool
}

// inputsOf expands the patterns among the files. One that matches nothing is a name.
func inputsOf(files []script.Word) []input {
	var inputs []input
	for _, file := range files {
		if file.Document != nil {
			inputs = append(inputs, input{name: file.Text, content: file.Document, inMemory: true})
			continue
		}
		pattern := expandHome(file.Unquoted())
		paths, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
		if len(paths) == 0 {
			paths = []string{pattern}
		}
		for _, path := range paths {
			inputs = append(inputs, input{name: path})
		}
	}
	return inputs
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

// appendInput numbers a text whose name is taken, as that of a second <<EOT is.
func appendInput(inputs []input, in input) []input {
	if in.inMemory && slices.ContainsFunc(inputs, func(other input) bool { return other.name == in.name }) {
		in.name = fmt.Sprintf("%s (input %d)", in.name, len(inputs)+1)
	}
	return append(inputs, in)
}

// opener returns a request's Open, which is nil if all the inputs are files.
func opener(inputs []input) func(string) (fs.File, error) {
	texts := map[string][]byte{}
	for _, in := range inputs {
		if in.inMemory {
			texts[in.name] = in.content
		}
	}
	if len(texts) == 0 {
		return nil
	}
	return func(path string) (fs.File, error) {
		if text, ok := texts[path]; ok {
			return memoryFile{Reader: bytes.NewReader(text), name: path}, nil
		}
		return os.Open(path)
	}
}

// A memoryFile is an fs.File, and its own fs.FileInfo.
type memoryFile struct {
	*bytes.Reader
	name string
}

func (f memoryFile) Stat() (fs.FileInfo, error) { return f, nil }
func (f memoryFile) Name() string               { return f.name }
func (memoryFile) Close() error                 { return nil }
func (memoryFile) Mode() fs.FileMode            { return 0o444 }
func (memoryFile) ModTime() time.Time           { return time.Time{} }
func (memoryFile) IsDir() bool                  { return false }
func (memoryFile) Sys() any                     { return nil }

// write makes a request, and puts its output in a file or, for "-", on standard output.
func (d *design) write(ctx context.Context, r designRequest, backend, path string) error {
	output, err := d.compile(ctx, r, backend)
	if err != nil {
		return err
	}
	path = expandHome(path)
	if err := d.keepInput(path); err != nil {
		return err
	}
	if !strings.HasSuffix(path, ".gz") {
		return request.Destination{Path: path}.Write(d.env, []client.Output{output})
	}
	var compressed bytes.Buffer
	zipper := gzip.NewWriter(&compressed)
	if _, err := output.WriteTo(zipper); err != nil {
		return err
	}
	if err := zipper.Close(); err != nil {
		return err
	}
	return d.env.Files.Write(outfile.File{Path: path, Content: outfile.Pieces{compressed.Bytes()}})
}

// keepInput takes an input into memory before its file is overwritten, since each later request reads the inputs again.
func (d *design) keepInput(path string) error {
	for i, in := range d.inputs {
		if in.inMemory || !sameFile(in.name, path) {
			continue
		}
		content, err := d.env.Files.ReadFile(in.name)
		if err != nil {
			return err
		}
		d.inputs[i] = input{name: in.name + " as it was read", content: content, inMemory: true}
	}
	return nil
}
