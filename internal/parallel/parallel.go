// Package parallel spreads independent work over the cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls do for each index below n, and stops at the first error.
func For(ctx context.Context, n int, do func(i int) error) error {
	return ForWorkers(ctx, n, func() func(int) error { return do })
}

// ForWorkers is For where each goroutine has state of its own, which newWorker sets up.
//
// A panic in a worker comes back as an error, since no caller could recover it.
func ForWorkers(ctx context.Context, n int, newWorker func() func(i int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context) (err error) {
		defer Recover(&err)
		do := newWorker()
		for {
			i := int(next.Add(1)) - 1
			if i >= n {
				return nil
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := do(i); err != nil {
				return err
			}
		}
	}
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers == 1 {
		return work(ctx)
	}
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return work(ctx) })
	}
	return group.Wait()
}

// Recover turns a panic into an error with its stack. It must be deferred.
func Recover(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("internal error: %v\n%s", r, debug.Stack())
	}
}
