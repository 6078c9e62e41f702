package engine

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/cache"
)

// A history has the last few versions of the files at some input paths, the latest first.
// It says what to ask for, what to drop and what to tell the user. No result depends on it.
type history []*version

// A version is a unit as a request found it. It is immutable.
type version struct {
	key, optionsKey, inputsKey cache.Key
	options, limits            proto.Message
	files                      []versionFile
	lookups                    includeNames // found or not
	outputs                    []cache.Key  // the latest first
	asked                      cache.Key    // what the latest request wanted of the unit
}

type versionFile struct {
	name, path, hash string
	tree             cache.Key
}

const (
	keptVersions = 3  // with the same options: enough to undo an edit, or to go between two branches
	mostVersions = 64 // with any
	mostOutputs  = 64 // of one version; earlier ones are left to age
)

func (h history) Size() (size int64) {
	for _, v := range h {
		size += int64(512+32*len(v.outputs)) + v.lookups.Size()
		for _, file := range v.files {
			size += int64(80 + len(file.name) + len(file.path) + len(file.hash))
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
		key: u.key, optionsKey: u.optionsKey, inputsKey: u.inputsKey, options: u.options, limits: u.askedLimits,
		files: make([]versionFile, len(u.names)), lookups: u.lookups, outputs: []cache.Key{u.outputKey()}, asked: u.asked,
	}
	for i, name := range u.names {
		v.files[i] = versionFile{name, u.paths[i], u.hashes[i], u.treeKey.With(u.hashes[i])}
	}
	return v
}

// record makes a unit the latest version of its inputs, drops what that supersedes, and returns the version before it.
func (e *Engine) record(u *unit) (previous *version) {
	if !e.caches() {
		return nil
	}
	latest := u.version()
	e.recording.Lock()
	defer e.recording.Unlock()
	before, _ := e.histories.Peek(u.historyKey)
	after, alike := history{latest}, 1
	var superseded history
	for _, v := range before {
		switch {
		case v.key == latest.key:
			others := slices.DeleteFunc(slices.Clone(v.outputs), func(key cache.Key) bool { return key == latest.outputs[0] })
			latest.outputs = append(latest.outputs, others[:min(len(others), mostOutputs)]...)
		case v.optionsKey == latest.optionsKey && alike == keptVersions:
			superseded = append(superseded, v)
		case len(after) < mostVersions:
			if after = append(after, v); v.optionsKey == latest.optionsKey {
				alike++
			}
		}
	}
	e.histories.Put(u.historyKey, after)
	for _, v := range superseded {
		e.drop(v, after)
	}
	return before.latest()
}

// dropIfOvertaken forgets the results of a unit that was superseded before they were ready.
func (e *Engine) dropIfOvertaken(u *unit) {
	h, _ := e.histories.Peek(u.historyKey)
	if len(h) > 0 && !slices.ContainsFunc(h, func(v *version) bool { return v.key == u.key }) {
		e.drop(u.version(), h)
	}
}

// drop forgets what only a superseded version needs. The disk keeps its outputs.
func (e *Engine) drop(old *version, kept history) {
	e.expansions.Forget(old.key)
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
		if !needed[file.tree] {
			e.trees.Forget(file.tree)
		}
	}
}
