package e2e

import (
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/remotecache"
)

// sharingDaemon returns a folder with a tool and an input, and the address of a new daemon that uses a shared cache.
func sharingDaemon(t *testing.T, cache string) (dir, address string) {
	dir = shortDir(t)
	frontdtest.WriteFile(t, dir+"/tool", nativeTool)
	runScript(t, dir, "off", "chmod +x tool; echo 'def a;' >a.td")
	return dir, serve(t, dir, "--remote-cache", cache).address
}

const explainNative = `frontd tblgen --native ./tool "$PWD/a.td" -o out --explain`

func TestAnotherHostUsesANativeResult(t *testing.T) {
	cache := (&remotecache.Server{}).Start(t)
	dir, address := sharingDaemon(t, cache)
	wantAll(t, runScript(t, dir, address, explainNative), "./tool ran")
	frontdtest.Await(t, "the writes to the shared cache", func() bool {
		const pending = `frontd status --json | grep -c '"pending_writes": *[1-9]' || true`
		return runScript(t, dir, address, pending) == "0\n"
	})

	dir, address = sharingDaemon(t, cache)
	wantAll(t, runScript(t, dir, address, explainNative+"; cat out out.h"), "./tool did not run", "made\nbeside\n")
}

func TestANativeRunExplainsTheSharedCachesProblems(t *testing.T) {
	dir, address := sharingDaemon(t, (&remotecache.Server{UpdatesDisabled: true}).Start(t))
	for _, want := range []string{"./tool ran", "./tool did not run"} {
		wantAll(t, runScript(t, dir, address, explainNative), want, "do not allow updates")
	}
}
