// Command bench measures frontd beside the reference tools, as whole processes,
// and exits with status 1 if a target is missed. docs/performance.md has the method.
//
//	go run ./bench -llvm ~/src/llvm-project
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"

	"github.com/frontd/frontd/internal/testing/reference"
)

var (
	llvm     = flag.String("llvm", os.Getenv(reference.LLVMVariable), "a `folder` with the sources of llvm/")
	picorv32 = flag.String("picorv32", os.Getenv(reference.PicoRV32Variable), "a `folder` with picorv32.v")
	runs     = flag.Int("runs", 5, "how many times to run each side")
	only     = flag.String("only", "", "run only the comparisons whose names match this `pattern`")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	met, err := run()
	if err != nil {
		log.Fatal(err)
	}
	if !met {
		log.Fatal("a target was missed")
	}
}

func run() (met bool, err error) {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return false, err
	}
	dir, err := os.MkdirTemp("", "frontd-bench")
	if err != nil {
		return false, err
	}
	defer os.RemoveAll(dir)
	b := &bench{dir: dir, frontd: filepath.Join(dir, "frontd")}
	// It is built as the README and the releases build it.
	if err := b.do(command{[]string{"go", "build", "-o", b.frontd, "github.com/frontd/frontd"}, []string{"CGO_ENABLED=0"}}); err != nil {
		return false, err
	}
	defer b.measure(b.warm("stop")) //nolint:errcheck // the daemon also exits when it is idle

	fmt.Println("| work | reference | frontd | faster | frontd's CPU time | reference's memory | frontd's memory | target |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|---|")
	met = true
	var all []comparison
	for _, language := range []func() ([]comparison, error){b.tablegen, b.reuse, b.native, b.rtlil, b.ir, b.antlr, b.floor} {
		more, err := language()
		if err != nil {
			return false, err
		}
		all = append(all, more...)
	}
	for _, c := range all {
		if !pattern.MatchString(c.name) {
			continue
		}
		ok, err := b.compare(c)
		if err != nil {
			return false, fmt.Errorf("%s: %w", c.name, err)
		}
		met = met && ok
	}
	if *llvm == "" || !pattern.MatchString(residentName) {
		return met, nil
	}
	ok, err := b.resident()
	return met && ok, err
}
