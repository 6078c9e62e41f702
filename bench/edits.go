package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

// An edit changes one of LLVM's files.
type edit struct {
	name string
	file string // under llvm/
	// The first occurrence of old is replaced, or if old is empty, new is appended.
	// In new, each "@" stands for a number, so that one edit can be made in many versions.
	old, new string
	// frontEndSpeedup is the target with --null-backend.
	frontEndSpeedup float64
}

const (
	sseFile = "lib/Target/X86/X86InstrSSE.td"
	// sseMiddle is about half way down that file.
	sseMiddle = "// Packed Integer Pack Instructions (SSE & AVX)\n"
)

var commentEdit = edit{
	name:            "a comment in Target.td",
	file:            "include/llvm/Target/Target.td",
	old:             "\n",
	new:             "\n// @\n",
	frontEndSpeedup: 10,
}

// smallX86Edits each change a few records at most.
var smallX86Edits = []edit{
	commentEdit,
	{
		name:            "a def at the end of X86.td",
		file:            "lib/Target/X86/X86.td",
		new:             `def Added@ : SubtargetFeature<"added@", "HasAdded", "true", "">;` + "\n",
		frontEndSpeedup: 10,
	},
	{
		name:            "a new pattern",
		file:            sseFile,
		old:             sseMiddle,
		new:             sseMiddle + "def : Pat<(v4i32 (add VR128:$a, (i32 @))), (PADDDrr VR128:$a, VR128:$a)>;\n",
		frontEndSpeedup: 4,
	},
	{
		name:            "a new instruction",
		file:            sseFile,
		old:             sseMiddle,
		new:             sseMiddle + `def ADDED@ : PDI<0xD7, MRMSrcReg, (outs VR128:$d), (ins VR128:$s), "added@", []>, Sched<[WriteVecALU]>;` + "\n",
		frontEndSpeedup: 4,
	},
	{
		name:            "a changed instruction",
		file:            sseFile,
		old:             `0xFE, "paddd`,
		new:             `0xFE, "paddd@`,
		frontEndSpeedup: 4,
	},
}

var x86Edits = append(slices.Clone(smallX86Edits), edit{
	name:            "a change to the class of all instructions",
	file:            "lib/Target/X86/X86InstrFormats.td",
	old:             `let Namespace = "X86";`,
	new:             `let Namespace = "X86"; int Added@ = 0;`,
	frontEndSpeedup: 2,
})

var aarch64Edits = []edit{
	commentEdit,
	{
		name: "a new system register",
		file: "lib/Target/AArch64/AArch64SystemOperands.td",
		old:  `def : RWSysReg<"TPIDR_EL0"`,
		new:  `def : RWSysReg<"ADDED@_EL0", 0b11, 0b011, 0b1111, 0b1111, 0b111>;` + "\n" + `def : RWSysReg<"TPIDR_EL0"`,
	},
}

// afterEdit edits a copy of a target's files, when the daemon has done the same run on the copy as it was.
// Every run starts from there with a new daemon, so all of them write what one run of the reference does.
func (b *bench) afterEdit(name string, r tblgenRun, e edit, t target) comparison {
	targetName := r.input.Name
	r.input = reference.Target(b.editedRoot(), targetName)
	c := b.tblgenComparison(name, b.warmTblgen, r, t)
	c.edit = e.name
	c.prepare = func() error { return b.copyTarget(b.llvm, targetName) }
	c.beforeEach = func() error {
		if err := b.undo(b.llvm, e); err != nil {
			return err
		}
		if err := b.newDaemon(c.frontd); err != nil {
			return err
		}
		return b.apply(b.llvm, e, 1)
	}
	return c
}

// editedRoot is the folder with the copy of llvm/ that edits are made to.
func (b *bench) editedRoot() string {
	return b.path("edited")
}

// copyTarget fills editedRoot with a target and the files that it includes.
func (b *bench) copyTarget(root, name string) error {
	if err := os.RemoveAll(b.editedRoot()); err != nil {
		return err
	}
	folders := []string{"include/llvm/CodeGen", "include/llvm/IR", "include/llvm/TableGen", "include/llvm/Target", "lib/Target/" + name}
	for _, folder := range folders {
		original := os.DirFS(filepath.Join(root, "llvm", folder))
		if err := os.CopyFS(filepath.Join(b.editedRoot(), "llvm", folder), original); err != nil {
			return err
		}
	}
	return nil
}

// apply writes to editedRoot the file under root with a version of the edit.
func (b *bench) apply(root string, e edit, version int) error {
	original, err := os.ReadFile(filepath.Join(root, "llvm", e.file))
	if err != nil {
		return err
	}
	text := string(original)
	if !strings.Contains(text, e.old) {
		return fmt.Errorf("%s does not have %q", e.file, e.old)
	}
	replacement := strings.ReplaceAll(e.new, "@", strconv.Itoa(version))
	if e.old == "" {
		text += replacement
	} else {
		text = strings.Replace(text, e.old, replacement, 1)
	}
	return os.WriteFile(filepath.Join(b.editedRoot(), "llvm", e.file), []byte(text), 0o666)
}

// undo restores an edited file, by making an edit that changes nothing.
func (b *bench) undo(root string, e edit) error {
	return b.apply(root, edit{file: e.file}, 0)
}
