package reapi

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
)

var errResting = errors.New("the cache is left alone after a failure")

// attempt runs an operation within a timeout, and again if it fails in a way that may pass.
func (c *Cache) attempt(caller context.Context, b *breaker, timeout time.Duration, operation func(context.Context) error) error {
	if !b.allow(timeout) {
		return errResting
	}
	ctx, cancel := context.WithTimeout(metadata.NewOutgoingContext(caller, c.headers), timeout)
	defer cancel()
	asked, err := retry(ctx, operation)
	switch {
	case err == nil:
		b.succeed()
		return nil
	case caller.Err() == nil && !errors.Is(err, errWrongContent):
		b.fail(asked)
	}
	return errors.New(c.redact(err.Error()))
}

// retry also returns how long the cache asked to be left alone, if it did.
func retry(ctx context.Context, operation func(context.Context) error) (asked time.Duration, err error) {
	const attempts = 4
	for n, pause := 1, 25*time.Millisecond; ; n, pause = n+1, 2*pause {
		err = operation(ctx)
		asked, passing := transient(err)
		wait := max(asked, pause/2+rand.N(pause))
		if deadline, _ := ctx.Deadline(); !passing || n == attempts || time.Until(deadline) < wait {
			return asked, err
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return asked, err
		}
	}
}

// transient reports whether a failure may pass, and how long the cache says that will take.
func transient(err error) (delay time.Duration, passing bool) {
	s := status.Convert(err)
	for _, detail := range s.Proto().GetDetails() {
		var info reapipb.RetryInfo
		if strings.HasSuffix(detail.GetTypeUrl(), "/google.rpc.RetryInfo") && proto.Unmarshal(detail.GetValue(), &info) == nil {
			return info.GetDelay().AsDuration(), true
		}
	}
	switch s.Code() {
	case codes.Unavailable, codes.Aborted, codes.ResourceExhausted, codes.Internal, codes.DeadlineExceeded:
		return 0, true
	default:
		return 0, false
	}
}

// A breaker keeps requests from each waiting for a cache that has just failed. The rest doubles while the failures go on.
type breaker struct {
	mu      sync.Mutex
	rest    time.Duration // zero while the cache is well
	until   time.Time
	probing bool
}

const shortestRest, longestRest = 2 * time.Second, time.Minute

// allow lets one caller at a time find out whether a cache is back.
func (b *breaker) allow(timeout time.Duration) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.rest == 0 {
		return true
	}
	if time.Now().Before(b.until) {
		return false
	}
	b.until, b.probing = time.Now().Add(timeout), true
	return true
}

func (b *breaker) succeed() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.rest, b.probing = 0, false
}

func (b *breaker) fail(asked time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.rest == 0 || b.probing { // calls that fail together count once
		b.rest, b.probing = min(max(2*b.rest, shortestRest), longestRest), false
	}
	b.until = time.Now().Add(max(b.rest, min(asked, time.Hour)))
}
