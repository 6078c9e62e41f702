package store

import (
	"context"
	"sync"
)

// A backlog is work that no request waits for. It is bounded by the number of its tasks, and by the bytes that they hold.
type backlog struct {
	maxBytes int64
	tasks    chan task
	workers  sync.WaitGroup
	cancel   context.CancelFunc

	mu     sync.Mutex
	count  int64 // of the tasks that wait or run
	bytes  int64
	closed bool
}

type task struct {
	bytes int64
	run   func(context.Context)
}

const (
	maxTasks = 4096
	// A small task is taken even past the bound in bytes, since maxTasks bounds those.
	smallTaskBytes = 64 << 10
)

func newBacklog(workers int, maxBytes int64) *backlog {
	ctx, cancel := context.WithCancel(context.Background())
	b := &backlog{maxBytes: maxBytes, tasks: make(chan task, maxTasks), cancel: cancel}
	for range workers {
		b.workers.Go(func() { b.work(ctx) })
	}
	return b
}

func (b *backlog) work(ctx context.Context) {
	for t := range b.tasks {
		if ctx.Err() == nil {
			t.run(ctx)
		}
		b.mu.Lock()
		b.count--
		b.bytes -= t.bytes
		b.mu.Unlock()
	}
}

// add reports whether there was room. Until the bound is passed there is, for a task of any size.
func (b *backlog) add(bytes int64, run func(context.Context)) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed || len(b.tasks) == maxTasks {
		return false
	}
	if b.bytes > b.maxBytes && bytes > smallTaskBytes {
		return false
	}
	b.count++
	b.bytes += bytes
	b.tasks <- task{bytes: bytes, run: run}
	return true
}

func (b *backlog) pending() int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.count
}

// close finishes the tasks, or abandons them once ctx is done.
func (b *backlog) close(ctx context.Context) {
	defer b.cancel()
	b.mu.Lock()
	b.closed = true
	close(b.tasks)
	b.mu.Unlock()

	finished := make(chan struct{})
	go func() {
		b.workers.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-ctx.Done():
	}
}
