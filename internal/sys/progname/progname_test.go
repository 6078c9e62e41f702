package progname

import (
	"strings"
	"testing"
)

func TestArguments(t *testing.T) {
	for commandLine, want := range map[string]string{
		"":                         "",
		"frontd":                   "",
		"/bin/frontd expand a.td":  "expand a.td",
		"yosys -V":                 "yosys -V",
		"./antlr a.g":              "antlr a.g",
		"/usr/bin/runantlr a.g":    "antlr a.g",
		"links/mlir-tblgen a.td":   "launch mlir-tblgen a.td",
		"llvm-tblgen-19 a.td":      "launch llvm-tblgen-19 a.td",
		"llvm-tblgen- a.td":        "a.td",
		"tblgen-lsp-server a.td":   "a.td",
		"/opt/yosys/frontd status": "status",
		"my-yosys status":          "status",
	} {
		got := strings.Join(Arguments(strings.Fields(commandLine)), " ")
		if got != want {
			t.Errorf("%q: got %q, want %q", commandLine, got, want)
		}
	}
}
