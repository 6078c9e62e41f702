package main

import (
	"fmt"
	"log"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// tables are in the order of the page.
var tables = []table{
	{name: "cold", heading: "### Cold", columns: coldColumns, rows: (*bench).coldRows},
	{name: "tables", heading: "### AArch64's searchable tables, with a daemon", columns: timeColumns, rows: (*bench).searchableTableRows},
	{
		name: "records", heading: "### X86's records, with a daemon", columns: timeColumns, rows: (*bench).recordRows,
		chart: "X86 --print-records: times faster than llvm-tblgen",
	},
	{name: "shared", heading: "### Inputs that share includes", columns: timeColumns, rows: (*bench).sharedIncludeRows},
	{name: "dialects", heading: "### MLIR's dialects", columns: timeColumns, rows: (*bench).dialectRows},
	{name: "native", heading: "### Native backends", columns: timeColumns, rows: (*bench).nativeRows},
	{name: "reads", heading: "### Only the backends that an edit reaches", columns: timeColumns, rows: (*bench).readsRows},
	{name: "frontend", heading: "### The front end alone", columns: timeColumns, rows: (*bench).frontEndRows},
	{name: "memory", heading: "### The daemon's memory", columns: memoryColumns, rows: (*bench).memoryRows},
	{name: "bounds", heading: "### Typed results and refusals", columns: boundColumns, rows: (*bench).boundRows},
	{name: "keystrokes", heading: "### From a keystroke to its diagnostics", columns: keystrokeColumns, rows: (*bench).keystrokeRows},
	{name: "questions", heading: "### An editor's questions", columns: questionColumns, rows: (*bench).questionRows},
	{name: "typing", heading: "### The daemon's memory while one types", columns: typingColumns, rows: (*bench).typingRows},
	{name: "floor", heading: "## The floor", columns: floorColumns, rows: (*bench).floorRows},
	{name: "rtlil", heading: "## RTLIL", columns: coldColumns, rows: (*bench).rtlilRows},
	{name: "rtlil-edit", heading: "### After an edit to one module", columns: timeColumns, rows: (*bench).rtlilEditRows},
	{name: "ir", heading: "### Compiling", columns: coldColumns, rows: (*bench).irRows},
	{name: "kernels", heading: "### The compiled code", columns: timeColumns, rows: (*bench).kernelRows},
	{name: "program-times", heading: "### Others' programs: running", columns: timeColumns, rows: (*bench).programRunRows},
	{name: "program-sizes", heading: "### Others' programs: code size", columns: sizeColumns, rows: (*bench).programSizeRows},
	{name: "program-compiles", heading: "### Others' programs: compiling", columns: timeColumns, rows: (*bench).programCompileRows},
	{name: "antlr", heading: "### Generating", columns: coldColumns, rows: (*bench).antlrRows},
	{name: "parsers", heading: "### The generated parsers", columns: timeColumns, rows: (*bench).generatedParserRows},
	{name: "scaling", heading: "## Scaling", columns: scalingColumns, rows: (*bench).scalingRows},
}

// A table is one of the page's.
type table struct {
	name    string // for -only, and for the markers in the page
	heading string // the one above it in the page
	chart   string // the title of a chart of the speedups, if it has one
	columns []column
	// rows lists the rows and runs nothing. Its error says which tool or input is missing.
	rows func(*bench) ([]row, error)
}

type row struct {
	name    string
	measure func() (figures, error)
	target  target
}

// figures are what a row has measured.
type figures struct {
	reference     sample
	frontd        sample
	referenceRuns int
	frontdRuns    int
	daemon        daemonMemory
	code          codeSizes
	// languageServer is the time that LLVM's own takes.
	languageServer time.Duration
}

func (f figures) speedup() float64 {
	return f.reference.wall.Seconds() / f.frontd.wall.Seconds()
}

type column struct {
	heading string
	cell    func(figures) string
}

var (
	runsColumn    = column{"runs", func(f figures) string { return fmt.Sprintf("%d, %d", f.referenceRuns, f.frontdRuns) }}
	speedupColumn = column{"faster", func(f figures) string { return times(f.speedup()) }}

	timeColumns = []column{
		{"reference", referenceTime},
		{"frontd", frontdTime},
		speedupColumn,
		runsColumn,
	}
	// Only without a daemon does the measured process do all the work, so only then are its CPU time and memory shown.
	coldColumns = []column{
		{"reference", referenceTime},
		{"frontd", frontdTime},
		speedupColumn,
		{"frontd's CPU time", func(f figures) string { return seconds(f.frontd.cpu) }},
		{"reference's memory", referenceMemory},
		{"frontd's memory", frontdMemory},
		runsColumn,
	}
	memoryColumns = []column{
		{"resident", func(f figures) string { return mebibytes(f.daemon.resident) }},
		{"cached", func(f figures) string { return mebibytes(f.daemon.cached) }},
		{"llvm-tblgen's peaks, added up", referenceMemory},
	}
	boundColumns = []column{
		{"time", frontdTime},
		{"CPU time", func(f figures) string { return seconds(f.frontd.cpu) }},
		{"memory", frontdMemory},
	}
	floorColumns = []column{
		{"an empty Go program", func(f figures) string { return milliseconds(f.reference.wall / floorRequests) }},
		{"frontd", func(f figures) string { return milliseconds(f.frontd.wall / floorRequests) }},
		runsColumn,
	}
	scalingColumns = []column{
		{"first", referenceTime},
		{"second", frontdTime},
		{"as long", func(f figures) string { return times(1 / f.speedup()) }},
		{"first's memory", referenceMemory},
		{"second's memory", frontdMemory},
		runsColumn,
	}
)

func referenceTime(f figures) string   { return seconds(f.reference.wall) }
func frontdTime(f figures) string      { return seconds(f.frontd.wall) }
func referenceMemory(f figures) string { return mebibytes(f.reference.peak) }
func frontdMemory(f figures) string    { return mebibytes(f.frontd.peak) }

func seconds(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.3f s", d.Seconds())
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f ms", 1000*d.Seconds()) }

func mebibytes(bytes int64) string { return fmt.Sprintf("%d MiB", bytes>>20) }

func times(ratio float64) string {
	if ratio < 2 {
		return fmt.Sprintf("%.2fx", ratio)
	}
	return fmt.Sprintf("%.1fx", ratio)
}

// cellsByRow has the cells of rows, by the rows' names. A row that has failed has none.
type cellsByRow map[string][]string

// measure runs the rows that match a pattern. The problems are the failures and the missed targets.
func (t table) measure(rows []row, only *regexp.Regexp) (measured cellsByRow, problems []error) {
	measured = cellsByRow{}
	for _, r := range rows {
		name := t.name + "/" + r.name
		if !only.MatchString(name) {
			continue
		}
		start := time.Now()
		f, err := r.measure()
		if err != nil {
			problem := fmt.Errorf("FAILED %s: %w", name, err)
			log.Print(problem)
			problems = append(problems, problem)
			measured[r.name] = nil
			continue
		}
		log.Printf("%s (%.0f s)", name, time.Since(start).Seconds())
		for _, c := range t.columns {
			measured[r.name] = append(measured[r.name], c.cell(f))
		}
		if r.target == nil {
			continue
		}
		if err := r.target(f); err != nil {
			problems = append(problems, fmt.Errorf("MISSED %s: %w", name, err))
		}
	}
	return measured, problems
}

// render writes the table in Markdown, with those of the rows that have cells.
func (t table) render(rows []row, cells cellsByRow) string {
	var names []string
	for _, r := range rows {
		if len(cells[r.name]) > 0 {
			names = append(names, r.name)
		}
	}
	var text strings.Builder
	if t.chart != "" && len(names) > 0 {
		t.renderChart(&text, names, cells)
	}
	text.WriteString("| work |")
	for _, c := range t.columns {
		fmt.Fprintf(&text, " %s |", c.heading)
	}
	fmt.Fprintf(&text, "\n|---|%s\n", strings.Repeat("--:|", len(t.columns)))
	for _, name := range names {
		fmt.Fprintf(&text, "| %s | %s |\n", name, strings.Join(cells[name], " | "))
	}
	return text.String()
}

func (t table) renderChart(text *strings.Builder, names []string, cells cellsByRow) {
	speedup := slices.IndexFunc(t.columns, func(c column) bool { return c.heading == speedupColumn.heading })
	var bars []string
	for _, name := range names {
		bars = append(bars, strings.TrimSuffix(cells[name][speedup], "x"))
	}
	fmt.Fprintf(text, "```mermaid\nxychart-beta horizontal\n    title %q\n", t.chart)
	fmt.Fprintf(text, "    x-axis [\"%s\"]\n", strings.Join(names, `", "`))
	// A bar's length is in proportion to its figure only if the axis starts at 0.
	fmt.Fprintf(text, "    y-axis 0 --> %.0f\n", math.Ceil(longestBar(bars)))
	fmt.Fprintf(text, "    bar [%s]\n```\n\n", strings.Join(bars, ", "))
}

func longestBar(bars []string) float64 {
	longest := 0.0
	for _, bar := range bars {
		length, _ := strconv.ParseFloat(bar, 64) // what is no number has no length
		longest = max(longest, length)
	}
	return longest
}
