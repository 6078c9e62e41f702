package native_test

import (
	"fmt"
	"testing"

	"github.com/frontd/frontd/internal/command/tblgen/native"
	"github.com/frontd/frontd/internal/testing/reference"
)

// Frontd gives each pair the same records, and llvm-tblgen 22 takes only the first.
var leniencies = map[string][2]string{
	"a last #endif with no newline": {"#ifndef G\ndef a;\n#endif\n", "#ifndef G\ndef a;\n#endif"},
	"a byte-order mark":             {"def a;\n", "\uFEFFdef a;\n"},
	"UTF-16":                        {"def a;", "\xff\xfed\x00e\x00f\x00 \x00a\x00;\x00"},
	"a NUL in a comment":            {"def a; /* 0 */\n", "def a; /* \x00 */\n"},
	"a former name":                 {"def o; defvar v = !getdagop((o));\n", "def o; defvar v = !getop((o));\n"},
	"!sort":                         {"def a;\n", "def a; defvar v = !sort(n, [2, 1], n);\n"},
	"!switch":                       {"def a;\n", "def a; defvar v = !switch(1, 1: 2, 3);\n"},
	"let append": {
		"class C { list<int> L = [1]; } def a : C { let L = [1, 2]; }\n",
		"class C { list<int> L = [1]; } def a : C { let append L = [2]; }\n",
	},
	"bits of an outer let": {
		"class C { bits<2> B = 0; } let B<1-0> = 1 in def a : C;\n",
		"class C { bits<2> B = 0; } let B{1-0} = 1 in def a : C;\n",
	},
}

func TestWhatOnlyFrontdAcceptsIsNeverReplayed(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	for name, pair := range leniencies {
		t.Run(name, func(t *testing.T) {
			p := newProject(t)
			p.write("main.td", pair[0])
			if got := p.check("before", ran, tool, "main.td"); got["status"] != "0" {
				t.Fatal(got)
			}
			p.write("main.td", pair[1])
			for _, p.mode = range []native.Mode{native.ByRecords, native.ByReads} {
				p.check("after", "ran and failed", tool, "main.td")
			}
		})
	}
}

func TestOneBackendAnswersForTheOthers(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	for i, step := range []struct{ value, first, second string }{
		{"[1, 2]", ran, ran},
		{"[1, !add(1, 1)]", replayed, replayed},
		{"!listconcat([1], [2])", "only the tool can tell", replayed},
		{"!listconcat( [1], /* and */ [2] )", replayed, replayed},
	} {
		p.write("main.td", "class C; def a : C { list<int> L = "+step.value+"; }\n")
		p.check(fmt.Sprint("step ", i), step.first, tool, "main.td", "--print-records")
		p.check(fmt.Sprint("step ", i), step.second, tool, "main.td", "--print-enums", "--class=C")
	}
}
