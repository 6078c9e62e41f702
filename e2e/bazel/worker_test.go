//go:build linux

package bazel_test

import (
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// workerLog checks that Bazel's own flags for workers reach frontd's.
func workerLog(w workspace) {
	before := w.daemonRequests()
	// Bazel 9 goes by the worker's mnemonic, and Bazel 7 by the action's.
	mnemonic := map[int]string{7: "TdGenerate", 9: "Frontd"}[w.major]
	w.replace("toy/Toy.td", "0b0010", "0b0110")
	w.pass("build", "//toy:all", asWorker, "--worker_verbose",
		"--worker_extra_flag="+mnemonic+"=--daemon=embedded", "--worker_extra_flag="+mnemonic+"=--from-the-future")
	w.checkToy()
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
