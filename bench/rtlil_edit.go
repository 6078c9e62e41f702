package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

// rtlilEditRows set a daemon, after an edit to one module of a large design, beside a cold frontd.
func (b *bench) rtlilEditRows() ([]row, error) {
	if b.yosys == "" || b.picorv32 == "" {
		return nil, errors.New("give -yosys and -picorv32")
	}
	return b.rows(
		b.editedDesign("one of 200 picorv32 modules, to JSON", jsonNetlist),
		b.editedDesign("one of 200 picorv32 modules, to Verilog", verilogNetlist),
	), nil
}

func (b *bench) editedDesign(name string, format netlistFormat) comparison {
	const file = "distinct.il"
	args := []string{"compile", b.path(file), "--emit", format.name, "-o", b.output("netlist")}
	warm := job{command: b.warm(args...)}
	var original, edited string
	return comparison{
		name:      name,
		reference: job{command: b.cold(args...)},
		frontd:    warm,
		prepare: func() (err error) {
			original, edited, err = b.distinctCores(200)
			return err
		},
		beforeEach: func() error {
			if err := b.write(file, original); err != nil {
				return err
			}
			if err := b.newDaemon(warm); err != nil {
				return err
			}
			return b.write(file, edited)
		},
		target: faster(3),
	}
}

// distinctCores returns a design in which each core is a module of its own, and the same with one adder made a subtractor.
func (b *bench) distinctCores(count int) (original, edited string, err error) {
	pico := b.picoCore()
	verilog, err := pico.verilog()
	if err != nil {
		return "", "", err
	}
	if err := b.write("core.v", verilog); err != nil {
		return "", "", err
	}
	const script = "read_verilog core.v; hierarchy -top picorv32; write_rtlil core.il"
	if err := reference.RunYosys(b.yosys, b.dir, script); err != nil {
		return "", "", err
	}
	written, err := os.ReadFile(b.path("core.il"))
	if err != nil {
		return "", "", err
	}
	// Without its places in the Verilog, 200 copies come to a little over 60 MB.
	module := regexp.MustCompile(`(?m)^ *attribute \\(src|top) .*\n`).ReplaceAllString(string(written), "")

	top := design{core: pico, copies: count}.top()
	var modules []string
	for i := range count {
		name := fmt.Sprint(`\variant`, i)
		modules = append(modules, strings.Replace(module, `module \picorv32`, "module "+name, 1))
		top = strings.Replace(top, `cell \picorv32`, "cell "+name, 1)
	}
	original = strings.Join(modules, "") + top
	modules[count/2] = strings.Replace(modules[count/2], "cell $add ", "cell $sub  ", 1) // the space moves the later modules
	edited = strings.Join(modules, "") + top
	if edited == original {
		return "", "", errors.New("the core has no adder to edit")
	}
	return original, edited, nil
}
