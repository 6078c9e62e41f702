package reapi

import (
	"sync"
	"time"
)

const (
	shortestPause     = 2 * time.Second
	longestPause      = time.Minute
	longestAskedPause = time.Hour // the most that a cache can ask for
)

// A breaker is a circuit breaker: it keeps requests from each waiting for a cache that has just failed. After a failure
// it allows no call for a while. Then it allows one, the probe. If that fails too the pause doubles, and if it succeeds
// all calls are allowed again.
type breaker struct {
	mu      sync.Mutex
	cause   *Failure // nil while the cache is well
	pause   time.Duration
	until   time.Time
	probing bool
}

// allow reports whether a call may be made. If it is a probe, the next one is allowed after the timeout at the latest.
func (b *breaker) allow(timeout time.Duration) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.cause == nil {
		return true
	}
	if time.Now().Before(b.until) {
		return false
	}
	b.until = time.Now().Add(timeout)
	b.probing = true
	return true
}

// succeed reports whether the success ends an outage.
func (b *breaker) succeed() (recovered bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	recovered = b.cause != nil && b.cause.Kind == Outage
	b.cause = nil
	b.pause = 0
	b.probing = false
	return recovered
}

// fail starts a pause, which is no shorter than the cache has asked for.
func (b *breaker) fail(cause *Failure, asked time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.cause == nil || b.probing { // calls that fail together count once
		b.pause = min(max(2*b.pause, shortestPause), longestPause)
	}
	b.cause = cause
	b.probing = false
	b.until = time.Now().Add(max(b.pause, min(asked, longestAskedPause)))
}

// cancelProbe lets the next call be the probe, because the last one has shown nothing.
func (b *breaker) cancelProbe() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.probing {
		b.probing = false
		b.until = time.Time{}
	}
}

// endOutagePause lets the next call be a probe, unless the cache has refused calls.
func (b *breaker) endOutagePause() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.cause != nil && b.cause.Kind == Outage && !b.probing {
		b.until = time.Time{}
	}
}

// failure returns nil while the cache is well.
func (b *breaker) failure() *Failure {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.cause
}

func (b *breaker) isRefused() bool {
	cause := b.failure()
	return cause != nil && cause.Kind == Refused
}
