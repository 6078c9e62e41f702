package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

// reuse compares what a daemon does with inputs that it has not seen, but that have much in common with some that it has.
func (b *bench) reuse() ([]comparison, error) {
	all := b.debian()
	if *llvm == "" {
		return all, nil
	}
	first := b.nullBackend("X86 on a new daemon", reference.Target(*llvm, "X86"), 3)
	first.beforeEach = func(int) error { return b.restartWith() }
	all = append(all, first)
	for _, target := range []string{"ARC", "AVR", "BPF", "Lanai", "MSP430", "XCore"} {
		seen := "Lanai"
		if target == seen {
			seen = "ARC"
		}
		c := b.nullBackend(target+" after "+seen, reference.Target(*llvm, target), 8)
		c.beforeEach = func(int) error { return b.restartWith(reference.Target(*llvm, seen)) }
		all = append(all, c)
	}
	for _, e := range edits {
		c := b.nullBackend("X86 after "+e.name, b.editableX86(), e.speedup)
		c.prepare = func() error { return errors.Join(b.copyX86(), b.restartWith(b.editableX86())) }
		c.beforeEach = func(run int) error { return b.apply(e, run) }
		all = append(all, c)
	}
	return all, nil
}

func nullArgs(input reference.TableGenInput) []string { return append(input.Args(), "--null-backend") }

func referenceNull(input reference.TableGenInput) command {
	return command{args: slices.Concat([]string{reference.Tblgen}, nullArgs(input))}
}

func (b *bench) warmNull(input reference.TableGenInput) command {
	return b.warm(slices.Concat([]string{"tblgen"}, nullArgs(input))...)
}

func (b *bench) nullBackend(name string, input reference.TableGenInput, speedup float64) comparison {
	return comparison{name: name, reference: referenceNull(input), frontd: b.warmNull(input), speedup: speedup}
}

// restartWith leaves a daemon, if there are inputs, that has seen nothing else.
func (b *bench) restartWith(inputs ...reference.TableGenInput) error {
	b.measure(b.warm("stop")) //nolint:errcheck // there may be none
	if err := os.RemoveAll(filepath.Join(b.dir, "cache")); err != nil {
		return err
	}
	for _, input := range inputs {
		if _, err := b.measure(b.warmNull(input)); err != nil {
			return err
		}
	}
	return nil
}

// An edit replaces the first of some text in a file, or appends if that is "". In the new text, each "@" is the number of the run.
type edit struct {
	name, file, old, new string
	speedup              float64
}

const (
	targetTD = "include/llvm/Target/Target.td"
	sseTD    = "lib/Target/X86/X86InstrSSE.td"
	// sseMiddle is about half way down that file.
	sseMiddle = "// Packed Integer Pack Instructions (SSE & AVX)\n"
)

var edits = []edit{
	{"a comment in Target.td", targetTD, "\n", "\n// @\n", 10},
	{"a def at the end of X86.td", "lib/Target/X86/X86.td", "", "def Added@ : SubtargetFeature<\"added@\", \"HasAdded\", \"true\", \"\">;\n", 10},
	{"a new pattern in X86InstrSSE.td", sseTD, sseMiddle, sseMiddle + "def : Pat<(v4i32 (add VR128:$a, (i32 @))), (PADDDrr VR128:$a, VR128:$a)>;\n", 4},
	{"a new instruction in X86InstrSSE.td", sseTD, sseMiddle,
		sseMiddle + "def ADDED@ : PDI<0xD7, MRMSrcReg, (outs VR128:$d), (ins VR128:$s), \"added@\", []>, Sched<[WriteVecALU]>;\n", 4},
	{"a changed instruction in X86InstrSSE.td", sseTD, `0xFE, "paddd`, `0xFE, "paddd@`, 4},
	{"a change to the class of all X86 instructions", "lib/Target/X86/X86InstrFormats.td", `let Namespace = "X86";`, `let Namespace = "X86"; int Added@ = 0;`, 2},
}

func (b *bench) editableRoot() string { return filepath.Join(b.dir, "edited") }

func (b *bench) editableX86() reference.TableGenInput {
	return reference.Target(b.editableRoot(), "X86")
}

func (b *bench) copyX86() error {
	err := os.RemoveAll(b.editableRoot())
	for _, dir := range []string{"llvm/include/llvm/CodeGen", "llvm/include/llvm/IR", "llvm/include/llvm/TableGen", "llvm/include/llvm/Target", "llvm/lib/Target/X86"} {
		err = errors.Join(err, os.CopyFS(filepath.Join(b.editableRoot(), dir), os.DirFS(filepath.Join(*llvm, dir))))
	}
	return err
}

// apply makes an edit to the file as LLVM has it.
func (b *bench) apply(e edit, run int) error {
	original, err := os.ReadFile(filepath.Join(*llvm, "llvm", e.file))
	if err != nil {
		return err
	}
	text, replacement := string(original), strings.ReplaceAll(e.new, "@", fmt.Sprint(run))
	switch {
	case e.old == "":
		text += replacement
	case !strings.Contains(text, e.old):
		return fmt.Errorf("%s does not have %q", e.file, e.old)
	default:
		text = strings.Replace(text, e.old, replacement, 1)
	}
	return os.WriteFile(filepath.Join(b.editableRoot(), "llvm", e.file), []byte(text), 0o600)
}
