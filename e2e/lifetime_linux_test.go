package e2e

// These tests are of a daemon that a client starts: what it inherits, what keeps it from starting, and what ends it.

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// A shell runs commands in a folder that has a.td, with a relative FRONTD_HOME.
type shell struct {
	*testing.T
	dir        string
	path       string
	credential *syscall.Credential // nil for the test's own
}

const (
	quietRequest     = "frontd tblgen a.td -o out"
	explainedRequest = quietRequest + " --explain"
)

func newShell(t *testing.T) *shell {
	needFrontd(t)
	sh := &shell{T: t, dir: shortDir(t), path: os.Getenv("PATH")}
	frontdtest.WriteFile(t, sh.dir+"/a.td", "def a;\n")
	t.Cleanup(func() { _ = sh.command("frontd stop; chmod -R u+rwx .").Run() })
	return sh
}

// newUnprivilegedShell runs as the test's own user, unless that is root.
func newUnprivilegedShell(t *testing.T) *shell {
	sh := newShell(t)
	if os.Getuid() != 0 {
		return sh
	}
	const nobody = 65534
	sh.run("mkdir bin && cp " + binDir + "/frontd bin")
	if err := sh.command(fmt.Sprintf("chown -R %d .", nobody)).Run(); err != nil {
		t.Skip("this system has no other user")
	}
	sh.path = sh.dir + "/bin:/usr/bin:/bin"
	sh.credential = &syscall.Credential{Uid: nobody, Gid: nobody}
	return sh
}

func (sh *shell) command(script string) *exec.Cmd {
	cmd := exec.Command("bash", "-c", script)
	cmd.Dir = sh.dir
	cmd.Env = []string{"PATH=" + sh.path, "HOME=" + sh.dir, "FRONTD_HOME=home", "FRONTD_IDLE_TIMEOUT=5m", "GORACE=" + noExitWait}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: sh.credential}
	return cmd
}

