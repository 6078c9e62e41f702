// Package queue decides which computations run now, so that memory suffices and short ones do not wait for long ones.
//
// Nobody knows beforehand how long an expansion takes or how much memory it needs: ten lines can loop for a minute. So
// the caller guesses a job's length, and the queue corrects a wrong guess by requeueing the job: it cancels the job and
// runs it again later. That is safe because a job is a pure function.
//
// Jobs run in three lanes, each with a number of places. The long lane has as many as memory allows, and a job may run
// there for any time. The short lane is for jobs that look short. The trial lane gives a first try to a job that looks
// long while the long lane is full, because a large file is often quick once most of its work is cached. A job that has
// run for a second in the short or the trial lane moves to the long lane, or is requeued if that is full.
//
// Waiting jobs start in the order of their due time, which is the time of arrival plus ten times the expected length.
// A job of 3 s that arrives at 0 s is due at 30 s. Jobs of 1 s go before it if they arrive within 20 s, and later ones
// do not. So shorter jobs go first, but none waits for ever.
package queue

import (
	"context"
	"slices"
	"sort"
	"sync"
	"time"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A lane is a set of places for jobs to run in.
type lane int

const (
	short lane = iota
	trial
	long
	laneCount
)

const (
	maxShortTime = 100 * time.Millisecond // the most that a job may be expected to take, to look short
	timeSlice    = time.Second            // how long a job may run outside the long lane
	dueFactor    = 10                     // a job is due this many times its expected length after it arrives
)

// A Queue is safe for concurrent use. A nil Queue runs every job at once.
type Queue struct {
	maxLongPlaces   int
	maxSendingBytes int64

	mu           sync.Mutex
	places       [laneCount]int
	running      [laneCount][]*job // in the order that they started
	waiting      []*job            // by due time
	cancelling   int               // jobs that were requeued and have not yet returned
	restarts     int64
	sendingBytes int64 // of new results on their way to clients
}

// A job is one attempt at a computation.
type job struct {
	due       time.Time
	preferred lane // any job may also start in the long lane
	lane      lane
	started   chan struct{} // closed when it gets a place
	cancel    context.CancelFunc
	requeued  bool
}

// New returns a queue that runs so many short jobs and so many long ones at a time.
// It starts no long one while more than maxSendingBytes are being sent.
func New(shortJobs, longJobs int, maxSendingBytes int64) *Queue {
	return &Queue{
		maxLongPlaces:   longJobs,
		maxSendingBytes: maxSendingBytes,
		places:          [laneCount]int{short: shortJobs, trial: (longJobs + 1) / 2, long: longJobs},
	}
}

// Do runs work in its turn, for a request that came at arrival. It may cancel the work and run it again later.
func (q *Queue) Do(ctx context.Context, arrival time.Time, expected time.Duration, work func(context.Context) error) (waited time.Duration, err error) {
	if q == nil {
		return 0, work(ctx)
	}
	preferred := short
	if expected > maxShortTime {
		preferred = trial
	}
	start := time.Now()
	for {
		j := &job{due: arrival.Add(dueFactor * expected), preferred: preferred, started: make(chan struct{})}
		err = q.attempt(ctx, j, func(ctx context.Context) error {
			waited = time.Since(start)
			return work(ctx)
		})
		if ctx.Err() != nil {
			return waited, ctx.Err()
		}
		if !j.requeued {
			return waited, err
		}
		preferred = long
	}
}

func (q *Queue) attempt(ctx context.Context, j *job, work func(context.Context) error) error {
	ctx, j.cancel = context.WithCancel(ctx)
	defer j.cancel()
	q.update(func() { q.enqueue(j) })
	defer q.update(func() { q.finish(j) })
	select {
	case <-j.started:
	case <-ctx.Done():
		return ctx.Err()
	}
	timer := time.AfterFunc(timeSlice, func() {
		q.update(func() { q.endTimeSlice(j) })
	})
	defer timer.Stop()
	return work(ctx)
}

// HalveLongJobs answers a lack of memory. It requeues the trial jobs and the newer half of the long ones, and runs that many
// fewer from now on. Each long job that finishes gives one place back. The oldest is never requeued, so work always goes on.
func (q *Queue) HalveLongJobs() {
	q.update(func() {
		if q.cancelling > 0 {
			return // their memory is about to be free
		}
		kept := (len(q.running[long]) + 1) / 2
		q.places[long] = max(kept, 1)
		for _, j := range slices.Concat(q.running[trial], q.running[long][kept:]) {
			q.requeue(j)
		}
	})
}

// Sending counts a new result as being sent until done is called, so that results are not made faster than
// clients take them. A client that takes longer than transferTime no longer counts, and so holds nobody up.
func (q *Queue) Sending(bytes int64) (done func()) {
	if q == nil || bytes < smallBytes {
		return func() {}
	}
	q.update(func() { q.sendingBytes += bytes })
	release := sync.OnceFunc(func() {
		q.update(func() { q.sendingBytes -= bytes })
	})
	expiry := time.AfterFunc(transferTime(bytes), release)
	return func() {
		expiry.Stop()
		release()
	}
}

// Report fills in the queue's part of a status.
func (q *Queue) Report(load *frontdv1.Load) {
	q.mu.Lock()
	defer q.mu.Unlock()
	load.Queued = int64(len(q.waiting))
	load.Restarts = q.restarts
	for _, jobs := range q.running {
		load.Running += int64(len(jobs))
	}
}

// update makes a change under the lock, and then starts the jobs that there is room for.
// The methods below it are called only from here, with the lock held.
func (q *Queue) update(change func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	change()
	stillWaiting := q.waiting[:0]
	for _, j := range q.waiting {
		if l, found := q.laneFor(j); found {
			q.enter(j, l)
			close(j.started)
		} else {
			stillWaiting = append(stillWaiting, j)
		}
	}
	clear(q.waiting[len(stillWaiting):])
	q.waiting = stillWaiting
}

// laneFor returns the lane in which a waiting job can start now, if there is one.
func (q *Queue) laneFor(j *job) (l lane, found bool) {
	memoryIsShort := q.places[long] < q.maxLongPlaces
	switch {
	case j.preferred == short && q.hasRoom(short):
		return short, true
	case q.sendingBytes > q.maxSendingBytes:
		return 0, false
	case q.hasRoom(long):
		return long, true
	case j.preferred == trial && q.hasRoom(trial) && !memoryIsShort:
		return trial, true
	default:
		return 0, false
	}
}

func (q *Queue) hasRoom(l lane) bool { return len(q.running[l]) < q.places[l] }

// enqueue puts a job behind all that are due no later.
func (q *Queue) enqueue(j *job) {
	at := sort.Search(len(q.waiting), func(i int) bool { return q.waiting[i].due.After(j.due) })
	q.waiting = slices.Insert(q.waiting, at, j)
}

func (q *Queue) enter(j *job, l lane) {
	j.lane = l
	q.running[l] = append(q.running[l], j)
}

func without(jobs []*job, j *job) []*job {
	return slices.DeleteFunc(jobs, func(other *job) bool { return other == j })
}

// finish removes a job that has returned, or whose caller has left while it waited.
func (q *Queue) finish(j *job) {
	if slices.Contains(q.waiting, j) {
		q.waiting = without(q.waiting, j)
		return
	}
	q.running[j.lane] = without(q.running[j.lane], j)
	if j.requeued {
		q.cancelling--
	} else if j.lane == long {
		q.places[long] = min(q.places[long]+1, q.maxLongPlaces)
	}
}

// endTimeSlice moves a job that has turned out to be long to the long lane, or requeues it if that is full.
func (q *Queue) endTimeSlice(j *job) {
	finished := !slices.Contains(q.running[j.lane], j)
	if j.lane == long || j.requeued || finished {
		return
	}
	if !q.hasRoom(long) {
		q.requeue(j)
		return
	}
	q.running[j.lane] = without(q.running[j.lane], j)
	q.enter(j, long)
}

// requeue cancels a job, which Do then tries again. It keeps its place in the lane until it has returned.
func (q *Queue) requeue(j *job) {
	j.requeued = true
	j.cancel()
	q.cancelling++
	q.restarts++
}
