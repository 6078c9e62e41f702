package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

type bench struct {
	dir    string // scratch space
	frontd string
}

// A command is a program, its arguments and what it adds to the environment.
type command struct{ args, env []string }

// cold is frontd with no daemon and no cache.
func (b *bench) cold(args ...string) command {
	return command{append([]string{b.frontd}, args...), []string{"FRONTD_DAEMON=off"}}
}

// warm is frontd with the benchmark's own daemon.
func (b *bench) warm(args ...string) command {
	return command{append([]string{b.frontd}, args...), []string{"FRONTD_DAEMON=auto", "FRONTD_HOME=" + b.dir}}
}

// path returns a file's place in the scratch space.
func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

// output is the file that both sides write.
func (b *bench) output() string { return b.path("output") }

// A comparison is one piece of work done both ways, and what frontd has to reach.
type comparison struct {
	name              string
	reference, frontd command
	sameOutput        bool // both write the same bytes to bench.output
	warmUp            bool
	prepare           func() error // if set, it makes the inputs
	beforeEach        func(run int) error

	speedup     float64
	memoryRatio float64 // of the reference's peak, or 0
	memoryBytes int64   // or 0
}

type sample struct {
	wall, cpu time.Duration
	peak      int64 // resident bytes
}

func (b *bench) measure(c command) (sample, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(c.args[0], c.args[1:]...)
	cmd.Env, cmd.Stderr = append(os.Environ(), c.env...), &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return sample{}, fmt.Errorf("%v: %w\n%s", c.args, err, &stderr)
	}
	s := sample{wall: time.Since(start), cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()}
	if s.peak = cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss; runtime.GOOS == "linux" {
		s.peak *= 1024
	}
	return s, nil
}

// do runs commands for their effect.
func (b *bench) do(commands ...command) error {
	for _, c := range commands {
		if _, err := b.measure(c); err != nil {
			return err
		}
	}
	return nil
}

// takeOutput hashes the output and removes it, so that no run pays for replacing the last one's.
func (b *bench) takeOutput() (string, error) {
	f, err := os.Open(b.output())
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return string(hash.Sum(nil)), errors.Join(err, os.Remove(b.output()))
}

// compare runs the two sides in turn, so that a slow spell of the machine falls on both.
func (b *bench) compare(c comparison) (met bool, err error) {
	if c.prepare != nil {
		if err := c.prepare(); err != nil {
			return false, err
		}
	}
	if c.warmUp {
		if _, err := b.measure(c.frontd); err != nil {
			return false, err
		}
	}
	var samples [2][]sample
	for run := range *runs {
		if c.beforeEach != nil {
			if err := c.beforeEach(run); err != nil {
				return false, err
			}
		}
		var outputs [2]string
		for side, command := range []command{c.reference, c.frontd} {
			s, err := b.measure(command)
			if err == nil && c.sameOutput {
				outputs[side], err = b.takeOutput()
			}
			os.Remove(b.output())
			if err != nil {
				return false, err
			}
			samples[side] = append(samples[side], s)
		}
		if outputs[0] != outputs[1] {
			return false, errors.New("the outputs differ")
		}
	}
	return c.report(summary(samples[0]), summary(samples[1])), nil
}

// summary takes the run with the median wall time, and the highest peak of all.
func summary(samples []sample) sample {
	slices.SortFunc(samples, func(a, b sample) int { return int(a.wall - b.wall) })
	s := samples[len(samples)/2]
	for _, other := range samples {
		s.peak = max(s.peak, other.peak)
	}
	return s
}

func (c comparison) report(theirs, ours sample) (met bool) {
	speedup := theirs.wall.Seconds() / ours.wall.Seconds()
	met, target := speedup >= c.speedup, fmt.Sprintf("%gx", c.speedup)
	if c.memoryRatio > 0 {
		met = met && float64(ours.peak) <= c.memoryRatio*float64(theirs.peak)
		target += fmt.Sprintf(" in %gx the memory", c.memoryRatio)
	}
	if c.memoryBytes > 0 {
		met = met && ours.peak < c.memoryBytes
		target += fmt.Sprintf(" in under %d MiB", c.memoryBytes>>20)
	}
	if !met {
		target += ": MISSED"
	}
	fmt.Printf("| %s | %.2f s | %.3f s | %.1fx | %.2f s | %d MiB | %d MiB | %s |\n",
		c.name, theirs.wall.Seconds(), ours.wall.Seconds(), speedup, ours.cpu.Seconds(), theirs.peak>>20, ours.peak>>20, target)
	return met
}
