package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

func (b *bench) stopDaemon() {
	_ = b.warm("stop").run() // there may be none
}

// newDaemon stops the benchmark's daemon and empties its disk cache. The next one has done the given jobs and nothing else.
func (b *bench) newDaemon(earlier ...job) error {
	b.stopDaemon()
	if err := os.RemoveAll(b.path("cache")); err != nil {
		return err
	}
	if len(earlier) == 0 {
		return nil
	}
	for _, j := range earlier {
		if _, err := b.perform(j); err != nil {
			return err
		}
	}
	return b.awaitDiskWrites()
}

// awaitDiskWrites keeps a daemon's work on earlier requests out of the time of the next one.
func (b *bench) awaitDiskWrites() error {
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(20 * time.Millisecond) {
		status, err := b.daemonStatus()
		if err != nil {
			return err
		}
		if status.Caches["disk"].PendingWrites == 0 {
			return nil
		}
	}
	return errors.New("the daemon is still writing to its disk cache")
}

// A daemonStatus is a part of what `frontd status --json` prints.
type daemonStatus struct {
	PID    int
	Caches map[string]struct {
		Bytes         int64
		PendingWrites int64 `json:"pending_writes"`
	}
}

func (b *bench) daemonStatus() (daemonStatus, error) {
	var status daemonStatus
	printed, err := b.warm("status", "--json").process().Output()
	if err != nil {
		return status, fmt.Errorf("frontd status: %w", err)
	}
	err = json.Unmarshal(printed, &status)
	return status, err
}

// A daemonMemory is in bytes.
type daemonMemory struct {
	resident int64
	cached   int64 // as the daemon counts it
}

func (b *bench) daemonMemory() (daemonMemory, error) {
	var memory daemonMemory
	status, err := b.daemonStatus()
	if err != nil {
		return memory, err
	}
	for name, cache := range status.Caches {
		if name != "disk" {
			memory.cached += cache.Bytes
		}
	}
	printed, err := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(status.PID)).Output()
	if err != nil {
		return memory, fmt.Errorf("ps: %w", err)
	}
	kibibytes, err := strconv.ParseInt(strings.TrimSpace(string(printed)), 10, 64)
	memory.resident = kibibytes << 10
	return memory, err
}
