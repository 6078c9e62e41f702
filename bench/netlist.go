package main

// Yosys and frontd make different cells of a process, so their netlists are not the same bytes. This file has two ways
// to say what a netlist is that do not depend on that: an inventory of what each core has, which is quick enough for
// the largest design, and a simulation.

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// A netlistFormat is one that both sides write.
type netlistFormat struct {
	name string // as in frontd's --emit, and Yosys's read_ and write_
	read func(*os.File, inventory) error
}

var (
	jsonNetlist    = netlistFormat{name: "json", read: readJSONNetlist}
	verilogNetlist = netlistFormat{name: "verilog", read: readVerilogNetlist}
)

// An inventory counts things such as "signal pc of 16 bits" and "cell $add" over all the cores.
type inventory map[string]int

// describe lists how many of each thing a netlist has for each of its cores.
func (format netlistFormat) describe(path string, cores int) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	counts := inventory{}
	if err := format.read(file, counts); err != nil {
		return "", err
	}
	var lines []string
	for thing, count := range counts {
		lines = append(lines, fmt.Sprintf("%g of %s", float64(count)/float64(cores), thing))
	}
	return sortedLines(lines), nil
}

// signalInCore matches a flattened name such as core12.pc.
var signalInCore = regexp.MustCompile(`^core\d+\.(.*)`)

// processCells are the types that a process may become, whose numbers differ between the two sides.
var processCells = []string{"$and", "$dff", "$eq", "$logic_not", "$mux", "$not", "$or", "$pmux", "$reduce_or", "$scopeinfo"}

// readJSONNetlist counts the named signals and the cells. It decodes one at a time, since the file may be very large.
func readJSONNetlist(file *os.File, counts inventory) error {
	decoder := json.NewDecoder(file)
	countCell := func(string) error {
		var cell struct{ Type string }
		err := decoder.Decode(&cell)
		if !slices.Contains(processCells, cell.Type) {
			counts["cell "+cell.Type]++
		}
		return err
	}
	countSignal := func(name string) error {
		match := signalInCore.FindStringSubmatch(name)
		if match == nil {
			return skipValue(decoder)
		}
		var signal struct{ Bits []json.RawMessage }
		err := decoder.Decode(&signal)
		counts[fmt.Sprintf("signal %s of %d bits", match[1], len(signal.Bits))]++
		return err
	}
	var readMember func(key string) error
	readMember = func(key string) error {
		switch key {
		case "modules", "top":
			return eachMember(decoder, readMember)
		case "cells":
			return eachMember(decoder, countCell)
		case "netnames":
			return eachMember(decoder, countSignal)
		default:
			return skipValue(decoder)
		}
	}
	return eachMember(decoder, readMember)
}

// eachMember reads a JSON object. For each key it calls read, which must read the value.
func eachMember(decoder *json.Decoder, read func(key string) error) error {
	opening, err := decoder.Token()
	if err != nil {
		return err
	}
	if opening != json.Delim('{') {
		return fmt.Errorf("the JSON has %v in place of an object", opening)
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		if err := read(key.(string)); err != nil {
			return err
		}
	}
	_, err = decoder.Token()
	return err
}

func skipValue(decoder *json.Decoder) error {
	var value json.RawMessage
	return decoder.Decode(&value)
}

// declarationInCore matches a line such as `  reg [15:0] \core12.pc ;`.
var declarationInCore = regexp.MustCompile(`^ *(?:wire|reg) (?:signed )?(\[\d+:\d+\] )?\\core\d+\.(\S+)`)

// readVerilogNetlist counts the named signals and memories.
func readVerilogNetlist(file *os.File, counts inventory) error {
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, 1<<24)
	for lines.Scan() {
		if match := declarationInCore.FindSubmatch(lines.Bytes()); match != nil {
			counts[fmt.Sprintf("signal %s%s", match[1], match[2])]++
		}
	}
	return lines.Err()
}

// testBench resets a design, gives it an instruction in each cycle, and prints its output.
const testBench = `module bench;
  reg clk = 0, resetn = 0;
  reg [31:0] random = 1;
  wire [31:0] last;
  top top(.clk(clk), .resetn(resetn), .ready(1'b1), .first(%s), .last(last));
  integer cycle;
  initial for (cycle = 0; cycle < 2000; cycle = cycle + 1) begin
    #1 clk = 1;
    #1 clk = 0;
    $display("%%h", last);
    resetn = cycle > 4;
    random = $random;
  end
endmodule
`

// simulate has Yosys read a netlist and start its registers at zero, and returns what it puts out in Icarus.
func (b *bench) simulate(netlist string, format netlistFormat, c core) (string, error) {
	if err := b.write("bench.v", fmt.Sprintf(testBench, c.instruction)); err != nil {
		return "", err
	}
	// setundef may put a register's first value on another name of it, and opt_clean moves it to the one that is written.
	const script = "read_%s %s; proc; memory; setundef -zero -init -undriven; opt_clean -purge; write_verilog -noattr %s"
	simulation := program("vvp", b.path("simulation"))
	simulation.stdout = b.path("trace")
	err := runAll(
		b.yosysScript(script, format.name, netlist, b.path("simulated.v")),
		program("iverilog", "-o", b.path("simulation"), b.path("bench.v"), b.path("simulated.v")),
		simulation,
	)
	if err != nil {
		return "", err
	}
	trace, err := os.ReadFile(simulation.stdout)
	if err != nil {
		return "", err
	}
	values := strings.Fields(string(trace))
	slices.Sort(values)
	if len(slices.Compact(values)) < 50 {
		return "", errors.New("the core's output hardly changes, so the simulation shows nothing")
	}
	return string(trace), nil
}
