package daemon

import (
	"sync"
	"time"
)

// An idleTimer fires once no request has been under way for a while. A nil one never does.
type idleTimer struct {
	timeout time.Duration

	mu    sync.Mutex
	busy  int
	timer *time.Timer
}

func newIdleTimer(timeout time.Duration, fire func()) *idleTimer {
	if timeout <= 0 {
		return nil
	}
	return &idleTimer{timeout: timeout, timer: time.AfterFunc(timeout, fire)}
}

func (t *idleTimer) begin() { t.add(1) }
func (t *idleTimer) end()   { t.add(-1) }

func (t *idleTimer) add(requests int) {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.busy += requests
	if t.busy == 0 {
		t.timer.Reset(t.timeout)
	} else {
		t.timer.Stop()
	}
}
