package engine

// Cache keys hold no path, so the caches cannot tell that one unit is an edit of another. Histories can: for each list
// of input paths, the engine remembers the last few units that it gathered there, and calls them versions.
//
// A history has three uses. The latest version says what to ask the client for (hints.go), and what has changed since
// (explain.go). And when a fourth version with the same options comes, the oldest is superseded: the trees, the
// expansion and the outputs that only it needs are dropped. Otherwise an hour of editing would fill the budget with
// results that nobody will ask for again, and push out those that somebody will. No result depends on a history.

import (
	"slices"
	"sync/atomic"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/cache"
)

// A history has the last few versions of the files at some input paths, the latest first.
type history []*version

// A version is a unit as a request found it. It is immutable.
type version struct {
	key, optionsKey, inputsKey cache.Key
	options, limits            proto.Message
	files                      []versionFile
	lookups                    includeNames // found or not
	outputs                    []cache.Key  // the latest first
	outputKindKey              cache.Key    // what the latest request wanted of the unit
	isEditors                  bool         // it may have text that was never saved
}

type versionFile struct {
	name, path, hash string
	tree             cache.Key
}

const (
	maxVersionsWithSameOptions = 3  // enough to undo an edit, or to go between two branches
	maxVersions                = 64 // with any options
	maxOutputs                 = 64 // of one version; earlier ones are left to age
)

func (h history) Size() (size int64) {
	const versionBytes, fileBytes = 512, 80 // roughly, without what they point to
	for _, v := range h {
		size += int64(versionBytes+len(cache.Key{})*len(v.outputs)) + v.lookups.Size()
		for _, file := range v.files {
			size += int64(fileBytes + len(file.name) + len(file.path) + len(file.hash))
		}
	}
	return size
}

// latest returns nil if the history is empty.
func (h history) latest() *version {
	if len(h) == 0 {
		return nil
	}
	return h[0]
}

func (u *unit) version() *version {
	v := &version{
		key:           u.key,
		optionsKey:    u.optionsKey,
		inputsKey:     u.inputsKey,
		options:       u.options,
		limits:        u.requestedLimits,
		files:         make([]versionFile, len(u.names)),
		lookups:       u.lookups,
		outputs:       []cache.Key{u.outputKey()},
		outputKindKey: u.outputKindKey,
		isEditors:     u.verb == Inspect,
	}
	for i, name := range u.names {
		v.files[i] = versionFile{name: name, path: u.paths[i], hash: u.hashes[i], tree: u.treeKey.With(u.hashes[i])}
	}
	return v
}

// recordVersion makes a unit the latest version of its inputs, drops what that supersedes, and returns the version before it.
func (e *Engine) recordVersion(u *unit) (previous *version) {
	if !e.caches() {
		return nil
	}
	latest := u.version()
	e.historyMu.Lock()
	defer e.historyMu.Unlock()
	before, _ := e.histories.Peek(u.historyKey)
	after, superseded := before.with(latest)
	e.histories.Put(u.historyKey, after)
	for _, v := range superseded {
		e.drop(v, after)
	}
	return before.latest()
}

// with returns the history that has a new latest version, and the versions that this supersedes.
// If the same unit was there before, the new version takes over the list of its outputs.
func (h history) with(latest *version) (after, superseded history) {
	after = history{latest}
	withSameOptions := 1
	for _, v := range h {
		sameOptions := v.optionsKey == latest.optionsKey
		switch {
		case v.key == latest.key:
			latest.inheritOutputs(v)
		case sameOptions && withSameOptions == maxVersionsWithSameOptions:
			superseded = append(superseded, v)
		case len(after) < maxVersions:
			after = append(after, v)
			if sameOptions {
				withSameOptions++
			}
		}
	}
	return after, superseded
}

// inheritOutputs is called before v is in any history, while it has one output and may still change.
func (v *version) inheritOutputs(earlier *version) {
	for _, key := range earlier.outputs {
		if key != v.outputs[0] && len(v.outputs) <= maxOutputs {
			v.outputs = append(v.outputs, key)
		}
	}
}

// dropIfSuperseded forgets the results of a unit that was superseded before they were ready.
func (e *Engine) dropIfSuperseded(u *unit) {
	h, _ := e.histories.Peek(u.historyKey)
	if len(h) > 0 && !slices.ContainsFunc(h, func(v *version) bool { return v.key == u.key }) {
		e.drop(u.version(), h)
	}
}

// drop forgets what only a superseded version needs. The disk keeps its outputs.
func (e *Engine) drop(old *version, kept history) {
	if !old.isEditors || !isUsedByBuild(e.expansions, old.key) {
		e.expansions.Forget(old.key)
	}
	for _, key := range old.outputs {
		e.outputs.Forget(key)
	}
	needed := map[cache.Key]bool{}
	for _, v := range kept {
		needed[v.inputsKey] = true
		for _, file := range v.files {
			needed[file.tree] = true
		}
	}
	if !needed[old.inputsKey] {
		e.hints.Forget(old.inputsKey)
	}
	for _, file := range old.files {
		if needed[file.tree] || old.isEditors && isUsedByBuild(e.trees, file.tree) {
			continue
		}
		e.trees.Forget(file.tree)
	}
}

// A buildUse says whether any request but an editor's has used a cached value. If so, edits do not displace it.
type buildUse struct{ used atomic.Bool }

func (b *buildUse) noteUse(verb Verb) {
	if verb != Inspect {
		b.used.Store(true)
	}
}

func (b *buildUse) usedByBuild() bool { return b.used.Load() }

type sharedWithBuilds interface {
	cache.Value
	usedByBuild() bool
}

func isUsedByBuild[V sharedWithBuilds](c *cache.Cache[V], key cache.Key) bool {
	value, cached := c.Peek(key)
	return cached && value.usedByBuild()
}
