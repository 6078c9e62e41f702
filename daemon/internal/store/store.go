// Package store keeps outputs beyond memory: on disk, and in a cache that many daemons share.
//
// Both places hold the same thing, an entry compressed into a blob with a checksum (entry.go). Get asks the disk and
// then the shared cache, and copies a hit from there to the disk. Put returns at once: one goroutine compresses the
// entry, and others write the blob to each place. Each of those steps has a backlog of bounded size (backlog.go), so a
// slow disk or network costs entries but neither time nor memory. An entry that this daemon has and the shared cache
// lacks gets there later (publish.go).
//
// Nothing here fails a request. Whatever goes wrong is a miss, or an entry that is not kept.
package store

import (
	"context"
	"errors"
	"time"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/disk"
	"github.com/frontd/frontd/daemon/internal/reapi"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Store is safe for concurrent use. A nil Store holds nothing.
type Store struct {
	compressor  *compressor
	compressing *backlog

	disk       *disk.Cache // nil if there is none
	diskCounts *counts
	diskWrites *backlog

	shared       *reapi.Cache // nil if there is none
	sharedCounts *counts
	publisher    *publisher // nil if the shared cache is not written to
}

// New returns a store with the caches that are not nil. At most about backlogBytes wait to be written.
func New(local *disk.Cache, shared *reapi.Cache, backlogBytes int64) (*Store, error) {
	if local == nil && shared == nil {
		return nil, nil
	}
	compressor, err := newCompressor()
	if err != nil {
		return nil, err
	}
	s := &Store{
		compressor:   compressor,
		compressing:  newBacklog(1, backlogBytes),
		disk:         local,
		diskCounts:   newCounts("disk"),
		shared:       shared,
		sharedCounts: newCounts("shared"),
	}
	if local != nil {
		s.diskWrites = newBacklog(1, backlogBytes/4)
		s.diskWrites.add(0, func(context.Context) { local.Survey() })
	}
	if shared != nil && !shared.ReadOnly() {
		s.publisher = newPublisher(shared, s.sharedCounts, backlogBytes/4, s.localBlob)
	}
	return s, nil
}

// A Scheduler runs decompress when there is time and memory for a blob of so many bytes.
type Scheduler func(bytes int, decompress func() error) error

// Get returns an entry from the disk or else from the shared cache, or nil if neither has it whole.
func (s *Store) Get(ctx context.Context, key cache.Key, schedule Scheduler) (*Entry, frontdv1.Origin) {
	if s == nil {
		return nil, frontdv1.Origin_ORIGIN_UNSPECIFIED
	}
	if e := s.getFromDisk(ctx, key, schedule); e != nil {
		return e, frontdv1.Origin_ORIGIN_DISK
	}
	if e := s.getFromShared(ctx, key, schedule); e != nil {
		return e, frontdv1.Origin_ORIGIN_SHARED_CACHE
	}
	return nil, frontdv1.Origin_ORIGIN_UNSPECIFIED
}

func (s *Store) getFromDisk(ctx context.Context, key cache.Key, schedule Scheduler) (e *Entry) {
	if s.disk == nil {
		return nil
	}
	blob, err := s.disk.Get(key)
	if blob != nil {
		e, err = decompressScheduled(key, blob, schedule)
	}
	s.diskCounts.addRead(ctx, e != nil, err)
	if e != nil {
		s.Publish(key, e)
	}
	return e
}

func (s *Store) getFromShared(ctx context.Context, key cache.Key, schedule Scheduler) (e *Entry) {
	if s.shared == nil {
		return nil
	}
	blob, err := s.shared.Get(ctx, key)
	if blob != nil {
		e, err = decompressScheduled(key, blob, schedule)
	}
	s.sharedCounts.addRead(ctx, e != nil, err)
	if reapi.KindOf(err) == reapi.TooSlow {
		s.publisher.noteTooSlow(key)
	}
	if e != nil {
		s.publisher.notePresent(key)
		s.writeToDisk(key, blob)
	}
	return e
}

func decompressScheduled(key cache.Key, blob []byte, schedule Scheduler) (*Entry, error) {
	var e *Entry
	err := schedule(len(blob), func() (err error) {
		e, err = decompress(key, blob)
		return err
	})
	if err != nil {
		return nil, err
	}
	return e, nil
}

var errBacklogFull = errors.New("too much is waiting to be written")

// Put writes a new entry in the background, unless too much is waiting already.
func (s *Store) Put(key cache.Key, e *Entry) {
	if s == nil || s.disk == nil && s.publisher == nil {
		return
	}
	upload := s.publisher.prepare(key, e)
	accepted := s.compressing.add(e.Size(), func(ctx context.Context) {
		awaitDelivery(e)
		blob, err := s.compressor.compress(key, e)
		if err != nil {
			s.nearestCounts().addError(ctx, write, err)
			return
		}
		s.writeToDisk(key, blob)
		s.publisher.put(upload, blob)
	})
	if !accepted {
		s.nearestCounts().addError(context.Background(), write, errBacklogFull)
		s.publisher.postpone(upload)
	}
}

// awaitDelivery gives a client the time to receive a very large entry. To compress it meanwhile would take a core from that.
func awaitDelivery(e *Entry) {
	const veryLarge = 32 << 20
	if e.Size() > veryLarge {
		time.Sleep(100 * time.Millisecond)
	}
}

// nearestCounts is where a failure is counted that comes before an entry reaches either cache.
func (s *Store) nearestCounts() *counts {
	if s.disk != nil {
		return s.diskCounts
	}
	return s.sharedCounts
}

func (s *Store) writeToDisk(key cache.Key, blob []byte) {
	if s.disk == nil {
		return
	}
	accepted := s.diskWrites.add(int64(len(blob)), func(ctx context.Context) {
		s.diskCounts.addError(ctx, write, s.disk.Put(key, blob))
	})
	if !accepted {
		s.diskCounts.addError(context.Background(), write, errBacklogFull)
	}
}

// Publish sees to it that the shared cache gets an entry that was found locally. It returns at once, and is cheap to repeat.
func (s *Store) Publish(key cache.Key, e *Entry) {
	if s != nil {
		s.publisher.putIfMissing(key, e)
	}
}

// localBlob returns the blob for a key from the disk, or else made from the entry. It returns nil if there is neither.
func (s *Store) localBlob(key cache.Key, e *Entry) []byte {
	if s.disk != nil {
		if blob, _ := s.disk.Get(key); isIntact(key, blob) {
			return blob
		}
	}
	if e == nil {
		return nil
	}
	blob, err := s.compressor.compress(key, e)
	if err != nil {
		return nil
	}
	return blob
}

// SharedCacheProblems says what the shared cache refuses, or how it fails. If the daemon's first write is under way,
// it waits a little for that, so that even the first request can be told that writes are refused.
func (s *Store) SharedCacheProblems(ctx context.Context) []string {
	if s == nil || s.shared == nil {
		return nil
	}
	if problems := s.shared.Problems(); len(problems) > 0 {
		return problems
	}
	s.publisher.awaitFirstWrite(ctx)
	return s.shared.Problems()
}

// Close writes what is waiting, for as long as ctx allows.
func (s *Store) Close(ctx context.Context) {
	if s == nil {
		return
	}
	s.compressing.close(ctx)
	if s.disk != nil {
		s.diskWrites.close(ctx)
	}
	s.publisher.close(ctx)
}

// Status reports on the disk and then on the shared cache, where there are such.
func (s *Store) Status() (all []*frontdv1.CacheStatus) {
	if s == nil {
		return nil
	}
	// An entry joins the later backlogs before it leaves this one, so reading them in this order misses none.
	compressing := s.compressing.pending()
	if s.disk != nil {
		status := s.diskCounts.status()
		status.PendingWrites = compressing + s.diskWrites.pending()
		s.disk.Report(status)
		all = append(all, status)
	}
	if s.shared != nil {
		status := s.sharedCounts.status()
		if s.publisher != nil {
			status.PendingWrites = compressing + s.publisher.writes.pending()
		}
		all = append(all, status)
	}
	return all
}
