package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

const (
	printRecords     = "--print-records"
	searchableTables = "--gen-searchable-tables"
	nullBackend      = "--null-backend"
)

// A tblgenRun is a backend on an input, which either side can run.
type tblgenRun struct {
	input   reference.TableGenInput
	backend string
	// standIn is the backend whose output is compared when this one writes none.
	standIn string
}

// frontEndAlone returns the same input with no backend.
func (r tblgenRun) frontEndAlone() tblgenRun {
	return tblgenRun{input: r.input, backend: nullBackend, standIn: r.backend}
}

// A tblgenTool makes a command of llvm-tblgen's arguments.
type tblgenTool func(args ...string) command

func llvmTblgen(args ...string) command {
	return program(append([]string{reference.Tblgen}, args...)...)
}

func (b *bench) coldTblgen(args ...string) command {
	return b.cold(append([]string{"tblgen"}, args...)...)
}

func (b *bench) warmTblgen(args ...string) command {
	return b.warm(append([]string{"tblgen"}, args...)...)
}

func (b *bench) tblgenJob(tool tblgenTool, r tblgenRun) job {
	args := append(r.input.Args(), r.backend)
	if r.standIn == "" {
		args = append(args, "-o", b.output("result"))
		return job{command: tool(args...)}
	}
	standIn := b.tblgenJob(tool, tblgenRun{input: r.input, backend: r.standIn})
	return job{command: tool(args...), standIn: &standIn}
}

func (b *bench) tblgenComparison(name string, frontd tblgenTool, r tblgenRun, t target) comparison {
	return comparison{name: name, reference: b.tblgenJob(llvmTblgen, r), frontd: b.tblgenJob(frontd, r), target: t}
}

// targetRun is a backend on one of LLVM's targets.
func (b *bench) targetRun(name, backend string) tblgenRun {
	return tblgenRun{input: reference.Target(b.llvm, name), backend: backend}
}

// needLLVM returns an error unless a folder has LLVM's targets and the tool for them is installed.
func needLLVM(root, flagName, tool string) error {
	if root == "" {
		return fmt.Errorf("give -%s", flagName)
	}
	if _, err := os.Stat(filepath.Join(root, "llvm/lib/Target/X86/X86.td")); err != nil {
		return err
	}
	_, err := exec.LookPath(tool)
	return err
}

func (b *bench) needLLVM() error {
	return needLLVM(b.llvm, "llvm", reference.Tblgen)
}

// largeTargets has a real output for each. Searchable tables that name instructions tie llvm-tblgen
// to the sources of its own release, and AArch64's name none.
func (b *bench) largeTargets() []tblgenRun {
	return []tblgenRun{
		b.targetRun("AArch64", searchableTables),
		b.targetRun("RISCV", printRecords),
		b.targetRun("AMDGPU", printRecords),
		b.targetRun("X86", printRecords),
	}
}

func (b *bench) coldRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	var all []comparison
	for _, r := range b.largeTargets() {
		name := fmt.Sprintf("%s `%s`", r.input.Name, r.backend)
		all = append(all, b.tblgenComparison(name, b.coldTblgen, r, both(faster(2), memoryWithin(1))))
	}
	dump := b.targetRun("X86", "--dump-json")
	all = append(all, b.tblgenComparison("X86 `--dump-json`", b.coldTblgen, dump, both(faster(8), memoryUnder(1<<30))))
	return b.rows(all...), nil
}

// frontEndRows repeats the work of the other tables with --null-backend.
func (b *bench) frontEndRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	var all []comparison
	for _, r := range b.largeTargets() {
		name := r.input.Name + ", cold"
		all = append(all, b.tblgenComparison(name, b.coldTblgen, r.frontEndAlone(), both(faster(3), memoryWithin(1))))
	}
	x86 := b.targetRun("X86", printRecords).frontEndAlone()
	all = append(all, b.onNewDaemon("X86 on a new daemon", x86, faster(3)))
	all = append(all, b.unchanged("X86 with no change", x86, faster(30)))
	for _, e := range x86Edits {
		all = append(all, b.afterEdit("X86 after "+e.name, x86, e, faster(e.frontEndSpeedup)))
	}
	for _, name := range smallTargets {
		all = append(all, b.afterAnotherTarget(b.targetRun(name, printRecords).frontEndAlone(), faster(8)))
	}
	return append(b.rows(all...), b.debianRows(nullBackend, faster(3))...), nil
}

