// Package store keeps outputs beyond memory: on disk and in a shared cache.
//
// Nothing here fails a request. Whatever goes wrong is a miss, or an entry that is not kept.
package store

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/disk"
	"github.com/frontd/frontd/daemon/internal/reapi"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Store is safe for concurrent use. A nil Store holds nothing.
type Store struct {
	disk   *disk.Cache
	tiers  []*tier // the nearest first
	sealer *backlog
	// compressor belongs to the sealer's one goroutine.
	compressor *zstd.Encoder
}

// A tier is a place for blobs.
type tier struct {
	name   string
	origin frontdv1.Origin
	blobs  interface {
		// Get returns nil if there is no such blob.
		Get(context.Context, cache.Key) ([]byte, error)
		Put(context.Context, cache.Key, []byte) error
	}
	writer *backlog // nil if the tier is only read

	hits, misses, errors atomic.Int64
	loggedAt             atomic.Int64 // in Unix seconds
}

// New returns a store with the caches that are not nil. At most about backlogBytes wait to be written.
func New(local *disk.Cache, shared *reapi.Cache, backlogBytes int64) (*Store, error) {
	if local == nil && shared == nil {
		return nil, nil
	}
	compressor, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
	if err != nil {
		return nil, err
	}
	s := &Store{disk: local, sealer: newBacklog(1, backlogBytes), compressor: compressor}
	if local != nil {
		t := &tier{name: "disk", origin: frontdv1.Origin_ORIGIN_DISK, blobs: local, writer: newBacklog(1, backlogBytes/4)}
		t.writer.add(0, func(context.Context) { local.Survey() })
		s.tiers = append(s.tiers, t)
	}
	if shared != nil {
		t := &tier{name: "shared", origin: frontdv1.Origin_ORIGIN_SHARED_CACHE, blobs: shared}
		if !shared.ReadOnly() {
			t.writer = newBacklog(8, backlogBytes/4)
		}
		s.tiers = append(s.tiers, t)
	}
	return s, nil
}

// Get returns an entry from the nearest tier that has it whole, or nil. It calls
// inTurn to unpack a blob of so many bytes, since that takes memory and time.
func (s *Store) Get(ctx context.Context, key cache.Key, inTurn func(bytes int, unpack func() error) error) (*Entry, frontdv1.Origin) {
	if s == nil {
		return nil, frontdv1.Origin_ORIGIN_UNSPECIFIED
	}
	for i, t := range s.tiers {
		var e *Entry
		blob, err := t.blobs.Get(ctx, key)
		if blob != nil {
			err = inTurn(len(blob), func() (err error) { e, err = open(key, blob); return err })
		}
		if blob == nil || err != nil {
			t.misses.Add(1)
			t.note(ctx, "read", err)
			continue
		}
		t.hits.Add(1)
		for _, nearer := range s.tiers[:i] {
			nearer.put(key, blob)
		}
		return e, t.origin
	}
	return nil, frontdv1.Origin_ORIGIN_UNSPECIFIED
}

// Put writes an entry of so many bytes in the background, unless too much is waiting already.
func (s *Store) Put(key cache.Key, e *Entry, bytes int64) {
	if s == nil {
		return
	}
	kept := s.sealer.add(bytes, func(ctx context.Context) {
		blob, err := seal(s.compressor, key, e)
		for _, t := range s.tiers {
			if t.note(ctx, "write", err); err == nil {
				t.put(key, blob)
			}
		}
	})
	if !kept {
		s.tiers[0].note(context.Background(), "write", errBehind)
	}
}

var errBehind = errors.New("too much is waiting to be written")

func (t *tier) put(key cache.Key, blob []byte) {
	write := func(ctx context.Context) { t.note(ctx, "write", t.blobs.Put(ctx, key, blob)) }
	if t.writer != nil && !t.writer.add(int64(len(blob)), write) {
		t.note(context.Background(), "write", errBehind)
	}
}

// note counts an error, and logs one a minute at most.
func (t *tier) note(ctx context.Context, operation string, err error) {
	if err == nil || ctx.Err() != nil {
		return
	}
	total, now := t.errors.Add(1), time.Now().Unix()
	if last := t.loggedAt.Load(); now-last >= 60 && t.loggedAt.CompareAndSwap(last, now) {
		slog.Warn("cache failed", "cache", t.name, "operation", operation, "error", err, "errors", total)
	}
}

// Close writes what is waiting, for as long as ctx allows.
func (s *Store) Close(ctx context.Context) {
	if s == nil {
		return
	}
	s.sealer.close(ctx)
	for _, t := range s.tiers {
		t.writer.close(ctx)
	}
}

// Status reports on each tier.
func (s *Store) Status() (all []*frontdv1.CacheStatus) {
	if s == nil {
		return nil
	}
	for _, t := range s.tiers {
		status := &frontdv1.CacheStatus{Name: t.name, Hits: t.hits.Load(), Misses: t.misses.Load(), Errors: t.errors.Load()}
		if t.writer != nil {
			status.PendingWrites = s.sealer.pending() + t.writer.pending()
		}
		all = append(all, status)
	}
	if s.disk != nil {
		s.disk.Report(all[0])
	}
	return all
}
