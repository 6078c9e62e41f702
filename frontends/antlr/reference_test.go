package antlr_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomantlr"
	"github.com/frontd/frontd/internal/testing/reference"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first random grammar")
	grammars  = flag.Uint64("grammars", 150, "how many random grammars to analyse; a tenth as many are run")
)

// A folderPair is two copies of some folders: antlr.Tool works in one, and frontd in the other.
type folderPair struct {
	theirs, ours string
	tool         *reference.Antlr
}

func newFolderPair(t *testing.T) *folderPair {
	dir := t.TempDir()
	return &folderPair{theirs: filepath.Join(dir, "theirs"), ours: filepath.Join(dir, "ours"), tool: reference.StartAntlr(t)}
}

func (w *folderPair) copy(t *testing.T, from string) {
	must(t, os.CopyFS(w.theirs, os.DirFS(from)))
	must(t, os.CopyFS(w.ours, os.DirFS(from)))
}

func (w *folderPair) write(t *testing.T, name, content string) {
	write(t, filepath.Join(w.theirs, name), content)
	write(t, filepath.Join(w.ours, name), content)
}

var (
	otherTarget = regexp.MustCompile(`language\s*=\s*"?(Python|CSharp|Boo)`)
	classLine   = regexp.MustCompile(`(?m)^\s*class\s+(\w+)\s+extends\s+(\w+)\s*[;(]`)
)

// compare has both tools do a job, whose paths are within each folder, and returns antlr.Tool's verdict.
func (w *folderPair) compare(t *testing.T, j job) bool {
	t.Helper()
	within := func(root string) job {
		j := j
		j.grammar = filepath.Join(root, j.grammar)
		j.glib = strings.ReplaceAll(j.glib, "@", root+"/")
		return j
	}
	theirs, ours := within(w.theirs), within(w.ours)
	if otherTarget.MatchString(frontdtest.ReadFile(t, ours.grammar)) {
		ours.emit = "tokens"
	}
	printed, ok := w.tool.Run(t, theirs.args()...)
	result := ours.run(t)
	switch {
	case strings.Contains(printed, "NullPointerException"):
		t.Logf("%s: antlr.Tool crashes", j.grammar)
	case result.OK != ok:
		t.Errorf("%s: the verdicts differ. antlr.Tool:\n%.1500s\nfrontd:\n%.1500s",
			j.grammar, withoutWarnings(printed), withoutWarnings(frontdtest.Describe(result)))
	case ok:
		// The lines of a subgrammar's warnings are those of a file that antlr.Tool has made up.
		withLines := j.glib == ""
		if diff := cmp.Diff(warnings(printed, withLines), warnings(frontdtest.Describe(result), withLines)); diff != "" {
			t.Errorf("%s: warnings (-antlr.Tool +frontd):\n%.3000s", j.grammar, diff)
		}
		compareFiles(t, filepath.Dir(theirs.grammar), result)
	}
	return ok
}

// compareFiles checks that antlr.Tool has written files of the same names, and the same vocabularies.
func compareFiles(t *testing.T, theirs string, result *client.Result) {
	t.Helper()
	for _, output := range result.Outputs {
		want := frontdtest.ReadFile(t, filepath.Join(theirs, output.Name))
		if strings.HasSuffix(output.Name, ".txt") {
			_, want, _ = strings.Cut(want, ": ") // the tool's version comes before that
			_, got, _ := strings.Cut(string(output.Bytes()), ": ")
			if want == "" {
				t.Errorf("antlr.Tool's %s has no first line to cut off", output.Name)
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s (-antlr.Tool +frontd):\n%s", output.Name, diff)
			}
		}
	}
}

// jobs returns one for each grammar of a folder. A supergrammar may also be in the folder that follows "inherit.".
func (w *folderPair) jobs(t *testing.T, folder string) (all []job) {
	files, _ := filepath.Glob(filepath.Join(w.ours, folder, "*.g"))
	others, _ := filepath.Glob(filepath.Join(w.ours, strings.Replace(folder, "inherit.", "", 1), "*.g"))
	fileOf, superOf := map[string]string{}, map[string]string{}
	for _, file := range slices.Concat(others, files) {
		for _, m := range classLine.FindAllStringSubmatch(frontdtest.ReadFile(t, file), -1) {
			fileOf[m[1]] = strings.Replace(file, w.ours+"/", "@", 1)
			superOf[m[1]] = m[2]
		}
	}
	for _, file := range files {
		var glib []string
		for _, m := range classLine.FindAllStringSubmatch(frontdtest.ReadFile(t, file), -1) {
			for super := m[2]; fileOf[super] != ""; super = superOf[super] {
				if !slices.Contains(glib, fileOf[super]) {
					glib = append(glib, fileOf[super])
				}
			}
		}
		all = append(all, job{grammar: filepath.Join(folder, filepath.Base(file)), glib: strings.Join(glib, ";")})
	}
	return all
}

// compareAll tries the jobs in turn, and then again those that have failed, for they may have lacked a vocabulary.
func (w *folderPair) compareAll(t *testing.T, jobs []job) (failed []job) {
	for before := -1; len(jobs) != before; {
		before = len(jobs)
		jobs = slices.DeleteFunc(jobs, func(j job) bool { return w.compare(t, j) })
	}
	return jobs
}

// folders returns the jobs of all the folders that match a pattern.
func (w *folderPair) folders(t *testing.T, pattern string) (jobs []job) {
	for _, dir := range frontdtest.Glob(t, filepath.Join(w.ours, pattern)) {
		jobs = append(jobs, w.jobs(t, strings.TrimPrefix(dir, w.ours+"/"))...)
	}
	return jobs
}

func TestDebianGrammars(t *testing.T) {
	t.Parallel()
	w := newFolderPair(t)
	w.copy(t, reference.Path(t, reference.AntlrExamples, "antlr-doc"))
	jobs := w.folders(t, "*/*")
	if len(jobs) != 112 {
		t.Errorf("there are %d grammars, not 112", len(jobs))
	}
	refused := w.compareAll(t, jobs)
	t.Log("both tools refuse", refused)
	// The two also agree if neither can find the files.
	if len(refused) > len(jobs)/10 {
		t.Errorf("%d grammars are refused", len(refused))
	}
}

func TestOtherGrammars(t *testing.T) {
	dir := os.Getenv(reference.AntlrVariable)
	if dir == "" {
		t.Skipf("set %s to a folder of folders of grammars", reference.AntlrVariable)
	}
	w := newFolderPair(t)
	w.copy(t, dir)
	jobs := w.folders(t, "*")
	total := len(jobs)
	refused := w.compareAll(t, jobs)
	t.Log("both tools refuse", refused)
	if len(refused) == total {
		t.Errorf("the folders in %s have %d grammars, and none that compiles", dir, total)
	}
}

func TestRandomConflicts(t *testing.T) {
	t.Parallel()
	w := newFolderPair(t)
	accepted := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*grammars; seed++ {
		text := randomantlr.Grammar(seed, randomantlr.Options{})
		w.write(t, "g.g", text)
		if w.compare(t, job{grammar: "g.g"}) {
			accepted++
		}
		if t.Failed() {
			t.Fatalf("seed %d:\n%s", seed, numbered(text))
		}
	}
	// Warnings are compared only for a grammar that is accepted.
	if accepted < *grammars/2 {
		t.Errorf("only %d of %d grammars are accepted", accepted, *grammars)
	}
}

func numbered(text string) (out string) {
	for i, line := range strings.Split(text, "\n") {
		out += fmt.Sprintf("%3d %s\n", i+1, line)
	}
	return out
}
