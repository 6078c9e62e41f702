package native_test

import (
	"testing"

	"github.com/frontd/frontd/internal/command/tblgen/native"
	"github.com/frontd/frontd/internal/testing/reference"
)

func TestReadsStartFromTheDefaultModesResultAndGiveItNone(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newReadsProject(t)
	p.write("main.td", "class Wanted; def named : Wanted; def onlooker { int n = 1; }\n")
	args := []string{"main.td", "-print-enums", "-class=Wanted"}
	p.mode = native.ByRecords
	p.check("in the default mode", ran, tool, args...)

	p.mode = native.ByReads
	p.check("by reads", learnt, tool, args...)
	p.replace("main.td", "n = 1", "n = 2")
	p.check("after an edit", unread, tool, args...)

	p.mode = native.ByRecords
	p.check("in the default mode again", ran+": no result", tool, args...)
}
