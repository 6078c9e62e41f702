package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A process is a real `frontd serve`, with a socket of its own.
type process struct {
	*testing.T
	cmd     *exec.Cmd
	address string
	client  *client.Client // with no fallback
}

// serve starts a daemon whose home is dir.
func serve(t *testing.T, dir string, flags ...string) *process {
	return serveUnder(t, nil, dir, flags...)
}

// serveUnder starts it through a command that ends by executing its arguments.
func serveUnder(t *testing.T, wrapper []string, dir string, flags ...string) *process {
	needFrontd(t)
	p := &process{T: t, address: "unix:" + dir + "/d.sock"}
	args := slices.Concat(wrapper, []string{"frontd", "serve", "--listen", p.address}, flags)
	p.cmd = exec.CommandContext(t.Context(), args[0], args[1:]...)
	p.client = client.New(client.Options{Daemon: p.address})
	var log bytes.Buffer
	p.cmd.Env = append(os.Environ(), "FRONTD_HOME="+dir)
	p.cmd.Stderr = &log
	must(t, p.cmd.Start())
	t.Cleanup(func() {
		p.client.Close()
		_ = p.cmd.Wait() // it is killed
		if t.Failed() || strings.Contains(log.String(), "DATA RACE") {
			t.Errorf("the daemon's log:\n%.5000s", &log)
		}
	})
	frontdtest.Await(t, "the daemon", func() bool {
		_, err := p.client.Status(t.Context())
		return err == nil
	})
	return p
}

func (p *process) status() *frontdv1.StatusResponse {
	p.Helper()
	status, err := p.client.Status(p.Context())
	must(p, err)
	return status
}

func (p *process) disk() *frontdv1.CacheStatus {
	return diskCache(p.status())
}

func diskCache(status *frontdv1.StatusResponse) *frontdv1.CacheStatus {
	caches := status.GetCaches()
	return caches[slices.IndexFunc(caches, func(c *frontdv1.CacheStatus) bool { return c.GetName() == "disk" })]
}
