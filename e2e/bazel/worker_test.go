//go:build linux

package bazel_test

import (
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// workerLog checks that Bazel's own flags for workers reach frontd's.
func workerLog(w workspace) {
	before := w.daemonRequests()
	w.rebuild(w.actions(), "worker", asWorker, "--worker_verbose",
		"--worker_extra_flag=Frontd=--daemon=embedded", "--worker_extra_flag=Frontd=--from-the-future")
	if w.daemonRequests() != before {
		w.Error("the worker used the user's daemon, and not one of its own")
	}

	var logs string
	for _, path := range frontdtest.Glob(w, w.scratch+"/base/bazel-workers/*.log") {
		logs += frontdtest.ReadFile(w, path)
	}
	w.wantIn(logs, "ignoring the unknown start-up flag --from-the-future")
	w.wantIn(logs, "toy/Toy.td")
	w.wantIn(logs, "output: computed")
}
