package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

const residentName = "the daemon's memory"

// resident measures a daemon that has every target, and then the same daemon after many edits.
func (b *bench) resident() (met bool, err error) {
	const editCount = 500
	targets := slices.DeleteFunc(reference.LLVMTableGen(*llvm), func(in reference.TableGenInput) bool {
		return strings.Contains(in.Name, "/") || in.Name == "X86"
	})
	targets = append(targets, b.editableX86())
	if err := errors.Join(b.copyX86(), b.restartWith(targets...)); err != nil {
		return false, err
	}
	warm, err := b.daemonMemory()
	if err != nil {
		return false, err
	}
	var peaks int64
	for _, target := range targets {
		s, err := b.measure(referenceNull(target))
		if err != nil {
			return false, err
		}
		peaks += s.peak
	}

	fmt.Printf("\n| %s | resident | cached | target |\n|---|--:|--:|---|\n", residentName)
	row := func(when string, m memory, target string, holds bool) {
		if met = met && holds; !holds {
			target += ": MISSED"
		}
		fmt.Printf("| %s | %d MiB | %d MiB | %s |\n", when, m.resident>>20, m.cached>>20, target)
	}
	met = true
	row(fmt.Sprintf("with all %d targets", len(targets)), warm, fmt.Sprintf("under the reference's peaks, %d MiB in all", peaks>>20), warm.resident < peaks)

	// The daemon keeps the last few versions of an input, so it takes a few edits to settle.
	const settling = 20
	var settled memory
	for run := range settling + editCount {
		if err := b.apply(edits[run%(len(edits)-1)], run); err != nil {
			return false, err
		}
		if _, err := b.measure(b.warmNull(b.editableX86())); err != nil {
			return false, err
		}
		if run+1 == settling {
			if settled, err = b.daemonMemory(); err != nil {
				return false, err
			}
			row(fmt.Sprintf("after %d edits of X86", settling), settled, "the same", settled.resident < peaks)
		}
	}
	last, err := b.daemonMemory()
	row(fmt.Sprintf("after %d more", editCount), last, "no growth, give or take 5%", last.cached <= settled.cached*105/100 && last.resident <= settled.resident*105/100)
	return met, err
}

type memory struct{ resident, cached int64 }

func (b *bench) daemonMemory() (m memory, err error) {
	cmd := exec.Command(b.frontd, "status", "--json")
	cmd.Env = append(os.Environ(), b.warm().env...)
	out, err := cmd.Output()
	if err != nil {
		return m, err
	}
	var status struct {
		PID    int
		Caches map[string]struct{ Bytes int64 }
	}
	if err := json.Unmarshal(out, &status); err != nil {
		return m, err
	}
	for name, cache := range status.Caches {
		if name != "disk" {
			m.cached += cache.Bytes
		}
	}
	if out, err = exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(status.PID)).Output(); err != nil {
		return m, err
	}
	kibibytes, err := strconv.ParseInt(strings.TrimSpace(string(out)), 10, 64)
	m.resident = kibibytes << 10
	return m, err
}
