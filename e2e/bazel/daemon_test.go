//go:build linux

package bazel_test

import (
	"bufio"
	"encoding/json"
	"io"
	"os/exec"
	"path/filepath"
)

// A daemonStatus is the part of `frontd status --json` that the tests read.
type daemonStatus struct {
	Requests  int                               // that were sent
	Languages map[string]struct{ Requests int } // that were answered
	Caches    map[string]struct{ Hits int }
}

func (w workspace) status(address string) daemonStatus {
	w.Helper()
	cmd := exec.Command(readyBinary(w.T), "status", "--json")
	cmd.Env = []string{"FRONTD_DAEMON=" + address}
	var status daemonStatus
	must(w.T, json.Unmarshal(output(w.T, cmd), &status))
	return status
}

// daemonRequests counts the requests to all the daemons that the server's workers have started.
// A native tool whose sources are unchanged makes none, and only looks its result up, which counts too.
func (w workspace) daemonRequests() (requests int) {
	w.Helper()
	sockets, _ := filepath.Glob(w.home() + "/run/*.sock")
	for _, socket := range sockets {
		status := w.status("unix:" + socket)
		requests += status.Requests + status.Caches["tools"].Hits
	}
	return requests
}

// serve starts a daemon such as a worker host runs for all its actions, until the step ends.
func (w workspace) serve(binary string) (address string) {
	cmd := exec.CommandContext(w.Context(), binary, "serve", "--listen", "127.0.0.1:0", "--log-format", "json", "--disk-bytes", "0")
	log, err := cmd.StderrPipe()
	must(w.T, err)
	must(w.T, cmd.Start())
	w.Cleanup(func() { _ = cmd.Wait() }) // it is killed
	var serving struct{ Address string }
	must(w.T, json.NewDecoder(bufio.NewReader(log)).Decode(&serving))
	go io.Copy(io.Discard, log) //nolint:errcheck // only so that the daemon never waits for its log
	return serving.Address
}

func (w workspace) wantEveryLanguageAnswered(address string) {
	w.Helper()
	languages := w.status(address).Languages
	for _, name := range []string{"antlr", "ir", "rtlil", "tablegen"} {
		if languages[name].Requests == 0 {
			w.Errorf("no example in %s reached the daemon", name)
		}
	}
}
