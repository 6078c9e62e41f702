package e2e

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// A user has a daemon of their own, which is the only sort that relays reach.
type user struct {
	*testing.T
	home string
	pid  int
}

func newUser(t *testing.T) *user {
	needFrontd(t)
	u := &user{T: t, home: shortDir(t)}
	c := client.New(client.Options{Daemon: client.Auto, Home: u.home})
	t.Cleanup(func() { must(t, exec.Command("env", "FRONTD_HOME="+u.home, "frontd", "stop").Run()) })
	u.shell(client.Auto, "frontd tblgen a.td")
	status, err := c.Status(t.Context())
	must(t, err)
	must(t, c.Close())
	u.pid = int(status.GetPid())
	return u
}

// An effect is all that a command leaves behind.
type effect struct {
	Status         int
	Stdout, Stderr string
	Files          map[string]string
}

var initLine = regexp.MustCompile(`init (\S+) @.*\n`)

// shell runs a script in a new folder with a few inputs. It was relayed if no frontd got as far as initialising package unicode.
func (u *user) shell(daemon, script string) (e effect, relayed bool) {
	u.Helper()
	dir := u.TempDir()
	for name, text := range map[string]string{
		"a.td": "include \"b.td\"\ndef a : B<1>;\n", "b.td": "class B<int unused>;\n", "wrong.td": "def a : Missing;\n",
	} {
		frontdtest.WriteFile(u, dir+"/"+name, text)
	}
	var stdout, stderr strings.Builder
	cmd := exec.Command("sh", "-c", script)
	cmd.Dir = dir
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	cmd.Env = append(os.Environ(), "FRONTD_DAEMON="+daemon, "FRONTD_HOME="+u.home, "GODEBUG=inittrace=1", "TERM=xterm", "NO_COLOR=")
	err := cmd.Run()
	if cmd.ProcessState == nil {
		u.Fatal(err)
	}
	e = effect{
		Status: cmd.ProcessState.ExitCode(),
		Stdout: initLine.ReplaceAllString(stdout.String(), ""),
		Stderr: initLine.ReplaceAllString(stderr.String(), ""),
		Files:  map[string]string{},
	}
	must(u, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name := strings.TrimPrefix(path, dir)
		e.Files[name] = entry.Type().String()
		if entry.Type().IsRegular() {
			e.Files[name] = frontdtest.ReadFile(u, path)
		}
		return nil
	}))
	return e, !strings.Contains(stdout.String()+stderr.String(), "init unicode @")
}

// same wants a script to do with the daemon what it does without, and reports whether it was relayed.
func (u *user) same(script string) (want effect, relayed bool) {
	u.Helper()
	want, _ = u.shell(client.Off, script)
	got, relayed := u.shell(client.Auto, script)
	if diff := cmp.Diff(want, got); diff != "" {
		u.Fatalf("%s (-cold +warm):\n%.3000s", script, diff)
	}
	return want, relayed
}

func (u *user) descriptors() int { return len(frontdtest.Glob(u, fmt.Sprintf("/proc/%d/fd/*", u.pid))) }

func TestARelayDoesWhatTheCommandDoes(t *testing.T) {
	u := newUser(t)
	before := u.descriptors()
	const large = `echo 'foreach i = 1...2000 in def d#i { string S = "'$(seq -s, 300)'"; }' >big.td; ` // it prints 2 MB
	for _, c := range []struct {
		script  string
		relayed bool
		shows   string // in the status, the streams or the files
	}{
		{"frontd tblgen a.td", true, "unused template argument"},
		{"frontd tblgen wrong.td -o out", true, "wrong.td:1:9: error"},
		{"frontd tblgen a.td --dump-json -o out -d out.d", true, "out: b.td"},
		{"echo 'def found#1 : B<2>;' >>b.td; frontd query a.td --class B", true, "found1"},
		{"echo 'a.td -o out' | tr ' ' '\\n' >args; frontd expand @args", true, "def a {"},
		{"echo old >real; chmod 640 real; ln -s real out; frontd tblgen a.td -o out; stat -c %a real", true, "640"},
		{"frontd tblgen a.td -o out; touch -d 2001-01-01 out; frontd tblgen a.td -o out --write-if-changed; stat -c %y out", true, "2001"},
		{"frontd tblgen a.td -o absent/out", true, "cannot write absent/out"},
		{"frontd tblgen a.td >/dev/full", true, "no space left"},
		{"echo 'class P extends Parser; r : A;' >g.g; frontd antlr -o made/here g.g", true, "/made/here/P.java"},
		{`for i in $(seq 300); do echo "def d$i;" >$i.td; echo "include \"$i.td\""; done >many.td; frontd tblgen many.td`, true, "def d300 {"},
		{`mkdir x y; mv b.td y; frontd tblgen a.td -Ix -Iy
			echo 'class B<int n> { int Shadow = n; }' >x/b.td; frontd tblgen a.td -Ix -Iy`, true, "Shadow = 1;"},
		{large + "frontd tblgen big.td", true, "def d2000"},
		{large + "frontd tblgen big.td -o out -d out.d", true, "def d2000"},
		{large + "frontd tblgen big.td -o /dev/stdout", true, "def d2000"},
		{"(head -c 5000000 /dev/zero | tr '\\0' ' '; cat a.td) >long.td; frontd tblgen long.td; rm long.td", true, "def a {"},
		{"rm b.td; frontd tblgen a.td", true, "cannot find include file"},
		{"script -qec 'frontd tblgen wrong.td' /dev/null", true, "\x1b[1;31m"},
		{"NO_COLOR=1 script -qec 'frontd tblgen wrong.td' /dev/null", true, "1:9: error: "},

		{"frontd tblgen absent.td", false, "cannot read absent.td"},
		{large + "frontd tblgen big.td -o absent/out", false, "cannot write absent/out"},
		{"frontd tblgen a.td --no-such-flag", false, "no-such-flag"},
		{"frontd query a.td --jq '1+1'", false, "2\n"},
		{"frontd tblgen a.td --native /bin/echo", false, "a.td\n"},
		// Only the calling process has this variable, so only it can fail in this way.
		{`printf 'func f\nasm nop\nreturn\nendfunc\n' >f.bbae; FRONTD_AS=absent frontd compile f.bbae --emit obj`, false, "needs an assembler"},
		{"frontd tblgen --version", false, "(build "},
		{"frontd tblgen - <a.td", false, "def a {"},
		{"mkfifo pipe.td; cat a.td >pipe.td & frontd tblgen pipe.td", false, "def a {"},
		{"rm b.td; mkdir b.td; frontd tblgen a.td", false, "not a regular file"},
	} {
		// A relay gives up on a daemon that is slow to answer, as one on a busy machine may be.
		frontdtest.Await(t, "a relay of "+c.script, func() bool {
			want, relayed := u.same(c.script)
			if !strings.Contains(fmt.Sprint(want), c.shows) || relayed && !c.relayed {
				t.Fatalf("%s: relayed: %v, %.2000v", c.script, relayed, fmt.Sprint(want))
			}
			return relayed == c.relayed
		})
	}
	frontdtest.Await(t, "the daemon to close what it was given", func() bool { return u.descriptors() <= before })
}

