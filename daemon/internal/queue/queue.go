// Package queue decides which computations run now, so that memory suffices and short ones do not wait for long ones.
//
// Nobody knows beforehand how long an expansion takes or how much memory it needs: ten lines can loop
// for a minute. So the queue guesses, and puts a job back when the guess turns out wrong.
package queue

import (
	"context"
	"slices"
	"sync"
	"time"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A lane is a set of places for jobs to run in.
type lane int

const (
	short lane = iota // for jobs that look short
	trial             // for a first try at one that looks long, while the long lane is full
	long
	lanes
)

const (
	shortTime = 100 * time.Millisecond // the most that a job may be expected to take, to look short
	stay      = time.Second            // how long a job may run outside the long lane
	// A job lets later, shorter ones go first for this many times its own expected length.
	courtesy = 10
)

// A Queue is safe for concurrent use. A nil Queue runs every job at once.
type Queue struct {
	mu        sync.Mutex
	widest    int
	width     [lanes]int
	running   [lanes][]*job // in the order that they started
	waiting   []*job        // by when they are due
	unwinding int           // jobs that were put back and have not yet returned
	restarts  int64

	outflow, maxOutflow int64 // bytes of new results on their way to clients
}

type job struct {
	due     time.Time
	first   lane // the first lane that it may run in
	lane    lane
	turn    chan struct{}
	cancel  context.CancelFunc
	putBack bool
}

// New returns a queue that runs so many short jobs and so many long ones at a time.
// It starts no long one while more than maxOutflow bytes are being sent.
func New(shortJobs, longJobs int, maxOutflow int64) *Queue {
	return &Queue{widest: longJobs, maxOutflow: maxOutflow, width: [lanes]int{short: shortJobs, trial: (longJobs + 1) / 2, long: longJobs}}
}

// Do runs work in its turn, for a request that arrived at since. It may cancel the work and run it again later.
func (q *Queue) Do(ctx context.Context, since time.Time, expected time.Duration, work func(context.Context) error) (waited time.Duration, err error) {
	if q == nil {
		return 0, work(ctx)
	}
	first := short
	if expected > shortTime {
		first = trial
	}
	for start := time.Now(); ; first = long {
		j := &job{due: since.Add(courtesy * expected), first: first, turn: make(chan struct{})}
		err = q.attempt(ctx, j, func(ctx context.Context) error {
			waited = time.Since(start)
			return work(ctx)
		})
		if ctx.Err() != nil {
			return waited, ctx.Err()
		}
		if !j.putBack {
			return waited, err
		}
	}
}

func (q *Queue) attempt(ctx context.Context, j *job, work func(context.Context) error) error {
	ctx, j.cancel = context.WithCancel(ctx)
	defer j.cancel()
	q.change(func() {
		at, _ := slices.BinarySearchFunc(q.waiting, j.due.Add(1), func(w *job, due time.Time) int { return w.due.Compare(due) })
		q.waiting = slices.Insert(q.waiting, at, j)
	})
	defer q.change(func() { q.leave(j) })
	select {
	case <-j.turn:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer time.AfterFunc(stay, func() { q.change(func() { q.overstay(j) }) }).Stop()
	return work(ctx)
}

// Narrow answers a lack of memory. It puts the newer half of the long jobs back, and runs that many fewer from
// now on. Each long job that finishes gives one place back. The oldest is never put back, so work always goes on.
func (q *Queue) Narrow() {
	q.change(func() {
		if q.unwinding > 0 {
			return // their memory is about to be free
		}
		q.width[long] = max((len(q.running[long])+1)/2, 1)
		for _, j := range slices.Concat(q.running[trial], q.running[long][min(q.width[long], len(q.running[long])):]) {
			q.putBack(j)
		}
	})
}

// Sending counts a new result toward the outflow until done is called, so that results are not made faster than
// clients take them. A client that takes longer than transferTime no longer counts, and so holds nobody up.
func (q *Queue) Sending(bytes int64) (done func()) {
	if q == nil || bytes < smallBytes {
		return func() {}
	}
	q.change(func() { q.outflow += bytes })
	release := sync.OnceFunc(func() { q.change(func() { q.outflow -= bytes }) })
	lapse := time.AfterFunc(transferTime(bytes), release)
	return func() { lapse.Stop(); release() }
}

// Report fills in the queue's part of a status.
func (q *Queue) Report(load *frontdv1.Load) {
	q.mu.Lock()
	defer q.mu.Unlock()
	load.Queued, load.Restarts = int64(len(q.waiting)), q.restarts
	for _, jobs := range q.running {
		load.Running += int64(len(jobs))
	}
}

// change makes a change under the lock, and then starts the jobs that there is room for. It calls all that follow.
func (q *Queue) change(do func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	do()
	q.waiting = slices.DeleteFunc(q.waiting, func(j *job) bool {
		switch {
		case j.first == short && q.hasRoom(short):
			q.enter(j, short)
		case q.outflow > q.maxOutflow:
			return false
		case q.hasRoom(long):
			q.enter(j, long)
		case j.first == trial && q.hasRoom(trial) && q.width[long] == q.widest:
			q.enter(j, trial)
		default:
			return false
		}
		close(j.turn)
		return true
	})
}

func (q *Queue) hasRoom(l lane) bool { return len(q.running[l]) < q.width[l] }

func (q *Queue) enter(j *job, l lane) { j.lane, q.running[l] = l, append(q.running[l], j) }

// remove takes a job out of a list, and reports whether it was in it.
func remove(jobs *[]*job, j *job) bool {
	i := slices.Index(*jobs, j)
	if i >= 0 {
		*jobs = slices.Delete(*jobs, i, i+1)
	}
	return i >= 0
}

func (q *Queue) leave(j *job) {
	switch {
	case remove(&q.waiting, j) || !remove(&q.running[j.lane], j):
	case j.putBack:
		q.unwinding--
	case j.lane == long:
		q.width[long] = min(q.width[long]+1, q.widest)
	}
}

func (q *Queue) overstay(j *job) {
	switch {
	case j.lane == long || j.putBack || !slices.Contains(q.running[j.lane], j):
	case q.hasRoom(long):
		remove(&q.running[j.lane], j)
		q.enter(j, long)
	default:
		q.putBack(j)
	}
}

// putBack cancels a job. It keeps its place in the lane until it has returned.
func (q *Queue) putBack(j *job) {
	j.putBack = true
	j.cancel()
	q.unwinding++
	q.restarts++
}
