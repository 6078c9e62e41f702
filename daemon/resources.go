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

// openResources divides the memory budget, and opens the caches beyond it. Closing them stores what is still waiting.
func openResources(options *frontdv1.DaemonOptions) (r engine.Resources, closeAll func(), err error) {
	var local *disk.Cache
	if options.GetDiskCache() != "" && options.GetDiskBytes() > 0 {
		local = disk.New(options.GetDiskCache(), options.GetDiskBytes())
	}
	var shared *reapi.Cache
	if options.GetRemoteCache() != nil {
		shared, err = reapi.New(options.GetRemoteCache(), options.GetVersion())
		if err != nil {
			return r, nil, fmt.Errorf("the remote cache: %w", err)
		}
	}

	budget := options.GetCacheBytes()
	// Uploads that wait, results that are being sent and entries that wait to be stored may each take this much.
	inTransitBytes := budget / 8
	cores := runtime.GOMAXPROCS(0)
	shortJobs := max(cores, 2)
	longJobs := min(max(int(budget/longJobBytes), 1), cores)
	r = engine.Resources{
		Budget: cache.NewBudget(budget),
		Queue:  queue.New(shortJobs, longJobs, inTransitBytes),
		Intake: queue.NewIntake(inTransitBytes),
	}
	r.Store, err = store.New(local, shared, inTransitBytes)
	if err != nil {
		return r, nil, err
	}

	governorCtx, stopGovernor := context.WithCancel(context.Background())
	if options.GetOwnsProcess() {
		governor := heap.Governor{Budget: budget, Evict: r.Budget.Evict, ReduceWork: r.Queue.HalveLongJobs}
		go governor.Run(governorCtx)
	}
	closeAll = func() {
		defer stopGovernor()
		ctx, cancel := context.WithTimeout(context.Background(), flushTime)
		defer cancel()
		r.Store.Close(ctx)
		if shared != nil {
			_ = shared.Close() // it fails only if it is closed already
		}
	}
	return r, closeAll, nil
}
