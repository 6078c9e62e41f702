package reapi

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// A Failure says why a read or a write failed. Its text is for people, and holds no header's value.
type Failure struct {
	Kind Kind
	text string
}

// A Kind sorts failures by what should be done about them.
type Kind int

// An outage or a refusal concerns the whole cache, and pauses further calls. The last three kinds concern one entry, and do not.
const (
	Outage       Kind = iota + 1 // the cache does not answer, or fails
	Refused                      // it answers, and refuses the credentials, the instance, or all reads or writes
	Paused                       // no call was made, because of an earlier outage or refusal
	EntryRefused                 // it refuses this entry, as for its size
	TooSlow                      // it has the entry, but the download was given up
	Damaged                      // its blob does not match its digest
)

func (f *Failure) Error() string { return f.text }

// KindOf returns zero for an error that is no Failure.
func KindOf(err error) Kind {
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure.Kind
	}
	return 0
}

func failuref(kind Kind, format string, args ...any) *Failure {
	return &Failure{Kind: kind, text: fmt.Sprintf(format, args...)}
}

var errPaused = failuref(Paused, "the shared cache is left alone after a failure")

func noAnswerWithin(timeout time.Duration) *Failure {
	return failuref(Outage, "the shared cache did not answer within %v", timeout)
}

// A direction is reading or writing, as messages name it.
type direction string

const (
	reading direction = "reads"
	writing direction = "writes"
)

// conclude records how a read or a write has ended, and returns the error for its caller.
func (c *Cache) conclude(ctx context.Context, d direction, err error) error {
	own, other := &c.reads, &c.writes
	if d == writing {
		own, other = other, own
	}
	if err == nil {
		c.answered(own, other)
		return nil
	}
	if ctx.Err() != nil { // the caller has left, which says nothing of the cache
		own.cancelProbe()
		return ctx.Err()
	}
	failure := c.classify(d, err)
	if failure.Kind == Outage || failure.Kind == Refused {
		own.fail(failure, retryDelay(err))
	} else {
		c.entryFailures.add(failure)
		c.answered(own, other)
	}
	return failure
}

func (c *Cache) answered(own, other *breaker) {
	if own.succeed() {
		other.endOutagePause()
		c.knownCapabilities.Store(nil) // the cache may have come back with other settings
		c.recoveries.Add(1)
	}
}

func (c *Cache) classify(d direction, err error) *Failure {
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure
	}
	cause := c.describe(err)
	switch status.Code(err) {
	case codes.Unauthenticated:
		return failuref(Refused, "the shared cache refuses the credentials: %s", cause)
	case codes.PermissionDenied, codes.ResourceExhausted, codes.Unimplemented:
		return failuref(Refused, "the shared cache refuses %s: %s", d, cause)
	case codes.InvalidArgument, codes.FailedPrecondition, codes.NotFound:
		return failuref(Refused, "the shared cache refuses %s, perhaps for the instance's name: %s", d, cause)
	default:
		return failuref(Outage, "the shared cache fails: %s", cause)
	}
}

// describe returns an error's gRPC code and message, fit to be shown: without secrets, short, and in valid UTF-8.
func (c *Cache) describe(err error) string {
	const maxMessageBytes = 400
	s := status.Convert(err)
	message := redact(s.Message(), c.headers)
	if len(message) > maxMessageBytes {
		message = message[:maxMessageBytes] + "..."
	}
	return s.Code().String() + ": " + strings.ToValidUTF8(message, "\uFFFD")
}

// Recoveries counts the outages that have ended. After one, the cache may have lost what it had.
func (c *Cache) Recoveries() int64 { return c.recoveries.Load() }

// Problems returns the outages and refusals that hold now, and the latest failures of single entries.
func (c *Cache) Problems() []string {
	failures := []*Failure{c.reads.failure(), c.writes.failure()}
	failures = append(failures, c.entryFailures.list()...)
	var problems []string
	for _, failure := range failures {
		if failure != nil && !slices.Contains(problems, failure.text) {
			problems = append(problems, failure.text)
		}
	}
	return problems
}

// entryFailureLifetime is how long the failure of one entry is reported. The success of another says nothing about it.
const entryFailureLifetime = 5 * time.Minute

// recentFailures keeps the latest failure of each kind.
type recentFailures struct {
	mu     sync.Mutex
	latest []datedFailure
}

type datedFailure struct {
	failure *Failure
	at      time.Time
}

func (r *recentFailures) add(failure *Failure) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest = slices.DeleteFunc(r.latest, func(old datedFailure) bool { return old.failure.Kind == failure.Kind })
	r.latest = append(r.latest, datedFailure{failure: failure, at: time.Now()})
}

func (r *recentFailures) list() (failures []*Failure) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, dated := range r.latest {
		if time.Since(dated.at) < entryFailureLifetime {
			failures = append(failures, dated.failure)
		}
	}
	return failures
}
