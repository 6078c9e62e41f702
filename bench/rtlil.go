package main

import (
	_ "embed"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/testing/reference"
)

//go:embed core.v
var smallCore string

// A core is a processor to copy: its module's name, its Verilog, and its ports' connections to the wires IN and OUT.
type core struct {
	name, verilog string
	ports         []string
}

// chain returns the RTLIL of a module in which each copy of the core feeds the next.
func (c core) chain(count int) string {
	var top strings.Builder
	top.WriteString("module \\top\nwire input 1 \\clk\nwire input 2 \\resetn\nwire input 3 \\ready\n")
	fmt.Fprintf(&top, "wire width 32 input 4 \\data0\nwire width 32 output 5 \\data%d\n", count)
	for i := range count {
		if i+1 < count {
			fmt.Fprintf(&top, "wire width 32 \\data%d\n", i+1)
		}
		fmt.Fprintf(&top, "cell \\%s \\core%d\nconnect \\clk \\clk\nconnect \\resetn \\resetn\n", c.name, i)
		wires := strings.NewReplacer("IN", fmt.Sprint(`\data`, i), "OUT", fmt.Sprint(`\data`, i+1))
		for _, port := range c.ports {
			fmt.Fprintf(&top, "connect %s\n", wires.Replace(port))
		}
		top.WriteString("end\n")
	}
	return top.String() + "end\n"
}

// A design is an RTLIL file that Yosys writes when it is first needed.
type design struct {
	path  string
	write func() error
}

// copies returns a design with a chain of cores, as the passes leave it.
func (b *bench) copies(c core, count int, passes string) design {
	name := fmt.Sprintf("%s-%d.il", c.name, count)
	return design{filepath.Join(b.dir, name), sync.OnceValue(func() error {
		if err := errors.Join(
			os.WriteFile(filepath.Join(b.dir, "core.v"), []byte(c.verilog), 0o600),
			os.WriteFile(filepath.Join(b.dir, "top.il"), []byte(c.chain(count)), 0o600),
		); err != nil {
			return err
		}
		return reference.RunYosys("yosys", b.dir, fmt.Sprintf("read_verilog core.v; hierarchy -top %s; read_rtlil top.il; %s; write_rtlil %s", c.name, passes, name))
	})}
}

func (b *bench) rtlil() ([]comparison, error) {
	if _, err := exec.LookPath("yosys"); err != nil {
		log.Print("skipping RTLIL: install yosys")
		return nil, nil
	}
	yosys := func(script string, args ...any) command {
		return command{args: []string{"yosys", "-q", "-p", fmt.Sprintf(script, args...)}}
	}
	compile := func(d design, format string) command {
		return b.cold("compile", d.path, "--top", "top", "--flatten", "--emit", format, "-o", b.output())
	}
	small := core{"core", smallCore, []string{`\ready \ready`, `\rdata IN [15:0]`, `\address OUT [15:0]`, `\wdata OUT [31:16]`}}

	flat := b.copies(small, 1300, "hierarchy -top top; proc; flatten")
	all := []comparison{{
		name: "RTLIL: parse a flat netlist", prepare: func() error { return flat.atLeast(60 << 20) },
		reference: yosys("read_rtlil %s", flat.path), frontd: b.cold("parse", flat.path, "--format", "none"),
		speedup: 10, memoryRatio: 1,
	}}
	lowered := func(name string, d design) {
		for _, format := range []string{"json", "verilog"} {
			all = append(all, comparison{
				name: fmt.Sprintf("RTLIL: %s to flat %s", name, format), prepare: d.write,
				reference: yosys("read_rtlil %s; hierarchy -top top; proc; flatten; write_%s %s", d.path, format, b.output()),
				frontd:    compile(d, format),
				speedup:   5, memoryRatio: 1,
			})
		}
	}
	if *picorv32 == "" {
		log.Printf("skipping picorv32: give -picorv32, or set %s", reference.PicoRV32Variable)
	} else if verilog, err := os.ReadFile(filepath.Join(*picorv32, "picorv32.v")); err != nil {
		return nil, err
	} else {
		ports := []string{`\mem_ready \ready`, `\mem_rdata IN`, `\mem_wdata OUT`}
		lowered("64 picorv32 cores", b.copies(core{"picorv32", string(verilog), ports}, 64, ""))
	}
	thousand := b.copies(small, 1000, "")
	lowered("1,000 small cores", thousand)

	// Here the smaller run is the reference, so a tenth as fast is in proportion.
	tenThousand := b.copies(small, 10000, "")
	return append(all, comparison{
		name:      "RTLIL: 10,000 small cores, beside frontd on 1,000",
		prepare:   func() error { return errors.Join(thousand.write(), tenThousand.write()) },
		reference: compile(thousand, "json"), frontd: compile(tenThousand, "json"),
		speedup: 0.08, memoryRatio: 12,
	}), nil
}

func (d design) atLeast(size int64) error {
	if err := d.write(); err != nil {
		return err
	}
	info, err := os.Stat(d.path)
	if err == nil && info.Size() < size {
		err = fmt.Errorf("the design has only %d bytes", info.Size())
	}
	return err
}
