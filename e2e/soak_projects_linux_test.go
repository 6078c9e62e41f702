package e2e

// This file has what the soak's clients work on: random sources in each language, and the edits and commands for them.

import (
	"math/rand/v2"
	"strings"

	"github.com/frontd/frontd/internal/testing/randomantlr"
	"github.com/frontd/frontd/internal/testing/randomir"
	"github.com/frontd/frontd/internal/testing/randomrtlil"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
)

type soakLanguage struct {
	name     string
	edit     func(*soakProject)
	commands []string
}

var soakLanguages = []soakLanguage{
	{
		name: "tablegen",
		edit: (*soakProject).editTableGen,
		commands: []string{
			"expand main.td",
			"expand main.td --format json",
			"compile main.td --emit json -o out",
			"tblgen main.td -o out",
		},
	},
	{
		name: "rtlil",
		edit: (*soakProject).editRTLIL,
		commands: []string{
			"expand main.il",
			"parse main.il",
			"compile main.il --emit json -o out",
			"compile main.il --emit verilog -o out",
		},
	},
	{
		name: "ir",
		edit: (*soakProject).editIR,
		commands: []string{
			"expand main.bbae",
			"compile main.bbae --emit llvm",
			"compile main.bbae --emit asm -o out",
		},
	},
	{
		name: "antlr",
		edit: (*soakProject).editANTLR,
		commands: []string{
			"expand main.g",
			"compile main.g --emit java -o out",
			"compile main.g --emit cpp -o out",
		},
	},
}

// A soakProject is some source files that keep changing. Two with the same seed and number go through the same changes.
type soakProject struct {
	language soakLanguage
	random   *rand.Rand
	files    map[string]string // by name
	isWrong  bool              // as the last request found

	tableGen *randomtablegen.Editor
	modules  [3]string // of RTLIL
}

func newSoakProject(seed uint64, number int) *soakProject {
	p := &soakProject{
		language: soakLanguages[number%len(soakLanguages)],
		random:   rand.New(rand.NewPCG(seed, 1+uint64(number))),
	}
	p.language.edit(p)
	return p
}

// next edits the files half of the time, and returns the arguments of a command to run on them.
func (p *soakProject) next() []string {
	if p.oneIn(2) {
		p.language.edit(p)
	}
	commands := p.language.commands
	return strings.Fields(commands[p.random.IntN(len(commands))])
}

func (p *soakProject) oneIn(n int) bool { return p.random.IntN(n) == 0 }

// editTableGen takes back an edit that was wrong. Now and then it starts afresh, so that requests do not grow with time.
func (p *soakProject) editTableGen() {
	switch {
	case p.tableGen == nil || p.oneIn(100):
		p.tableGen = randomtablegen.NewEditor(p.random.Uint64())
	case p.isWrong:
		p.tableGen.Revert()
	default:
		p.tableGen.Save()
		p.tableGen.Edit()
	}
	p.files = p.tableGen.Files()
	p.isWrong = false
}

// editRTLIL replaces one module.
func (p *soakProject) editRTLIL() {
	i := p.random.IntN(len(p.modules))
	p.modules[i] = randomrtlil.Module("abc"[i:i+1], p.random.Uint64())
	p.setOnlyFile("main.il", strings.Join(p.modules[:], ""))
}

// editIR has few programs to choose from, so that old ones come back after they have left the caches.
func (p *soakProject) editIR() {
	p.setOnlyFile("main.bbae", randomir.Program(p.random.Uint64N(300), 1))
}

func (p *soakProject) editANTLR() {
	p.setOnlyFile("main.g", randomantlr.Grammar(p.random.Uint64(), randomantlr.Options{Runnable: true}))
}

// setOnlyFile sometimes drops a character, so that there are diagnostics to compare.
func (p *soakProject) setOnlyFile(name, text string) {
	if p.oneIn(6) {
		i := p.random.IntN(len(text))
		text = text[:i] + text[i+1:]
	}
	p.files = map[string]string{name: text}
}
