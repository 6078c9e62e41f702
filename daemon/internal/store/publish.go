package store

// The shared cache should come to have whatever this daemon serves. A new result is simply written. But a hit in memory
// or on disk may be of a result from before there was a shared cache, or of one that it has evicted. So a hit is looked
// up there in the background, and written if it is missing. The publisher notes when it last dealt with each key, and
// a hit on a key that it has dealt with lately, and since the last outage, costs no call.
//
// A write that fails is postponed. The publisher keeps only its key and a weak pointer, so an outage holds no memory.
// It offers the postponed entries again until the cache takes them, and gets their content from the disk or from memory.

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/reapi"
)

const (
	concurrentWrites = 8
	// recheckInterval is how long the shared cache is trusted to keep an entry.
	recheckInterval = 5 * time.Minute
	// retryInterval can be short, since a try makes no call while the shared cache is left alone after a failure.
	retryInterval = time.Second
	// maxFailedUploads keeps an entry that the cache always rejects from being sent for ever.
	maxFailedUploads = 3
	// maxTrackedKeys bounds each of the publisher's maps to a few megabytes.
	maxTrackedKeys = 1 << 15
)

// A publisher makes all the writes to the shared cache. A nil publisher makes none.
type publisher struct {
	shared *reapi.Cache
	counts *counts
	writes *backlog
	// localBlob takes a nil entry if memory no longer has it, and returns nil if the disk does not either.
	localBlob func(cache.Key, *Entry) []byte

	stopRetrying context.CancelFunc
	hasPostponed chan struct{} // wakes the goroutine that retries

	firstWriteBegun atomic.Bool
	firstWriteEnded chan struct{}
	endFirstWrite   func()

	mu        sync.Mutex
	checks    map[cache.Key]check
	postponed map[cache.Key]upload
}

// A check records that the shared cache had an entry, or that it was on its way there.
type check struct {
	at         time.Time
	recoveries int64 // how many outages had ended by then
	tooSlow    bool  // the cache has it, but it is being computed because that is quicker than the download
}

// An upload is an entry that the shared cache should get.
type upload struct {
	key       cache.Key
	entry     weak.Pointer[Entry] // it lasts while a cache in memory holds the entry
	cost      time.Duration
	ifMissing bool // whether to ask the cache first
	failures  int
}

func newPublisher(shared *reapi.Cache, counts *counts, backlogBytes int64, localBlob func(cache.Key, *Entry) []byte) *publisher {
	ctx, cancel := context.WithCancel(context.Background())
	p := &publisher{
		shared:          shared,
		counts:          counts,
		writes:          newBacklog(concurrentWrites, backlogBytes),
		localBlob:       localBlob,
		stopRetrying:    cancel,
		hasPostponed:    make(chan struct{}, 1),
		firstWriteEnded: make(chan struct{}),
		checks:          map[cache.Key]check{},
		postponed:       map[cache.Key]upload{},
	}
	p.endFirstWrite = sync.OnceFunc(func() { close(p.firstWriteEnded) })
	go p.retryPostponed(ctx)
	return p
}

// notePresent records that the shared cache has just served an entry.
func (p *publisher) notePresent(key cache.Key) {
	if p != nil {
		p.recordCheck(key, false)
	}
}

// noteTooSlow records that the shared cache has an entry whose download was given up. Sending it back would be as slow.
func (p *publisher) noteTooSlow(key cache.Key) {
	if p != nil {
		p.recordCheck(key, true)
	}
}

// recordCheck returns the check that it replaces.
func (p *publisher) recordCheck(key cache.Key, tooSlow bool) (previous check) {
	p.mu.Lock()
	defer p.mu.Unlock()
	previous = p.checks[key]
	p.recordCheckLocked(key, tooSlow)
	return previous
}

func (p *publisher) recordCheckLocked(key cache.Key, tooSlow bool) {
	if len(p.checks) >= maxTrackedKeys {
		clear(p.checks) // this costs one more lookup for each key that is still in use
	}
	p.checks[key] = check{at: time.Now(), recoveries: p.shared.Recoveries(), tooSlow: tooSlow}
}

// claimCheck reports whether a key is due to be looked up. If so, it is no longer due for any other caller.
func (p *publisher) claimCheck(key cache.Key) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	last := p.checks[key]
	if time.Since(last.at) < recheckInterval && last.recoveries == p.shared.Recoveries() {
		return false
	}
	p.recordCheckLocked(key, false)
	return true
}

