package compatibility

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// requests has each verb and each kind of output of each language, on the files in testdata.
var requests = map[string][]string{
	"tablegen": {
		"parse top.td",
		"expand top.td -D WIDE",
		"query top.td --class Register --where Size>8 --fields Size",
		"compile top.td --emit records",
		"compile top.td --emit json",
		"compile top.td --emit template --template names.tmpl",
		"compile top.td --emit detailed-records",
		"compile top.td --emit enums --class Register",
		"compile top.td --emit sets",
		"compile top.td --emit searchable-tables",
		"compile top.td --emit ctags",
		"compile top.td --emit fingerprint",
		"tblgen top.td -print-records",
	},
	"rtlil": {
		"parse counter.il",
		"expand counter.il --top top --flatten",
		"query counter.il --stats",
		"compile counter.il --emit rtlil",
		"compile counter.il --emit json",
		"compile counter.il --emit verilog",
		"compile counter.il --emit dot",
	},
	"ir": {
		"parse sum.bbae",
		"expand sum.bbae -O0",
		"query sum.bbae --call-graph",
		"compile sum.bbae --emit obj",
		"compile sum.bbae --emit asm",
		"compile sum.bbae --emit llvm",
		"compile sum.bbae --emit dot --function sum",
	},
	"antlr": {
		"parse sums.g",
		"expand sums.g",
		"query sums.g --parse sums.txt --rule sum",
		"compile sums.g --emit java --trace --generate Sums.java",
		"compile sums.g --emit cpp --generate Sums.cpp",
		"compile sums.g --emit go --generate Sums.go",
		"compile sums.g --emit tokens",
	},
}

// wrongRequests end with diagnostics.
var wrongRequests = map[string][]string{
	"tablegen": {"expand top.td --max-records 1"},
	"rtlil":    {"parse sums.txt --lang rtlil"},
	"ir":       {"expand sums.txt --lang ir"},
	"antlr":    {"expand sums.txt --lang antlr"},
}

// serve runs a daemon until the test ends, and returns the variable that points a client at it.
func (f frontd) serve(t *testing.T) string {
	t.Helper()
	address := "unix:" + filepath.Join(shortTempDir(t), "socket")
	daemon := f.command(t.Context(), "serve", "--listen", address)
	must(t, daemon.Start())
	t.Cleanup(func() { _ = daemon.Wait() }) // the end of the test's context has killed it
	variable := "FRONTD_DAEMON=" + address
	frontdtest.Await(t, "the daemon", func() bool { return f.with(variable).run(t, "status").Status == 0 })
	return variable
}

// answered returns how many requests in a language the daemon has had.
func (f frontd) answered(t *testing.T, language string) int {
	t.Helper()
	var status struct {
		Languages map[string]struct{ Requests int }
	}
	must(t, json.Unmarshal([]byte(f.output(t, "status", "--json")), &status))
	return status.Languages[language].Requests
}

// TestClient points the release's binary at today's daemon. It must print what today's binary does by itself.
// A client works in process when a daemon fails it, so the daemon's own count has to show that it answered.
func TestClient(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		current := today.frontd(t)
		client := release.frontd(t).with(current.serve(t))
		ask := func(language, request string, status int) {
			args := strings.Fields(request)
			before := client.answered(t, language)
			got := client.run(t, args...)
			if count := client.answered(t, language) - before; count != 1 {
				t.Errorf("%s: the daemon had %d requests, want 1\n%s", request, count, got.Stderr)
			}
			if got.Status != status || got.Stdout+got.Stderr == "" {
				t.Errorf("%s: got %+v, want some output and status %d", request, got, status)
			}
			if diff := cmp.Diff(current.run(t, args...), got); diff != "" {
				t.Errorf("%s (-today +the release's client):\n%s", request, diff)
			}
		}
		for language := range requests {
			for _, request := range requests[language] {
				ask(language, request, 0)
			}
			for _, request := range wrongRequests[language] {
				ask(language, request, 1)
			}
		}
		client.output(t, "stop")
	})
}

// TestNativeTool has each version's client keep a tool's result in today's daemon.
func TestNativeTool(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		for _, v := range []*version{release, today} {
			client := v.frontd(t).with(today.frontd(t).serve(t))
			tool, err := filepath.Abs("testdata/counting-tblgen")
			must(t, err)
			runs := filepath.Join(t.TempDir(), "runs")
			for range 2 {
				printed := client.with("RUNS="+runs).output(t, "tblgen", "--native", tool, "-gen-anything", "top.td")
				if printed != "generated\n" {
					t.Errorf("%s's client prints %q, want the tool's output", v.name, printed)
				}
			}
			counted, err := os.ReadFile(runs)
			must(t, err)
			if string(counted) != "ran\n" {
				t.Errorf("%s's client ran the tool %d times, want once", v.name, strings.Count(string(counted), "\n"))
			}
		}
	})
}
