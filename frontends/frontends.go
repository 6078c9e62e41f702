// Package frontends defines what a language implements in order to be served.
//
// A front end is a pure function of bytes and options: it has no file system,
// network, clock, environment or mutable global. What it returns is cached and
// shared between requests, so it must be immutable and safe for concurrent use.
package frontends

import (
	"context"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends/source"
)

// A Frontend implements one language.
//
// Syntax and Expand return nothing but diagnostics if the input has errors.
// When their context is cancelled they return early and the result is discarded.
type Frontend interface {
	Language() Language

	// Configure checks a request's options, and sets those that follow from its
	// backend, which is "" if it has none. The options are then part of the key.
	Configure(options proto.Message, backend Backend) error

	// Parse reads one file by itself. It cannot fail: the tree keeps its syntax
	// errors for Syntax and Expand to report. It may keep content, which never changes,
	// and may put off all but finding the includes until a method of the tree needs it.
	Parse(content []byte, limits source.Limits) Tree

	// Syntax returns the syntax tree of the unit's input.
	Syntax(ctx context.Context, unit *Unit) (Result, []source.Diagnostic)

	// Expand gives the unit its meaning.
	Expand(ctx context.Context, unit *Unit) (Expansion, []source.Diagnostic)
}

// An Includer is a Frontend that needs files which no one tree names, such as those in its options.
type Includer interface {
	// Includes is called after each level of files, with the unit so far. The names are looked up as includes are.
	Includes(unit *Unit) []string
}

// Language describes a front end to the daemon and the command line.
type Language struct {
	Name       string
	Extensions []string // with the dot
	Backends   []Backend
	Text       Backend       // the one that prints the language's own form
	Default    Backend       // the one for a request that names none, if there is one
	Options    proto.Message // an empty message of the type that Unit.Options has
	Selectors  proto.Message // likewise for queries; if it is set, expansions are Queriers
	// BackendOptions is likewise the type of Emission.Options. They are no part of an expansion's key.
	BackendOptions proto.Message
	ManyInputs     bool // whether Expand links several inputs
}

// A Backend is a kind of output, as --emit names it.
type Backend string

// A Tree is one parsed file. It depends on nothing but the file's bytes and the limits.
type Tree interface {
	// Includes lists every name that the file might include, whatever the options.
	Includes() []string
	// SelfContained reports whether Syntax can do without the included files.
	SelfContained() bool
	// Size is the memory that the tree holds, in bytes.
	Size() int64
}

// A Unit is everything that an expansion may depend on. It holds no paths, so
// that two checkouts of the same files share their results.
type Unit struct {
	// Trees is indexed by source.FileID. The inputs come first.
	Trees    []Tree
	Inputs   int
	Includes map[string]Include
	Options  proto.Message
	Limits   source.Limits
	// Memo is nil where nothing is cached. It may change how long an expansion takes, and nothing else.
	Memo Memo
}

// A Memo keeps a front end's unfinished work, so that a later unit with the same limits can go on from it.
// It is safe for concurrent use, and may drop anything at any time.
type Memo interface {
	Lookup(key Key) (Checkpoint, bool)
	Store(key Key, checkpoint Checkpoint)
	Forget(key Key)
	// Explain tells a user who asked what was reused, or what stood in the way.
	Explain(note source.Diagnostic)
}

// A Key is the SHA-256 of all that a Checkpoint depends on.
type Key [32]byte

// A Checkpoint is immutable.
type Checkpoint interface {
	// Size is the memory that it holds, in bytes.
	Size() int64
}

// An Include is the answer to looking up an include's name.
type Include struct {
	Found   bool
	File    source.FileID
	Problem string // why a file that exists could not be read
}

// Names holds what results call each file, indexed by source.FileID: an
// input's base name, or an include's name as the source writes it.
type Names []string

// A Result has a typed form. Its methods, like those of an Expansion and a
// Querier, fail with a *source.Diagnostic if the input is at fault.
type Result interface {
	Message(ctx context.Context, names Names) (proto.Message, error)
}

// An Expansion is the meaning of a unit.
type Expansion interface {
	Result
	// Dependencies lists the names of the includes that were reached.
	Dependencies() []string
	// Emit runs one of the language's backends.
	Emit(ctx context.Context, emission Emission) ([]Output, error)
	// Size is the memory that the expansion holds, in bytes.
	Size() int64
}

// An Emission is a request for a backend's output.
type Emission struct {
	Backend Backend
	Options proto.Message // nil if the language has no BackendOptions
	Names   Names
	// Spill is set only where nothing is cached. A backend with a single, large output may call it once. Unless that
	// returns nil, the backend may write the start of its output there, or all of it, and return only the rest.
	Spill func() io.Writer
}

// A Querier is an Expansion that answers questions.
type Querier interface {
	Query(ctx context.Context, selectors proto.Message, names Names) (Answer, error)
}

// An Answer is the result of a query.
type Answer interface {
	Result
	// Text lays the answer out for people.
	Text() []byte
}

// An Output is a file that a backend wrote.
type Output struct {
	Name   string // empty if the backend has a single output
	Chunks [][]byte
	// NeedsAssembler marks assembler text in the place of an object. Only a single output can have it.
	NeedsAssembler bool
}
