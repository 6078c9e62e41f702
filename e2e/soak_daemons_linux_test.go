package e2e

// This file finds, kills and measures the soak's daemons. The clients start them, so they are not the test's children.

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// daemonCounts are what one daemon has done.
type daemonCounts struct{ requests, diskErrors int64 }

// status asks the daemon that has the home's socket now, and notes its counts.
func (s *soak) status() (*frontdv1.StatusResponse, error) {
	c := client.New(client.Options{Daemon: client.Auto, Home: s.home(), Executable: s.executable()})
	defer c.Close()
	status, err := c.Status(s.Context())
	if err != nil {
		return nil, err
	}
	counts := daemonCounts{requests: status.GetRequests()}
	for _, cache := range status.GetCaches() {
		if cache.GetName() == "disk" {
			counts.diskErrors = cache.GetErrors()
		}
	}
	s.daemons[int(status.GetPid())] = counts
	return status, nil
}

// awaitDaemon waits for the running clients to start a daemon, and for it to serve a request.
func (s *soak) awaitDaemon() {
	s.await("a daemon", func() bool {
		status, err := s.status()
		return err == nil && status.GetRequests() > 0
	})
}

// isDaemon reports whether a process is a daemon that runs the soak's own copy of the binary.
func (s *soak) isDaemon(pid int) bool {
	// Both reads fail if the process has exited.
	executable, _ := os.Readlink(fmt.Sprintf("/proc/%d/exe", pid))
	if executable != s.executable() {
		return false
	}
	commandLine, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	return strings.Contains(string(commandLine), "\x00serve\x00")
}

// daemonPIDs includes the daemons that no client can reach any more.
func (s *soak) daemonPIDs() []int {
	var pids []int
	for _, path := range frontdtest.Glob(s, "/proc/[0-9]*") {
		pid, err := strconv.Atoi(filepath.Base(path))
		if err == nil && s.isDaemon(pid) {
			pids = append(pids, pid)
		}
	}
	return pids
}

func (s *soak) killDaemon(pid int) bool {
	return s.isDaemon(pid) && syscall.Kill(pid, syscall.SIGKILL) == nil
}

func (s *soak) killAllDaemons() {
	frontdtest.Await(s, "the daemons to die", func() bool {
		pids := s.daemonPIDs()
		for _, pid := range pids {
			s.killDaemon(pid)
		}
		return len(pids) == 0
	})
}

// A footprint is what the long-lived processes hold while no request is under way.
type footprint struct {
	liveKiB, residentKiB, descriptors, goroutines int64 // of the daemon
	workerResidentKiB, workerDescriptors          int64 // of the worker that has most
}

// least returns the lower value of each field.
func (f footprint) least(other footprint) footprint {
	return footprint{
		liveKiB:           min(f.liveKiB, other.liveKiB),
		residentKiB:       min(f.residentKiB, other.residentKiB),
		descriptors:       min(f.descriptors, other.descriptors),
		goroutines:        min(f.goroutines, other.goroutines),
		workerResidentKiB: min(f.workerResidentKiB, other.workerResidentKiB),
		workerDescriptors: min(f.workerDescriptors, other.workerDescriptors),
	}
}

// leastFootprint leaves out what comes and goes. A leak raises even the least value.
func leastFootprint(footprints []footprint) footprint {
	least := footprints[0]
	for _, f := range footprints[1:] {
		least = least.least(f)
	}
	return least
}

// measure looks several times, since what is left of the last connections takes a moment to go.
func (s *soak) measure(pid int) footprint {
	s.await("the daemon to finish its work", func() bool {
		status, err := s.status()
		must(s, err)
		pending := status.GetLoad().GetActive()
		for _, cache := range status.GetCaches() {
			pending += cache.GetPendingWrites()
		}
		return pending == 0
	})
	looks := make([]footprint, 5)
	for i := range looks {
		time.Sleep(10 * time.Millisecond)
		looks[i] = s.measureOnce(pid)
	}
	return leastFootprint(looks)
}

func (s *soak) measureOnce(pid int) footprint {
	f := footprint{residentKiB: s.residentKiB(pid), descriptors: s.descriptors(pid)}
	status, err := s.status()
	must(s, err)
	f.liveKiB = status.GetLoad().GetLiveBytes() >> 10
	f.goroutines = status.GetLoad().GetGoroutines()
	for _, c := range s.clients[soakProcessClients:] {
		workerPID := c.worker.cmd.Process.Pid
		f.workerResidentKiB = max(f.workerResidentKiB, s.residentKiB(workerPID))
		f.workerDescriptors = max(f.workerDescriptors, s.descriptors(workerPID))
	}
	return f
}

var residentLine = regexp.MustCompile(`VmRSS:\s*(\d+) kB`)

func (s *soak) residentKiB(pid int) int64 {
	match := residentLine.FindStringSubmatch(frontdtest.ReadFile(s, fmt.Sprintf("/proc/%d/status", pid)))
	if match == nil {
		s.Fatalf("process %d has exited", pid)
	}
	kilobytes, err := strconv.ParseInt(match[1], 10, 64)
	must(s, err)
	return kilobytes
}

func (s *soak) descriptors(pid int) int64 {
	return int64(len(frontdtest.Glob(s, fmt.Sprintf("/proc/%d/fd/*", pid))))
}

// wantNoGrowth compares the last quarter of a phase with the second. In the first, the caches and the heap fill up.
func (s *soak) wantNoGrowth(footprints []footprint, requests int64) {
	quarter := len(footprints) / 4
	early := leastFootprint(footprints[quarter : 2*quarter])
	late := leastFootprint(footprints[len(footprints)-quarter:])
	s.Logf("early: %+v", early)
	s.Logf("late:  %+v", late)
	if late.descriptors > early.descriptors+4 || late.workerDescriptors > early.workerDescriptors+4 {
		s.Error("descriptors have grown")
	}
	if late.goroutines > early.goroutines+20 {
		s.Error("goroutines have grown")
	}

	const mib = 1 << 10 // in KiB
	if frontdtest.UnderRace() {
		return
	}
	if late.liveKiB > 64*mib || late.residentKiB > 256*mib {
		s.Error("the daemon holds far more memory than its budget")
	}
	if requests < 2000 {
		s.Log("so few requests may not fill the caches, so memory is held only to a ceiling")
		return
	}
	if late.liveKiB > early.liveKiB+4*mib || late.residentKiB > early.residentKiB+32*mib {
		s.Error("the daemon's memory has grown")
	}
	if late.workerResidentKiB > early.workerResidentKiB+32*mib {
		s.Error("a worker's memory has grown")
	}
}