// run wants a script to succeed, and returns all that it prints.
func (sh *shell) run(script string) string {
	sh.Helper()
	out, err := sh.command(script).CombinedOutput()
	if err != nil {
		sh.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

// daemon returns the process ID of the daemon that a client finds after a prefix such as "nice".
func (sh *shell) daemon(prefix string) int {
	sh.Helper()
	var status struct{ PID int }
	must(sh, json.Unmarshal([]byte(sh.run(prefix+" frontd status --json")), &status))
	return status.PID
}

func (sh *shell) wantCaching(prefix string) {
	sh.Helper()
	if said := sh.run(prefix + " " + quietRequest); said != "" {
		sh.Errorf("%s: it said %s", prefix, said)
	}
	wantAll(sh.T, sh.run(prefix+" "+explainedRequest), "output: from memory")
}

// wantOneWarning wants a request to finish in process, and to start no daemon.
func (sh *shell) wantOneWarning(script string, parts ...string) {
	sh.Helper()
	said := sh.run("rm -f out; " + script + " && grep -q 'def a' out")
	if strings.Count(said, "\n") != 1 {
		sh.Errorf("%s: it said %q", script, said)
	}
	wantAll(sh.T, said, append(parts, "warning")...)
	if log, _ := os.ReadFile(sh.dir + "/home/daemon.log"); len(log) > 0 {
		sh.Errorf("%s: a daemon started:\n%s", script, log)
	}
}

func procFile(t *testing.T, pid int, name string) string {
	return frontdtest.ReadFile(t, fmt.Sprintf("/proc/%d/%s", pid, name))
}

// hasExited counts a zombie, since a container's first process may reap none.
func hasExited(pid int) bool {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	return err != nil || strings.Contains(string(status), "State:\tZ")
}

// attributes describes what a daemon could inherit. The threads' lines are merged, so that they show if one differs.
func (sh *shell) attributes(pid int) string {
	return sh.run(fmt.Sprintf(`cd /proc/%d; cat limits; grep -E 'Umask|SigIgn' status
		for thread in $(ls task); do grep Cpus_allowed: task/$thread/status; ionice -p $thread; cut -d' ' -f19,41 task/$thread/stat; done | sort -u`, pid))
}

func TestADaemonShedsWhatItsClientHad(t *testing.T) {
	for name, sh := range map[string]*shell{"own": newShell(t), "unprivileged": newUnprivilegedShell(t)} {
		sh.run(quietRequest)
		want := sh.attributes(sh.daemon(""))
		sh.run("frontd stop && rm -r home out")

		cpu := regexp.MustCompile(`Cpus_allowed_list:\s*(\d+)`).FindStringSubmatch(procFile(t, os.Getpid(), "status"))[1]
		sh.run(`exec 9>lock; flock 9; ulimit -S -t 1000 -f 100000 -n 100 -s 1024; umask 277; trap '' HUP INT TSTP
			taskset -c ` + cpu + ` ionice -c 3 chrt --batch 0 env --block-signal=USR1 ` + quietRequest)
		pid := sh.daemon("")
		if got := sh.attributes(pid); got != want {
			t.Errorf("%s: the daemon has\n%s\nand not\n%s", name, got, want)
		}
		sh.run("flock --nonblock lock true")
		sh.wantCaching("")
		frontdtest.Await(t, "the disk cache in the relative home", func() bool {
			entries, _ := filepath.Glob(sh.dir + "/home/cache/*/*")
			return len(entries) > 0
		})
	}
}

func TestARestrictedDaemonServesOnlyClientsLikeItsOwn(t *testing.T) {
	sh := newUnprivilegedShell(t)
	for _, prefix := range []string{"prlimit --cpu=1000", "prlimit --nofile=200", "prlimit --fsize=100000000", "chrt --idle 0", "nice -n 3"} {
		if prefix == "nice -n 3" && sh.run("nice") == "19\n" {
			continue // there is no higher niceness
		}
		sh.wantCaching(prefix)
		restricted := sh.daemon(prefix)
		sh.wantCaching("")
		usual := sh.daemon("")
		if usual == restricted {
			t.Errorf("the daemon that started under %s serves others", prefix)
		}
		sh.run("frontd stop")
		frontdtest.Await(t, "both daemons to stop", func() bool { return hasExited(restricted) && hasExited(usual) })
	}
}

func TestAPrivilegedDaemonUndoesANiceness(t *testing.T) {
	sh := newShell(t)
	if sh.run("nice -n -40 nice 2>/dev/null") != "-20\n" {
		t.Skip("this user cannot lower a niceness")
	}
	sh.wantCaching("nice -n 5")
	if got := sh.run(fmt.Sprintf("cut -d' ' -f19 /proc/%d/task/*/stat | sort -u", sh.daemon(""))); got != "0\n" {
		t.Errorf("its threads have the nicenesses %q", got)
	}
}

func TestOrdinarySettingsAreAccepted(t *testing.T) {
	sh := newShell(t)
	sh.run("echo x=y >headers")
	const settings = `FRONTD_HOME='~/home' FRONTD_CACHE_BYTES='1.5 gb' FRONTD_DISK_CACHE='~/disk' FRONTD_STALL_TIMEOUT=90 FRONTD_LOG_LEVEL=Warning \
		FRONTD_REMOTE_CACHE=unix:cache.sock FRONTD_REMOTE_HEADER_FILE=headers FRONTD_REMOTE_READ_ONLY=yes`
	sh.wantCaching(settings)
	wantAll(t, sh.run("frontd status --json; ls"), fmt.Sprint(3<<29), "disk\n")
}

func TestAWrongSettingGivesOneWarningAndNoDaemon(t *testing.T) {
	sh := newShell(t)
	const remote = "FRONTD_REMOTE_CACHE=unix:cache.sock "
	const secure = "FRONTD_REMOTE_CACHE=grpcs://localhost:1 " // it is never dialled, since no daemon starts
	for settings, want := range map[string]string{
		"FRONTD_CACHE_BYTES=lots":                        `FRONTD_CACHE_BYTES: "lots"`,
		"FRONTD_IDLE_TIMEOUT=-1s":                        "negative",
		"FRONTD_DISK_CACHE=a.td/disk":                    "FRONTD_DISK_CACHE: mkdir a.td",
		"FRONTD_REMOTE_CACHE=https://":                   "FRONTD_REMOTE_CACHE",
		"FRONTD_DAEMON=sometimes":                        "FRONTD_DAEMON",
		"FRONTD_HOME=a.td":                               "FRONTD_HOME",
		remote + "FRONTD_REMOTE_HEADER_FILE=missing":     "FRONTD_REMOTE_HEADER_FILE: open missing",
		remote + "FRONTD_REMOTE_HEADER_FILE=a.td":        "not NAME=VALUE",
		remote + "FRONTD_REMOTE_HEADER_FILE=<(echo x=y)": "a pipe",
		secure + "FRONTD_REMOTE_TLS_CA=a.td":             "FRONTD_REMOTE_TLS_CA",
		secure + "FRONTD_REMOTE_TLS_CERT=a.td":           "FRONTD_REMOTE_TLS_CERT",
	} {
		sh.wantOneWarning(settings+" "+quietRequest, want)
	}
	sh.run(`printf '#!/bin/sh\nfor last; do :; done\ncat a.td >$last\n' >tool; chmod +x tool`)
	sh.wantOneWarning("FRONTD_CACHE_BYTES=lots frontd tblgen --native ./tool a.td -o out", "FRONTD_CACHE_BYTES")
}

func TestAnUnusableHomeGivesOneWarningAndNoDaemon(t *testing.T) {
	sh := newUnprivilegedShell(t)
	for setUp, want := range map[string]string{
		"mkdir -m 500 home":          "permission denied",
		"mkdir -m 777 home":          "any user can write",
		"mkdir -p -m 755 home/run":   "only this user",
		"mkdir -p -m 755 home/cache": "only this user",
	} {
		sh.run("rm -rf home; " + setUp)
		sh.wantOneWarning(quietRequest, "FRONTD_HOME", want)
	}
}

func TestAWorkerWarnsOnceOfAWrongSetting(t *testing.T) {
	t.Setenv("FRONTD_DISK_BYTES", "lots")
	for flag, want := range map[string]string{
		"--daemon=auto":      "FRONTD_DISK_BYTES",
		"--daemon=embedded":  "FRONTD_DISK_BYTES",
		"--cache-bytes=lots": "--cache-bytes",
	} {
		w := startWorker(t, flag, "--persistent_worker")
		w.write("a.td", "def a;\n")
		w.want(workRequest("tblgen a.td -o out", "a.td"), 0, want)
		w.send(workRequest("tblgen a.td -o out", "a.td"))
		if second := w.receive(); second.GetExitCode() != 0 || second.GetOutput() != "" {
			t.Errorf("%s: the second action got %v", flag, second)
		}
		w.finish()
	}
}

func TestADaemonWhoseSocketIsLostExitsAndLeavesItsSuccessorAlone(t *testing.T) {
	sh := newShell(t)
	for _, loss := range []string{"rm -r home", "rm home/run/*.sock", "for s in home/run/*.sock; do rm $s; touch $s; done"} {
		sh.run("FRONTD_DISK_BYTES=0 " + quietRequest)
		old := sh.daemon("")
		// While it is stopped, it can neither notice the loss nor give up its lock.
		must(t, syscall.Kill(old, syscall.SIGSTOP))
		said, err := sh.command(loss + "; " + explainedRequest).CombinedOutput()
		must(t, syscall.Kill(old, syscall.SIGCONT))
		if err != nil || strings.Contains(string(said), "in process") {
			t.Fatalf("%s: %v: %s", loss, err, said)
		}
		frontdtest.Await(t, "the old daemon to exit", func() bool { return hasExited(old) })
		wantAll(t, sh.run(explainedRequest), "output: from memory")
		sh.run("ls home/run/*.commands && frontd stop")
		if left := sh.run("ls home/run | grep -v .lock; true"); left != "" {
			t.Errorf("the successor left %s", left)
		}
	}
}

func TestTheDefaultBudgetFitsGOMEMLIMIT(t *testing.T) {
	sh := newShell(t)
	sh.wantCaching("GOMEMLIMIT=200MiB")
	wantAll(t, sh.run("frontd status --json"), fmt.Sprint(150<<20))
}
