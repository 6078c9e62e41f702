package main

// These rows measure the IR's compiler on programs that others wrote. Each is translated from C as a simple front end
// would: by clang, with no pass but the one that puts variables in SSA form. Frontd compiles the result, and clang
// compiles the same module, as frontd writes it in LLVM's language without optimising it.

import (
	"bytes"
	"context"
	"debug/elf"
	"embed"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/testing/ctoir"
)

// Drivers for the libraries, and what the programs need besides their own sources.
//
//go:embed programs
var programFiles embed.FS

// A cProgram is made of files of one of Debian's source packages.
type cProgram struct {
	name    string
	folder  string // a pattern for the one that apt-get source makes
	files   string // patterns in that folder
	except  string
	driver  string // one of programFiles
	include string // a folder in the package
	flags   string
}

var cPrograms = []cProgram{
	{name: "lua", folder: "lua5.4-*", files: "src/*.c", except: "luac.c", flags: "-DLUA_USE_JUMPTABLE=0"}, // the IR has no computed goto
	{name: "lz4", folder: "lz4-*", files: "lib/lz4.c lib/lz4hc.c", driver: "lz4.c", include: "lib"},
	{name: "minigzip", folder: "zlib-*", files: "*.c test/minigzip.c", flags: "-DHAVE_UNISTD_H"},
	{name: "enough", folder: "zlib-*", files: "examples/enough.c"},
	{name: "bzip2", folder: "bzip2-*", files: "blocksort.c huffman.c crctable.c randtable.c compress.c decompress.c bzlib.c bzip2.c"},
	{name: "zopfli", folder: "zopfli-*", files: "src/zopfli/*.c"},
	{name: "xxhsum", folder: "xxhash-*", files: "xxhash.c cli/*.c", flags: "-DXXH_VECTOR=0 -U__SIZEOF_INT128__"}, // nor vectors, nor i128
	{name: "cjson", folder: "cjson-*", files: "cJSON.c", driver: "cjson.c"},
}

// A workload is one run of a program.
type workload struct {
	name    string
	program string
	args    []string
	stdin   string // one of the files that writeProgramInputs makes
}

func (b *bench) workloads() []workload {
	text := b.path("text")
	manyTexts := slices.Repeat([]string{text}, 300)
	return []workload{
		{name: "Lua", program: "lua", args: []string{b.path("programs/work.lua")}},
		{name: "LZ4", program: "lz4", stdin: "text"},
		{name: "zlib, deflating", program: "minigzip", args: []string{"-9"}, stdin: "text"},
		{name: "zlib, inflating", program: "minigzip", args: []string{"-d"}, stdin: "texts.gz"},
		{name: "zlib's enough", program: "enough", args: []string{"200", "9", "15"}},
		{name: "bzip2, compressing", program: "bzip2", args: []string{"-c"}, stdin: "text"},
		{name: "bzip2, expanding", program: "bzip2", args: []string{"-dc"}, stdin: "texts.bz2"},
		{name: "Zopfli", program: "zopfli", args: []string{"-c", b.path("short")}},
		{name: "XXH32", program: "xxhsum", args: append([]string{"-H0"}, manyTexts...)},
		{name: "XXH128", program: "xxhsum", args: append([]string{"-H2"}, manyTexts...)},
		{name: "cJSON", program: "cjson"},
	}
}

func (b *bench) needPrograms() error {
	if b.programs == "" {
		return errors.New("give -programs")
	}
	return needClang()
}

// sources returns a program's C files, and the folder of its package.
func (b *bench) sources(p cProgram) (files []string, folder string, err error) {
	folders, _ := filepath.Glob(filepath.Join(b.programs, p.folder))
	if len(folders) != 1 {
		return nil, "", fmt.Errorf("%s has %d folders like %s, and must have one", b.programs, len(folders), p.folder)
	}
	for pattern := range strings.FieldsSeq(p.files) {
		matches, _ := filepath.Glob(filepath.Join(folders[0], pattern))
		if len(matches) == 0 {
			return nil, "", fmt.Errorf("%s has no %s", folders[0], pattern)
		}
		files = append(files, matches...)
	}
	return slices.DeleteFunc(files, func(file string) bool { return filepath.Base(file) == p.except }), folders[0], nil
}

