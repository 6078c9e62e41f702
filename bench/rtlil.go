package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

//go:embed core.v
var smallCoreVerilog string

// A core is a processor that a design has many copies of.
type core struct {
	module  string
	verilog func() (string, error)
	// ports connects it, in RTLIL. IN and OUT stand for the 32-bit wires from the copy before and to the copy after.
	ports []string
	// instruction is a Verilog expression that makes an instruction of `random`, for a simulation.
	instruction string
}

var smallCore = core{
	module:      "core",
	verilog:     func() (string, error) { return smallCoreVerilog, nil },
	ports:       []string{`\ready \ready`, `\rdata IN [15:0]`, `\address OUT [15:0]`, `\wdata OUT [31:16]`},
	instruction: "random",
}

func (b *bench) picoCore() core {
	return core{
		module: "picorv32",
		verilog: func() (string, error) {
			text, err := os.ReadFile(filepath.Join(b.picorv32, "picorv32.v"))
			return string(text), err
		},
		ports: []string{`\mem_ready \ready`, `\mem_rdata IN`, `\mem_wdata OUT`},
		// It stops at an instruction that is not valid, so it gets only `addi x1, x1, N` and `sw x1, 0(x0)`.
		instruction: "random[0] ? {random[31:20], 20'h08093} : 32'h00102023",
	}
}

// A design is a chain of cores, each of which feeds the next.
type design struct {
	core   core
	copies int
	passes string // what Yosys does to it before it writes the RTLIL
}

// top returns the RTLIL of the module that holds the cores.
func (d design) top() string {
	var top strings.Builder
	top.WriteString("module \\top\nwire input 1 \\clk\nwire input 2 \\resetn\nwire input 3 \\ready\n")
	top.WriteString("wire width 32 input 4 \\first\nwire width 32 output 5 \\last\n")
	in := `\first`
	for i := range d.copies {
		out := `\last`
		if i < d.copies-1 {
			out = fmt.Sprint(`\data`, i)
			fmt.Fprintf(&top, "wire width 32 %s\n", out)
		}
		fmt.Fprintf(&top, "cell \\%s \\core%d\nconnect \\clk \\clk\nconnect \\resetn \\resetn\n", d.core.module, i)
		wires := strings.NewReplacer("IN", in, "OUT", out)
		for _, port := range d.core.ports {
			fmt.Fprintf(&top, "connect %s\n", wires.Replace(port))
		}
		top.WriteString("end\n")
		in = out
	}
	return top.String() + "end\n"
}

func (b *bench) designPath(d design) string {
	return b.path(fmt.Sprintf("%s-%d.il", d.core.module, d.copies))
}

// writeDesign has Yosys write a design's RTLIL, unless it is there.
func (b *bench) writeDesign(d design) error {
	if _, err := os.Stat(b.designPath(d)); err == nil {
		return nil
	}
	verilog, err := d.core.verilog()
	if err != nil {
		return err
	}
	if err := errors.Join(b.write("core.v", verilog), b.write("top.il", d.top())); err != nil {
		return err
	}
	// The paths are relative because they go into the names of cells, whose length should not depend on the scratch folder.
	const script = "read_verilog core.v; hierarchy -top %s; read_rtlil top.il; %s; write_rtlil %s"
	return reference.RunYosys(b.yosys, b.dir, fmt.Sprintf(script, d.core.module, d.passes, b.designPath(d)))
}

func (b *bench) yosysScript(format string, args ...any) command {
	return program(b.yosys, "-q", "-p", fmt.Sprintf(format, args...))
}

func (b *bench) needYosys() error {
	if b.yosys == "" {
		return errors.New("give -yosys")
	}
	_, err := exec.LookPath("iverilog")
	return err
}

// lowerAndFlatten is what frontd's --top and --flatten do. frontd does not optimise, so neither does proc.
const lowerAndFlatten = "hierarchy -top top; proc -noopt; flatten"

var (
	thousandCores = design{core: smallCore, copies: 1000}
	flatNetlist   = design{core: smallCore, copies: 1300, passes: lowerAndFlatten}
)

