package e2e

// The soak runs many clients of the user's own daemon while things go wrong. It takes seconds by default. For a long run:
//
//	go test ./e2e -run 'TestSoak$' -v -timeout 30m -soak 20m
//
// Each client edits a project and runs frontd on it, over and over, and wants what a run with no daemon gives. The time
// is divided into rounds, each with two phases. In the first, faults come at random: the daemon is killed, its home is
// removed, or its disk is filled. In the second there are none, so one daemon must serve throughout, and it must be no
// larger near the end than it was near the start.
//
// The test runs itself again in mount and PID namespaces of its own. There the home is on a small tmpfs, which is the
// disk that gets filled, and however the test ends, the kernel removes that mount and every process.
//
// A seed fixes each client's edits and commands, and the order of the faults. It cannot fix how they interleave.

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

var (
	soakLength = flag.Duration("soak", 3*time.Second, "how long TestSoak runs")
	soakSeed   = flag.Uint64("soak-seed", 1, "the seed of TestSoak's edits and faults")
	soakDir    = flag.String("soak-dir", "", "for TestSoak's own use: the `folder` that it has prepared, when it runs itself again")
)

const (
	soakProcessClients = 50
	soakWorkerClients  = 4
	// Several clients make the same edits to copies of one project, so they share results, and cold runs are few.
	soakProjects = 12
	// soakPatience is far longer than any step takes on an overloaded machine.
	soakPatience = 2 * time.Minute
)

// A soakFault is something that goes wrong. Its value is for the summary.
type soakFault string

const (
	diskFilled   soakFault = "disk filled"
	daemonKilled soakFault = "daemon killed"
	homeRemoved  soakFault = "home removed"
)

// A soak is one run of the test.
type soak struct {
	*testing.T
	dir        string // has the binary, the clients' folders, and the disk with the home
	random     *rand.Rand
	faultKinds []soakFault
	clients    []*soakClient
	cold       sync.Map // from the hash of a command and its files to a func() (soakResult, error)

	// amidFaults changes only while no client is running.
	amidFaults bool

	requests, coldRuns, warnings atomic.Int64
	faults                       map[soakFault]int
	daemons                      map[int]daemonCounts // by pid, as last seen
	mostDaemons                  int                  // at one time
}

func TestSoak(t *testing.T) {
	if *soakDir != "" {
		runSoak(t, *soakDir, diskFilled, daemonKilled, homeRemoved)
		return
	}
	needFrontd(t)
	dir := shortDir(t)
	// With a copy of its own, the soak can tell its daemons from all others by their executable.
	must(t, os.WriteFile(dir+"/frontd", []byte(frontdtest.ReadFile(t, binDir+"/frontd")), 0o700))
	must(t, os.Mkdir(dir+"/disk", 0o700))

	if out, err := inSoakNamespaces(t, dir, "true").CombinedOutput(); err != nil {
		t.Logf("SKIPPING the full disk, since this user cannot mount a file system of its own: %v %s", err, out)
		runSoak(t, dir, daemonKilled, homeRemoved)
		return
	}
	self, err := os.Executable()
	must(t, err)
	cmd := inSoakNamespaces(t, dir, self, "-test.run=^TestSoak$", "-test.v",
		fmt.Sprint("-test.timeout=", *soakLength+4*soakPatience),
		fmt.Sprint("-soak=", *soakLength),
		fmt.Sprint("-soak-seed=", *soakSeed),
		"-soak-dir="+dir)
	cmd.Stdout = t.Output()
	cmd.Stderr = cmd.Stdout
	must(t, cmd.Run())
}

