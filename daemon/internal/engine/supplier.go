package engine

import (
	"errors"
	"io"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A supplier gets includes and contents from the client. It is the engine's only way to a file.
type supplier struct {
	stream       Stream
	needsDigests bool         // whether content that comes without a digest needs one
	closed       bool         // the client will say no more
	hints        includeNames // these go along with the next Need
	answers      map[string]*frontdv1.Include
	contents     map[string][]byte // by hash, which has been checked
}

func newSupplier(stream Stream, needsDigests bool) *supplier {
	return &supplier{
		stream:       stream,
		needsDigests: needsDigests,
		answers:      map[string]*frontdv1.Include{},
		contents:     map[string][]byte{},
	}
}

func sizeOf(file *frontdv1.Source) int64 {
	return max(file.GetDigest().GetSizeBytes(), int64(len(file.GetContent())))
}

// take notes what a request supplies.
func (s *supplier) take(request *frontdv1.Request) error {
	files := slices.Concat(request.GetInputs(), request.GetUploads())
	for _, include := range request.GetIncludes() {
		s.answers[string(include.GetName())] = include
		if include.GetSource() != nil {
			files = append(files, include.GetSource())
		}
	}
	for _, file := range files {
		if err := s.takeFile(file); err != nil {
			return err
		}
	}
	return nil
}

// takeFile keeps a file's content under its digest, which it checks or fills in.
func (s *supplier) takeFile(file *frontdv1.Source) error {
	hasContent := file.Content != nil
	hasDigest := file.GetDigest() != nil
	if !hasContent && !hasDigest {
		return invalid("%q has neither a digest nor content", file.GetPath())
	}
	if !hasContent || !hasDigest && !s.needsDigests {
		return nil
	}
	digest := frontdv1.DigestOf(file.GetContent())
	if hasDigest && !proto.Equal(file.GetDigest(), digest) {
		return invalid("the content of %q does not match its digest", file.GetPath())
	}
	file.Digest = digest
	s.contents[digest.GetHash()] = file.GetContent()
	return nil
}

// ask makes one round trip, unless the client has closed its side.
func (s *supplier) ask(names []string, contents []*frontdv1.Digest) error {
	if s.closed {
		return nil
	}
	need := &frontdv1.Need{Contents: contents}
	for _, name := range slices.Concat(names, s.hints) {
		if _, known := s.answers[name]; !known {
			s.answers[name] = nil // not found, unless the client says otherwise
			need.Includes = append(need.Includes, []byte(name))
		}
	}
	s.hints = nil
	if err := s.stream.Send(&frontdv1.Response{Kind: &frontdv1.Response_Need{Need: need}}); err != nil {
		return err
	}
	request, err := s.stream.Recv()
	if errors.Is(err, io.EOF) {
		s.closed = true
		return nil
	}
	if err != nil {
		return err
	}
	return s.take(request)
}

// lacks reports whether any of the names has yet to be asked for.
func (s *supplier) lacks(names []string) bool {
	for _, name := range names {
		if _, known := s.answers[name]; !known {
			return true
		}
	}
	return false
}

// lookUp gets the answers for names.
func (s *supplier) lookUp(names []string) error {
	if !s.lacks(names) {
		return nil
	}
	return s.ask(names, nil)
}

// content returns nil if the file has not been sent.
func (s *supplier) content(file *frontdv1.Source) []byte {
	if file.Content != nil {
		return file.GetContent()
	}
	return s.contents[file.GetDigest().GetHash()]
}

// fetch gets the content of files.
func (s *supplier) fetch(files []*frontdv1.Source) error {
	var digests []*frontdv1.Digest
	for _, file := range files {
		if s.content(file) == nil {
			digests = append(digests, file.GetDigest())
		}
	}
	if len(digests) == 0 {
		return nil
	}
	if err := s.ask(nil, digests); err != nil {
		return err
	}
	for _, file := range files {
		if s.content(file) == nil {
			return status.Errorf(codes.FailedPrecondition, "the content of %q was not sent", file.GetPath())
		}
	}
	return nil
}