func (b *bench) rtlilRows() ([]row, error) {
	if err := b.needYosys(); err != nil {
		return nil, err
	}
	if b.picorv32 == "" {
		return nil, errors.New("give -picorv32")
	}
	picoCores := design{core: b.picoCore(), copies: 64}
	return b.rows(
		b.flattened("64 picorv32 cores to flat JSON", picoCores, jsonNetlist, 5),
		b.flattened("64 picorv32 cores to flat Verilog", picoCores, verilogNetlist, 5),
		b.flattened("1,000 small cores to flat JSON", thousandCores, jsonNetlist, 12),
		b.flattened("1,000 small cores to flat Verilog", thousandCores, verilogNetlist, 15),
		b.readAndCheck(),
		b.readAndWrite(),
	), nil
}

func (b *bench) flattenedByYosys(d design, format netlistFormat) job {
	return job{
		command:  b.yosysScript("read_rtlil %s; %s; write_%s %s", b.designPath(d), lowerAndFlatten, format.name, b.output("netlist")),
		describe: func() (string, error) { return format.describe(b.output("netlist"), d.copies) },
	}
}

func (b *bench) flattenedByFrontd(d design, format netlistFormat) job {
	return job{
		command:  b.cold("compile", b.designPath(d), "--top", "top", "--flatten", "--emit", format.name, "-o", b.output("netlist")),
		describe: func() (string, error) { return format.describe(b.output("netlist"), d.copies) },
	}
}

func (b *bench) flattened(name string, d design, format netlistFormat, speedup float64) comparison {
	return comparison{
		name:      name,
		reference: b.flattenedByYosys(d, format),
		frontd:    b.flattenedByFrontd(d, format),
		prepare: func() error {
			if err := b.simulateBoth(d.core, format); err != nil {
				return fmt.Errorf("simulating one core: %w", err)
			}
			return b.writeDesign(d)
		},
		target: both(faster(speedup), memoryWithin(1)),
	}
}

// simulateBoth checks that both sides' netlists of one core behave alike. A whole design would take minutes.
func (b *bench) simulateBoth(c core, format netlistFormat) error {
	single := design{core: c, copies: 1}
	if err := b.writeDesign(single); err != nil {
		return err
	}
	theirs := b.flattenedByYosys(single, format)
	ours := b.flattenedByFrontd(single, format)
	theirs.describe = func() (string, error) { return b.simulate(b.output("netlist"), format, c) }
	ours.describe = theirs.describe
	return b.check(theirs, ours)
}

// readAndCheck writes nothing. Yosys checks each cell as it reads it; frontd also links the design and looks for trouble in it.
func (b *bench) readAndCheck() comparison {
	copying := b.readAndWrite()
	return comparison{
		name:      "read and check a flat netlist of 1,300 small cores",
		reference: job{command: b.yosysScript("read_rtlil %s", b.designPath(flatNetlist)), standIn: &copying.reference},
		frontd:    job{command: b.cold("expand", b.designPath(flatNetlist), "--format", "none"), standIn: &copying.frontd},
		prepare:   copying.prepare,
		target:    both(faster(4), memoryWithin(1)),
	}
}

// readAndWrite copies a large netlist. Yosys must read from frontd's copy the design that it has written itself.
func (b *bench) readAndWrite() comparison {
	copied := b.output("copy.il")
	const script = "read_rtlil %s; write_rtlil %s"
	copyAgain := func() (string, error) {
		if err := b.yosysScript(script, copied, copied).run(); err != nil {
			return "", err
		}
		return digestFolder(b.output())
	}
	return comparison{
		name:      "read and write a flat netlist of 1,300 small cores",
		reference: job{command: b.yosysScript(script, b.designPath(flatNetlist), copied)},
		frontd:    job{command: b.cold("compile", b.designPath(flatNetlist), "--emit", "rtlil", "-o", copied), describe: copyAgain},
		prepare:   func() error { return b.writeDesign(flatNetlist) },
		target:    both(faster(2), memoryWithin(1)),
	}
}

// largerDesign compares descriptions that are for each core, and so the same for any number of them.
func (b *bench) largerDesign() comparison {
	larger := design{core: smallCore, copies: 10 * thousandCores.copies}
	return comparison{
		name:      "RTLIL to flat JSON: 1,000 small cores, then 10,000",
		reference: b.flattenedByFrontd(thousandCores, jsonNetlist),
		frontd:    b.flattenedByFrontd(larger, jsonNetlist),
		prepare:   func() error { return errors.Join(b.writeDesign(thousandCores), b.writeDesign(larger)) },
		target:    inProportion,
	}
}
