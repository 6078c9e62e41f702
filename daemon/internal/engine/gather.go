package engine

import (
	"context"
	"path"
	"slices"
	"strconv"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A unit is a job with all the files that it might read.
type unit struct {
	frontends.Unit
	*job
	names frontends.Names
	paths []string // the client's own, by source.FileID
	// key covers the options, each file's content, and the answer to each lookup, found or not.
	key cache.Key
}

func (u *unit) outputKey() cache.Key {
	kind := string(u.backend)
	if kind == "" {
		kind = string(u.verb) + " " + u.format.String()
	}
	// An input's name shows in locations, so outputs depend on it although expansions do not.
	return u.key.With(kind, canonical(u.question)).With(u.names[:u.Inputs]...)
}

// includeNames is a list of names as include directives write them.
type includeNames []string

func (names includeNames) Size() (size int64) {
	for _, name := range names {
		size += int64(16 + len(name))
	}
	return size
}

// gather parses the inputs and all that they might include, one level of
// includes at a time. It returns the unit so far even if it fails.
func (e *Engine) gather(j *job, request *frontdv1.Request, stream Stream) (*unit, error) {
	u := &unit{job: j, key: j.optionsKey.With(strconv.Itoa(len(request.GetInputs())))}
	u.Unit = frontends.Unit{Inputs: len(request.GetInputs()), Includes: map[string]frontends.Include{}, Options: j.options, Limits: j.limits}
	remote := newSupplier(stream, e.caches())
	if err := remote.take(request); err != nil {
		return u, err
	}
	level := request.GetInputs()
	for _, input := range level {
		u.add(path.Base(input.GetPath()), input)
	}
	inputsKey := u.key
	// The same inputs mostly include the same files, so asking for those at once saves a round trip a level.
	hints, _ := e.hints.Lookup(inputsKey)

	for depth := int64(0); len(level) > 0; depth++ {
		trees, err := e.parseLevel(stream.Context(), u, level, remote)
		if err != nil {
			return u, err
		}
		u.Trees = append(u.Trees, trees...)
		if depth > j.limits.Max(source.IncludeDepth) || j.verb == Parse && u.Trees[0].SelfContained() {
			break
		}
		names := u.newIncludes(trees)
		if err := remote.lookUp(names, hints); err != nil {
			return u, err
		}
		level = u.addIncludes(names, remote)
	}
	if j.verb != Parse {
		e.hints.Put(inputsKey, includeNames(slices.Clone(u.names[u.Inputs:])))
	}
	return u, j.checkAttached()
}

// path returns the client's name for a file.
func (u *unit) path(file source.FileID) string {
	if first := source.Attached(0); file >= first {
		return u.attached[file-first]
	}
	return u.paths[file]
}

func (u *unit) add(name string, file *frontdv1.Source) {
	u.names, u.paths = append(u.names, name), append(u.paths, file.GetPath())
	u.key = u.key.With(file.GetDigest().GetHash())
}

// newIncludes lists the names in the options and the trees that have not come up before.
func (u *unit) newIncludes(trees []frontends.Tree) []string {
	var names []string
	add := func(mentioned []string) {
		for _, name := range mentioned {
			if _, seen := u.Includes[name]; !seen {
				u.Includes[name] = frontends.Include{}
				names = append(names, name)
			}
		}
	}
	if includer, ok := u.frontend.(frontends.Includer); ok {
		add(includer.Includes(u.options))
	}
	for _, tree := range trees {
		add(tree.Includes())
	}
	return names
}

// addIncludes records the client's answers, and returns the files that it found.
func (u *unit) addIncludes(names []string, remote *supplier) []*frontdv1.Source {
	var found []*frontdv1.Source
	for _, name := range names {
		answer := remote.answers[name]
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
func (e *Engine) parseLevel(ctx context.Context, u *unit, files []*frontdv1.Source, remote *supplier) ([]frontends.Tree, error) {
	trees := make([]frontends.Tree, len(files))
	key := func(i int) cache.Key { return u.treeKey.With(files[i].GetDigest().GetHash()) }
	var missing []int
	var wanted []*frontdv1.Source
	for i, file := range files {
		if sizeOf(file) > u.limits.Max(source.SourceBytes) {
			return nil, u.tooLarge(source.FileID(len(u.Trees) + i))
		}
		var cached bool
		if trees[i], cached = e.trees.Lookup(key(i)); !cached {
			missing, wanted = append(missing, i), append(wanted, file)
		}
	}
	if err := remote.fetch(wanted); err != nil {
		return nil, err
	}
	// The largest go first, so that the cores finish together.
	slices.SortStableFunc(missing, func(a, b int) int { return int(sizeOf(files[b]) - sizeOf(files[a])) })
	err := parallel.For(ctx, len(missing), func(n int) (err error) {
		i := missing[n]
		content := remote.content(files[i])
		trees[i], err = e.trees.Get(ctx, key(i), func(context.Context) (frontends.Tree, error) {
			return u.frontend.Parse(content, u.limits), nil
		})
		return err
	})
	return trees, err
}
