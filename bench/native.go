package main

import (
	"flag"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/internal/testing/reference"
)

var llvm19 = flag.String("llvm19", os.Getenv(reference.LLVM19Variable), "a `folder` with the sources of LLVM 19's llvm/, for "+reference.Tblgen19)

// native compares what builds and people make of the records: LLVM's own backends, and a query.
func (b *bench) native() ([]comparison, error) {
	var all []comparison
	if *llvm != "" {
		all = append(all, b.warmQuery())
	}
	if *llvm19 == "" {
		log.Printf("skipping native backends: give -llvm19, or set %s", reference.LLVM19Variable)
		return all, nil
	}

	original, dir := reference.Target(*llvm19, "X86"), filepath.Join(b.dir, "X86")
	if err := os.CopyFS(dir, os.DirFS(filepath.Dir(original.Path))); err != nil {
		return nil, err
	}
	// build runs the backends one after another, and gathers what they write.
	build := func(tool ...string) string {
		var script, outputs []string
		for i, backend := range reference.TargetBackends("X86") {
			output := filepath.Join(dir, strconv.Itoa(i)+".inc")
			args := []string{"-I", original.IncludeDirs[0], "-I", dir, filepath.Join(dir, "X86.td"), "-o", output}
			script, outputs = append(script, quoted(slices.Concat(tool, backend, args)...)), append(outputs, output)
		}
		return strings.Join(append(script, "cat "+quoted(outputs...)+" >"+quoted(b.output()), "rm "+quoted(outputs...)), "; ")
	}
	theirs, ours := build(reference.Tblgen19), build(b.frontd, "tblgen", "--native="+reference.Tblgen19)
	fresh := "export FRONTD_HOME=$(mktemp -d -p " + quoted(b.dir) + "); trap " + quoted(quoted(b.frontd, "stop")) + " EXIT; "
	// The shell's process ID makes each run's comment a new one.
	edit := "sed -i \"1i // $$\" " + quoted(filepath.Join(dir, "X86InstrInfo.td")) + "; "
	return append(all,
		comparison{
			name:      "first run of X86's 15 native backends",
			reference: b.script(theirs), frontd: b.script(fresh + ours), sameOutput: true, speedup: 0.953,
		},
		comparison{
			name:      "X86's 15 native backends after a comment edit",
			reference: b.script(theirs), frontd: b.script(edit + ours), sameOutput: true, warmUp: true, speedup: 20,
		},
	), nil
}

// warmQuery asks a question that differs from run to run, so that only the expansion is warm.
func (b *bench) warmQuery() comparison {
	x86 := reference.Target(*llvm, "X86")
	query := slices.Concat([]string{b.frontd, "query", "--class", "Instruction", "--where", "mayLoad=1", "--fields", "AsmString,Size"}, x86.Args())
	return comparison{
		name:      "warm X86 query beside `--null-backend`",
		reference: referenceNull(x86),
		frontd:    b.script("exec " + quoted(query...) + " --where Size!=-$$"),
		warmUp:    true, speedup: 10,
	}
}

// script is a shell's command line, in which frontd uses the benchmark's own daemon.
func (b *bench) script(text string) command {
	return command{args: []string{"sh", "-ec", text}, env: b.warm().env}
}

func quoted(words ...string) string {
	var all []string
	for _, word := range words {
		all = append(all, "'"+strings.ReplaceAll(word, "'", `'\''`)+"'")
	}
	return strings.Join(all, " ")
}
