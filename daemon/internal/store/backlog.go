package store

import (
	"context"
	"sync"
)

// A backlog is work that no request waits for. It is bounded by the bytes that its tasks hold.
type backlog struct {
	maxBytes int64
	tasks    chan task
	workers  sync.WaitGroup
	cancel   context.CancelFunc

	mu           sync.Mutex
	count, bytes int64
	closed       bool
}

type task struct {
	bytes int64
	run   func(context.Context)
}

func newBacklog(workers int, maxBytes int64) *backlog {
	ctx, cancel := context.WithCancel(context.Background())
	b := &backlog{maxBytes: maxBytes, tasks: make(chan task, 4096), cancel: cancel}
	for range workers {
		b.workers.Go(func() {
			for t := range b.tasks {
				if ctx.Err() == nil {
					t.run(ctx)
				}
				b.mu.Lock()
				b.count, b.bytes = b.count-1, b.bytes-t.bytes
				b.mu.Unlock()
			}
		})
	}
	return b
}

// add reports whether there was room. Until the bound is reached there is, for a task of any size.
func (b *backlog) add(bytes int64, run func(context.Context)) bool {
	const small = 64 << 10 // the channel's length bounds these
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed || len(b.tasks) == cap(b.tasks) || b.bytes > b.maxBytes && bytes > small {
		return false
	}
	b.count, b.bytes = b.count+1, b.bytes+bytes
	b.tasks <- task{bytes, run}
	return true
}

func (b *backlog) pending() int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.count
}

// close finishes the tasks, or abandons them once ctx is done. A nil backlog has none.
func (b *backlog) close(ctx context.Context) {
	if b == nil {
		return
	}
	defer b.cancel()
	b.mu.Lock()
	b.closed = true
	close(b.tasks)
	b.mu.Unlock()
	finished := make(chan struct{})
	go func() { b.workers.Wait(); close(finished) }()
	select {
	case <-finished:
	case <-ctx.Done():
	}
}
