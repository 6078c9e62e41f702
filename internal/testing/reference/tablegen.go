package reference

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Tblgen is the reference for TableGen.
const Tblgen = "llvm-tblgen-22"

// MLIRTblgen has MLIR's backends, and Tblgen19 those that fit the sources of LLVM 19.
const (
	MLIRTblgen = "mlir-tblgen-22"
	Tblgen19   = "llvm-tblgen-19"
)

// DebianInclude is where llvm-22-dev and libmlir-22-dev put their .td files.
const DebianInclude = "/usr/lib/llvm-22/include"

// LLVM19Variable is like LLVMVariable, for the sources of LLVM 19.
const LLVM19Variable = "FRONTD_LLVM19"

// TargetBackends returns the options of each backend that LLVM 19's build runs on X86 or RISCV.
func TargetBackends(target string) [][]string {
	runs := "asm-matcher asm-writer dag-isel disassembler exegesis global-isel instr-info register-bank register-info subtarget "
	if target == "X86" {
		runs += "asm-writer,-asmwriternum=1 callingconv fast-isel x86-fold-tables x86-instr-mapping x86-mnemonic-tables,-asmwriternum=1"
	} else {
		runs += "compress-inst-emitter emitter macro-fusion-pred pseudo-lowering searchable-tables"
	}
	var all [][]string
	for run := range strings.FieldsSeq(runs) {
		all = append(all, strings.Split("-gen-"+run, ","))
	}
	return all
}

// LLVMVariable names the environment variable that holds a folder with llvm/, clang/ and lld/ in it.
const LLVMVariable = "FRONTD_LLVM"

// A TableGenInput is a file with the include path that its build uses.
type TableGenInput struct {
	Name        string
	Path        string
	IncludeDirs []string
}

// Args returns the input as llvm-tblgen's arguments.
func (in TableGenInput) Args() []string {
	var args []string
	for _, dir := range in.IncludeDirs {
		args = append(args, "-I", dir)
	}
	return append(args, in.Path)
}

// DebianTableGen lists the .td files of the packages llvm-22-dev and libmlir-22-dev.
func DebianTableGen() []TableGenInput {
	return append(everyTD(DebianInclude, "llvm", DebianInclude), everyTD(DebianInclude, "mlir", DebianInclude)...)
}

// Target returns the top file of an LLVM target, such as "X86".
func Target(root, name string) TableGenInput {
	dir := filepath.Join(root, "llvm/lib/Target", name)
	file := name
	if name == "PowerPC" {
		file = "PPC"
	}
	return TableGenInput{
		Name:        name,
		Path:        filepath.Join(dir, file+".td"),
		IncludeDirs: []string{filepath.Join(root, "llvm/include"), dir},
	}
}

// LLVMTableGen lists the targets under an LLVM source folder, and every .td file outside them.
func LLVMTableGen(root string) []TableGenInput {
	var inputs []TableGenInput
	entries, _ := os.ReadDir(filepath.Join(root, "llvm/lib/Target"))
	for _, entry := range entries {
		if entry.IsDir() {
			inputs = append(inputs, Target(root, entry.Name()))
		}
	}
	for _, dir := range []string{"llvm/include", "llvm/tools", "llvm/lib/ToolDrivers", "clang/include", "clang/lib", "clang/tools", "lld"} {
		inputs = append(inputs, everyTD(root, dir, filepath.Join(root, "llvm/include"), filepath.Join(root, "clang/include"))...)
	}
	return inputs
}

// everyTD lists the files under root/dir. Each one's own folder ends its include path.
func everyTD(root, dir string, includeDirs ...string) []TableGenInput {
	var inputs []TableGenInput
	// The slash follows a symbolic link. A folder that is missing has no files.
	_ = filepath.WalkDir(filepath.Join(root, dir)+"/", func(path string, _ fs.DirEntry, _ error) error {
		if strings.HasSuffix(path, ".td") {
			name, _ := filepath.Rel(root, path)
			searched := append(slices.Clone(includeDirs), filepath.Dir(path))
			inputs = append(inputs, TableGenInput{Name: name, Path: path, IncludeDirs: searched})
		}
		return nil
	})
	return inputs
}
