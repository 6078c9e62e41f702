package client

import (
	"context"
	"io"
	"slices"

	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// supply returns the reply to a Need.
func (x *exchange) supply(ctx context.Context, need *frontdv1.Need, how transfer) (reply *frontdv1.Request, err error) {
	reply = &frontdv1.Request{}
	if reply.Includes, err = x.lookUp(ctx, need.GetIncludes(), how); err != nil {
		return nil, err
	}
	reply.Uploads, err = x.uploads(ctx, need.GetContents())
	return reply, err
}

// lookUp answers for the names, and again for any that were withheld before and are now in scope.
func (x *exchange) lookUp(ctx context.Context, asked [][]byte, how transfer) ([]*frontdv1.Include, error) {
	if len(asked) == 0 {
		return nil, nil
	}
	var names, unknown []string
	for _, name := range asked {
		names = append(names, string(name))
		if _, known := x.includes[string(name)]; !known {
			unknown = append(unknown, string(name))
		}
	}
	read := func(path string, from io.Reader, size int64) (*file, error) {
		f, err := x.readInclude(path, from, size)
		if err == nil && how == byDigest {
			f.hash() // here, where all cores are at work
		}
		return f, err
	}
	if x.scope == nil {
		err := x.find(ctx, unknown, read)
		return x.answers(names, how), err
	}
	released, err := x.findInScope(ctx, unknown, read)
	return x.answers(slices.Concat(names, released), how), err
}

// find searches for includes, and notes what became of each.
func (x *exchange) find(ctx context.Context, names []string, read reader) error {
	searches := make([][]string, len(names))
	for i, name := range names {
		searches[i] = x.request.search(name)
	}
	lookups, err := x.readAll(ctx, searches, read)
	for i, l := range lookups {
		x.includes[names[i]] = l
	}
	return err
}

// findInScope is find for the names that are in scope, and withholds the others. It goes in rounds, since each file
// that it reads may mention more of them. It returns the names that an earlier reply withheld and this one need not.
func (x *exchange) findInScope(ctx context.Context, names []string, read reader) (released []string, err error) {
	s := x.scope
	if s.mentions == nil {
		s.mentions = newMentions(x.opening, x.inputs)
	}
	read = s.mentions.scanning(read)
	waiting := slices.Concat(s.withheld, names)
	for len(waiting) > 0 {
		allowed, others := partition(waiting, s.mentions.has)
		if len(allowed) == 0 { // this test comes second because it takes system calls
			allowed, others = partition(waiting, s.inFolders)
		}
		if len(allowed) == 0 {
			break
		}
		if err := x.find(ctx, allowed, read); err != nil {
			return nil, err
		}
		waiting = others
	}
	for _, name := range s.withheld {
		if x.includes[name].problem != withheldProblem {
			released = append(released, name)
		}
	}
	for _, name := range waiting {
		x.includes[name] = lookup{problem: withheldProblem}
	}
	s.withheld = waiting
	return released, nil
}

func partition(names []string, test func(string) bool) (passed, failed []string) {
	for _, name := range names {
		if test(name) {
			passed = append(passed, name)
		} else {
			failed = append(failed, name)
		}
	}
	return passed, failed
}

func (x *exchange) answers(names []string, how transfer) []*frontdv1.Include {
	answers := make([]*frontdv1.Include, len(names))
	for i, name := range names {
		l := x.includes[name]
		answers[i] = &frontdv1.Include{Name: []byte(name), Problem: l.problem}
		if l.file != nil {
			answers[i].Source = l.file.source(how)
		}
	}
	return answers
}

func (x *exchange) uploads(ctx context.Context, digests []*frontdv1.Digest) ([]*frontdv1.Source, error) {
	if len(digests) == 0 {
		return nil, nil
	}
	wanted := map[string]bool{}
	for _, digest := range digests {
		wanted[digest.GetHash()] = true
	}
	files := slices.Clone(x.inputs)
	for _, l := range x.includes {
		files = append(files, l.file)
	}
	var (
		uploads, unread []*frontdv1.Source
		searches        [][]string
	)
	for _, f := range files {
		if f == nil || !wanted[f.digest.GetHash()] {
			continue
		}
		delete(wanted, f.digest.GetHash())
		upload := f.source(byDigest)
		upload.Content = f.content
		if f.content == nil {
			unread = append(unread, upload)
			searches = append(searches, []string{f.path})
		}
		uploads = append(uploads, upload)
	}
	// The daemon refuses the request if a file has gone or changed since it was hashed.
	again, err := x.readAll(ctx, searches, readWhole)
	for i, l := range again {
		if l.file != nil {
			unread[i].Content = l.file.content
		}
	}
	return uploads, err
}

// searchBatch is the most searches that Request.Prefetch is told of at once.
const searchBatch = 128

// readAll makes searches on all cores.
func (x *exchange) readAll(ctx context.Context, searches [][]string, read reader) ([]lookup, error) {
	lookups := make([]lookup, len(searches))
	rest := lookups
	for batch := range slices.Chunk(searches, searchBatch) {
		if x.request.Prefetch != nil {
			x.request.Prefetch(batch)
		}
		err := parallel.For(ctx, len(batch), func(i int) error {
			rest[i] = x.request.readFirst(batch[i], read)
			return nil
		})
		if err != nil {
			return nil, err
		}
		rest = rest[len(batch):]
	}
	return lookups, nil
}
