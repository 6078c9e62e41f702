package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func emptyBench(t *testing.T) *bench {
	return &bench{dir: t.TempDir(), references: map[referenceKey]*history{}}
}

// shellJob runs a script in the output folder.
func (b *bench) shellJob(script string) job {
	return job{command: program("sh", "-ec", `cd "$0"; `+script, b.output())}
}

func TestOutputsAreChecked(t *testing.T) {
	cases := []struct{ name, reference, frontd, wantError string }{
		{"the same", "echo a >f", "echo a >f", ""},
		{"other bytes", "echo a >f", "echo b >f", "the outputs differ"},
		{"a file more", "echo a >f", "echo a >f; echo a >g", "the outputs differ"},
		{"empty files", ": >f", ": >f", "the output f is empty"},
		{"no files", ":", ":", "no output was written"},
		{"wrong only later", "echo a >f", "echo a >>../log; cp ../log f", "wrote different outputs"},
		{"a failure", "echo a >f", "echo a >f; exit 1", "exit status 1"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			b := emptyBench(t)
			_, err := b.compare(comparison{reference: b.shellJob(c.reference), frontd: b.shellJob(c.frontd)})
			wantError(t, err, c.wantError)
		})
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if part == "" && err != nil {
		t.Errorf("got %v, want no error", err)
	}
	if part != "" && (err == nil || !strings.Contains(err.Error(), part)) {
		t.Errorf("got %v, want an error with %q", err, part)
	}
}

func TestStandInsAreCompared(t *testing.T) {
	b := emptyBench(t)
	silentBut := func(script string) job {
		j := b.shellJob(":")
		j.standIn = new(b.shellJob(script))
		return j
	}
	wantError(t, b.check(silentBut("echo a >f"), silentBut("echo a >f")), "")
	wantError(t, b.check(silentBut("echo a >f"), silentBut("echo b >f")), "the outputs differ")
}

func TestEmptyDescriptionsAreRefused(t *testing.T) {
	b := emptyBench(t)
	j := b.shellJob("echo a >f")
	j.describe = func() (string, error) { return "", nil }
	wantError(t, b.check(j, j), "nothing to compare")
}

func TestReferenceRunsAreSharedUntilAnEdit(t *testing.T) {
	b := emptyBench(t)
	c := comparison{reference: b.shellJob("echo a >f; printf x >>../runs"), frontd: b.shellJob("echo a >f"), runs: 2}
	for _, step := range []struct{ edit, wantRuns string }{{"", "xx"}, {"", "xx"}, {"a comment", "xxxx"}} {
		c.edit = step.edit
		_, err := b.compare(c)
		wantError(t, err, "")
		if runs := frontdtest.ReadFile(t, b.path("runs")); runs != step.wantRuns {
			t.Errorf("after the edit %q the reference has run %d times, want %d", step.edit, len(runs), len(step.wantRuns))
		}
	}
}

func TestUpdateKeepsTheRowsThatWereNotMeasured(t *testing.T) {
	threeTimes := func() (figures, error) {
		return figures{reference: sample{wall: 3 * time.Second}, frontd: sample{wall: time.Second}}, nil
	}
	rows := []row{
		{name: "new", measure: threeTimes, target: faster(4)},
		{name: "kept"},
		{name: "broken", measure: func() (figures, error) { return figures{}, errors.New("it broke") }},
	}
	example := table{name: "example", chart: "Title", columns: []column{speedupColumn}}
	const before, after = "Before.\n<!-- bench: example -->\n\n", "\n<!-- end of example -->\nAfter.\n"
	page := filepath.Join(t.TempDir(), "page.md")
	frontdtest.WriteFile(t, page, before+"| renamed | 1.0x |\n| kept | 7.5x |\n| broken | 9.0x |\n"+after)

	measured, problems := example.measure(rows, regexp.MustCompile("example/(new|broken)"))
	wantError(t, errors.Join(problems...), "MISSED example/new: 3x as fast, and the target is 4x\nFAILED example/broken: it broke")
	wantError(t, updatePage(page, example, rows, measured), "")

	want := before + "```mermaid\n" + `xychart-beta horizontal
    title "Title"
    x-axis ["new", "kept"]
    y-axis 0 --> 8
    bar [3.0, 7.5]
` + "```\n" + `
| work | faster |
|---|--:|
| new | 3.0x |
| kept | 7.5x |
` + after
	if diff := cmp.Diff(want, frontdtest.ReadFile(t, page)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// TestPageHasEveryTable wants each in the benchmark's order, under its heading and with its columns.
func TestPageHasEveryTable(t *testing.T) {
	rest := frontdtest.ReadFile(t, filepath.Join("..", pagePath))
	for _, each := range tables {
		before, text, after, err := cutAtMarkers(rest, each.name)
		if err != nil {
			t.Fatal(err)
		}
		headings := regexp.MustCompile(`(?m)^#+ .*`).FindAllString(before, -1)
		if len(headings) == 0 || headings[len(headings)-1] != each.heading {
			t.Errorf("the table %s comes after %q, want %q last", each.name, headings, each.heading)
		}
		if columns := each.render(nil, nil); !strings.Contains(text, columns) {
			t.Errorf("the table %s does not have the columns\n%s", each.name, columns)
		}
		rest = after
	}
}

func TestAnotherYosysIsRefused(t *testing.T) {
	for _, version := range []string{"0.23", "0.690", "0.69+12"} {
		yosys := filepath.Join(t.TempDir(), "yosys")
		if err := os.WriteFile(yosys, []byte("#!/bin/sh\necho 'Yosys "+version+" (git sha1 0)'\n"), 0o777); err != nil {
			t.Fatal(err)
		}
		wantError(t, run(options{yosys: yosys}), "is not Yosys 0.69")
	}
}
