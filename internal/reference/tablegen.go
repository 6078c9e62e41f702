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
	const include = "/usr/lib/llvm-22/include"
	return append(everyTD(include, "llvm", include), everyTD(include, "mlir", include)...)
}

// Target returns the top file of an LLVM target, such as "X86".
func Target(root, name string) TableGenInput {
	dir, file := filepath.Join(root, "llvm/lib/Target", name), name
	if name == "PowerPC" {
		file = "PPC"
	}
	return TableGenInput{name, filepath.Join(dir, file+".td"), []string{filepath.Join(root, "llvm/include"), dir}}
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
			inputs = append(inputs, TableGenInput{name, path, append(slices.Clip(includeDirs), filepath.Dir(path))})
		}
		return nil
	})
	return inputs
}
