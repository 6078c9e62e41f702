package native

// A result is stored once, and any number of links lead to it: from the key of the sources' bytes, from that of the
// records, and so on. A result that cites something depends on more than such a key covers. The key then holds only
// the list of what is cited, and the link is under a narrower key that covers those things too:
//
//	the sources' key  ------------------------------------------------------->  link  --+
//	the records' key  ->  citations: Ops.td  ->  the key with Ops.td's bytes  ->  link  --+->  result

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// The kinds of entry.
const (
	resultEntry   = "result"    // goes on with standard output, standard error, the depfile, and each file's name and content
	linkEntry     = "link"      // goes on with the key of a result, and then its citation, rule and shown entries
	citationEntry = "citations" // goes on with what a result cites
	ruleEntry     = "rule"      // goes on with the labels that a depfile lists
	shownEntry    = "shown"     // goes on with the label and the path of each source whose path a result shows
)

// thisPlace stands among the citations of a result that cannot be relocated.
const thisPlace = "."

var errNoResult = errors.New("no result is remembered for these records")

// resultKey is where the result of a run here and now is stored.
func (s *jobState) resultKey() key {
	return s.narrow(s.command.with(resultEntry, string(s.sources.digest[:])), []string{thisPlace})
}

// store keeps the result of a run.
func (s *jobState) store(ctx context.Context, r *result) {
	parts := [][]byte{r.stdout, r.stderr, r.depfile}
	for _, f := range r.files {
		parts = append(parts, []byte(f.name), f.content)
	}
	s.service.Remember(ctx, s.resultKey(), encode(resultEntry, parts))
}

// refer returns the reference to the result of a run.
func (s *jobState) refer(r *result) reference {
	ref := reference{stored: s.resultKey()}
	for _, path := range citations(r.texts(), s.sources.paths()) {
		ref.cited = append(ref.cited, s.sources.labelOf(path))
	}
	if plan, canMove := s.planRelocation(r); canMove {
		ref.plan = plan
	} else {
		ref.cited = append(ref.cited, thisPlace)
	}
	return ref
}

// A reference is what a link says of a stored result.
type reference struct {
	stored key
	cited  []string // the labels of the sources that it shows places in, and thisPlace if it is right only there
	plan   relocation
}

func (ref reference) encode() []byte {
	var rule []byte
	if ref.plan.hasRule {
		rule = encodeStrings(ruleEntry, ref.plan.listed)
	}
	var shown []string
	for _, label := range slices.Sorted(maps.Keys(ref.plan.shown)) {
		shown = append(shown, label, ref.plan.shown[label])
	}
	return encode(linkEntry, [][]byte{ref.stored[:], encodeStrings(citationEntry, ref.cited), rule, encodeStrings(shownEntry, shown)})
}

func decodeReference(kind string, parts [][]byte) (ref reference, isSound bool) {
	if kind != linkEntry || len(parts) != 4 || len(parts[0]) != len(key{}) {
		return ref, false
	}
	_, cited := decode(parts[1])
	ruleKind, listed := decode(parts[2])
	_, shown := decode(parts[3])
	plan := relocation{hasRule: ruleKind == ruleEntry, listed: asStrings(listed), shown: map[string]string{}}
	for ; len(shown) >= 2; shown = shown[2:] {
		plan.shown[string(shown[0])] = string(shown[1])
	}
	return reference{stored: key(parts[0]), cited: asStrings(cited), plan: plan}, true
}

// loadResult returns a stored result, made right for this place.
func (s *jobState) loadResult(ctx context.Context, ref reference) (*result, error) {
	const streams = 3 // standard output, standard error and the depfile
	kind, parts := s.load(ctx, ref.stored)
	if kind != resultEntry || len(parts) < streams || (len(parts)-streams)%2 != 0 {
		return nil, errNoResult
	}
	r := &result{stdout: parts[0], stderr: parts[1], depfile: parts[2], reference: ref}
	for pair := range slices.Chunk(parts[streams:], 2) {
		r.files = append(r.files, file{name: string(pair[0]), content: pair[1]})
	}
	if err := s.checkNames(r); err != nil {
		return nil, err
	}
	if err := s.relocate(r, ref.plan); err != nil {
		return nil, err
	}
	return r, nil
}

// narrow returns the key that also covers what a result cites.
func (s *jobState) narrow(k key, cited []string) key {
	for _, label := range cited {
		if label == thisPlace {
			k = k.with(thisPlace, s.host.Getwd(), s.Tool).with(s.Args...)
		} else if f := s.sources.byLabel[label]; f != nil {
			k = k.with(label, string(f.digest[:]))
		}
	}
	return k
}

// link makes a key lead to a stored result. Syntax is all else that the places which it cites depend on.
func (s *jobState) link(ctx context.Context, k key, syntax string, cited []string, r *result) {
	if len(cited) > 0 {
		s.service.Remember(ctx, k, encodeStrings(citationEntry, cited))
		k = s.narrow(k.with(syntax), cited)
	}
	s.service.Remember(ctx, k, r.encode())
}

// follow returns the result that a key leads to, or else why there is none.
func (s *jobState) follow(ctx context.Context, k key, syntax string) (*result, error) {
	reason := errNoResult
	kind, parts := s.load(ctx, k)
	if kind == citationEntry {
		cited := asStrings(parts)
		reason = s.citationMiss(cited)
		kind, parts = s.load(ctx, s.narrow(k.with(syntax), cited))
	}
	ref, isSound := decodeReference(kind, parts)
	if !isSound {
		return nil, reason
	}
	return s.loadResult(ctx, ref)
}

func (s *jobState) citationMiss(cited []string) error {
	var paths []string
	for _, label := range cited {
		if f := s.sources.byLabel[label]; f != nil {
			paths = append(paths, f.path)
		}
	}
	if len(paths) == 0 {
		return errors.New("the records are the same, but its result shows a folder's path")
	}
	return fmt.Errorf("the records are the same, but its result shows places in %s", strings.Join(paths, ", "))
}

// sourcesKey covers the mode, so that what one mode trusted is not taken for a fact in another.
func (s *jobState) sourcesKey() key {
	return s.command.with(s.Mode.String(), string(s.sources.digest[:]))
}

func (s *jobState) recallBySources(ctx context.Context) (*result, error) {
	return s.follow(ctx, s.sourcesKey(), "")
}

func (s *jobState) rememberBySources(ctx context.Context, r *result) {
	var cited []string // the key covers every source already
	if slices.Contains(r.cited, thisPlace) {
		cited = []string{thisPlace}
	}
	s.link(ctx, s.sourcesKey(), "", cited, r)
}

// recall returns the result for an expansion's records, or else why there is none.
func (s *jobState) recall(ctx context.Context, x *expansion) (*result, error) {
	return s.follow(ctx, x.records, x.syntax)
}

// remember makes an expansion's records lead to a result, which was stored or recalled. A place that the
// result cites can change with any token, and with the layout of the file that it is in, but not with that of others.
func (s *jobState) remember(ctx context.Context, x *expansion, r *result) {
	s.link(ctx, x.records, x.syntax, r.cited, r)
}
