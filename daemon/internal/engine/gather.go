package engine

// The daemon opens no file, so it learns what a request reads by asking the client, one level of includes at a time.
// Say that main.td includes a.td. The request has the digest of main.td. If no tree is cached for that digest, the
// engine asks for the content and parses it. The tree names "a.td", so the engine asks the client to look that name up.
// The client answers with a digest, or says that there is no such file, and the files found are the next level.
//
// A tree lists every name that its file might include, whatever the options, so gathering needs no evaluation. Each
// digest and each answer goes into the unit's key, a failed lookup too: if that file appears later, the key differs.
// Each question is a round trip, and hints.go saves most of them.

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/queue"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
	"github.com/frontd/frontd/internal/sharing"
	"github.com/frontd/frontd/internal/spill"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A unit is a job with all the files that it might read.
type unit struct {
	frontends.Unit
	*job
	provenance
	names   frontends.Names
	paths   []string     // the client's own, by source.FileID
	hashes  []string     // likewise
	lookups includeNames // every name that was looked up
	// key covers the options, each file's content, and the answer to each lookup, found or not.
	key       cache.Key
	inputsKey cache.Key // the same, for the inputs alone

	sourceBytes int64
	permit      *queue.Permit // for its first large upload
	previous    *version      // of its inputs, if the engine knows one
	spill       spill.Offer   // if its output may be written as it is printed
}

func newUnit(j *job, inputs int) *unit {
	return &unit{
		Unit:       frontends.Unit{Inputs: inputs, Includes: map[string]frontends.Include{}, Options: j.options, Limits: j.limits},
		job:        j,
		provenance: provenance{started: time.Now()},
		key:        j.optionsKey.With(strconv.Itoa(inputs)),
	}
}

func (u *unit) outputKey() cache.Key {
	// An input's name shows in locations, so outputs depend on it although expansions do not.
	return u.key.With(string(u.outputKindKey[:])).With(u.names[:u.Inputs]...)
}

// A tree is a front end's, with the time that it took to parse.
type tree struct {
	frontends.Tree
	cost time.Duration
	buildUse
}

func (t *tree) Shared() sharing.Parts { return cache.SharedBy(t.Tree) }

// gather parses the inputs and all that they might include, one level of includes at a time.
func (e *Engine) gather(u *unit, request *frontdv1.Request, stream Stream) error {
	client := newSupplier(stream, e.caches())
	if err := client.take(request); err != nil {
		return err
	}
	level := request.GetInputs()
	for _, input := range level {
		u.add(path.Base(input.GetPath()), input)
	}
	u.inputsKey = u.key
	if u.verb != Parse {
		client.hints = e.likelyIncludes(u.inputsKey, u.historyKey)
	}

	for depth := int64(0); len(level) > 0; depth++ {
		trees, err := e.parseLevel(stream.Context(), u, level, client)
		if err != nil {
			return err
		}
		u.Trees = append(u.Trees, trees...)
		needsNoIncludes := u.verb == Parse && u.Trees[0].SelfContained()
		if needsNoIncludes || depth > u.limits.Max(source.IncludeDepth) { // the front end reports what is too deep
			break
		}
		names := u.newIncludes(trees)
		if e.caches() && client.lacks(names) {
			client.hints = slices.Concat(client.hints, e.likelyNestedIncludes(u, names))
		}
		if err := client.lookUp(names); err != nil {
			return err
		}
		level = u.addIncludes(names, client)
	}
	if u.verb != Parse {
		e.saveHints(u)
	}
	return u.checkAttached()
}

// path returns the client's name for a file.
func (u *unit) path(file source.FileID) string {
	if first := source.Attached(0); file >= first {
		return u.attached[file-first]
	}
	return u.paths[file]
}

func (u *unit) add(name string, file *frontdv1.Source) {
	u.names = append(u.names, name)
	u.paths = append(u.paths, file.GetPath())
	u.sourceBytes += sizeOf(file)
	u.hashes = append(u.hashes, file.GetDigest().GetHash())
	u.key = u.key.With(file.GetDigest().GetHash())
}