// One import of strings, bytes or fmt would silently put the relay behind nearly all of the binary's initialisation.
func TestTheRelayIsTriedStraightAfterPackageOS(t *testing.T) {
	needFrontd(t)
	cmd := exec.Command("frontd", "version")
	cmd.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := cmd.CombinedOutput()
	must(t, err)
	var order []string
	for _, match := range initLine.FindAllStringSubmatch(string(trace), -1) {
		if match[1] != "os/signal" { // the relay needs it, and it only sets a variable
			order = append(order, match[1])
		}
	}
	relay := slices.Index(order, "github.com/frontd/frontd/internal/command/relay/early")
	if relay < 1 || order[relay-1] != "os" || slices.Index(order, "unicode") < relay {
		t.Errorf("the relay is number %d of:\n%s", relay, strings.Join(order, "\n"))
	}
}

// The socket here is the test's own, in the place of the daemon's, and never answers.
func TestOnlyARequestConnectsBeforeItInitialises(t *testing.T) {
	u := newUser(t)
	path := frontdtest.Glob(t, u.home+"/run/*.sock")[0]
	must(t, os.Rename(path, path+".real"))
	defer func() { must(t, os.Rename(path+".real", path)) }()
	socket, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	must(t, err)
	defer socket.Close()
	for _, c := range []struct {
		script   string
		connects bool
	}{
		{"frontd serve --help", false},
		{"frontd status --help", false},
		{"printf 'tblgen\\na.td\\n' >args; frontd action @args", false},
		{"frontd tblgen --help", true},
	} {
		if e, _ := u.shell(client.Auto, c.script); e.Status != 0 {
			t.Errorf("%s: %v", c.script, e)
		}
		// The command has ended, so any connection of its is waiting already.
		must(t, socket.SetDeadline(time.Now().Add(200*time.Millisecond)))
		conn, err := socket.AcceptUnix()
		if errors.Is(err, os.ErrDeadlineExceeded) == c.connects {
			t.Errorf("%s: accepting gives %v", c.script, err)
		}
		if err == nil {
			conn.Close()
		}
	}
}

func TestManyRelaysAtOnce(t *testing.T) {
	u := newUser(t)
	var all sync.WaitGroup
	for n := range 40 {
		all.Go(func() {
			e, _ := u.shell(client.Auto, fmt.Sprintf("echo 'def own%d;' >>b.td; frontd tblgen a.td", n))
			if strings.Count(e.Stdout, "def own") != 1 || !strings.Contains(e.Stdout, fmt.Sprintf("def own%d ", n)) {
				t.Errorf("client %d: %v", n, e)
			}
		})
	}
	all.Wait()
}

func TestARelayGivesUpOnAStalledDaemon(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	must(t, syscall.Kill(u.pid, syscall.SIGSTOP))
	defer func() { must(t, syscall.Kill(u.pid, syscall.SIGCONT)) }()
	if want, relayed := u.same("frontd tblgen a.td -o out"); relayed || want.Files["/out"] == "" {
		t.Errorf("relayed: %v, %v", relayed, want)
	}
}

func TestADaemonDropsTheWorkOfARelayThatIsKilled(t *testing.T) {
	u := newUser(t)
	path := t.TempDir() + "/endless.td"
	frontdtest.WriteFile(t, path, "defvar n = !range(9999);\nforeach i = n in foreach j = n in foreach k = n in if !lt(k, 0) then def;\n")
	cmd := exec.Command("env", "FRONTD_DAEMON=auto", "FRONTD_HOME="+u.home, "frontd", "tblgen", path, "--max-steps=1000000000000")
	must(t, cmd.Start())
	c := client.New(client.Options{Daemon: client.Auto, Home: u.home})
	defer c.Close()
	active := func(want int64) func() bool {
		return func() bool {
			status, err := c.Status(t.Context())
			must(t, err)
			return status.GetLoad().GetActive() == want && status.GetLoad().GetRunning() == want
		}
	}
	frontdtest.Await(t, "the request", active(1))
	must(t, cmd.Process.Kill())
	_ = cmd.Wait() // it is killed
	frontdtest.Await(t, "the work to end", active(0))
}
