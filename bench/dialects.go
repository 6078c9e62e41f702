package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/frontd/frontd/internal/testing/reference"
)

const dialectsDir = reference.DebianInclude + "/mlir/Dialect"

// dialectRows run mlir-tblgen on Debian's dialects as a CMake build does, by itself and through `frontd launch`.
func (b *bench) dialectRows() ([]row, error) {
	if _, err := os.Stat(dialectsDir); err != nil {
		return nil, errors.New("install libmlir-22-dev and mlir-22-tools")
	}
	var comparisons []comparison
	for _, dialect := range []struct {
		file string
		hit  target
	}{
		{"UB/IR/UBOps.td", faster(1)},
		{"Arith/IR/ArithOps.td", faster(3)},
		{"SPIRV/IR/SPIRVOps.td", faster(1)},
	} {
		comparisons = append(comparisons, b.hitAndMiss(dialect.file, dialect.hit)...)
	}
	rebuild := row{name: "all dialects from clean, with a warm disk cache", measure: b.compareOnAllDialects, target: faster(4)}
	return append(b.rows(comparisons...), rebuild), nil
}

func (b *bench) mlirTblgen(backend, input, output string) command {
	output = b.output(output)
	return program(reference.MLIRTblgen, backend, "-I", reference.DebianInclude, input, "--write-if-changed", "-o", output, "-d", output+".d")
}

func (b *bench) launched(c command) command { return b.warm(append([]string{"launch"}, c.args...)...) }

// hitAndMiss run -gen-op-defs on a copy of a file: as it is, and with a def that is new each time.
func (b *bench) hitAndMiss(file string, hitTarget target) []comparison {
	name := filepath.Base(file)
	tool := b.mlirTblgen("-gen-op-defs", b.path(name), "ops.inc")
	version := 0
	edit := func() error {
		text, err := os.ReadFile(filepath.Join(dialectsDir, file))
		if err != nil {
			return err
		}
		version++
		return b.write(name, fmt.Sprintf("%sdef Added%d;\n", text, version))
	}
	hit := comparison{
		name:      name + " -gen-op-defs, a hit",
		reference: job{command: tool},
		frontd:    job{command: b.launched(tool)},
		runs:      15,
		target:    hitTarget,
	}
	hit.prepare = func() error {
		if err := edit(); err != nil {
			return err
		}
		return b.newDaemon(hit.frontd)
	}
	miss := hit
	miss.name = name + " -gen-op-defs, a miss"
	miss.target = costsLittleMore
	miss.beforeEach = func() error { return errors.Join(b.awaitDiskWrites(), edit()) }
	return []comparison{hit, miss}
}

// costsLittleMore asks that frontd take at most the reference's time, 15% of that, and 10 ms.
func costsLittleMore(f figures) error {
	most := f.reference.wall*115/100 + 10*time.Millisecond
	if f.frontd.wall > most {
		return fmt.Errorf("%v, and the target is at most %v", f.frontd.wall.Round(time.Millisecond/10), most.Round(time.Millisecond/10))
	}
	return nil
}

// usualBackends has the backends that MLIR's build runs on a file, by the end of its name.
var usualBackends = []struct{ ending, backends string }{
	{"Ops.td", "op-decls op-defs dialect-decls dialect-defs op-doc"},
	{"Enums.td", "enum-decls enum-defs"},
	{"Types.td", "typedef-decls typedef-defs"},
	{"Attrs.td", "attrdef-decls attrdef-defs"},
	{"AttrDefs.td", "attrdef-decls attrdef-defs"},
	{"Interfaces.td", "op-interface-decls op-interface-defs"},
	{"Passes.td", "pass-decls"},
}

// dialectCommands lists the usual runs of mlir-tblgen, some of which will not suit their file.
func (b *bench) dialectCommands() (commands []command, err error) {
	err = filepath.WalkDir(dialectsDir, func(path string, _ fs.DirEntry, err error) error {
		for _, usual := range usualBackends {
			if !strings.HasSuffix(path, usual.ending) {
				continue
			}
			for backend := range strings.FieldsSeq(usual.backends) {
				commands = append(commands, b.mlirTblgen("-gen-"+backend, path, fmt.Sprint(len(commands))))
			}
		}
		return err
	})
	return commands, err
}

// compareOnAllDialects builds once to fill the disk cache, and then with a daemon that has yet to start.
func (b *bench) compareOnAllDialects() (figures, error) {
	commands, err := b.dialectCommands()
	if err != nil {
		return figures{}, err
	}
	if err := b.newDaemon(); err != nil {
		return figures{}, err
	}
	commands = slices.DeleteFunc(commands, func(c command) bool {
		_, failure := b.perform(job{command: b.launched(c)})
		_, emptiness := digestFolder(b.output())
		return failure != nil || emptiness != nil
	})
	if len(commands) == 0 {
		return figures{}, errors.New("no run of mlir-tblgen succeeds")
	}
	var launched []command
	for _, c := range commands {
		launched = append(launched, b.launched(c))
	}
	restart := func() error {
		b.stopDaemon()
		return nil
	}
	return b.compare(comparison{reference: job{command: inTurn(commands)}, frontd: job{command: inTurn(launched)}, beforeEach: restart})
}
