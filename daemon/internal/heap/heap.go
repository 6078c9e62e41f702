// Package heap holds the whole process to a memory budget, by what the garbage collector finds alive.
//
// The caches count only their entries. Work under way and results on their way out need memory as well, and nobody can
// say beforehand how much. So the governor measures: after each collection it reads the size of the live heap. If that
// is over seven eighths of the budget, it has the caches evict the excess. If the caches are then left with under a
// quarter of the budget, it is the running work that fills the heap, and the queue is told to run less at once.
//
// The governor also paces the collector. Go's default lets the heap double between collections, which is too often for
// a small heap and too much memory for a large one. And once the daemon falls idle, it returns its garbage to the system.
package heap

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/frontd/frontd/internal/sys/hugepage"
)

const (
	minBudget     = 128 << 20 // the runtime and gRPC need some whatever the budget
	hugePageBytes = 256 << 20 // what a new daemon soon fills, and so takes in huge pages

	// Between collections, this much garbage is allowed, as far as the bounds on GOGC let it.
	garbageBytes = 64 << 20
	minGCPercent = 15
	maxGCPercent = 400

	// The daemon is idle if it allocates less than idleBytes in an idleInterval.
	idleInterval = 10 * time.Second
	idleBytes    = 1 << 20
	// minReleaseBytes is the least allocation since the last release that is worth another.
	minReleaseBytes = 16 << 20
)

// A Governor holds the process to a budget. It changes settings of the whole runtime, so a process has one at most.
type Governor struct {
	Budget int64
	// Evict has the caches drop so many bytes. It returns how many they dropped, and how many they still hold.
	Evict func(bytes int64) (freed, left int64)
	// ReduceWork has the queue run less at once.
	ReduceWork func()
}

func (g Governor) budget() int64 { return max(g.Budget, minBudget) }

// Run governs until ctx is done.
func (g Governor) Run(ctx context.Context) {
	leaveHugePages := hugepage.Extend(int(min(hugePageBytes, g.budget()/2)))
	ticker := time.NewTicker(idleInterval)
	defer ticker.Stop()
	var idle idleDetector
	collected := nextCollection()
	g.adjust()
	for {
		select {
		case <-ctx.Done():
			return
		case <-collected:
			collected = nextCollection()
			g.adjust()
		case <-ticker.C:
			if idle.shouldRelease(readMetric("/gc/heap/allocs:bytes")) {
				leaveHugePages()
				debug.FreeOSMemory()
			}
		}
	}
}

// nextCollection returns a channel that is closed after the next garbage collection.
//
// The runtime has no hook for that, and polling would be late or would wake an idle daemon. But it does run an object's
// cleanup once a collection has found the object unreachable, and this object is unreachable from the start. It is a
// pointer because the runtime packs tiny objects without pointers together, and frees those only all at once.
func nextCollection() <-chan struct{} {
	collected := make(chan struct{})
	runtime.AddCleanup(new(*int), func(c chan struct{}) { close(c) }, collected)
	return collected
}

func (g Governor) adjust() {
	live := g.makeRoom(Live())
	debug.SetMemoryLimit(min(memoryLimit(g.budget(), live), givenLimit()))
	debug.SetGCPercent(gcPercent(live))
}

// makeRoom frees memory if nearly the whole budget is alive, and returns what will be alive then.
func (g Governor) makeRoom(live int64) int64 {
	budget := g.budget()
	excess := live - (budget - budget/8)
	if excess <= 0 {
		return live
	}
	freed, left := g.Evict(excess)
	if left < budget/4 {
		g.ReduceWork()
	}
	return live - freed
}

// givenLimit returns GOMEMLIMIT, or the largest number if there is none. It is read before the governor first replaces it.
var givenLimit = sync.OnceValue(func() int64 { return debug.SetMemoryLimit(-1) })

// memoryLimit stays above what is alive. One job may need more than the budget, and collecting without a pause would not help it.
func memoryLimit(budget, live int64) int64 {
	return max(budget+budget/6, live+live/8)
}

func gcPercent(live int64) int {
	percent := 100 * garbageBytes / max(live, 1)
	return int(min(max(percent, minGCPercent), maxGCPercent))
}

// An idleDetector remembers the total of the bytes ever allocated, as it was at two times.
type idleDetector struct{ atLastTick, atLastRelease int64 }

// shouldRelease is called once in each idleInterval. It reports whether a burst of work has just ended.
func (d *idleDetector) shouldRelease(allocated int64) bool {
	isIdle := allocated-d.atLastTick < idleBytes
	d.atLastTick = allocated
	if !isIdle || allocated-d.atLastRelease <= minReleaseBytes {
		return false
	}
	d.atLastRelease = allocated
	return true
}

// Live returns the bytes that the last collection found in use.
func Live() int64 { return readMetric("/gc/heap/live:bytes") }

// Held returns the bytes that the runtime has from the system and has not given back.
func Held() int64 {
	return readMetric("/memory/classes/total:bytes") - readMetric("/memory/classes/heap/released:bytes")
}

func readMetric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
