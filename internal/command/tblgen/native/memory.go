package native

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

type key [sha256.Size]byte

// with returns the key that also covers a list of parts.
func (k key) with(parts ...string) key {
	data := k[:]
	for _, part := range parts {
		data = binary.AppendUvarint(data, uint64(len(part)))
		data = append(data, part...)
	}
	return sha256.Sum256(data)
}

// An expansion is what frontd knows of the sources.
type expansion struct {
	// context covers all that any backend's result depends on but the records: the command, the
	// paths of the sources, frontd's warnings, and whatever frontd accepts that a tool may refuse.
	context key
	// records covers the context and the records. It is the key that recall and remember use.
	records key
	syntax  string   // a digest of the tokens
	paths   []string // of the input and its includes

	cacheProblems []string // what the daemon says of its shared cache, if the job wants explanations
}

// fingerprint has frontd expand the snapshot. Wrong input is an error.
func (s *jobState) fingerprint(ctx context.Context) (*client.Result, *frontdv1.TableGenFingerprint, error) {
	request := &client.Request{
		Language:    "tablegen",
		Inputs:      []string{s.input},
		IncludeDirs: s.includeDirs,
		Options:     &frontdv1.TableGenOptions{Defines: s.macros},
		Open:        s.files.open,
		Dir:         s.Dir,
		Explain:     s.Explanations != nil,
	}
	result, err := s.service.Compile(ctx, request, "fingerprint")
	if err != nil {
		return nil, nil, err
	}
	for _, d := range result.Diagnostics {
		if d.GetSeverity() == frontdv1.Severity_SEVERITY_ERROR {
			return nil, nil, fmt.Errorf("%s:%d: %s", d.GetPath(), d.GetLine(), d.GetMessage())
		}
	}
	if len(result.Outputs) != 1 {
		return nil, nil, errors.New("the daemon sent no fingerprint")
	}
	digests := &frontdv1.TableGenFingerprint{}
	err = proto.Unmarshal(result.Outputs[0].Bytes(), digests)
	return result, digests, err
}

func (s *jobState) expand(ctx context.Context) (*expansion, error) {
	result, digests, err := s.fingerprint(ctx)
	if err != nil {
		return nil, fmt.Errorf("frontd cannot expand the input: %w", err)
	}
	x := &expansion{
		syntax:        string(digests.GetSyntax()),
		paths:         append([]string{s.input}, result.Dependencies...),
		cacheProblems: result.Explanation.GetSharedCacheProblems(),
	}
	x.context = s.command.with(x.paths...)
	// An edit can bring on a warning or a dump and leave the records alone.
	for _, d := range result.Diagnostics {
		x.context = x.context.with(d.GetPath(), d.GetMessage())
	}
	for _, path := range x.paths {
		if err := s.checkDeclared(path); err != nil {
			return nil, err
		}
		// So can a byte-order mark, which frontd reads past and LLVM refuses.
		content := s.files.read(path).content
		mayHaveMark := len(content) > 0 && content[0] >= utf8.RuneSelf
		if s.Mode == BySources || mayHaveMark {
			x.context = x.context.with(path, s.files.describe(path))
		}
	}
	x.records = x.context.with(string(digests.GetRecords()))
	return x, nil
}

func (s *jobState) checkDeclared(path string) error {
	if s.Declared != nil && !s.Declared(path) {
		return fmt.Errorf("cannot include %s: %w", path, ErrUndeclared)
	}
	return nil
}

// An entry is a list of byte strings, of which the first is one of these.
const (
	// resultEntry goes on with standard output, standard error, the depfile, and each file's name and content.
	resultEntry = "result"
	// citationEntry goes on with what the result cites, and stands in its place. The result is under citedKey.
	citationEntry = "citations"
)

func encode(kind string, parts [][]byte) []byte {
	size := binary.MaxVarintLen64 * (len(parts) + 2)
	for _, part := range parts {
		size += len(part)
	}
	data := protowire.AppendString(make([]byte, 0, size), kind)
	for _, part := range parts {
		data = protowire.AppendBytes(data, part)
	}
	return data
}

// load returns the kind "" if there is no sound entry.
func (s *jobState) load(ctx context.Context, k key) (kind string, parts [][]byte) {
	data, _ := s.service.Recall(ctx, k)
	for len(data) > 0 {
		part, n := protowire.ConsumeBytes(data)
		if n < 0 {
			return "", nil
		}
		parts = append(parts, part)
		data = data[n:]
	}
	if len(parts) == 0 {
		return "", nil
	}
	return string(parts[0]), parts[1:]
}

// citedKey is for a result that shows where things are. That can change with any
// token, and with the layout of the files that it cites, but not with that of others.
func (s *jobState) citedKey(x *expansion, cited [][]byte) key {
	k := x.records.with(x.syntax)
	for _, path := range cited {
		if string(path) == workingDirectory {
			k = k.with(workingDirectory, s.directory())
		} else if slices.Contains(x.paths, string(path)) {
			k = k.with(string(path), s.files.describe(string(path)))
		}
	}
	return k
}

// workingDirectory stands among the cited paths for a result that has absolute paths made from relative ones.
const workingDirectory = "."

func (s *jobState) directory() string {
	dir, _ := filepath.Abs(s.Locate(".")) // "" is in every result, which is safe
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return resolved
	}
	return dir
}

// recall returns a result, or else why there is none.
func (s *jobState) recall(ctx context.Context, x *expansion) (*result, error) {
	const streams = 3 // standard output, standard error and the depfile
	reason := errors.New("no result is remembered for these records")
	kind, parts := s.load(ctx, x.records)
	if kind == citationEntry {
		reason = fmt.Errorf("the records are the same, but its result shows places in %s", bytes.Join(parts, []byte(", ")))
		kind, parts = s.load(ctx, s.citedKey(x, parts))
	}
	if kind != resultEntry || len(parts) < streams || (len(parts)-streams)%2 != 0 {
		return nil, reason
	}
	r := &result{stdout: parts[0], stderr: parts[1], depfile: parts[2]}
	for pair := range slices.Chunk(parts[streams:], 2) {
		if !fs.ValidPath(string(pair[0])) || s.output.path == "" {
			return nil, reason
		}
		if s.passesLink(string(pair[0])) {
			return nil, fmt.Errorf("its remembered output %s would be written through a link", pair[0])
		}
		r.files = append(r.files, file{name: string(pair[0]), content: pair[1]})
	}
	return r, nil
}

// passesLink reports whether a name in the output's folder is a symbolic link or is below one.
// A remembered name is the daemon's word, so only the tool itself may choose to write there.
func (s *jobState) passesLink(name string) bool {
	dir, _ := filepath.Split(s.output.path)
	for ; name != "."; name = filepath.Dir(name) {
		if _, err := os.Readlink(s.Locate(dir + name)); err == nil {
			return true
		}
	}
	return false
}

func (s *jobState) remember(ctx context.Context, x *expansion, r *result) {
	k := x.records
	cited := citations(r.texts(), x.paths)
	if r.showsDirectory(s.directory(), s.Args) {
		cited = append(cited, []byte(workingDirectory))
	}
	if len(cited) > 0 {
		s.service.Remember(ctx, k, encode(citationEntry, cited))
		k = s.citedKey(x, cited)
	}
	parts := [][]byte{r.stdout, r.stderr, r.depfile}
	for _, f := range r.files {
		parts = append(parts, []byte(f.name), f.content)
	}
	s.service.Remember(ctx, k, encode(resultEntry, parts))
}