// newIncludes lists the names in the options and the trees that have not come up before.
func (u *unit) newIncludes(trees []frontends.Tree) []string {
	var names []string
	add := func(mentioned []string) {
		for _, name := range mentioned {
			if _, seen := u.Includes[name]; seen {
				continue
			}
			name = strings.Clone(name) // the history should not keep the file's text alive
			u.Includes[name] = frontends.Include{}
			names = append(names, name)
		}
	}
	if includer, ok := u.frontend.(frontends.Includer); ok {
		add(includer.Includes(&u.Unit))
	}
	for _, tree := range trees {
		add(tree.Includes())
	}
	return names
}

// addIncludes records the client's answers, and returns the files that it found.
func (u *unit) addIncludes(names []string, client *supplier) []*frontdv1.Source {
	var found []*frontdv1.Source
	u.lookups = append(u.lookups, names...)
	for _, name := range names {
		answer := client.answers[name]
		include := frontends.Include{Found: answer.GetSource() != nil, Problem: answer.GetProblem()}
		u.key = u.key.With(name, strconv.FormatBool(include.Found), include.Problem)
		if include.Found {
			include.File = source.FileID(len(u.names))
			u.add(name, answer.GetSource())
			found = append(found, answer.GetSource())
		}
		u.Includes[name] = include
	}
	return found
}

// parseLevel returns the trees of the files that were added last, and asks for the content of those not in the cache.
func (e *Engine) parseLevel(ctx context.Context, u *unit, files []*frontdv1.Source, client *supplier) ([]frontends.Tree, error) {
	trees := make([]frontends.Tree, len(files))
	keys := make([]cache.Key, len(files))
	var uncachedBytes int64
	for i, file := range files {
		if sizeOf(file) > u.limits.Max(source.SourceBytes) {
			return nil, u.tooLarge(source.FileID(len(u.Trees) + i))
		}
		keys[i] = u.treeKey.With(file.GetDigest().GetHash())
		if _, cached := e.trees.Peek(keys[i]); !cached {
			uncachedBytes += sizeOf(file)
		}
	}
	if err := e.admit(ctx, u, uncachedBytes); err != nil {
		return nil, err
	}

	// Another request may have brought a file meanwhile.
	var missing []int
	var wanted []*frontdv1.Source
	for i, file := range files {
		if t, cached := e.trees.Peek(keys[i]); cached {
			e.trees.CountHit() // a miss is counted by Get, below
			t.noteUse(u.verb)
			trees[i] = t.Tree
			u.saved += t.cost
			continue
		}
		missing = append(missing, i)
		wanted = append(wanted, file)
		u.parsed = append(u.parsed, source.FileID(len(u.Trees)+i))
	}
	if err := client.fetch(wanted); err != nil {
		return nil, err
	}
	u.permit.Arrived()
	// The largest go first, so that the cores finish together.
	slices.SortStableFunc(missing, func(a, b int) int { return cmp.Compare(sizeOf(files[b]), sizeOf(files[a])) })
	err := parallel.For(ctx, len(missing), func(n int) error {
		i := missing[n]
		content := client.content(files[i])
		t, _, err := e.trees.Get(ctx, keys[i], func(context.Context) (*tree, error) {
			return e.parse(u, content), nil
		})
		if err == nil {
			t.noteUse(u.verb)
			trees[i] = t.Tree
		}
		return err
	})
	return trees, err
}

func (e *Engine) parse(u *unit, content []byte) *tree {
	start := time.Now()
	parsed := u.frontend.Parse(content, u.limits)
	if e.caches() {
		parsed.Size() // this does any work that the front end has put off, so that the cost includes it
	}
	return &tree{Tree: parsed, cost: time.Since(start)}
}

// admit waits for room for an upload. A unit that has some does not wait for more, or two could wait for each other.
func (e *Engine) admit(ctx context.Context, u *unit, bytes int64) (err error) {
	if u.permit != nil {
		return nil
	}
	start := time.Now()
	u.permit, err = e.Intake.Admit(ctx, bytes)
	u.queued += time.Since(start)
	return err
}
