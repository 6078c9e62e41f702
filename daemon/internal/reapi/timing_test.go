package reapi

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestWhenADownloadIsGivenUp(t *testing.T) {
	const (
		size    = 1000
		timeout = 2 * time.Second
		cost    = 8 * time.Second
	)
	for _, test := range []struct {
		name           string
		bytesPerSecond int
		stopsAfter     int // seconds
		wantKind       Kind
		wantAt         time.Duration
	}{
		{name: "quicker than computing", bytesPerSecond: 125, stopsAfter: 8, wantAt: 8 * time.Second},
		{name: "slower than computing", bytesPerSecond: 50, stopsAfter: 20, wantKind: TooSlow, wantAt: timeout},
		{name: "stalled", bytesPerSecond: 400, stopsAfter: 2, wantKind: TooSlow, wantAt: 3 * time.Second},
		{name: "never begun", wantKind: Outage, wantAt: timeout},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, finish := context.WithCancel(t.Context())
			p := newProgress(size, timeout, cost)
			go func() {
				for range test.stopsAfter {
					p.add(test.bytesPerSecond)
					sleep(ctx, time.Second)
				}
				if test.stopsAfter*test.bytesPerSecond == size {
					finish()
				}
			}()
			err := p.watch(ctx)
			if at := time.Since(p.started); KindOf(err) != test.wantKind || at != test.wantAt {
				t.Errorf("%s: after %v, got %v", test.name, at, err)
			}
			finish()
		})
	}
}

func TestThePauseDoublesWhileProbesFail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var b breaker
		outage := noAnswerWithin(time.Second)
		wantPause := func(want time.Duration) {
			t.Helper()
			start := time.Now()
			for !b.allow(time.Second) {
				time.Sleep(time.Second)
			}
			if got := time.Since(start); got != want {
				t.Errorf("the pause was %v, want %v", got, want)
			}
			if b.allow(time.Second) {
				t.Error("two probes were allowed at once")
			}
		}
		b.fail(outage, 0) // this and the next fail together, and count once
		for _, seconds := range []time.Duration{2, 4, 8, 16, 32, 60, 60} {
			b.fail(outage, 0)
			wantPause(seconds * time.Second)
		}
		b.fail(outage, 5*time.Minute)
		wantPause(5 * time.Minute)

		if !b.succeed() || b.succeed() {
			t.Error("the first success alone should end the outage")
		}
		b.fail(outage, 0)
		wantPause(shortestPause)
	})
}