func (b *bench) exists(name string) bool {
	_, err := os.Stat(b.path(name))
	return err == nil
}

// translateProgram writes a program as NAME.bbae and NAME-O0.ll, unless an earlier row has.
func (b *bench) translateProgram(p cProgram) error {
	if b.exists(p.name + "-O0.ll") {
		return nil
	}
	files, folder, err := b.sources(p)
	if err != nil {
		return err
	}
	if err := b.unpack(programFiles, "programs"); err != nil {
		return err
	}
	if p.driver != "" {
		files = append(files, b.path("programs", p.driver))
	}
	flags := append(strings.Fields(p.flags), "-I", filepath.Join(folder, p.include), "-I", b.path("programs"))
	module, err := ctoir.Files(context.Background(), files, ctoir.Options{ClangFlags: flags})
	if err != nil {
		return err
	}
	if err := b.write(p.name+".bbae", module); err != nil {
		return err
	}
	return b.translateToLLVM(p.name, "-O0")
}

// buildProgram makes NAME.clang and NAME.frontd, each beside its object, unless an earlier row has.
func (b *bench) buildProgram(name string) error {
	if b.exists(name + ".frontd") {
		return nil
	}
	if err := b.translateProgram(cPrograms[slices.IndexFunc(cPrograms, func(p cProgram) bool { return p.name == name })]); err != nil {
		return err
	}
	stem := b.path(name)
	return runAll(
		clang("-O2", "-c", stem+"-O0.ll", "-o", stem+".clang.o"),
		b.cold("compile", stem+".bbae", "--emit", "obj", "-o", stem+".frontd.o"),
		clang(stem+".clang.o", "-lm", "-o", stem+".clang"),
		clang(stem+".frontd.o", "-lm", "-o", stem+".frontd"),
	)
}

// writeProgramInputs makes a text of the programs' own sources, and a short one.
func (b *bench) writeProgramInputs() error {
	if b.exists("text") {
		return nil
	}
	var text []byte
	for _, p := range cPrograms {
		files, _, err := b.sources(p)
		if err != nil {
			return err
		}
		for _, file := range files {
			content, err := os.ReadFile(file)
			if err != nil {
				return err
			}
			text = append(text, content...)
		}
	}
	return errors.Join(b.write("short", string(text[:min(len(text), 80_000)])), b.write("text", string(text)))
}

// writeCompressed has a program compress the text, and writes the result so many times in a row.
func (b *bench) writeCompressed(name, compressor string, copies int) error {
	c := program(b.path(compressor+".clang"), "-c")
	c.stdin = b.path("text")
	c.stdout = b.path(name)
	if err := c.run(); err != nil {
		return err
	}
	once, err := os.ReadFile(c.stdout)
	if err != nil {
		return err
	}
	return os.WriteFile(c.stdout, bytes.Repeat(once, copies), 0o666)
}

func (b *bench) workloadComparison(w workload) comparison {
	side := func(compiler string) job {
		c := program(append([]string{b.path(w.program + "." + compiler)}, w.args...)...)
		c.stdout = b.output("printed")
		if w.stdin != "" {
			c.stdin = b.path(w.stdin)
		}
		return job{command: c}
	}
	prepare := func() error {
		if err := errors.Join(b.buildProgram(w.program), b.writeProgramInputs()); err != nil {
			return err
		}
		switch w.stdin {
		case "texts.gz":
			return b.writeCompressed(w.stdin, w.program, 20)
		case "texts.bz2":
			return b.writeCompressed(w.stdin, w.program, 4)
		}
		return nil
	}
	return comparison{name: w.name, reference: side("clang"), frontd: side("frontd"), runs: irRuns, prepare: prepare, target: faster(1 / 1.7)}
}

// rowsWithMean makes a row of each comparison, and one for their geometric mean.
func (b *bench) rowsWithMean(comparisons []comparison, forMean target) []row {
	each := b.rows(comparisons...)
	for i := range each {
		each[i].measure = sync.OnceValues(each[i].measure)
	}
	mean := row{name: "the geometric mean", measure: func() (figures, error) { return geometricMean(each) }, target: forMean}
	return append(each, mean)
}

