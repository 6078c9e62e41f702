package main

import (
	"fmt"
	"os/exec"
	"slices"
	"time"

	"github.com/frontd/frontd/internal/testing/reference"
)

// floorRequests is how many requests a run makes in turn, since one is too short to time.
const floorRequests = 200

// floorRows set a trivial request to a warm daemon beside an empty Go program.
func (b *bench) floorRows() ([]row, error) {
	if _, err := exec.LookPath(reference.Tblgen); err != nil {
		return nil, err
	}
	commandLine := func() (figures, error) {
		return b.compareWithEmptyProgram(b.printTrivial(b.warmTblgen), b.printTrivial(llvmTblgen))
	}
	return []row{
		{name: "a request from the command line", measure: commandLine, target: nearEmptyProgram},
		{name: "a request from the Bazel worker", measure: b.workerFloor, target: faster(1)},
	}, nil
}

// nearEmptyProgram allows a request twice an empty program's time, plus 5 ms.
func nearEmptyProgram(f figures) error {
	allowed := 2*f.reference.wall/floorRequests + 5*time.Millisecond
	taken := f.frontd.wall / floorRequests
	if taken > allowed {
		return fmt.Errorf("%s, and the target is %s", milliseconds(taken), milliseconds(allowed))
	}
	return nil
}

// printTrivial prints the trivial file's records again and again, into one file.
func (b *bench) printTrivial(tool tblgenTool) job {
	all := inTurn(slices.Repeat([]command{tool(b.path("trivial.td"))}, floorRequests))
	all.stdout = b.output("printed")
	return job{command: all}
}

// workerFloor has each request write a file, since a worker's standard output is Bazel's.
func (b *bench) workerFloor() (figures, error) {
	var requests []workRequest
	var references []command
	for i := range floorRequests {
		args := []string{b.path("trivial.td"), "-o", b.output(fmt.Sprint(i))}
		requests = append(requests, workRequest{args: append([]string{"tblgen"}, args...), inputs: args[:1]})
		references = append(references, llvmTblgen(args...))
	}
	worker, err := b.workerJob("floor", requests)
	if err != nil {
		return figures{}, err
	}
	return b.compareWithEmptyProgram(worker, job{command: inTurn(references)})
}

// compareWithEmptyProgram times frontd beside the empty program, and checks that it writes what llvm-tblgen does.
func (b *bench) compareWithEmptyProgram(frontd, tblgen job) (figures, error) {
	if err := b.write("trivial.td", "def a;\n"); err != nil {
		return figures{}, err
	}
	if err := b.write("empty.go", "package main\n\nfunc main() {}\n"); err != nil {
		return figures{}, err
	}
	if err := program("go", "build", "-o", b.path("empty"), b.path("empty.go")).run(); err != nil {
		return figures{}, err
	}
	if err := b.newDaemon(job{command: b.warmTblgen(b.path("trivial.td"))}); err != nil {
		return figures{}, err
	}
	empty := inTurn(slices.Repeat([]command{program(b.path("empty"))}, floorRequests))
	return b.compare(comparison{reference: job{command: empty, standIn: &tblgen}, frontd: frontd})
}
