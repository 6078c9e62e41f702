package daemon_test

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func TestMetrics(t *testing.T) {
	log := captureLog(t)
	s := serveWith(t, &frontdv1.DaemonOptions{Version: "1.2", CacheBytes: 1 << 30, MetricsAddress: "127.0.0.1:0"}, tablegen.New())
	for _, origin := range []frontdv1.Origin{computed, frontdv1.Origin_ORIGIN_MEMORY, frontdv1.Origin_ORIGIN_MEMORY} {
		s.wantFrom(origin, warned("def a;"))
	}
	s.await("the requests to end", func() bool { return s.status().GetLoad().GetActive() == 0 })
	response, err := http.Get(regexp.MustCompile(`url=(\S+)`).FindStringSubmatch(log())[1])
	s.must(err)
	page, err := io.ReadAll(response.Body)
	s.must(err)
	s.must(response.Body.Close())

	// Each family is declared once, just before its samples.
	sample := regexp.MustCompile(`^(\w+?)(_bucket|_sum|_count)?(\{\w+="[^"]*"(,\w+="[^"]*")*\})? [\d.]+\n$`)
	family := ""
	declared := map[string]bool{}
	for line := range strings.Lines(string(page)) {
		if strings.HasPrefix(line, "# TYPE ") && !declared[line] {
			family = strings.Fields(line)[2]
			declared[line] = true
		} else if m := sample.FindStringSubmatch(line); !strings.HasPrefix(line, "# HELP ") && (m == nil || m[1] != family) {
			t.Errorf("under %s: %q", family, line)
		}
	}
	for _, want := range []string{
		`frontd_build_info{version="1.2",build=""} 1`,
		`frontd_requests_total 3`,
		`frontd_cache_hits_total{cache="outputs"} 2`,
		`frontd_outputs_total{language="tablegen",origin="computed"} 1`,
		`frontd_request_duration_seconds_bucket{language="tablegen",le="65.536"} 3`,
		`frontd_request_duration_seconds_count{language="tablegen"} 3`,
	} {
		if !strings.Contains(string(page), want+"\n") {
			t.Errorf("no %s in:\n%s", want, page)
		}
	}
}
