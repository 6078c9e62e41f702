package daemon

import (
	"context"
	"fmt"
	"runtime"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/daemon/internal/disk"
	"github.com/frontd/frontd/daemon/internal/engine"
	"github.com/frontd/frontd/daemon/internal/heap"
	"github.com/frontd/frontd/daemon/internal/queue"
	"github.com/frontd/frontd/daemon/internal/reapi"
	"github.com/frontd/frontd/daemon/internal/store"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// longJobBytes is about what one of LLVM's large targets needs. It sets how many long jobs start together.
const longJobBytes = 512 << 20

// acquire divides the memory budget, and opens the caches beyond it. Release stores what is still waiting.
func acquire(options *frontdv1.DaemonOptions) (r engine.Resources, release func(), err error) {
	var (
		local  *disk.Cache
		shared *reapi.Cache
	)
	if options.GetDiskCache() != "" && options.GetDiskBytes() > 0 {
		local = disk.New(options.GetDiskCache(), options.GetDiskBytes())
	}
	if options.GetRemoteCache() != nil {
		if shared, err = reapi.New(options.GetRemoteCache(), options.GetVersion()); err != nil {
			return r, nil, fmt.Errorf("the remote cache: %w", err)
		}
	}
	budget, cores := options.GetCacheBytes(), runtime.GOMAXPROCS(0)
	r = engine.Resources{
		Budget: cache.NewBudget(budget),
		Queue:  queue.New(max(cores, 2), min(max(int(budget/longJobBytes), 1), cores), budget/8),
		Intake: queue.NewIntake(budget / 8),
	}
	if r.Store, err = store.New(local, shared, budget/8); err != nil {
		return r, nil, err
	}

	governing, stop := context.WithCancel(context.Background())
	if options.GetOwnsProcess() {
		go heap.Govern(governing, budget, r.Budget.Shed, r.Queue.Narrow)
	}
	return r, func() {
		defer stop()
		ctx, cancel := context.WithTimeout(context.Background(), flushTime)
		defer cancel()
		if r.Store.Close(ctx); shared != nil {
			_ = shared.Close() // it fails only if it is closed already
		}
	}, nil
}
