package daemon

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// serveMetrics serves the status in Prometheus's text format, until the server is closed.
//
// Prometheus's own library would cost every client most of a millisecond to initialise.
func (s *service) serveMetrics(address string) (io.Closer, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("metrics: %w", err)
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /metrics", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
		writeMetrics(&exposition{w: w}, s.status())
	})
	server := &http.Server{Handler: routes, ReadTimeout: time.Minute, WriteTimeout: time.Minute}
	go server.Serve(listener) //nolint:errcheck // it ends when it is closed
	slog.Info("metrics", "url", "http://"+listener.Addr().String()+"/metrics")
	return server, nil
}

// An exposition is a page of metrics, written a family at a time.
type exposition struct {
	w    io.Writer
	name string
}

func (e *exposition) family(name, kind, help string) *exposition {
	e.name = "frontd_" + name
	fmt.Fprintf(e.w, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", e.name, help, kind)
	return e
}

// sample takes its labels as a name and then a value.
func (e *exposition) sample(suffix string, value float64, labels ...string) {
	var pairs []string
	for label := range slices.Chunk(labels, 2) {
		pairs = append(pairs, label[0]+"="+strconv.Quote(label[1]))
	}
	set := ""
	if len(pairs) > 0 {
		set = "{" + strings.Join(pairs, ",") + "}"
	}
	fmt.Fprintf(e.w, "%s%s%s %s\n", e.name, suffix, set, strconv.FormatFloat(value, 'f', -1, 64))
}

func (e *exposition) count(n int64, labels ...string) { e.sample("", float64(n), labels...) }

func writeMetrics(e *exposition, s *frontdv1.StatusResponse) {
	load := s.GetLoad()
	e.family("build_info", "gauge", "The daemon's version and build.").count(1, "version", s.GetVersion(), "build", s.GetBuild())
	e.family("uptime_seconds", "gauge", "Time since the daemon started.").count(s.GetUptimeSeconds())
	e.family("requests_total", "counter", "Requests that have arrived.").count(s.GetRequests())
	e.family("requests_failed_total", "counter", "Requests that came to no outcome.").count(load.GetFailed())
	e.family("requests_active", "gauge", "Requests under way.").count(load.GetActive())
	e.family("jobs_running", "gauge", "Computations that are running.").count(load.GetRunning())
	e.family("jobs_queued", "gauge", "Computations that wait for a turn.").count(load.GetQueued())
	e.family("jobs_restarted_total", "counter", "Computations put back in the queue.").count(load.GetRestarts())
	e.family("memory_live_bytes", "gauge", "The heap in use at the last collection.").count(load.GetLiveBytes())
	e.family("memory_held_bytes", "gauge", "Memory held from the system.").count(load.GetHeldBytes())
	e.family("goroutines", "gauge", "Goroutines that exist.").count(load.GetGoroutines())

	for _, m := range []struct {
		name, kind, help string
		of               func(*frontdv1.CacheStatus) int64
	}{
		{"cache_hits_total", "counter", "Lookups that found an entry.", (*frontdv1.CacheStatus).GetHits},
		{"cache_misses_total", "counter", "Lookups that found none.", (*frontdv1.CacheStatus).GetMisses},
		{"cache_errors_total", "counter", "Reads and writes that failed.", (*frontdv1.CacheStatus).GetErrors},
		{"cache_pending_writes", "gauge", "Entries waiting to be written.", (*frontdv1.CacheStatus).GetPendingWrites},
		{"cache_entries", "gauge", "Entries held.", (*frontdv1.CacheStatus).GetEntries},
		{"cache_bytes", "gauge", "Bytes held.", (*frontdv1.CacheStatus).GetBytes},
		{"cache_max_bytes", "gauge", "The bound, which the caches in memory share.", (*frontdv1.CacheStatus).GetMaxBytes},
	} {
		e.family(m.name, m.kind, m.help)
		for _, c := range s.GetCaches() {
			e.count(m.of(c), "cache", c.GetName())
		}
	}

	byLanguage := func(name, kind, help string, write func(u *frontdv1.Usage, language string)) {
		e.family(name, kind, help)
		for _, u := range s.GetUsage() {
			write(u, u.GetLanguage())
		}
	}
	byLanguage("outputs_total", "counter", "Outputs, by where they came from.", func(u *frontdv1.Usage, language string) {
		e.origins(u.GetOutputs(), language)
	})
	byLanguage("expansions_total", "counter", "Expansions, by where they came from.", func(u *frontdv1.Usage, language string) {
		e.origins(u.GetExpansions(), language)
	})
	byLanguage("saved_seconds_total", "counter", "What reused results once took to compute.", func(u *frontdv1.Usage, language string) {
		e.sample("", u.GetSaved().AsDuration().Seconds(), "language", language)
	})
	byLanguage("queued_seconds_total", "counter", "Time spent waiting for a turn.", func(u *frontdv1.Usage, language string) {
		e.sample("", u.GetQueued().AsDuration().Seconds(), "language", language)
	})
	byLanguage("request_duration_seconds", "histogram", "Time from a request to the start of its result.", e.histogram)
}

func (e *exposition) origins(o *frontdv1.Origins, language string) {
	e.count(o.GetComputed(), "language", language, "origin", "computed")
	e.count(o.GetMemory(), "language", language, "origin", "memory")
	e.count(o.GetDisk(), "language", language, "origin", "disk")
	e.count(o.GetSharedCache(), "language", language, "origin", "shared_cache")
	e.count(o.GetAnotherRequest(), "language", language, "origin", "another_request")
}

func (e *exposition) histogram(u *frontdv1.Usage, language string) {
	for _, bucket := range u.GetLatency() {
		bound := strconv.FormatFloat(bucket.GetWithin().AsDuration().Seconds(), 'f', -1, 64)
		e.sample("_bucket", float64(bucket.GetRequests()), "language", language, "le", bound)
	}
	e.sample("_bucket", float64(u.GetRequests()), "language", language, "le", "+Inf")
	e.sample("_sum", u.GetElapsed().AsDuration().Seconds(), "language", language)
	e.sample("_count", float64(u.GetRequests()), "language", language)
}
