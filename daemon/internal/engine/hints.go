package engine

// Gathering would take a round trip to the client for each level of includes. Hints are guesses at the names that later
// levels will need, and they go along with the first question, so that a warm request takes one round trip in all.
//
// There are two kinds. For inputs that have been seen before, the hint is every name that they looked up then. For new
// inputs, it is what files of the same names included in other units: if "a.td" once included "b.td", a question about
// "a.td" asks about "b.td" too. A wrong hint costs the client a lookup and nothing more, since only the answers that a
// tree really needs go into the unit.

import (
	"slices"
	"strings"

	"github.com/frontd/frontd/daemon/internal/cache"
)

// includeNames is a list of names as include directives write them.
type includeNames []string

func (names includeNames) Size() int64 { return cache.StringsSize(names) }

// likelyIncludes returns what these inputs included last time, or else their last version.
func (e *Engine) likelyIncludes(inputsKey, historyKey cache.Key) includeNames {
	if names, known := e.hints.Peek(inputsKey); known {
		return names
	}
	h, _ := e.histories.Peek(historyKey)
	if latest := h.latest(); latest != nil {
		return latest.lookups
	}
	return nil
}

// likelyNestedIncludes returns what files of these names have led to before, in any unit. It serves inputs that are new.
func (e *Engine) likelyNestedIncludes(u *unit, names []string) includeNames {
	const maxHints = 1000
	all := slices.Clone(names)
	seen := map[string]bool{}
	for i := 0; i < len(all) && len(all) < maxHints; i++ {
		nested, _ := e.hints.Peek(u.hintKey(all[i]))
		for _, name := range nested {
			if !seen[name] {
				seen[name] = true
				all = append(all, name)
			}
		}
	}
	return all[len(names):]
}

// saveHints keeps hints from a unit that has been gathered.
func (e *Engine) saveHints(u *unit) {
	if !e.caches() {
		return
	}
	e.hints.Put(u.inputsKey, u.lookups)
	for file := u.Inputs; file < len(u.Trees); file++ {
		key := u.hintKey(u.names[file])
		nested := u.Trees[file].Includes()
		if known, _ := e.hints.Peek(key); !slices.Equal(known, nested) {
			e.hints.Put(key, cloneNames(nested))
		}
	}
}

// cloneNames copies names that may be parts of a file's text, which a hint should not keep alive.
func cloneNames(names []string) includeNames {
	copies := make(includeNames, len(names))
	for i, name := range names {
		copies[i] = strings.Clone(name)
	}
	return copies
}

func (u *unit) hintKey(name string) cache.Key { return u.treeKey.With("nested", name) }
