package rtlil_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomrtlil"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// An editedModule is a random process with a port that parents connect, and instances of later modules.
type editedModule struct {
	seed       uint64
	above      string // attributes and comments
	port       string
	children   []int
	isLeftOut  bool
	hasMistake bool
}

func (m editedModule) text(number int) string {
	if m.isLeftOut {
		return ""
	}
	more := fmt.Sprintf("wire %s 99 \\pin\n", m.port)
	for i, child := range m.children {
		more += fmt.Sprintf("wire width 2 \\net%d\ncell \\m%d \\u%[1]d\nconnect \\pin \\net%[1]d\nend\n", i, child)
	}
	if m.hasMistake {
		more += []string{"connect \\absent 1'0\n", "wire ?\n"}[m.seed%2]
	}
	more += fmt.Sprintf("attribute \\note \"%s\"\nwire \\large\n", strings.Repeat(".", 5000)) // so that its text is worth keeping
	return m.above + strings.TrimSuffix(randomrtlil.Module(fmt.Sprint("m", number), m.seed), "end\n") + more + "end\n"
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func editOne(r *rand.Rand, modules []editedModule) {
	for i := range modules {
		modules[i].hasMistake = false
	}
	i := r.IntN(len(modules))
	m := &modules[i]
	switch r.IntN(6) {
	case 0:
		m.seed = r.Uint64()
	case 1:
		m.above = pick(r, "", "\n\n# a comment\n", "attribute \\top 1\n", "attribute \\whitebox 1\n", "attribute \\keep_hierarchy 1\n")
	case 2:
		m.port = pick(r, "width 2 input", "width 3 input", "width 2 output", "output", "width 2 inout")
	case 3:
		m.children = nil
		for child := i + 1; child < len(modules); child += 1 + r.IntN(3) {
			m.children = append(m.children, child)
		}
	case 4:
		m.isLeftOut = !m.isLeftOut && r.IntN(2) == 0
	case 5:
		m.hasMistake = true
	}
}

func TestADaemonAnswersAsANewProcessAfterRandomEdits(t *testing.T) {
	daemon := frontdtest.Daemon(t, rtlil.New())
	r := rand.New(rand.NewPCG(*firstSeed, 5))
	modules := make([]editedModule, 6)
	for i := range modules {
		modules[i] = editedModule{seed: uint64(i), port: "width 2 input"}
	}
	for step := range 150 {
		editOne(r, modules)
		files := map[string]string{}
		split := pick(r, 2, 2, 3)
		for i, m := range modules {
			files[[]string{"a.il", "b.il"}[min(i/split, 1)]] += m.text(i)
		}
		request := frontdtest.Request(files, "a.il", "b.il")
		request.Options = pick(r, &pb.RtlilOptions{}, &pb.RtlilOptions{}, &pb.RtlilOptions{Top: "m1"}, &pb.RtlilOptions{Flatten: true, Scopeinfo: true})
		for _, kind := range []string{expanded, "rtlil", "json", "verilog", "dot"} {
			want := run(t, request, kind)
			got := frontdtest.Run(t, daemon, request, kind)
			diff := cmp.Diff(frontdtest.Describe(want)+frontdtest.Output(want), frontdtest.Describe(got)+frontdtest.Output(got))
			if diff != "" {
				t.Fatalf("after %d edits, %q with %v (-cold +warm):\n%.2000s", step+1, kind, request.Options, diff)
			}
		}
	}
}

func TestAnEditRebuildsOnlyWhatDependsOnIt(t *testing.T) {
	daemon := frontdtest.Daemon(t, rtlil.New())
	const input = "width 2 input"
	modules := []editedModule{{port: input, children: []int{1, 3}}, {port: input, children: []int{2}}, {port: input}, {port: input}}
	want := func(notes ...string) {
		t.Helper()
		var text string
		for i, m := range modules {
			text += m.text(i)
		}
		r := request(text, nil)
		r.Explain = true
		if got := explanationOf(frontdtest.Run(t, daemon, r, "json")); !slices.Equal(got, notes) {
			t.Errorf("got %q, want %q", got, notes)
		}
	}
	want("reused 0 of 4 modules")
	modules[0].above = "# This moves all the others.\nautoidx 1000\n"
	want("reused 4 of 4 modules")
	modules[3].seed++
	modules[3].children = []int{2}
	modules[0].children = []int{1}
	modules[0].above = "attribute \\top 1\n"
	want("reused 2 of 4 modules", `built \m0: it is new or has changed`, `built \m3: it is new or has changed`)
	modules[2].above = "attribute \\note 1\n"
	want("reused 3 of 4 modules", `built \m2: it is new or has changed`)
	modules[2].port = "width 2 output"
	want("reused 2 of 4 modules",
		`built \m1: it is newly in use, or the ports of a module in it have changed`, `built \m2: it is new or has changed`)
}

func explanationOf(result *client.Result) (notes []string) {
	for _, note := range result.Explanation.GetNotes() {
		notes = append(notes, note.GetMessage())
	}
	return notes
}