// programRunRows time the code that frontd and clang -O2 make.
func (b *bench) programRunRows() ([]row, error) {
	var comparisons []comparison
	for _, w := range b.workloads() {
		comparisons = append(comparisons, b.workloadComparison(w))
	}
	return b.rowsWithMean(comparisons, faster(1/1.2)), b.needPrograms()
}

// programCompileRows time frontd at -O1 beside clang -O0. The rows that run the programs check the code, so these only compare the symbols.
func (b *bench) programCompileRows() ([]row, error) {
	var comparisons []comparison
	for _, p := range cPrograms {
		c := comparison{
			name:      p.name,
			reference: b.objectByClang(p.name, "-O0"),
			frontd:    b.objectByFrontd(p.name),
			runs:      irRuns,
			prepare:   func() error { return b.translateProgram(p) },
		}
		c.reference.describe = b.publicSymbols
		c.frontd.describe = b.publicSymbols
		comparisons = append(comparisons, c)
	}
	return b.rowsWithMean(comparisons, faster(5)), b.needPrograms()
}

// publicSymbols lists those that the object in the output folder defines.
func (b *bench) publicSymbols() (string, error) {
	object, err := elf.Open(b.output("object.o"))
	if err != nil {
		return "", err
	}
	symbols, err := object.Symbols()
	var names []string
	for _, s := range symbols {
		if elf.ST_BIND(s.Info) == elf.STB_GLOBAL && s.Section != elf.SHN_UNDEF {
			names = append(names, s.Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, "\n"), errors.Join(err, object.Close())
}

// codeSizes are the bytes of two objects' code.
type codeSizes struct{ reference, frontd float64 }

var sizeColumns = []column{
	{"clang -O2", func(f figures) string { return fmt.Sprintf("%.1f KiB", f.code.reference/1024) }},
	{"frontd", func(f figures) string { return fmt.Sprintf("%.1f KiB", f.code.frontd/1024) }},
	{"as large", func(f figures) string { return times(f.code.frontd / f.code.reference) }},
}

func codeWithin(times float64) target {
	return func(f figures) error {
		if ratio := f.code.frontd / f.code.reference; ratio > times {
			return fmt.Errorf("%.3gx the code, and the target is %.3gx", ratio, times)
		}
		return nil
	}
}

func (b *bench) programSizeRows() ([]row, error) {
	var rows []row
	for _, p := range cPrograms {
		measure := func() (figures, error) { return b.codeOf(p.name) }
		rows = append(rows, row{name: p.name, measure: measure, target: codeWithin(1.25)})
	}
	return append(rows, row{name: "the geometric mean", measure: b.meanCode, target: codeWithin(1.25)}), b.needPrograms()
}

func (b *bench) codeOf(name string) (figures, error) {
	if err := b.buildProgram(name); err != nil {
		return figures{}, err
	}
	theirs, theirErr := textSize(b.path(name + ".clang.o"))
	ours, ourErr := textSize(b.path(name + ".frontd.o"))
	return figures{code: codeSizes{reference: theirs, frontd: ours}}, errors.Join(theirErr, ourErr)
}

func (b *bench) meanCode() (figures, error) {
	mean := codeSizes{reference: 1, frontd: 1}
	root := 1 / float64(len(cPrograms))
	for _, p := range cPrograms {
		f, err := b.codeOf(p.name)
		if err != nil {
			return figures{}, err
		}
		mean.reference *= math.Pow(f.code.reference, root)
		mean.frontd *= math.Pow(f.code.frontd, root)
	}
	return figures{code: mean}, nil
}

// textSize adds up an object's sections of code. Frontd's has its jump tables, and clang's has not.
func textSize(path string) (size float64, err error) {
	object, err := elf.Open(path)
	if err != nil {
		return 0, err
	}
	for _, s := range object.Sections {
		if s.Flags&elf.SHF_EXECINSTR != 0 {
			size += float64(s.Size)
		}
	}
	return size, object.Close()
}
