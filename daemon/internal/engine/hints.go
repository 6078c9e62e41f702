package engine

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/daemon/internal/cache"
)

// includeNames is a list of names as include directives write them.
type includeNames []string

func (names includeNames) Size() (size int64) {
	for _, name := range names {
		size += int64(16 + len(name))
	}
	return size
}

// likelyIncludes returns what these inputs included last time, or else their last version.
// Asking for those at once saves a round trip for each level of includes.
func (e *Engine) likelyIncludes(inputsKey, historyKey cache.Key) includeNames {
	names, known := e.hints.Peek(inputsKey)
	if h, _ := e.histories.Peek(historyKey); !known && h.latest() != nil {
		return h.latest().lookups
	}
	return names
}

// likelyBelow returns what files of these names have led to before, in any unit. It serves inputs that are new.
func (e *Engine) likelyBelow(u *unit, names []string) includeNames {
	const most = 1000
	all, seen := slices.Clone(names), map[string]bool{}
	for i := 0; i < len(all) && len(all) < most; i++ {
		below, _ := e.hints.Peek(u.hintKey(all[i]))
		for _, name := range below {
			if !seen[name] {
				all, seen[name] = append(all, name), true
			}
		}
	}
	return all[len(names):]
}

// learn keeps hints from a unit that has been gathered.
func (e *Engine) learn(u *unit) {
	if !e.caches() {
		return
	}
	e.hints.Put(u.inputsKey, u.lookups)
	for file := u.Inputs; file < len(u.Trees); file++ {
		key, below := u.hintKey(u.names[file]), u.Trees[file].Includes()
		if known, _ := e.hints.Peek(key); !slices.Equal(known, below) {
			e.hints.Put(key, detached(below))
		}
	}
}

// detached copies names that may be parts of a file's text, which a hint should not keep alive.
func detached(names []string) includeNames {
	copies := make(includeNames, len(names))
	for i, name := range names {
		copies[i] = strings.Clone(name)
	}
	return copies
}

func (u *unit) hintKey(name string) cache.Key { return u.treeKey.With("below", name) }
