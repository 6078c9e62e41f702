// Package heap holds the whole process to a memory budget, by what the collector finds alive.
//
// The caches count only their entries. Work under way and results on their way out need memory as well.
package heap

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/frontd/frontd/internal/sys/hugepage"
)

const (
	leastBudget = 128 << 20 // the runtime and gRPC need some whatever the budget
	headroom    = 64 << 20  // the garbage to allow between collections, or a seventh of a large heap
	firstBurst  = 256 << 20 // what a new daemon soon fills, and so takes in huge pages
)

// Govern sets the collector's pace until ctx is done. When nearly the whole budget is alive, it has the
// caches shed the excess. If that leaves them little, it also calls narrow to run less at once.
func Govern(ctx context.Context, budget int64, shed func(bytes int64) (freed, left int64), narrow func()) {
	budget = max(budget, leastBudget)
	leaveHugePages := hugepage.Extend(int(min(firstBurst, budget/2)))
	collected := make(chan struct{}, 1)
	quiet := time.NewTicker(10 * time.Second)
	defer quiet.Stop()
	var lastTick, lastRelease int64
	for collected <- struct{}{}; ; {
		select {
		case <-ctx.Done():
			return
		case <-collected:
			runtime.AddCleanup(new(*int), func(c chan struct{}) { c <- struct{}{} }, collected)
			live := Live()
			if excess := live - (budget - budget/8); excess > 0 {
				freed, left := shed(excess)
				if live -= freed; left < budget/4 {
					narrow()
				}
			}
			// One job may need more than the budget. Collecting without a pause would not help it.
			debug.SetMemoryLimit(max(budget+budget/6, live+live/8))
			debug.SetGCPercent(int(min(max(100*headroom/max(live, 1), 15), 400)))
		case <-quiet.C:
			// After a burst of work, its garbage goes back to the system.
			allocated := read("/gc/heap/allocs:bytes")
			if allocated-lastTick < 1<<20 && allocated-lastRelease > 16<<20 {
				leaveHugePages()
				debug.FreeOSMemory()
				lastRelease = allocated
			}
			lastTick = allocated
		}
	}
}

// Live returns the bytes that the last collection found in use.
func Live() int64 { return read("/gc/heap/live:bytes") }

// Held returns the bytes that the runtime has from the system and has not given back.
func Held() int64 {
	return read("/memory/classes/total:bytes") - read("/memory/classes/heap/released:bytes")
}

func read(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
