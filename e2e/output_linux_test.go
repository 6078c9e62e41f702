package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func temporaryFiles(t *testing.T, dir string) []string {
	names, err := filepath.Glob(dir + "/.frontd-*")
	must(t, err)
	return names
}

// interrupt starts a script that ends by executing frontd, and sends it signals once it has made a temporary file.
func (u *user) interrupt(dir, daemon, script string, signals ...syscall.Signal) (status syscall.WaitStatus, relayed bool) {
	u.Helper()
	var stderr strings.Builder
	// The test itself may have been started with some signals ignored.
	cmd := exec.CommandContext(u.Context(), "env", "--default-signal", "sh", "-c", script)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	cmd.Env = append(os.Environ(), "FRONTD_DAEMON="+daemon, "FRONTD_HOME="+u.home, "GODEBUG=inittrace=1")
	must(u, cmd.Start())
	frontdtest.Await(u.T, "a temporary file", func() bool { return len(temporaryFiles(u.T, dir)) > 0 })
	for _, s := range signals {
		must(u, cmd.Process.Signal(s))
	}
	defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
	_ = cmd.Wait() // the caller judges the status
	if left := temporaryFiles(u.T, dir); len(left) > 0 {
		u.Fatalf("%s, with the daemon %s: %v left %v", script, daemon, signals, left)
	}
	return cmd.ProcessState.Sys().(syscall.WaitStatus), !strings.Contains(stderr.String(), "init unicode @")
}

func TestASignalDuringAWriteLeavesNoTemporaryFile(t *testing.T) {
	u := newUser(t)
	dir := t.TempDir()
	frontdtest.WriteFile(t, dir+"/g.g", "class P extends Parser; r : A;")
	// The last output is a pipe that nobody reads, so the write stops there, with the others in their temporary files.
	must(t, syscall.Mkfifo(dir+"/PTokenTypes.java", 0o600))
	for _, daemon := range []string{client.Off, client.Auto} {
		for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
			// A relay gives up on a daemon that is slow to answer, as one on a busy machine may be.
			frontdtest.Await(t, "a relay", func() bool {
				status, relayed := u.interrupt(dir, daemon, "exec frontd antlr g.g", s)
				if status.Signal() != s {
					t.Fatalf("%v, with the daemon %s: the wait status is %#x", s, daemon, status)
				}
				return relayed || daemon == client.Off
			})
		}
		status, _ := u.interrupt(dir, daemon, "trap '' HUP; exec frontd antlr g.g", syscall.SIGHUP, syscall.SIGTERM)
		if status.Signal() != syscall.SIGTERM {
			t.Errorf("with SIGHUP ignored and the daemon %s, the wait status is %#x", daemon, status)
		}
	}

	frontdtest.WriteFile(t, dir+"/a.td", "def a;")
	// Signals are ignored while the small depfile is written, and must work again once the process waits for the pipe.
	cmd := exec.CommandContext(t.Context(), "env", "FRONTD_DAEMON=off", "frontd", "tblgen", "a.td", "-d", "rule", "-o", "PTokenTypes.java")
	cmd.Dir = dir
	must(t, cmd.Start())
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	frontdtest.Await(t, "the depfile", func() bool {
		_, err := os.Stat(dir + "/rule")
		return err == nil
	})
	frontdtest.Await(t, "SIGTERM to work", func() bool {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may just have ended
		return len(exited) > 0
	})

	frontdtest.WriteFile(t, dir+"/tool", "#!/bin/sh\nexec sleep 600\n")
	u.interrupt(dir, client.Auto, "chmod +x tool; exec frontd tblgen --native ./tool a.td -o out", syscall.SIGHUP)
}

func TestADanglingLinkIsWrittenThrough(t *testing.T) {
	u := newUser(t)
	const links = "mkdir real; ln -s real/made out; ln -s real/beside out.h; ln -s real/rule out.d; "
	got, _ := u.same(links + "frontd tblgen a.td -o out -d out.d")
	wantAll(t, got.Files["/real/made"]+got.Files["/real/rule"], "def a {", "out: b.td")

	tool := "cat >tool <<'END'\n" + nativeTool + "END\nchmod +x tool; "
	const native = "frontd tblgen --native ./tool a.td -o out; "
	got, _ = u.same(tool + links + native + "rm -r real/* out; " + native + "rm real/*; " + native + "ln -sf real/made out; " + native)
	wantAll(t, got.Files["/real/made"]+got.Files["/real/beside"], "made", "beside")
}
