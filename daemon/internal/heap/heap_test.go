package heap

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

const mib = 1 << 20

func TestMakingRoom(t *testing.T) {
	for _, test := range []struct {
		name                 string
		budget, live, cached int64 // in MiB
		wantLive             int64
		wantLessWork         bool
	}{
		{name: "within the budget", budget: 800, live: 700, wantLive: 700},
		{name: "full of cached values", budget: 800, live: 750, cached: 600, wantLive: 700},
		{name: "full of work", budget: 800, live: 750, cached: 220, wantLive: 700, wantLessWork: true},
		{name: "work alone is too much", budget: 800, live: 1000, cached: 50, wantLive: 950, wantLessWork: true},
		{name: "a tiny budget", budget: 1, live: 100, cached: 1, wantLive: 100},
	} {
		lessWork := false
		g := Governor{
			Budget: test.budget * mib,
			Evict: func(bytes int64) (freed, left int64) {
				freed = min(bytes, test.cached*mib)
				return freed, test.cached*mib - freed
			},
			ReduceWork: func() { lessWork = true },
		}
		if live := g.makeRoom(test.live * mib); live != test.wantLive*mib || lessWork != test.wantLessWork {
			t.Errorf("%s: %d MiB stay alive; less work: %v", test.name, live/mib, lessWork)
		}
	}
}

func TestTheCollectorsPace(t *testing.T) {
	const budget = 600 * mib
	for _, test := range []struct {
		live, wantLimit int64
		wantPercent     int
	}{
		{live: 0, wantLimit: 700 * mib, wantPercent: 400},
		{live: 128 * mib, wantLimit: 700 * mib, wantPercent: 50},
		{live: 1600 * mib, wantLimit: 1800 * mib, wantPercent: 15},
	} {
		if limit, percent := memoryLimit(budget, test.live), gcPercent(test.live); limit != test.wantLimit || percent != test.wantPercent {
			t.Errorf("with %d MiB alive, the limit is %d MiB and GOGC is %d", test.live/mib, limit/mib, percent)
		}
	}
}

func TestMemoryIsReleasedOnceAfterEachBurst(t *testing.T) {
	var d idleDetector
	var allocated int64
	for i, tick := range []struct {
		allocates int64
		want      bool
	}{{100 * mib, false}, {0, true}, {0, false}, {2 * mib, false}, {0, false}, {50 * mib, false}, {1000, true}} {
		allocated += tick.allocates
		if got := d.shouldRelease(allocated); got != tick.want {
			t.Errorf("tick %d: got %v", i, got)
		}
	}
}

func TestEachCollectionIsNoticed(t *testing.T) {
	for range 3 {
		collected := nextCollection()
		runtime.GC()
		select {
		case <-collected:
		case <-time.After(time.Minute):
			t.Fatal("a collection went unnoticed")
		}
	}
}

func TestTheLimitStaysWithinGOMEMLIMIT(t *testing.T) {
	const given = 300 * mib
	original := givenLimit
	givenLimit = func() int64 { return given }
	defer func() { givenLimit = original }()
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	defer debug.SetGCPercent(debug.SetGCPercent(100))

	Governor{Budget: 4096 * mib}.adjust()
	if limit := debug.SetMemoryLimit(-1); limit != given {
		t.Errorf("the limit is %d MiB", limit/mib)
	}
}
