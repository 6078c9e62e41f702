package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/frontd/frontd/client"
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
	cmd.Env, cmd.Stderr = append(cmd.Env, env...), &said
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
			s, flags := samples[n%2*(1+(round*clients+n)/2%(len(samples)-1))], []string{fmt.Sprint("--max-errors=", 1+round*clients+n)}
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
	dir, data := shortDir(t), noise(16<<20)
	halfWritten := func() bool { paths, _ := filepath.Glob(dir + "/cache/*/*.tmp*"); return len(paths) > 0 }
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

// useHome makes two requests to the daemon of a home, wants the second to hit, and returns the daemon's socket.
func useHome(t *testing.T, home string) (socket string) {
	s := bulky(t, "a", 1)
	c := client.New(client.Options{Daemon: client.Auto, Home: home})
	defer func() { must(t, c.Stop(t.Context())) }()
	s.run(t, client.Auto, nil, "FRONTD_HOME="+home)
	if said := s.run(t, client.Auto, nil, "FRONTD_HOME="+home); !strings.Contains(said, "output: from memory") {
		t.Error(said)
	}
	status, err := c.Status(t.Context())
	must(t, err)
	lock, err := os.Readlink(fmt.Sprintf("/proc/%d/fd/3", status.GetPid()))
	must(t, err)
	return strings.TrimSuffix(lock, ".lock")
}

func TestAHomeTooLongForASocket(t *testing.T) {
	home := t.TempDir() + "/" + strings.Repeat("long", 40)
	socket := useHome(t, home)
	must(t, os.Remove(socket+".lock"))
	frontdtest.Glob(t, home+"/cache/*/*")
	out, err := exec.Command("frontd", "serve", "--disk-bytes", "0", "--listen", "unix:"+home+"/d.sock").CombinedOutput()
	if err == nil || !strings.Contains(string(out), "a socket's may have 103") {
		t.Errorf("%v: %s", err, out)
	}
}

func TestAHomeThatAnotherUserOwns(t *testing.T) {
	theirs := shortDir(t)
	if os.Chown(theirs, os.Getuid()+1, -1) != nil {
		t.Skip("only root can give a folder away")
	}
	for _, home := range []string{theirs, theirs + "/.cache/frontd"} {
		socket := useHome(t, home)
		if made, _ := os.ReadDir(theirs); len(made) > 0 {
			t.Fatalf("it made %v there", made)
		}
		must(t, os.RemoveAll(filepath.Dir(filepath.Dir(socket))))
	}
}

func TestASocketAtAnAddress(t *testing.T) {
	dir := shortDir(t)
	p := serve(t, dir, "--socket-mode", "660")
	if info, err := os.Stat(dir + "/d.sock"); err != nil || info.Mode() != fs.ModeSocket|0o660 {
		t.Errorf("%v, %v", info, err)
	}
	frontdtest.WriteFile(t, dir+"/file", "the user's")
	for address, want := range map[string]string{p.address: "running already", "unix:" + dir + "/file": "is not a socket"} {
		out, err := exec.Command("frontd", "serve", "--disk-bytes", "0", "--listen", address).CombinedOutput()
		if err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%s: %v: %s", address, err, out)
		}
	}
	if p.status(); frontdtest.ReadFile(t, dir+"/file") != "the user's" {
		t.Error("the file is lost")
	}
}
