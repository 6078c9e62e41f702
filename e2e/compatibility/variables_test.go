package compatibility

import (
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/remotecache"
)

// wrongValue is no size, duration, address or file. A command that complains of it has read the variable that holds it.
const wrongValue = "wrong://value"

// A probe is a command that reads a variable, with the other variables that it needs for that.
type probe struct {
	args []string
	env  []string
}

// probes returns a probe for each variable that the release's help tells of.
func probes(t *testing.T, released frontd) map[string]probe {
	sockets := shortTempDir(t)
	// The files for TLS are read only for an address that speaks it. Each probe fails before it would connect.
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { must(t, listener.Close()) })
	address := "grpcs://" + listener.Addr().String()

	all := map[string]probe{
		"FRONTD_AS": {args: []string{"compile", "--emit=obj", "assembly.bbae"}},
	}
	for _, variable := range regexp.MustCompile(`FRONTD_[A-Z_]+`).FindAllString(released.output(t, "--help"), -1) {
		all[variable] = probe{args: []string{"expand", "--format=none", "top.td"}, env: []string{"FRONTD_DAEMON=" + address}}
	}

	// Each flag of serve from --cache-bytes on has a variable, except the one that may hold a secret.
	flags := released.help(t, []string{"serve"}).flags
	first := slices.IndexFunc(flags, func(f flagHelp) bool { return f.name == "cache-bytes" })
	for _, flag := range flags[first:] {
		if flag.name == "remote-header" || flag.name == "help" {
			continue
		}
		variable := "FRONTD_" + strings.ToUpper(strings.ReplaceAll(flag.name, "-", "_"))
		all[variable] = probe{
			args: []string{"serve", "--listen", "unix:" + filepath.Join(sockets, flag.name)},
			env:  []string{"FRONTD_REMOTE_CACHE=" + address},
		}
	}

	// Any value is right for these, so TestVariablesOfPlaces looks for their effects.
	delete(all, "FRONTD_HOME")
	delete(all, "FRONTD_DISK_CACHE")
	delete(all, "FRONTD_REMOTE_INSTANCE")
	return all
}

func TestVariables(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		for variable, p := range probes(t, release.frontd(t)) {
			t.Run(variable, func(t *testing.T) {
				// The release goes first, to show that the probe is sound.
				for _, v := range []*version{release, today} {
					o := v.frontd(t).with(p.env...).with(variable+"="+wrongValue).run(t, p.args...)
					if !strings.Contains(o.Stderr, wrongValue) && !strings.Contains(o.Stderr, variable) {
						t.Fatalf("%s does not complain of a wrong value: %+v", v.name, o)
					}
				}
			})
		}
	})
}

func TestVariablesOfPlaces(t *testing.T) {
	t.Parallel()
	home := shortTempDir(t)
	diskCache := t.TempDir()
	shared := &remotecache.Server{Instance: "farm"}
	current := today.frontd(t).with(
		"FRONTD_DAEMON=auto",
		"FRONTD_HOME="+home,
		"FRONTD_DISK_CACHE="+diskCache,
		"FRONTD_REMOTE_CACHE=grpc://"+shared.Start(t),
		"FRONTD_REMOTE_INSTANCE=farm",
	)
	defer current.run(t, "stop")
	current.output(t, "expand", "top.td")

	if _, err := os.Stat(filepath.Join(home, "daemon.log")); err != nil {
		t.Errorf("the daemon's log is not in FRONTD_HOME: %v", err)
	}
	// The cache refuses a call for another instance, and a result is published only after its files are.
	frontdtest.Await(t, "a result in FRONTD_REMOTE_INSTANCE", func() bool { return shared.Calls("UpdateActionResult") > 0 })
	frontdtest.Await(t, "a result in FRONTD_DISK_CACHE", func() bool {
		entries, err := os.ReadDir(diskCache)
		return err == nil && len(entries) > 0
	})
}
