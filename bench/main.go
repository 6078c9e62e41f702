// Command bench measures frontd beside the reference tools, and prints the tables of docs/performance.md.
//
//	go run ./bench -llvm DIR -llvm19 DIR -picorv32 DIR -yosys PROGRAM -programs DIR [-only PATTERN] [-update]
//
// A table (table.go) is a list of rows. Most rows are a comparison (compare.go): one piece of work that a reference
// and frontd each do as a whole process, after which their outputs must agree. The other files list the rows of each
// language and make their inputs.
//
// The tables go to standard output, and with -update into the page as well. Each row also has a target, which the page
// does not show. A row that misses its target or fails its check is reported on standard error, the run goes on, and
// the exit status is 1.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"github.com/frontd/frontd/internal/testing/reference"
)

// pagePath is relative to the root of the repository.
const pagePath = "docs/performance.md"

type options struct {
	llvm     string
	llvm19   string
	picorv32 string
	yosys    string
	programs string
	frontd   string
	only     *regexp.Regexp
	maxRuns  int
	update   bool
}

func main() {
	log.SetFlags(0)
	if err := run(parseFlags()); err != nil {
		log.Fatal(err)
	}
}

func parseFlags() options {
	o := options{only: regexp.MustCompile("")}
	flag.StringVar(&o.llvm, "llvm", os.Getenv(reference.LLVMVariable), "a `folder` with LLVM 21's llvm/ in it")
	flag.StringVar(&o.llvm19, "llvm19", os.Getenv(reference.LLVM19Variable), "a `folder` with LLVM 19's llvm/ in it")
	flag.StringVar(&o.picorv32, "picorv32", os.Getenv(reference.PicoRV32Variable), "a `folder` with picorv32.v in it")
	flag.StringVar(&o.yosys, "yosys", os.Getenv(reference.YosysVariable), "the `program` of Yosys "+reference.YosysVersion)
	flag.StringVar(&o.programs, "programs", os.Getenv("FRONTD_PROGRAMS"), "a `folder` with the unpacked source packages that "+pagePath+" lists")
	flag.StringVar(&o.frontd, "frontd", "", "measure this `binary`, instead of building one as a release is built")
	flag.TextVar(o.only, "only", regexp.MustCompile(""), "measure only the rows whose TABLE/ROW matches this `pattern`")
	flag.IntVar(&o.maxRuns, "runs", 0, "run each side at most this `many` times")
	flag.BoolVar(&o.update, "update", false, "write the figures into "+pagePath)
	flag.Parse()
	return o
}

func run(o options) error {
	// What is wrong with the command line should show before minutes have been spent.
	if o.yosys != "" {
		var err error
		o.yosys, err = findYosys(o.yosys)
		if err != nil {
			return err
		}
	}
	if o.update {
		if _, err := os.Stat(pagePath); err != nil {
			return fmt.Errorf("-update works in the root of the repository: %w", err)
		}
	}
	b, err := newBench(o)
	if err != nil {
		return err
	}
	defer b.close()

	var problems []error
	selected := 0
	for _, t := range tables {
		rows, err := t.rows(b)
		if err != nil {
			log.Printf("skipping %s: %v", t.name, err)
			continue
		}
		lines, tableProblems := t.measure(rows, o.only)
		problems = append(problems, tableProblems...)
		if len(lines) == 0 {
			continue
		}
		selected += len(lines)
		fmt.Printf("%s\n\n%s\n", t.heading, t.render(rows, lines))
		if o.update {
			problems = append(problems, updatePage(pagePath, t, rows, lines))
		}
	}
	if selected == 0 {
		return errors.New("no row was measured")
	}
	return errors.Join(problems...)
}

// findYosys returns the program's full path, since it is run in another folder, if it is the release that the page names.
func findYosys(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	if err := reference.CheckYosysVersion(path); err != nil {
		return "", err
	}
	return filepath.Abs(path)
}
