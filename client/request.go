package client

import (
	"bytes"
	"errors"
	"io"
	"io/fs"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Request names local files and says how to read them.
type Request struct {
	// Language is a name such as "tablegen". If it is empty, the first input's extension decides.
	Language string
	// Inputs are paths. "-" is Stdin.
	Inputs []string
	// IncludeDirs are searched in order for an include that is not found as it is written.
	IncludeDirs []string
	// OutputDir, if set, is the folder that the caller will write named outputs to. A daemon at an address
	// may then name none that a symbolic link leads out of it.
	OutputDir string
	// Options is the language's options message, such as *frontdv1.TableGenOptions, or nil.
	Options proto.Message
	// BackendOptions is the language's message for Compile, or nil. Here and in a query's
	// selectors, a Source that has only a path is read like an input.
	BackendOptions proto.Message
	Limits         *frontdv1.Limits
	// Explain asks for Result.Explanation.
	Explain bool

	Stdin io.Reader
	// Open, if set, replaces the file system. It may be called concurrently.
	Open func(path string) (fs.File, error)
	// Dir is the folder that Open takes relative paths to start from, if that is not the working folder.
	// It serves only to tell which files a daemon at an address may have.
	Dir string
	// Prefetch, if set, is told which includes Open is about to be asked for, in case it is quicker to get them together.
	// Each search is a list of paths, which will be tried in order until one opens.
	Prefetch func(searches [][]string)
}

// A Result is the answer to a request. Wrong input is a Result that is not OK, never an error.
type Result struct {
	OK          bool
	Diagnostics []*frontdv1.Diagnostic
	// Outputs is empty if the result is typed, or if it is not OK.
	Outputs []Output
	// Dependencies has the paths of the files that were included.
	Dependencies []string
	// Explanation says what was reused and what was computed, if the request asked.
	Explanation *frontdv1.Explanation
	// InProcess is why Options.Fallback did the work, or nil if a daemon did.
	InProcess error

	parts          []*anypb.Any
	needsAssembler bool
}

// Decode fills in a typed result, such as *frontdv1.TableGenRecords.
func (r *Result) Decode(message proto.Message) error {
	if len(r.parts) == 0 {
		return errors.New("there is no typed result")
	}
	proto.Reset(message)
	// The daemon's limit on recursion has bounded the depth already.
	options := proto.UnmarshalOptions{Merge: true, RecursionLimit: 1 << 20}
	for _, part := range r.parts {
		if err := anypb.UnmarshalTo(part, message, options); err != nil {
			return err
		}
	}
	return nil
}

// An Output is a file that a request produced.
type Output struct {
	// Name is empty if the request has a single output. It is never absolute, and never leads out of a folder by "..".
	Name   string
	chunks [][]byte
}

// Bytes returns a copy of the content.
func (o Output) Bytes() []byte { return bytes.Join(o.chunks, nil) }

// WriteTo writes the content.
func (o Output) WriteTo(w io.Writer) (total int64, err error) {
	return outfile.Pieces(o.chunks).WriteTo(w)
}
