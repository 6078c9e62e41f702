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

func (x *exchange) lookUp(ctx context.Context, names [][]byte, how transfer) ([]*frontdv1.Include, error) {
	var (
		unknown  []string
		searches [][]string
	)
	for _, name := range names {
		if _, known := x.includes[string(name)]; !known {
			unknown = append(unknown, string(name))
			searches = append(searches, x.request.search(string(name)))
		}
	}
	lookups, err := x.readAll(ctx, searches, func(path string, from io.Reader, size int64) (*file, error) {
		f, err := x.readInclude(path, from, size)
		if err == nil && how == byDigest {
			f.hash() // here, where all cores are at work
		}
		return f, err
	})
	if err != nil {
		return nil, err
	}
	for i, name := range unknown {
		x.includes[name] = lookups[i]
	}
	answers := make([]*frontdv1.Include, len(names))
	for i, name := range names {
		l := x.includes[string(name)]
		answers[i] = &frontdv1.Include{Name: name, Problem: l.problem}
		if l.file != nil {
			answers[i].Source = l.file.source(how)
		}
	}
	return answers, nil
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
