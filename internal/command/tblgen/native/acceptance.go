package native

// Equal records do not prove that the tool takes the sources, since frontd accepts more than it does. So a result that
// was found by its records is used only if the tool has accepted sources with the same unusual syntax (package outline).
// Any backend's run shows that. After such an edit, the first backend of a build runs, and answers for the others.

import (
	"context"
	"crypto/sha256"
	"errors"
	"slices"

	"github.com/frontd/frontd/internal/command/tblgen/native/outline"
)

// outlines has the outline of each source, by the digest of its bytes.
type outlines map[[sha256.Size]byte]outline.Outline

// outlinesEntry is under a command's key, and goes on with three digests for each source of its last run or expansion.
const outlinesEntry = "outlines"

// lastOutlines returns nil if the tool has not had this command before.
func (s *jobState) lastOutlines(ctx context.Context) outlines {
	const size = sha256.Size
	kind, parts := s.load(ctx, s.command)
	if kind != outlinesEntry {
		return nil
	}
	last := outlines{}
	for _, part := range parts {
		if len(part) == 3*size {
			last[[size]byte(part)] = outline.Outline{Tokens: [size]byte(part[size:]), Unusual: [size]byte(part[2*size:])}
		}
	}
	return last
}

// outlineSources reads only the sources that are not among the last ones. It reports whether any has new tokens.
func (s *jobState) outlineSources(last outlines) (hasNewTokens bool) {
	lastTokens := map[[sha256.Size]byte]bool{}
	for _, o := range last {
		lastTokens[o.Tokens] = true
	}
	s.outlines = outlines{}
	for _, f := range s.sources.list {
		o, known := last[f.digest]
		if !known {
			o = outline.Of(f.data)
		}
		s.outlines[f.digest] = o
		hasNewTokens = hasNewTokens || !lastTokens[o.Tokens]
	}
	return hasNewTokens
}

func (s *jobState) rememberOutlines(ctx context.Context) {
	var parts [][]byte
	for digest, o := range s.outlines {
		parts = append(parts, slices.Concat(digest[:], o.Tokens[:], o.Unusual[:]))
	}
	s.service.Remember(ctx, s.command, encode(outlinesEntry, parts))
}

// acceptanceKey covers the tool's messages too, since it may take the syntax and warn of it.
func (s *jobState) acceptanceKey(x *expansion, r *result) key {
	var unusual []string
	for _, path := range x.paths {
		o := s.outlines[s.sources.byPath[path].digest]
		unusual = append(unusual, string(o.Unusual[:]))
	}
	return s.tool.with("accepted", string(r.stderr)).with(s.macros...).with(unusual...)
}

// rememberAccepted notes that the tool took the sources, with a result.
func (s *jobState) rememberAccepted(ctx context.Context, x *expansion, r *result) {
	s.mark(ctx, s.acceptanceKey(x, r))
}

// checkAccepted fails unless the tool can be trusted to take the sources, with a result's messages.
func (s *jobState) checkAccepted(ctx context.Context, x *expansion, r *result) error {
	if s.has(ctx, s.acceptanceKey(x, r)) {
		return nil
	}
	return errors.New("its result is remembered, but an edit has syntax that only the tool can tell whether it takes")
}
