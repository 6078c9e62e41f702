package rtlil_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func declared(keyword, text string) string {
	var names []string
	for _, match := range regexp.MustCompile(`(?m)^ *`+keyword+` (?:.* )?(\S+)$`).FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return strings.Join(names, " ")
}

func TestChoiceOfTop(t *testing.T) {
	const (
		box  = "attribute \\blackbox 1\nmodule \\box\nend\n"
		leaf = "module \\leaf\nend\n"
		a    = "module \\a\ncell \\leaf \\u\nend\nend\n"
		b    = "module \\b\ncell \\absent \\u\nend\nend\n"
		c    = "module \\c\nend\n"
	)
	for _, test := range []struct {
		text    string
		options *pb.RtlilOptions
		want    string
	}{
		{box + leaf + a + b, &pb.RtlilOptions{Top: "a"}, `\box \leaf \a`},
		{box + leaf + "attribute \\top 1\n" + a + b, nil, `\box \leaf \a`},
		{leaf + "attribute \\top 1\n" + a + c, &pb.RtlilOptions{Top: `\c`}, `\c`},
		{box + leaf + a, &pb.RtlilOptions{Flatten: true}, `\box \a`},
		{leaf + a + c, &pb.RtlilOptions{Flatten: true}, `\leaf \a \c`},
		{"attribute \\keep_hierarchy 1\n" + leaf + a, &pb.RtlilOptions{Flatten: true}, `\leaf \a`},
		{leaf + strings.Replace(a, "cell", "attribute \\keep_hierarchy 1\ncell", 1), &pb.RtlilOptions{Flatten: true}, `\leaf \a`},
	} {
		if got := declared("module", emit(t, test.text, test.options, expanded)); got != test.want {
			t.Errorf("with %v, got %s for:\n%s", test.options, got, test.text)
		}
	}
	if got := frontdtest.Describe(run(t, request(leaf, &pb.RtlilOptions{Top: "laef"}), expanded)); !strings.Contains(got, "did you mean leaf?") {
		t.Errorf("got %s", got)
	}
}

func TestFilesLinkAndABlackBoxGivesWay(t *testing.T) {
	r := frontdtest.Request(map[string]string{
		"top.il":     "attribute \\blackbox 1\nmodule \\leaf\nend\nmodule \\top\ncell \\leaf \\u\nend\nend\n",
		"leaf.rtlil": "module \\leaf\nwire \\w\nend\n",
	}, "top.il", "leaf.rtlil")
	r.Options = &pb.RtlilOptions{Flatten: true}
	if got := declared("wire", frontdtest.Output(run(t, r, expanded))); got != `\u.w` {
		t.Errorf("got %s", got)
	}
}

func TestPrivateNamesAreThoseOfYosys(t *testing.T) {
	w := newWorkspace(t)
	text := "module \\m0\nwire \\w\nwire $p\nwire $flatten\\old.$q\nend\n"
	for i := range 3 {
		text += fmt.Sprintf("module \\m%d\ncell \\m%d \\u%[2]d\nend\ncell \\m%[2]d $v%[2]d\nend\nend\n", i+1, i)
	}
	w.write("in.il", text)
	w.write("out.il", emit(t, text, &pb.RtlilOptions{Flatten: true}, expanded))
	w.yosys("read_rtlil in.il; hierarchy -top m3; flatten; write_rtlil want.il")
	wires := func(name string) []string { return slices.Sorted(strings.FieldsSeq(declared("wire", w.read(name)))) }
	if want, got := wires("want.il"), wires("out.il"); !slices.Equal(got, want) || len(want) == 0 {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestPortsAreResizedAsByYosys(t *testing.T) {
	w := newWorkspace(t)
	text := `module \leaf
wire width 3 input 1 \a
wire width 3 output 2 \y
connect \y \a
end
module \top
wire width 2 input 1 signed \s
wire width 5 input 2 \wide
wire width 10 output 3 \y
cell \leaf \extended
connect \a \s
connect \y \y [4:0]
end
cell \leaf \cut
connect \a \wide
connect \y \y [6:5]
end
cell \leaf \padded
connect \a \s [0]
connect \y \y [9:7]
end
end
`
	w.write("in.il", text)
	w.write("out.il", emit(t, text, &pb.RtlilOptions{Flatten: true}, expanded))
	w.mustProve("read_rtlil in.il; hierarchy -top top", "read_rtlil out.il", 1, "top")
}

// Were flattening quadratic or recursive, neither of these would finish.
func TestLongChains(t *testing.T) {
	const n = 100_000
	flat := &pb.RtlilOptions{Flatten: true}
	if got := declared("wire", emit(t, tower(n, 1, `wire \w`), flat, expanded)); got != `\`+strings.Repeat("u0.", n)+"w" {
		t.Errorf("got %.100s", got)
	}

	var text strings.Builder
	fmt.Fprintf(&text, "module \\leaf\nwire input 1 \\a\nwire output 2 \\y\nconnect \\y \\a\nend\nmodule \\top\nwire width %d \\w\n", n+1)
	for i := range n {
		fmt.Fprintf(&text, "cell \\leaf \\u%d\nconnect \\a \\w [%[1]d]\nconnect \\y \\w [%d]\nend\n", i, i+1)
	}
	if got := emit(t, text.String()+"end\n", flat, "json"); strings.Count(got, `"bits": [ 2 ]`) != 2*n {
		t.Errorf("the chain is not one net:\n%.500s", got)
	}
}
