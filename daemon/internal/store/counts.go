package store

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/frontd/frontd/daemon/internal/reapi"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// counts has one cache's figures for the status, and logs its errors.
type counts struct {
	name                 string
	hits, misses, errors atomic.Int64

	mu       sync.Mutex
	loggedAt map[logTopic]time.Time
}

type operation string

const (
	read  operation = "read"
	write operation = "write"
)

// Each logTopic is logged once in a logInterval at most, so that a frequent error neither floods the log nor hides another.
type logTopic struct {
	operation operation
	kind      reapi.Kind
}

const logInterval = time.Minute

func newCounts(name string) *counts {
	return &counts{name: name, loggedAt: map[logTopic]time.Time{}}
}

func (c *counts) addRead(ctx context.Context, hit bool, err error) {
	if hit {
		c.hits.Add(1)
	} else {
		c.misses.Add(1)
	}
	c.addError(ctx, read, err)
}

// addError counts and logs an error, unless it is nil or the caller has left.
func (c *counts) addError(ctx context.Context, op operation, err error) {
	if err == nil || ctx.Err() != nil {
		return
	}
	topic := logTopic{operation: op, kind: reapi.KindOf(err)}
	if topic.kind == reapi.TooSlow { // nothing has failed: computing is just quicker
		if c.shouldLog(topic) {
			slog.Info("cache too slow", "cache", c.name, "reason", err)
		}
		return
	}
	total := c.errors.Add(1)
	// The failure that began a pause has been logged.
	if topic.kind != reapi.Paused && c.shouldLog(topic) {
		slog.Warn("cache failed", "cache", c.name, "operation", string(op), "error", err, "errors", total)
	}
}

func (c *counts) shouldLog(topic logTopic) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if time.Since(c.loggedAt[topic]) < logInterval {
		return false
	}
	c.loggedAt[topic] = time.Now()
	return true
}

func (c *counts) status() *frontdv1.CacheStatus {
	return &frontdv1.CacheStatus{Name: c.name, Hits: c.hits.Load(), Misses: c.misses.Load(), Errors: c.errors.Load()}
}
