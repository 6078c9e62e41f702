package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

// A debianFile is one of the .td files of Debian's LLVM and MLIR that llvm-tblgen accepts by itself.
type debianFile struct {
	input reference.TableGenInput
	reads []string // the file and all that it includes
}

// findDebianFiles asks llvm-tblgen about each file, the first time that it is called.
func (b *bench) findDebianFiles() error {
	if len(b.debianFiles) > 0 {
		return nil
	}
	for _, input := range reference.DebianTableGen() {
		args := append(input.Args(), nullBackend, "-o", b.path("nothing"), "-d", "-")
		makeRule, err := llvmTblgen(args...).process().Output()
		if err != nil {
			continue // it is meant only to be included
		}
		_, includes, _ := strings.Cut(string(makeRule), ":")
		b.debianFiles = append(b.debianFiles, debianFile{input: input, reads: append(strings.Fields(includes), input.Path)})
	}
	if len(b.debianFiles) == 0 {
		return errors.New("install llvm-22-dev and libmlir-22-dev")
	}
	return nil
}

// debianRows give a new daemon each of Debian's files in turn: from a process each, and from one Bazel worker.
func (b *bench) debianRows(backend string, t target) []row {
	from := func(client string, frontd func(backend string) (job, error)) row {
		measure := func() (figures, error) { return b.compareOnDebianFiles(backend, frontd) }
		return row{name: "Debian's files on a new daemon, from " + client, measure: measure, target: t}
	}
	commandLine := func(backend string) (job, error) {
		return b.debianInTurn(b.warmTblgen, backend), nil
	}
	return []row{from("the command line", commandLine), from("the Bazel worker", b.debianWorker)}
}

func (b *bench) compareOnDebianFiles(backend string, frontd func(backend string) (job, error)) (figures, error) {
	if err := b.findDebianFiles(); err != nil {
		return figures{}, err
	}
	ours, err := frontd(backend)
	if err != nil {
		return figures{}, err
	}
	c := comparison{
		reference:  b.debianInTurn(llvmTblgen, backend),
		frontd:     ours,
		runs:       1, // a run has hundreds of requests
		beforeEach: func() error { return b.newDaemon() },
	}
	if backend == nullBackend {
		theirRecords := b.debianInTurn(llvmTblgen, printRecords)
		ourRecords, err := b.debianWorker(printRecords)
		if err != nil {
			return figures{}, err
		}
		c.reference.standIn = &theirRecords
		c.frontd.standIn = &ourRecords
	}
	return b.compare(c)
}

func (b *bench) debianArgs(index int, backend string) []string {
	args := append(b.debianFiles[index].input.Args(), backend)
	if backend == nullBackend {
		return args
	}
	return append(args, "-o", b.output(fmt.Sprint(index)))
}

func (b *bench) debianInTurn(tool tblgenTool, backend string) job {
	var commands []command
	for i := range b.debianFiles {
		commands = append(commands, tool(b.debianArgs(i, backend)...))
	}
	return job{command: inTurn(commands)}
}

func (b *bench) debianWorker(backend string) (job, error) {
	var requests []workRequest
	for i, file := range b.debianFiles {
		args := slices.Concat([]string{"tblgen"}, b.debianArgs(i, backend))
		requests = append(requests, workRequest{args: args, inputs: file.reads})
	}
	return b.workerJob("debian"+backend, requests)
}