// inSoakNamespaces returns a command that has its own processes and mounts, and a tmpfs on the folder "disk" in dir.
func inSoakNamespaces(t *testing.T, dir string, command ...string) *exec.Cmd {
	// The last "exit" keeps the shell as process 1, where it reaps the daemons that exit.
	const script = `mount -t tmpfs -o size=16m,mode=700 none "$0" && "$@"; exit`
	namespaces := []string{"--user", "--map-root-user", "--mount", "--pid", "--mount-proc", "--kill-child"}
	args := slices.Concat(namespaces, []string{"sh", "-c", script, dir + "/disk"}, command)
	cmd := exec.CommandContext(t.Context(), "unshare", args...)
	cmd.Env = append(os.Environ(), "TMPDIR="+dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

func runSoak(t *testing.T, dir string, faultKinds ...soakFault) {
	s := &soak{
		T:          t,
		dir:        dir,
		random:     rand.New(rand.NewPCG(*soakSeed, 0)),
		faultKinds: faultKinds,
		faults:     map[soakFault]int{},
		daemons:    map[int]daemonCounts{},
	}
	t.Cleanup(s.killAllDaemons)
	t.Cleanup(s.showLogIfFailed)
	for n := range soakProcessClients + soakWorkerClients {
		s.clients = append(s.clients, s.newClient(n))
	}
	s.load(0) // starts the first daemon

	rounds := 1
	if *soakLength >= 2*time.Minute {
		rounds = 2
	}
	round := *soakLength / time.Duration(rounds)
	for range rounds {
		s.runWithFaults(round * 2 / 5)
		s.runWithoutFaults(round * 3 / 5)
	}
	s.summarize()
}

func (s *soak) executable() string { return s.dir + "/frontd" }
func (s *soak) home() string       { return s.dir + "/disk/home" }
func (s *soak) filler() string     { return s.dir + "/disk/filler" }

// load has all the clients make requests for some time, and at least one each. A failure ends the test.
func (s *soak) load(length time.Duration) {
	s.loadDuring(func() { time.Sleep(length) })
}

// loadDuring is like load, for as long as a function runs.
func (s *soak) loadDuring(f func()) {
	var (
		all  sync.WaitGroup
		done atomic.Bool
	)
	for _, c := range s.clients {
		all.Go(func() {
			c.step()
			for !done.Load() && !s.Failed() {
				c.step()
			}
		})
	}
	defer func() {
		done.Store(true)
		all.Wait()
		if s.Failed() {
			s.FailNow()
		}
	}()
	f()
}

// await polls until something has happened, or the test has failed.
func (s *soak) await(what string, done func() bool) {
	s.Helper()
	for start := time.Now(); !done() && !s.Failed(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > soakPatience {
			s.Fatalf("waited in vain for %s; the daemons are %v", what, s.daemonPIDs())
		}
	}
}

// awaitRequests lets a random number of requests finish. Counting them gives a slow machine the same test as a fast one.
func (s *soak) awaitRequests() {
	target := s.requests.Load() + 20 + s.random.Int64N(200)
	s.await("requests", func() bool { return s.requests.Load() >= target })
}

// runWithFaults causes each kind of fault alone, and then random series of them until the time is up.
func (s *soak) runWithFaults(length time.Duration) {
	end := time.Now().Add(length)
	s.amidFaults = true
	for _, fault := range s.faultKinds {
		s.causeUnderLoad(fault)
	}
	for time.Now().Before(end) {
		series := make([]soakFault, 1+s.random.IntN(4))
		for i := range series {
			series[i] = s.faultKinds[s.random.IntN(len(s.faultKinds))]
		}
		s.causeUnderLoad(series...)
	}
	s.amidFaults = false
}

// causeUnderLoad causes faults one after another. A disk that is filled stays so until the last is over.
func (s *soak) causeUnderLoad(series ...soakFault) {
	s.loadDuring(func() {
		s.awaitDaemon()
		for _, fault := range series {
			if s.cause(fault) {
				s.faults[fault]++
			}
			s.awaitRequests()
			s.mostDaemons = max(s.mostDaemons, len(s.daemonPIDs()))
		}
	})
	must(s, os.RemoveAll(s.filler()))
}

// cause reports whether the fault happened. An earlier one may have left no daemon to kill.
func (s *soak) cause(fault soakFault) bool {
	status, err := s.status() // the last chance to count what this daemon has served
	switch fault {
	case daemonKilled:
		return err == nil && s.killDaemon(int(status.GetPid()))
	case homeRemoved:
		s.removeHome()
	case diskFilled:
		s.fillDisk()
	}
	return true
}

// removeHome makes one pass, as rm -r does. The clients start to make a new home meanwhile, so it may never be empty.
func (s *soak) removeHome() {
	removed := make(chan error, 1)
	go func() { removed <- os.RemoveAll(s.home()) }()
	s.await("the home to be removed", func() bool {
		_, _ = s.status() // on a real disk this takes a while, and what the daemon serves meanwhile must be counted
		return len(removed) > 0
	})
	if err := <-removed; !errors.Is(err, syscall.ENOTEMPTY) {
		must(s, err)
	}
}

func (s *soak) fillDisk() {
	const tmpfsMagic = 0x01021994
	var disk syscall.Statfs_t
	must(s, syscall.Statfs(s.dir+"/disk", &disk))
	size := disk.Blocks * uint64(disk.Bsize)
	if disk.Type != tmpfsMagic || size > 16<<20 {
		s.Fatal("the disk is not the test's own small tmpfs")
	}
	if err := os.WriteFile(s.filler(), make([]byte, size+1), 0o600); !errors.Is(err, syscall.ENOSPC) {
		s.Fatalf("the disk is not full: %v", err)
	}
}

// runWithoutFaults wants one daemon to serve nearly every request, and not to grow.
func (s *soak) runWithoutFaults(length time.Duration) {
	s.loadDuring(s.awaitDaemon)
	s.await("all daemons but one to exit", func() bool { return len(s.daemonPIDs()) <= 1 })
	before, err := s.status()
	must(s, err)
	pid := int(before.GetPid())
	requestsBefore := s.requests.Load()

	footprints := make([]footprint, min(max(length/(2*time.Second), 4), 40))
	for i := range footprints {
		s.load(length / time.Duration(len(footprints)))
		if pids := s.daemonPIDs(); !slices.Equal(pids, []int{pid}) {
			s.Fatalf("with no fault, the daemons went from %d to %v", pid, pids)
		}
		footprints[i] = s.measure(pid)
	}

	requests := s.requests.Load() - requestsBefore
	served := s.daemons[pid].requests - before.GetRequests()
	s.Logf("with no faults, one daemon served %d of %d requests", served, requests)
	if served < requests*99/100 {
		s.Error("too many requests did without the daemon")
	}
	s.wantNoGrowth(footprints, requests)
}

// summarize also checks that the soak has tested what it is meant to.
func (s *soak) summarize() {
	var total daemonCounts
	for _, counts := range s.daemons {
		total.requests += counts.requests
		total.diskErrors += counts.diskErrors
	}
	requests := s.requests.Load()
	s.Logf("seed %d: %d requests were checked against %d cold runs; %d warned of a fault",
		*soakSeed, requests, s.coldRuns.Load(), s.warnings.Load())
	s.Logf("%d daemons, at most %d at a time, served at least %d requests and had %d disk errors",
		len(s.daemons), s.mostDaemons, total.requests, total.diskErrors)
	if total.requests < requests*2/3 {
		s.Error("too many requests did without a daemon")
	}
	if s.faults[diskFilled] > 0 && total.diskErrors == 0 {
		s.Error("no daemon noticed the full disk")
	}
	for _, fault := range s.faultKinds {
		s.Logf("%s: %d times", fault, s.faults[fault])
		if s.faults[fault] == 0 {
			s.Error("that fault never happened")
		}
	}
	for _, language := range soakLanguages {
		s.summarizeLanguage(language.name)
	}
}

func (s *soak) summarizeLanguage(name string) {
	var right, wrong, throughWorker int
	for _, c := range s.clients {
		if c.project.language.name != name {
			continue
		}
		right += c.rightInputs
		wrong += c.wrongInputs
		if c.worker != nil {
			throughWorker += c.rightInputs + c.wrongInputs
		}
	}
	s.Logf("%s: %d requests with right input and %d with wrong; %d of them through a worker", name, right, wrong, throughWorker)
	if right == 0 {
		s.Error("no output was compared")
	}
}

func (s *soak) showLogIfFailed() {
	if !s.Failed() {
		return
	}
	log, _ := os.ReadFile(s.home() + "/daemon.log") // it may have gone with the home
	lines := strings.SplitAfter(string(log), "\n")
	s.Logf("the end of the daemons' log:\n%s", strings.Join(lines[max(len(lines)-40, 0):], ""))
}
