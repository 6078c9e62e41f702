package main

// One build of X86 takes most of a minute, so these rows do not run the reference again after each edit. They share
// its one run on the sources as they were, and check that an edit changes exactly the outputs which it is known to.

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/testing/reference"
)

// readsEdits are edits to LLVM 19.
var readsEdits = []struct {
	edit
	changes string // the backends whose outputs change, in order
	speedup float64
}{
	{
		edit:    edit{name: "a comment", file: "lib/Target/X86/X86InstrInfo.td", old: "\n", new: "\n// @\n"},
		speedup: 40,
	},
	{
		edit: edit{
			name: "a changed calling convention",
			file: "lib/Target/X86/X86CallingConv.td",
			old:  "CCAssignToReg<[AL, DL, CL]>>,",
			new:  "CCAssignToReg<[AL, CL]>>, CCIfType<[i8], CCAssignToReg<[DL]>>,",
		},
		changes: "callingconv",
		speedup: 12,
	},
	{
		edit:    edit{name: "a changed latency", file: "lib/Target/X86/X86SchedHaswell.td", old: "let Latency = 6;", new: "let Latency = 6@;"},
		changes: "subtarget",
		speedup: 2.5,
	},
	{
		edit: edit{
			name: "a new pattern",
			file: sseFile,
			old:  sseMiddle,
			new:  sseMiddle + "def : Pat<(add GR32:$a, (i32 7@)), (SUB32rr GR32:$a, GR32:$a)>;\n",
		},
		changes: "dag-isel global-isel",
		speedup: 2,
	},
	{
		edit: edit{
			name: "a new intrinsic of AArch64",
			file: "include/llvm/IR/IntrinsicsAArch64.td",
			old:  "def int_aarch64_ldxr ",
			new:  "def int_aarch64_added@ : Intrinsic<[llvm_i64_ty], [llvm_i64_ty], [NoUndef<ArgIndex<0>>]>;\ndef int_aarch64_ldxr ",
		},
		changes: "dag-isel global-isel",
		speedup: 2,
	},
	{
		edit: edit{
			name: "a new instruction",
			file: sseFile,
			old:  sseMiddle,
			new:  sseMiddle + `def ADDED@ : PDI<0x04, MRMSrcReg, (outs VR128:$d), (ins VR128:$s), "added@\t$s, $d", []>, Sched<[WriteVecALU]>;` + "\n",
		},
		changes: "asm-matcher asm-writer asm-writer-1 disassembler instr-info x86-mnemonic-tables-1",
		speedup: 1,
	},
}

// readsRows runs the backends of LLVM 19's build on X86, by themselves and through --native-by-reads.
func (b *bench) readsRows() ([]row, error) {
	if err := needLLVM(b.llvm19, "llvm19", reference.Tblgen19); err != nil {
		return nil, err
	}
	x86 := reference.Target(b.editedRoot(), "X86")
	var direct, throughFrontd []command
	for _, backend := range reference.TargetBackends("X86") {
		name := strings.NewReplacer("-gen-", "", "-asmwriternum=", "-").Replace(strings.Join(backend, ""))
		args := slices.Concat(backend, x86.Args(), []string{"-o", b.output(name)})
		direct = append(direct, program(slices.Concat([]string{reference.Tblgen19}, args)...))
		throughFrontd = append(throughFrontd, b.warmTblgen(slices.Concat([]string{"--native=" + reference.Tblgen19, "--native-by-reads"}, args)...))
	}
	learning := comparison{
		reference:  job{command: inTurn(direct)},
		frontd:     job{command: inTurn(throughFrontd)},
		runs:       1,
		prepare:    func() error { return b.copyTarget(b.llvm19, "X86") },
		beforeEach: func() error { return b.newDaemon() },
	}
	learn := sync.OnceValues(func() (figures, error) { return b.compare(learning) })

	// The build itself, and about one more.
	rows := []row{{name: "the first build, which learns", measure: learn, target: faster(0.4)}}
	for _, e := range readsEdits {
		measure := func() (figures, error) {
			f, err := learn()
			if err != nil {
				return f, err
			}
			f.frontd, err = b.buildAfterEdit(learning, e.edit, e.changes)
			return f, err
		}
		rows = append(rows, row{name: "after " + e.name, measure: measure, target: faster(e.speedup)})
	}
	return rows, nil
}

// buildAfterEdit times frontd's side of a comparison that has run, and then takes the edit back.
func (b *bench) buildAfterEdit(c comparison, e edit, wantChanges string) (sample, error) {
	if err := b.awaitDiskWrites(); err != nil {
		return sample{}, err
	}
	if err := b.apply(b.llvm19, e, 1); err != nil {
		return sample{}, err
	}
	after := &history{}
	if err := b.record(c.frontd, after); err != nil {
		return sample{}, err
	}
	before := slices.Collect(strings.Lines(b.referenceHistory(c.reference, "").digests))
	var changes []string
	for line := range strings.Lines(after.digests) {
		if !slices.Contains(before, line) {
			changes = append(changes, strings.Fields(line)[0])
		}
	}
	if got := strings.Join(changes, " "); got != wantChanges {
		return sample{}, fmt.Errorf("the outputs that changed are %q, and should be %q", got, wantChanges)
	}
	return after.samples[0], b.undo(b.llvm19, e)
}
