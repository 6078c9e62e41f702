package main

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/internal/testing/reference"
)

// nativeRows runs the backends of LLVM 19's build on X86, by themselves and through --native.
func (b *bench) nativeRows() ([]row, error) {
	if err := needLLVM(b.llvm19, "llvm19", reference.Tblgen19); err != nil {
		return nil, err
	}
	x86 := reference.Target(b.editedRoot(), "X86")
	backends := reference.TargetBackends("X86")
	var direct, throughFrontd []command
	for i, backend := range backends {
		args := slices.Concat(backend, x86.Args(), []string{"-o", b.output(fmt.Sprintf("%d.inc", i))})
		direct = append(direct, program(slices.Concat([]string{reference.Tblgen19}, args)...))
		throughFrontd = append(throughFrontd, b.warmTblgen(slices.Concat([]string{"--native=" + reference.Tblgen19}, args)...))
	}
	copyX86 := func() error { return b.copyTarget(b.llvm19, "X86") }

	first := comparison{
		name:       fmt.Sprintf("X86's %d backends on a new daemon", len(backends)),
		reference:  job{command: inTurn(direct)},
		frontd:     job{command: inTurn(throughFrontd)},
		runs:       1,
		prepare:    copyX86,
		beforeEach: func() error { return b.newDaemon() },
		target:     faster(0.953),
	}

	// A comment changes no output, so this row shares the first one's run of the reference, and its daemon.
	version := 0
	edited := comparison{
		name:      fmt.Sprintf("X86's %d backends after a comment in X86InstrInfo.td", len(backends)),
		reference: first.reference,
		frontd:    first.frontd,
		target:    faster(20),
	}
	edited.prepare = func() error {
		if err := copyX86(); err != nil {
			return err
		}
		_, err := b.perform(edited.frontd)
		return err
	}
	edited.beforeEach = func() error {
		version++
		comment := commentEdit
		comment.file = "lib/Target/X86/X86InstrInfo.td"
		return b.apply(b.llvm19, comment, version)
	}
	return b.rows(first, edited), nil
}
