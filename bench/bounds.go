package main

import (
	"fmt"
	"time"

	"github.com/frontd/frontd/internal/testing/reference"
)

// endless goes round 10^12 times.
const endless = "foreach i = 0...999999 in foreach j = 0...999999 in "

// refusals are inputs that reach a default limit, each by another kind of work.
var refusals = []struct{ name, text, flag string }{
	{"arithmetic", endless + `assert !ge(!add(i, j), 0), "";`, "--max-steps"},
	{"new strings", endless + `assert !ne("a" # i # "_" # j, ""), "";`, "--max-steps"},
	{"regular expressions", endless + `assert !not(!match("a" # j, "b+c")), "";`, "--max-steps"},
	{"instances", "class C<int a, int b> { int x = a; }\n" + endless + `assert !ge(C<i, j>.x, 0), "";`, "--max-records"},
}

// boundRows have no reference: their targets are absolute.
func (b *bench) boundRows() ([]row, error) {
	if err := b.needLLVM(); err != nil {
		return nil, err
	}
	expand := b.cold(append([]string{"expand", "--format", "json"}, reference.Target(b.llvm, "X86").Args()...)...)
	expand.stdout = b.path("typed.json")
	rows := []row{{
		name:    "X86 `expand --format json`",
		measure: func() (figures, error) { return measureAlone(expand) },
		target:  both(timeUnder(4*time.Second), memoryUnder(1<<30)),
	}}
	for _, refusal := range refusals {
		measure := func() (figures, error) { return b.measureRefusal(refusal.text, refusal.flag) }
		rows = append(rows, row{name: "refusing endless " + refusal.name, measure: measure, target: timeUnder(5 * time.Second)})
	}
	return rows, nil
}

// measureRefusal fails unless frontd's message names the flag.
func (b *bench) measureRefusal(text, flag string) (figures, error) {
	if err := b.write("endless.td", text); err != nil {
		return figures{}, err
	}
	c := b.coldTblgen(b.path("endless.td"), nullBackend)
	script := shellWords(c.args) + " 2>&1 | grep -e " + flag
	c.args = []string{"sh", "-c", script}
	return measureAlone(c)
}

func measureAlone(c command) (figures, error) {
	forgetOwnPeak()
	s, err := c.measure()
	return figures{frontd: s}, err
}

// timeUnder asks that frontd take less than so long.
func timeUnder(most time.Duration) target {
	return func(f figures) error {
		if f.frontd.wall >= most {
			return fmt.Errorf("%s, and the target is under %s", seconds(f.frontd.wall), seconds(most))
		}
		return nil
	}
}
