package main

// A comparison has two jobs, the reference's and frontd's. They run in turn, so that a slow spell of the machine falls
// on both, and each writes into the output folder, which is emptied first. After every run the folder is reduced to a
// description, which by default is the digest of each file. Where the two sides write different bytes with the same
// meaning, a job has its own way to describe them, such as linking an object and running it. The descriptions must be
// equal, and a folder with nothing in it or with an empty file is an error, so that no check passes by comparing nothing.
//
// Some jobs have no output to compare: --null-backend writes none. Such a job names another, its stand-in, which is
// run without being timed, on the same inputs and the same daemon, and whose output is compared instead.
//
// The references take most of the benchmark's time. So a slow one runs only once, and rows whose references have the
// same command line and the same input share their runs.

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	defaultRuns = 3
	// A reference that takes longer than slowReference is not run again.
	slowReference = 2 * time.Second
)

// A job is one side of a comparison.
type job struct {
	command
	// describe says what the output means. If it is nil, the bytes are compared.
	describe func() (string, error)
	// standIn, if set, writes the output to compare.
	standIn *job
	// verify, if set, returns an error that the exit status does not show.
	verify func() error
}

// A comparison is one piece of work done both ways.
type comparison struct {
	name      string
	reference job
	frontd    job
	runs      int // defaultRuns if it is 0
	target    target

	// prepare, if set, makes the inputs.
	prepare func() error
	// beforeEach, if set, puts the inputs and the daemon in the state from which each run starts.
	beforeEach func() error
	// edit tells inputs apart that have the same paths.
	edit string
}

// output returns the place of a file in the output folder, or with no name the folder itself.
func (b *bench) output(name ...string) string {
	return b.path("output", filepath.Join(name...))
}

// rows makes a row of each comparison.
func (b *bench) rows(comparisons ...comparison) []row {
	var rows []row
	for _, c := range comparisons {
		measure := func() (figures, error) { return b.compare(c) }
		rows = append(rows, row{name: c.name, measure: measure, target: c.target})
	}
	return rows
}

func (b *bench) compare(c comparison) (figures, error) {
	if c.prepare != nil {
		if err := c.prepare(); err != nil {
			return figures{}, err
		}
	}
	runs := cmp.Or(c.runs, defaultRuns)
	if b.maxRuns > 0 {
		runs = min(runs, b.maxRuns)
	}
	theirs := b.referenceHistory(c.reference, c.edit)
	ours := &history{}
	for run := 1; run <= runs; run++ {
		if c.beforeEach != nil {
			if err := c.beforeEach(); err != nil {
				return figures{}, err
			}
		}
		if len(theirs.samples) < run && !theirs.isSlow() {
			if err := b.record(c.reference, theirs); err != nil {
				return figures{}, err
			}
		}
		if err := b.record(c.frontd, ours); err != nil {
			return figures{}, err
		}
	}
	if err := b.checkOutputs(c, ours); err != nil {
		return figures{}, err
	}
	f := figures{
		reference:     median(theirs.samples),
		frontd:        median(ours.samples),
		referenceRuns: len(theirs.samples),
		frontdRuns:    len(ours.samples),
	}
	return f, nil
}

// check compares the outputs of two jobs whose times do not matter.
func (b *bench) check(reference, frontd job) error {
	_, err := b.compare(comparison{reference: reference, frontd: frontd, runs: 1})
	return err
}

// checkOutputs compares what the two sides wrote, after running their stand-ins.
func (b *bench) checkOutputs(c comparison, ours *history) error {
	reference := c.reference
	if reference.standIn != nil {
		reference = *reference.standIn
	}
	theirs := b.referenceHistory(reference, c.edit)
	if len(theirs.samples) == 0 {
		if err := b.record(reference, theirs); err != nil {
			return err
		}
	}
	if c.frontd.standIn != nil {
		ours = &history{}
		if err := b.record(*c.frontd.standIn, ours); err != nil {
			return err
		}
	}
	if theirs.description == "" || ours.description == "" {
		return errors.New("there is nothing to compare")
	}
	if theirs.description != ours.description {
		return fmt.Errorf("the outputs differ: %s", firstDifference(theirs.description, ours.description))
	}
	return nil
}

func firstDifference(theirs, ours string) string {
	theirLines := strings.Split(theirs, "\n")
	ourLines := strings.Split(ours, "\n")
	for i := range min(len(theirLines), len(ourLines)) {
		if theirLines[i] != ourLines[i] {
			return fmt.Sprintf("the reference has %.200q where frontd has %.200q", theirLines[i], ourLines[i])
		}
	}
	return fmt.Sprintf("the reference has %d lines and frontd has %d", len(theirLines), len(ourLines))
}

// A history is what the runs of one job took and wrote.
type history struct {
	samples     []sample
	digests     string
	description string
}

type referenceKey struct {
	commandLine string
	edit        string
}

func (b *bench) referenceHistory(j job, edit string) *history {
	key := referenceKey{commandLine: shellWords(slices.Concat(j.env, j.args)), edit: edit}
	if b.references[key] == nil {
		b.references[key] = &history{}
	}
	return b.references[key]
}

func (h *history) isSlow() bool {
	return len(h.samples) > 0 && h.samples[0].wall > slowReference
}

// record runs a job, and adds the run to its history.
func (b *bench) record(j job, h *history) error {
	s, err := b.perform(j)
	if err != nil {
		return err
	}
	if j.standIn == nil {
		if err := b.recordOutput(j, h); err != nil {
			return err
		}
	}
	h.samples = append(h.samples, s)
	return nil
}

// recordOutput describes the first run's output, which may be slow. Each later run must have written the same bytes.
func (b *bench) recordOutput(j job, h *history) error {
	digests, err := digestFolder(b.output())
	if err != nil {
		return err
	}
	if len(h.samples) > 0 {
		if digests != h.digests {
			return fmt.Errorf("two runs of %s wrote different outputs", j.args[0])
		}
		return nil
	}
	h.digests = digests
	if j.describe == nil {
		h.description = digests
		return nil
	}
	h.description, err = j.describe()
	return err
}

// perform runs a job with an empty output folder, so that no run pays for replacing the last one's files.
func (b *bench) perform(j job) (sample, error) {
	if err := os.RemoveAll(b.output()); err != nil {
		return sample{}, err
	}
	if err := os.Mkdir(b.output(), 0o777); err != nil {
		return sample{}, err
	}
	forgetOwnPeak()
	s, err := j.measure()
	if err != nil || j.verify == nil {
		return s, err
	}
	return s, j.verify()
}

// digestFolder returns a line for each file, with its name and its digest.
func digestFolder(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	if len(entries) == 0 {
		return "", errors.New("no output was written")
	}
	var lines strings.Builder
	for _, entry := range entries {
		digest, err := digestFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return "", err
		}
		fmt.Fprintln(&lines, entry.Name(), digest)
	}
	return lines.String(), nil
}

func digestFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	size, err := io.Copy(hash, file)
	if err != nil {
		return "", err
	}
	if size == 0 {
		return "", fmt.Errorf("the output %s is empty", filepath.Base(path))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

// median returns the run with the median wall time, but with the highest peak of all.
func median(samples []sample) sample {
	sorted := slices.SortedFunc(slices.Values(samples), func(a, b sample) int {
		return cmp.Compare(a.wall, b.wall)
	})
	middle := sorted[len(sorted)/2]
	for _, other := range sorted {
		middle.peak = max(middle.peak, other.peak)
	}
	return middle
}
