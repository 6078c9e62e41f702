package ir_test

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestSyntaxMessage(t *testing.T) {
	var got pb.IrModule
	result, err := inProcess().Parse(t.Context(), request("static { packed align.1 i.1 i.1 } caf\xe9 = 1 2 !private\n"+`func f returns iptr
    arg x f32
    stack_slot s 8 !align.4
    y = addf x -0.0f32
    asm_clobber z 1 <- nop # text <- y 12800
    if z goto b psn_i8 else c
block b
endfunc
`, 1), pb.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, &got)
	frontdtest.WantMessage(t, &got, `files: "main.bbae"
		symbols { name: "caf#E9" kind: KIND_STATIC type { aggregate { packed: true align: 1 runs { size: 2 } } }
			decorators: "!private" initializer: "\1\2" }
		symbols { name: "f" kind: KIND_FUNCTION type { scalar: SCALAR_IPTR }
			slots { name: "s" size: 8 decorators: "!align.4" }
			blocks {
				arguments { name: "x" type { scalar: SCALAR_F32 } }
				statements { operation: OPERATION_FADD word: "addf" results: "y" operands { name: "x" }
					operands { literal { type: SCALAR_F32 bits: 0x80000000 text: "-0.0f32" } } }
				statements { operation: OPERATION_ASM_CLOBBER word: "asm_clobber" results: "z" operands { name: "y" }
					code: "nop # text" assembly: "nop # text" result_registers: 1 operand_registers: 12800 }
				statements { operation: OPERATION_IF word: "if" operands { name: "z" }
					jumps { label: "b" arguments { name: "psn_i8" } } jumps { label: "c" } }
			}
			blocks { label: "b" }
		}`, protocmp.IgnoreMessages(&pb.Span{}))
	frontdtest.WantMessage(t, got.GetSymbols()[1].GetBlocks()[0].GetStatements()[0].GetSpan(), "line: 5 column: 5 end_line: 5 end_column: 23")
}

func TestExpansionMessageHasTheSourcesSpans(t *testing.T) {
	var got pb.IrModule
	const module = "func f returns i8\n\n    x = add 1i8 2i8\n    return x\nendfunc\n"
	result, err := inProcess().Expand(t.Context(), request(module, 1), pb.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, &got)
	frontdtest.WantMessage(t, &got, `files: "main.bbae"
		symbols { name: "f" kind: KIND_FUNCTION type { scalar: SCALAR_I8 } span { line: 1 column: 1 end_line: 1 end_column: 18 }
			blocks { statements { operation: OPERATION_RETURN word: "return" operands { literal { type: SCALAR_I8 bits: 3 text: "3i8" } }
				span { line: 4 column: 5 end_line: 4 end_column: 13 } } } }`)
}

// The message package counts on the two lists having one order.
func TestOperationsMatchTheProto(t *testing.T) {
	for code := op.Mov; code < op.Const; code++ {
		got := pb.IrModule_Operation(code - op.Mov + 1).String()
		if got != "OPERATION_"+strings.ToUpper(code.String()) {
			t.Errorf("%v becomes %s", code, got)
		}
	}
}

func TestGraphvizReadsTheDrawing(t *testing.T) {
	dir := newFolder(t)
	long := "func long\narg p iptr\n" + strings.Repeat("store p 1i8 !volatile\n", 1000) + "return\nendfunc\n"
	oddName := "func \"\\N&lt;\xe9\nreturn\nendfunc\n"
	drawing := emit(t, frontdtest.ReadFile(t, testdata+"/programs/grammar.bbae")+long+oddName, 0, "dot")
	dir.quietly("dot", "-Tsvg", "-O", dir.write("flow.dot", drawing))
	svg := frontdtest.ReadFile(t, dir.path+"/flow.dot.svg")
	edges := strings.Count(drawing, " -> ")
	if edges == 0 || strings.Count(svg, `class="edge"`) != edges || !strings.Contains(svg, `func &quot;\N&amp;lt;`) {
		t.Errorf("the picture differs from:\n%.3000s", drawing)
	}
}