func (b *bench) searchableTableRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	aarch64 := b.targetRun("AArch64", searchableTables)
	all := []comparison{
		b.onNewDaemon("on a new daemon", aarch64, faster(2)),
		b.unchanged("with no change", aarch64, faster(10)),
	}
	for _, e := range aarch64Edits {
		all = append(all, b.afterEdit("after "+e.name, aarch64, e, faster(4)))
	}
	return b.rows(all...), nil
}

func (b *bench) recordRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	x86 := b.targetRun("X86", printRecords)
	all := []comparison{
		b.onNewDaemon("on a new daemon", x86, faster(2)),
		b.unchanged("with no change", x86, faster(4)),
	}
	for _, e := range x86Edits {
		speedup := 2.0
		if slices.Contains(smallX86Edits, e) {
			speedup = 10
		}
		all = append(all, b.afterEdit("after "+e.name, x86, e, faster(speedup)))
	}
	return b.rows(all...), nil
}

func (b *bench) sharedIncludeRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	var all []comparison
	for _, name := range smallTargets {
		all = append(all, b.afterAnotherTarget(b.targetRun(name, printRecords), faster(2)))
	}
	rows := append(b.rows(all...), b.debianRows(printRecords, faster(1))...)
	return append(rows, b.rows(b.warmQuery())...), nil
}

func (b *bench) onNewDaemon(name string, r tblgenRun, t target) comparison {
	c := b.tblgenComparison(name, b.warmTblgen, r, t)
	c.beforeEach = func() error { return b.newDaemon() }
	return c
}

// unchanged repeats a request that the daemon has answered.
func (b *bench) unchanged(name string, r tblgenRun, t target) comparison {
	c := b.tblgenComparison(name, b.warmTblgen, r, t)
	c.prepare = func() error { return b.newDaemon(c.frontd) }
	return c
}

var smallTargets = []string{"ARC", "AVR", "BPF", "Lanai", "MSP430", "XCore"}

// afterAnotherTarget gives a small target to a daemon that has seen only a different one.
func (b *bench) afterAnotherTarget(r tblgenRun, t target) comparison {
	other := r
	other.input = reference.Target(b.llvm, "Lanai")
	if r.input.Name == "Lanai" {
		other.input = reference.Target(b.llvm, "ARC")
	}
	c := b.tblgenComparison(r.input.Name+" after "+other.input.Name, b.warmTblgen, r, t)
	c.beforeEach = func() error { return b.newDaemon(b.tblgenJob(b.warmTblgen, other)) }
	return c
}

// warmQuery lists X86's instructions, on a daemon that has the records and has not been asked that.
func (b *bench) warmQuery() comparison {
	x86 := b.targetRun("X86", printRecords).frontEndAlone()
	args := append(x86.input.Args(), "--class=Instruction", "-o", b.output("result"))
	return comparison{
		name: "a query for X86's instructions after any request, beside `--print-enums`",
		reference: job{
			command:  llvmTblgen(slices.Concat([]string{"--print-enums"}, args)...),
			describe: b.enumNames,
		},
		frontd: job{
			command:  b.warm(slices.Concat([]string{"query", "--fields=AsmString,Size"}, args)...),
			describe: b.queriedNames,
		},
		beforeEach: func() error { return b.newDaemon(b.tblgenJob(b.warmTblgen, x86)) },
		target:     faster(10),
	}
}

func (b *bench) enumNames() (string, error) {
	text, err := os.ReadFile(b.output("result"))
	names := strings.Fields(strings.ReplaceAll(string(text), ",", " "))
	return sortedLines(names), err
}

func (b *bench) queriedNames() (string, error) {
	text, err := os.ReadFile(b.output("result"))
	if err != nil {
		return "", err
	}
	var answer struct{ Records []struct{ Name string } }
	if err := json.Unmarshal(text, &answer); err != nil {
		return "", err
	}
	var names []string
	for _, record := range answer.Records {
		names = append(names, record.Name)
	}
	return sortedLines(names), nil
}

func sortedLines(lines []string) string {
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}
