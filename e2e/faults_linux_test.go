package e2e

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	return data
}

// run runs the command line on a sample, wants its bytes, and returns what --explain says.
func (s sample) run(t *testing.T, daemon string, flags []string, env ...string) string {
	t.Helper()
	var said strings.Builder
	cmd := s.command(daemon, append(flags, "--explain")...)
	cmd.Env = append(cmd.Env, env...)
	cmd.Stderr = &said
	if out, err := cmd.Output(); err != nil || sha256.Sum256(out) != s.want {
		t.Errorf("%s: %d bytes, %v\n%s", s.path, len(out), err, &said)
	}
	return said.String()
}

func (p *process) kill() {
	must(p, p.cmd.Process.Kill())
	_, err := p.cmd.Process.Wait()
	must(p, err)
}

// Each daemon here also starts on the socket and the disk cache that a killed one left.
func TestKilledDuringRequests(t *testing.T) {
	dir := shortDir(t)
	p := serve(t, dir)
	samples := append([]sample{bulky(t, "a", 3000)}, p.samples()...)
	const clients = 12
	inProcess := make(chan bool, 3*clients)
	for round, killAt := range []int64{1, clients / 2, clients} {
		var all sync.WaitGroup
		for n := range clients {
			// Every other one is large and new, and so under way for a while.
			serial := round*clients + n
			s := samples[0]
			if n%2 == 1 {
				s = samples[1+serial/2%(len(samples)-1)]
			}
			flags := []string{fmt.Sprint("--max-errors=", 1+serial)}
			all.Go(func() { inProcess <- strings.Contains(s.run(t, p.address, flags), "in process") })
		}
		frontdtest.Await(t, "the requests", func() bool { return p.status().GetRequests() >= killAt })
		p.kill()
		all.Wait()
		p = serve(t, dir)
	}
	close(inProcess)
	for interrupted := range inProcess {
		if interrupted {
			return
		}
	}
	t.Error("no request was interrupted")
}

func TestKilledDuringDiskWrites(t *testing.T) {
	dir := shortDir(t)
	data := noise(16 << 20)
	halfWritten := func() bool {
		paths, _ := filepath.Glob(dir + "/cache/*/*.tmp*")
		return len(paths) > 0
	}
	p := serve(t, dir)
	samples := p.samples()
	for _, s := range samples {
		s.check(t, p.client, s.request())
	}
	frontdtest.Await(t, "the first writes", func() bool { return p.disk().GetPendingWrites() == 0 })
	var keys byte
	for ; !halfWritten(); keys++ {
		if keys == 50 {
			t.Fatal("no kill came during a write")
		}
		p.client.Remember(t.Context(), [32]byte{keys}, data)
		for !halfWritten() && p.disk().GetPendingWrites() > 0 { //nolint:revive // a pause would miss the write
		}
		p.kill()
		p = serve(t, dir)
	}
	for key := range keys {
		if got, found := p.client.Recall(t.Context(), [32]byte{key}); found != (key < keys-1) || found && !bytes.Equal(got, data) {
			t.Errorf("result %d of %d: %d bytes, found: %v", key, keys, len(got), found)
		}
	}
	for _, s := range samples {
		s.check(t, p.client, s.request())
	}
	if disk := p.disk(); disk.GetHits() < int64(len(samples)) || disk.GetErrors() > 0 {
		t.Errorf("got %v", disk)
	}
}

func TestAFullOrReadOnlyDiskCostsOnlySpeed(t *testing.T) {
	for name, mount := range map[string]string{
		"full":      `mount -t tmpfs -o size=4k none "$0" && head -c 4096 /dev/zero >"$0/filler"`,
		"read-only": `mount -t tmpfs -o ro none "$0"`,
	} {
		t.Run(name, func(t *testing.T) {
			disk := t.TempDir()
			wrapper := []string{"unshare", "--user", "--map-root-user", "--mount", "sh", "-c", mount + ` && exec "$@"`, disk}
			if out, err := exec.Command(wrapper[0], append(wrapper[1:], "true")...).CombinedOutput(); err != nil && os.Getenv("CI") != "true" {
				t.Skipf("this user cannot mount a file system of its own: %v %s", err, out)
			}
			p := serveUnder(t, wrapper, shortDir(t), "--disk-cache", disk)
			for _, s := range p.samples() {
				s.check(t, p.client, s.request())
			}
			frontdtest.Await(t, "the writes to fail", func() bool { return p.disk().GetErrors() == int64(len(p.samples())) })
			if left, _ := filepath.Glob(p.proc("root") + disk + "/*/*"); len(left) > 0 {
				t.Errorf("it left %v", left)
			}
		})
	}
}
