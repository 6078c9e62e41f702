package main

import (
	"fmt"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/testing/reference"
)

const (
	// The daemon keeps the last few versions of an input, so its memory takes a few edits to settle.
	settlingEdits = 20
	furtherEdits  = 500
)

// memoryStages follows one daemon, which is given every target and then many edits of X86.
type memoryStages struct {
	referencePeaks int64 // llvm-tblgen's on each target, added up
	allTargets     daemonMemory
	settled        daemonMemory
	last           daemonMemory
}

func (b *bench) memoryRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	var stages memoryStages
	follow := sync.OnceValue(func() error { return b.followDaemon(&stages) })
	stage := func(name string, memory *daemonMemory, t target) row {
		measure := func() (figures, error) {
			err := follow()
			return figures{reference: sample{peak: stages.referencePeaks}, daemon: *memory}, err
		}
		return row{name: name, measure: measure, target: t}
	}
	return []row{
		stage("with every target", &stages.allTargets, underReferencePeaks),
		stage(fmt.Sprintf("after %d edits of X86", settlingEdits), &stages.settled, underReferencePeaks),
		stage(fmt.Sprintf("after %d more", furtherEdits), &stages.last, stages.noGrowth),
	}, nil
}

func underReferencePeaks(f figures) error {
	if f.daemon.resident >= f.reference.peak {
		return fmt.Errorf("%s, and the target is under %s", mebibytes(f.daemon.resident), mebibytes(f.reference.peak))
	}
	return nil
}

func (s *memoryStages) noGrowth(figures) error {
	resident := float64(s.last.resident) / float64(s.settled.resident)
	cached := float64(s.last.cached) / float64(s.settled.cached)
	if max(resident, cached) > 1.05 {
		return fmt.Errorf("%.3gx as much is resident and %.3gx as much is cached, and the target is 1.05x", resident, cached)
	}
	return nil
}

func (b *bench) followDaemon(stages *memoryStages) error {
	if err := b.copyTarget(b.llvm, "X86"); err != nil {
		return err
	}
	x86 := tblgenRun{input: reference.Target(b.editedRoot(), "X86"), backend: printRecords}
	expandX86 := b.tblgenJob(b.warmTblgen, x86.frontEndAlone())

	var expandAll []job
	for _, input := range reference.LLVMTableGen(b.llvm) {
		if strings.Contains(input.Name, "/") {
			continue // it is not a target
		}
		r := tblgenRun{input: input, backend: printRecords}.frontEndAlone()
		peak, err := b.referencePeak(b.tblgenJob(llvmTblgen, r))
		if err != nil {
			return err
		}
		stages.referencePeaks += peak
		if input.Name != "X86" {
			expandAll = append(expandAll, b.tblgenJob(b.warmTblgen, r))
		}
	}

	err := b.newDaemon(append(expandAll, expandX86)...)
	if err != nil {
		return err
	}
	stages.allTargets, err = b.daemonMemory()
	if err != nil {
		return err
	}
	stages.settled, err = b.memoryAfterEdits(expandX86, 0, settlingEdits)
	if err != nil {
		return err
	}
	stages.last, err = b.memoryAfterEdits(expandX86, settlingEdits, furtherEdits)
	if err != nil {
		return err
	}

	// After all those edits, the daemon must still give the right records.
	last := b.tblgenComparison("", b.warmTblgen, x86, nil)
	last.edit = "many edits"
	last.runs = 1
	_, err = b.compare(last)
	return err
}

// referencePeak runs a reference, unless another row has.
func (b *bench) referencePeak(j job) (int64, error) {
	h := b.referenceHistory(j, "")
	if len(h.samples) == 0 {
		if err := b.record(j, h); err != nil {
			return 0, err
		}
	}
	return median(h.samples).peak, nil
}

func (b *bench) memoryAfterEdits(expand job, first, count int) (daemonMemory, error) {
	for version := first; version < first+count; version++ {
		if err := b.apply(b.llvm, smallX86Edits[version%len(smallX86Edits)], version); err != nil {
			return daemonMemory{}, err
		}
		if err := expand.run(); err != nil {
			return daemonMemory{}, err
		}
	}
	return b.daemonMemory()
}
