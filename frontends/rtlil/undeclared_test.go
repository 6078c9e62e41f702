package rtlil_test

import (
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

const vendorCells = `module \buffer
  wire input 1 \a
  wire output 2 \y
  cell \VENDOR_BUF \inner
    parameter \DRIVE 12
    parameter \STANDARD "LVCMOS33"
    connect \I \a
    connect \O \y
  end
end
module \top
  wire input 1 \a
  wire width 3 output 2 \y
  cell \buffer \u
    connect \a \a
    connect \y \y [0]
  end
  cell \VENDOR_BUF \direct
    connect \I \a
    connect \O \y [1]
  end
  cell \bufer \misspelt
    connect \y \y [2]
  end
end
`

func TestUndeclaredModulesGetOneWarningEach(t *testing.T) {
	result := run(t, request(vendorCells, nil), expanded)
	var got []string
	for _, d := range result.Diagnostics {
		got = append(got, d.GetMessage())
		for _, note := range d.GetNotes() {
			got = append(got, note.GetMessage())
		}
	}
	const want = `there is no module \VENDOR_BUF, so its instances are passed through unchecked
there is no module \bufer, so its instances are passed through unchecked
did you mean \buffer?`
	if !result.OK || strings.Join(got, "\n") != want {
		t.Error(frontdtest.Describe(result))
	}
}

func TestStrictRefusesUndeclaredModules(t *testing.T) {
	for _, kind := range []string{expanded, "rtlil", "json"} {
		result := run(t, request(vendorCells, &pb.RtlilOptions{Strict: true}), kind)
		if got := frontdtest.Describe(result); result.OK || !strings.Contains(got, `there is no module \VENDOR_BUF`) {
			t.Errorf("for %q, got:\n%s", kind, got)
		}
	}
	if result := run(t, request(vendorCells+"module \\alone\nend\n", &pb.RtlilOptions{Strict: true, Top: "alone"}), expanded); !result.OK {
		t.Errorf("modules that the top does not use count:\n%s", frontdtest.Describe(result))
	}
}

func TestUndeclaredModulesAreInEveryOutput(t *testing.T) {
	w := newWorkspace(t)
	flat := &pb.RtlilOptions{Flatten: true}
	for kind, read := range map[string]string{expanded: "read_rtlil", "json": "read_json", "verilog": "read_verilog"} {
		w.write("out", emit(t, vendorCells, flat, kind))
		w.yosys("%s out; select -assert-count 2 t:VENDOR_BUF; select -assert-count 1 c:u.inner r:DRIVE=12 %%i r:STANDARD=LVCMOS33 %%i", read)
	}
	if drawing := emit(t, vendorCells, flat, "dot"); strings.Count(drawing, "VENDOR_BUF") != 2 {
		t.Errorf("the drawing is:\n%s", drawing)
	}

	selectors := &pb.RtlilSelectors{Hierarchy: true, Stats: true, Signal: "y[1]"}
	result, err := inProcess().Query(t.Context(), request(vendorCells, nil), selectors, pb.Format_FORMAT_TEXT)
	if err != nil {
		t.Fatal(err)
	}
	report := strings.Join(strings.Fields(frontdtest.Output(result)), " ")
	for _, want := range []string{"direct VENDOR_BUF (undeclared)", "VENDOR_BUF 2", "O of VENDOR_BUF direct"} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q:\n%s", want, report)
		}
	}
}
