package native

import (
	"bytes"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/frontd/frontd/internal/sys/outfile"
)

// A result is all that a tool wrote.
type result struct {
	stdout, stderr, depfile []byte
	files                   []file

	reference // is set if it was recalled, or once it is being remembered
}

// A file's name is relative to the output's folder.
type file struct {
	name    string
	content []byte
}

// texts returns all that the tool wrote but the depfile.
func (r *result) texts() [][]byte {
	texts := [][]byte{r.stdout, r.stderr}
	for _, f := range r.files {
		texts = append(texts, []byte(f.name), f.content)
	}
	return texts
}

func (r *result) mentions(word string) bool {
	texts := append(r.texts(), r.depfile)
	return slices.ContainsFunc(texts, func(text []byte) bool { return bytes.Contains(text, []byte(word)) })
}

// checkNames fails unless each file would be written under the output's folder, and through no link.
// A remembered name is the daemon's word, so only the tool itself may choose to write anywhere else.
func (s *jobState) checkNames(r *result) error {
	dir, base := filepath.Split(s.output.path)
	var paths []string
	for _, f := range r.files {
		if !fs.ValidPath(f.name) || s.output.path == "" {
			return errNoResult
		}
		// Parse has looked at the output itself.
		for name := f.name; name != "." && name != base; name = filepath.Dir(name) {
			paths = append(paths, dir+name)
		}
	}
	for i, found := range s.host.Stamps(paths) {
		if found.IsLink {
			return fmt.Errorf("its remembered output would be written through a link, %s", paths[i])
		}
	}
	return nil
}

// deliver puts a result where the tool would have.
func (s *jobState) deliver(r *result) error {
	var files []outfile.File
	if len(r.depfile) > 0 {
		files = append(files, outfile.File{Path: s.depfile.path, Content: outfile.Pieces{r.depfile}})
	}
	dir, _ := filepath.Split(s.output.path)
	for _, f := range r.files {
		files = append(files, outfile.File{
			Path:          dir + f.name,
			Content:       outfile.Pieces{f.content},
			OnlyIfChanged: s.writeIfChanged,
			MakeFolder:    filepath.Dir(f.name) != ".",
		})
	}
	_, _ = s.Stderr.Write(r.stderr) // like any message for people
	if _, err := s.Stdout.Write(r.stdout); err != nil {
		return err
	}
	return s.host.Write(files...)
}