// prepare returns the upload for a new entry, to be passed to put or to postpone.
func (p *publisher) prepare(key cache.Key, e *Entry) upload {
	if p == nil {
		return upload{}
	}
	p.firstWriteBegun.Store(true)
	previous := p.recordCheck(key, false)
	return upload{key: key, entry: weak.Make(e), cost: e.Cost, ifMissing: previous.tooSlow}
}

// put writes a new entry's blob in the background.
func (p *publisher) put(u upload, blob []byte) {
	if p != nil {
		p.enqueue(u, int64(len(blob)), func() []byte { return blob })
	}
}

// putIfMissing writes an entry that was found locally in the background, if the shared cache lacks it.
func (p *publisher) putIfMissing(key cache.Key, e *Entry) {
	if p == nil || !p.claimCheck(key) {
		return
	}
	p.firstWriteBegun.Store(true)
	u := upload{key: key, entry: weak.Make(e), cost: e.Cost, ifMissing: true}
	p.enqueue(u, 0, p.loader(u))
}

func (p *publisher) loader(u upload) func() []byte {
	return func() []byte { return p.localBlob(u.key, u.entry.Value()) }
}

func (p *publisher) enqueue(u upload, heldBytes int64, load func() []byte) {
	accepted := p.writes.add(heldBytes, func(ctx context.Context) {
		p.counts.addError(ctx, write, p.send(ctx, u, load))
	})
	if !accepted {
		p.counts.addError(context.Background(), write, errBacklogFull)
		p.postpone(u)
	}
}

// send tries an upload now, and postpones it if a later try may succeed.
func (p *publisher) send(ctx context.Context, u upload, load func() []byte) (err error) {
	defer p.endFirstWrite()
	loaded := !u.ifMissing
	if u.ifMissing {
		loadAndNote := func() []byte {
			loaded = true
			return load()
		}
		err = p.shared.PutIfMissing(ctx, u.key, loadAndNote, u.cost)
	} else {
		err = p.shared.Put(ctx, u.key, load(), u.cost)
	}
	switch reapi.KindOf(err) {
	case reapi.Paused:
		p.postpone(u)
	case reapi.Outage, reapi.Refused:
		if loaded { // a failed lookup says nothing against the entry
			u.failures++
		}
		if u.failures < maxFailedUploads {
			p.postpone(u)
		}
	default:
	}
	return err
}

func (p *publisher) postpone(u upload) {
	if p == nil {
		return
	}
	u.ifMissing = true // another daemon may store it meanwhile
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.postponed) >= maxTrackedKeys {
		delete(p.checks, u.key) // its next hit publishes it instead
		return
	}
	p.postponed[u.key] = u
	select {
	case p.hasPostponed <- struct{}{}:
	default: // the goroutine has been woken already
	}
}

// takePostponed removes and returns any one postponed upload.
func (p *publisher) takePostponed() (upload, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for key, u := range p.postponed {
		delete(p.postponed, key)
		return u, true
	}
	return upload{}, false
}

// retryPostponed sends the postponed uploads until ctx is done. It sends one at a time, to spare a cache that has just come back.
func (p *publisher) retryPostponed(ctx context.Context) {
	for {
		select {
		case <-p.hasPostponed:
		case <-ctx.Done():
			return
		}
		for {
			u, found := p.takePostponed()
			if !found {
				break
			}
			err := p.send(ctx, u, p.loader(u))
			if err == nil {
				continue
			}
			if reapi.KindOf(err) != reapi.Paused {
				p.counts.addError(ctx, write, err)
			}
			select {
			case <-time.After(retryInterval):
			case <-ctx.Done():
				return
			}
		}
	}
}

// awaitFirstWrite waits for the first write to end, if it has begun, but no longer than for any answer of the cache.
func (p *publisher) awaitFirstWrite(ctx context.Context) {
	if p == nil || !p.firstWriteBegun.Load() {
		return
	}
	select {
	case <-p.firstWriteEnded:
	case <-time.After(p.shared.Timeout()):
	case <-ctx.Done():
	}
}

// close finishes the writes that are queued, for as long as ctx allows. Postponed ones are left to a later daemon's hits.
func (p *publisher) close(ctx context.Context) {
	if p != nil {
		p.writes.close(ctx)
		p.stopRetrying()
	}
}
