//go:build linux

package bazel_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/remotecache"
)

// emptyRoots runs frontd's actions as a strict remote worker would, with nothing there but their inputs.
func emptyRoots(w workspace) {
	const secret = "do-not-tell"
	for _, a := range w.actions("--action_env=FRONTD_TOKEN="+secret, "--action_env=FRONTD_REMOTE_HEADER=key="+secret) {
		if strings.Contains(fmt.Sprint(a), secret) {
			w.Errorf("a secret is in the key of %v", a)
		}
	}

	daemon := w.serve(readyBinary(w.T))
	stranger := w.serve(w.anotherBuild())
	for _, e := range []example{mainExample, dialectExample} {
		w.open(e)
		actions := w.actions()
		w.rebuild(actions, "-sandbox", inSandbox)
		for _, a := range actions {
			a.env = []string{}
			w.replay(a, withoutNetwork)
			a.env = []string{"FRONTD_DAEMON=" + stranger}
			w.replay(a, withNetwork)
		}
		for _, a := range w.actions("--@frontd//bazel:daemon=" + daemon) {
			a.env = []string{}
			w.replay(a, withNetwork)
		}
		w.remotePersistentWorker(actions)
	}

	w.wantEveryLanguageAnswered(daemon)
	status := w.status(stranger)
	if status.Requests == 0 {
		w.Error("no request went to the daemon of another build")
	}
	for language, usage := range status.Languages {
		if usage.Requests > 0 {
			w.Errorf("a daemon of another build answered %d requests in %s", usage.Requests, language)
		}
	}
}

// anotherBuild returns a copy of the ready binary that differs in the linker's build ID.
func (w workspace) anotherBuild() string {
	const noteName = "\x04\x00\x00\x00Go\x00\x00"
	binary := []byte(frontdtest.ReadFile(w, readyBinary(w.T)))
	binary[strings.Index(string(binary), noteName)+len(noteName)] ^= 1
	path := w.TempDir() + "/frontd"
	writeFile(w.T, path, string(binary))
	return path
}

func (w workspace) remotePersistentWorker(actions []action) {
	w.Helper()
	twice := slices.Concat(actions, actions)
	twice[0].env = []string{}
	twice[0].startup = slices.Concat(twice[0].startup, []string{"--daemon=embedded"})
	explained := w.replayInWorker(twice)
	reused := strings.Count(explained, "output: from memory") + strings.Count(explained, "its result was remembered")
	if reused < len(actions) {
		w.Errorf("the second round was not from memory:\n%s", explained)
	}
}

// secondCheckout wants an action's key to hold nothing of the folders that it was built in.
func secondCheckout(w workspace) {
	cache := "--remote_cache=grpc://" + (&remotecache.Server{}).Start(w.T)
	second := w
	second.server = startServer(w.T, w.major)
	for _, e := range []example{mainExample, dialectExample} {
		build := func(w workspace, runner string) {
			w.open(e)
			w.replace(".bazelrc", "build --action_env=FRONTD_HOME="+w.home(), "")
			w.rebuild(w.actions(), runner, inSandbox, cache)
		}
		build(w, "-sandbox")
		build(second, "remote cache hit")
	}
}
