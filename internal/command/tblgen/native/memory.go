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
	// resultEntry goes on with standard output, standard error, the depfile, three entries for its relocation and
	// its citations, and each file's name and content.
	resultEntry   = "result"
	linkEntry     = "link"      // goes on with the key of a result
	citationEntry = "citations" // goes on with what a result cites
	ruleEntry     = "rule"      // goes on with the labels that a depfile lists
	shownEntry    = "shown"     // goes on with the label and the path of each source whose path a result shows
)

// thisPlace stands among the citations of a result that cannot be relocated.
const thisPlace = "."

var errNoResult = errors.New("no result is remembered for these records")

// store keeps the result of a run.
func (s *jobState) store(ctx context.Context, r *result) {
	for _, path := range citations(r.texts(), s.sources.paths()) {
		r.cited = append(r.cited, s.sources.labelOf(path))
	}
	plan, canMove := s.planRelocation(r)
	if !canMove {
		r.cited = append(r.cited, thisPlace)
		plan = relocation{}
	}
	var rule []byte
	if plan.hasRule {
		rule = encodeStrings(ruleEntry, plan.listed)
	}
	var shown []string
	for _, label := range slices.Sorted(maps.Keys(plan.shown)) {
		shown = append(shown, label, plan.shown[label])
	}

	parts := [][]byte{r.stdout, r.stderr, r.depfile, rule, encodeStrings(shownEntry, shown), encodeStrings(citationEntry, r.cited)}
	for _, f := range r.files {
		parts = append(parts, []byte(f.name), f.content)
	}
	r.stored = s.narrow(s.command.with(resultEntry, string(s.sources.digest[:])), r.cited)
	s.service.Remember(ctx, r.stored, encode(resultEntry, parts))
}

// loadResult returns a stored result, made right for this place.
func (s *jobState) loadResult(ctx context.Context, k key) (*result, error) {
	const fixedParts = 6
	kind, parts := s.load(ctx, k)
	if kind != resultEntry || len(parts) < fixedParts || (len(parts)-fixedParts)%2 != 0 {
		return nil, errNoResult
	}
	ruleKind, listed := decode(parts[3])
	_, shown := decode(parts[4])
	_, cited := decode(parts[5])
	r := &result{stdout: parts[0], stderr: parts[1], depfile: parts[2], stored: k, cited: asStrings(cited)}
	for pair := range slices.Chunk(parts[fixedParts:], 2) {
		r.files = append(r.files, file{name: string(pair[0]), content: pair[1]})
	}
	plan := relocation{hasRule: ruleKind == ruleEntry, listed: asStrings(listed), shown: map[string]string{}}
	for ; len(shown) >= 2; shown = shown[2:] {
		plan.shown[string(shown[0])] = string(shown[1])
	}
	if err := s.checkNames(r); err != nil {
		return nil, err
	}
	if err := s.relocate(r, plan); err != nil {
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
	s.service.Remember(ctx, k, encode(linkEntry, [][]byte{r.stored[:]}))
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
	if kind != linkEntry || len(parts) != 1 || len(parts[0]) != len(key{}) {
		return nil, reason
	}
	return s.loadResult(ctx, key(parts[0]))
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
