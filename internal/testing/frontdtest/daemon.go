package frontdtest

import (
	"log/slog"
	"net"
	"testing"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Daemon serves one front end on a loopback port until the test ends, and returns a client that has no fallback.
func Daemon(t testing.TB, frontend frontends.Frontend) *client.Client {
	t.Helper()
	slog.SetDefault(slog.New(slog.DiscardHandler))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	exited := make(chan error)
	go func() {
		exited <- daemon.New(frontend).Serve(t.Context(), listener, &frontdv1.DaemonOptions{CacheBytes: 2 << 30})
	}()
	c := client.New(client.Options{Daemon: listener.Addr().String()})
	t.Cleanup(func() {
		if err := c.Close(); err != nil {
			t.Error(err)
		}
		if err := <-exited; err != nil {
			t.Error(err)
		}
	})
	return c
}

// Await polls until something has happened. It gives up only after far longer than any machine needs.
func Await(t testing.TB, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatalf("still waiting for %s", what)
		}
	}
}
