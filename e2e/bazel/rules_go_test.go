//go:build linux

package bazel_test

import (
	"os/exec"
	"path/filepath"
	"strings"
)

// rulesGoBinary checks that the frontd which rules_go has built lacks nothing that `go build` gives.
func rulesGoBinary(w workspace) {
	w.pass("build", "//toy:records")
	binary := filepath.Join(w.executionRoot(), w.actions()[0].startup[0])
	wantStatic(w.T, binary)
	w.wantProfile()

	run := func(env string, args ...string) string {
		cmd := exec.Command(binary, args...)
		cmd.Dir = w.dir()
		cmd.Env = []string{"FRONTD_HOME=" + w.home(), env}
		out, err := cmd.CombinedOutput()
		if err != nil {
			w.Fatalf("frontd %v: %v\n%s", args, err, out)
		}
		return string(out)
	}
	request := []string{"tblgen", "-Itoy/include", "toy/Toy.td"}
	w.wantIn(run("FRONTD_DAEMON=auto", request...), "------------- Defs")

	// Only a binary with a build ID relays, and a relayed request is over before gRPC initialises.
	const lateInit = "init google.golang.org/grpc @"
	w.wantIn(run("GODEBUG=inittrace=1", "version"), lateInit)
	relayed := run("GODEBUG=inittrace=1", request...)
	w.wantIn(relayed, "------------- Defs")
	if strings.Contains(relayed, lateInit) {
		w.Error("the request was not relayed")
	}
}

func (w workspace) wantProfile() {
	w.Helper()
	compile := w.pass("aquery", `outputs(".*/tablegen/internal/eval/eval.a", deps(//toy:records))`)
	w.wantIn(compile, "-pgoprofile")
	w.wantIn(compile, "/default.pgo")
}

func goExampleTests(w workspace) {
	w.open(goExample)
	w.wantIn(w.pass("test", asWorker, "//:settings_test"), "PASSED")
}

// rulesGoAnalysis goes as far as the actions, without the minutes that it takes to run them.
func rulesGoAnalysis(w workspace) {
	w.wantProfile()
	w.open(goExample)
	w.pass("build", "--nobuild", "//...")
}
