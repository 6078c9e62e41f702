package e2e

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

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
	p.status() // the first daemon must still answer
	if frontdtest.ReadFile(t, dir+"/file") != "the user's" {
		t.Error("the file is lost")
	}
}
