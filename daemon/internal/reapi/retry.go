package reapi

import (
	"context"
	"math/rand/v2"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
)

const (
	maxTries     = 4
	firstBackoff = 25 * time.Millisecond
)

// retryWithin is retry with one timeout for all the tries.
func retryWithin(ctx context.Context, timeout time.Duration, operation func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	err := retry(ctx, operation)
	if status.Code(err) == codes.DeadlineExceeded {
		return noAnswerWithin(timeout)
	}
	return err
}

// retry runs an operation, and again if it fails in a way that may pass. It returns the last try's error.
func retry(ctx context.Context, operation func(context.Context) error) error {
	backoff := firstBackoff
	for try := 1; ; try++ {
		err := operation(ctx)
		if !isTransient(err) || try == maxTries {
			return err
		}
		wait := max(retryDelay(err), backoff/2+rand.N(backoff))
		if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < wait {
			return err
		}
		if !sleep(ctx, wait) {
			return err
		}
		backoff *= 2
	}
}

// sleep reports whether the whole time passed before ctx was done.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// isTransient reports whether an error may pass by itself.
func isTransient(err error) bool {
	switch status.Code(err) {
	case codes.Unavailable, codes.Aborted, codes.ResourceExhausted, codes.Internal, codes.DeadlineExceeded:
		return true
	default:
		return retryInfo(err) != nil
	}
}

// retryDelay is how long the cache asked to be left alone, or zero.
func retryDelay(err error) time.Duration { return retryInfo(err).GetDelay().AsDuration() }

// retryInfo returns nil unless the cache has attached advice on when to try again.
func retryInfo(err error) *reapipb.RetryInfo {
	for _, detail := range status.Convert(err).Proto().GetDetails() {
		info := &reapipb.RetryInfo{}
		if strings.HasSuffix(detail.GetTypeUrl(), "/google.rpc.RetryInfo") && proto.Unmarshal(detail.GetValue(), info) == nil {
			return info
		}
	}
	return nil
}
