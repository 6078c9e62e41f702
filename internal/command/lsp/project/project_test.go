package project

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// tree writes files that only include others, which are named with spaces between them. It returns their folder.
func tree(t *testing.T, files map[string]string) string {
	t.Helper()
	root := filepath.Join(RealPath(t.TempDir()), "source")
	for name, content := range files {
		if filepath.Ext(name) == tableGenExtension {
			includes := strings.Fields(content)
			content = ""
			for _, include := range includes {
				content += `include "` + include + "\"\n"
			}
		}
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		frontdtest.WriteFile(t, path, strings.ReplaceAll(content, "$ROOT", root))
	}
	return root
}

func TestTopFileAndIncludePath(t *testing.T) {
	llvm := map[string]string{
		"llvm/include/llvm/Target/Target.td":  "llvm/Target/Part.td",
		"llvm/include/llvm/Target/Part.td":    "",
		"llvm/include/llvm/Target/Combine.td": "",
		"llvm/lib/Target/A/A.td":              "llvm/Target/Target.td AInfo.td llvm/Target/Combine.td",
		"llvm/lib/Target/A/AGISel.td":         "A.td",
		"llvm/lib/Target/A/AInfo.td":          "Sub/AMore.td",
		"llvm/lib/Target/A/Sub/AMore.td":      "",
		"llvm/lib/Target/A/Other.td":          "llvm/Target/Target.td AInfo.td",
		"llvm/test/TableGen/test.td":          "AGISel.td part.td",
		"llvm/test/TableGen/part.td":          "",
		"mlir/include/mlir/X/XOps.td":         "mlir/X/XBase.td llvm/Target/Part.td",
		"mlir/include/mlir/X/XBase.td":        "mlir/IR/Base.td",
		"mlir/include/mlir/IR/Base.td":        "",
	}
	with := func(more map[string]string) map[string]string {
		maps.Copy(more, llvm)
		return more
	}
	commands := func(build string) map[string]string {
		return with(map[string]string{build + "/" + CompileCommandsName: "--- !FileInfo:\r\n" +
			"  filepath: \"$ROOT/llvm/lib/Target/A/Other.td\"\r\n  includes: \"$ROOT/given dir;$ROOT/llvm/include\"\r\n"})
	}
	const fromBuild = "llvm/lib/Target/A/Other.td: given dir, llvm/include, llvm/lib/Target/A"
	for _, c := range []struct {
		name       string
		files      map[string]string
		open, want string
	}{
		{"a part of a target", llvm, "llvm/lib/Target/A/Sub/AMore.td", "llvm/lib/Target/A/A.td: llvm/lib/Target/A, llvm/include"},
		{"a file that only targets include", llvm, "llvm/include/llvm/Target/Combine.td", "llvm/lib/Target/A/A.td: llvm/lib/Target/A, llvm/include"},
		{"a file that includes a target", llvm, "llvm/lib/Target/A/AGISel.td", "llvm/lib/Target/A/AGISel.td: llvm/lib/Target/A, llvm/include"},
		{"a dialect", llvm, "mlir/include/mlir/X/XBase.td", "mlir/include/mlir/X/XOps.td: mlir/include/mlir/X, mlir/include, llvm/include"},
		{"a test", llvm, "llvm/test/TableGen/part.td", "llvm/test/TableGen/test.td: llvm/test/TableGen, llvm/lib/Target/A, llvm/include"},
		{"a build in the tree", commands("obj"), "llvm/lib/Target/A/AInfo.td", fromBuild},
		{"a build further down", commands("out/debug"), "llvm/lib/Target/A/AInfo.td", fromBuild},
		{"a build beside the tree", commands("../build"), "llvm/lib/Target/A/AInfo.td", fromBuild},
		{"a file that the build lacks", commands("build"), "mlir/include/mlir/IR/Base.td", "mlir/include/mlir/X/XOps.td: mlir/include/mlir/X, mlir/include, llvm/include"},
		{"a cycle", map[string]string{"a.td": "b.td", "b.td": "a.td"}, "a.td", "a.td: ."},
		{"another file of the name", map[string]string{"a/x.td": "", "b/x.td": "", "b/top.td": "x.td", ".git/HEAD": ""}, "a/x.td", "a/x.td: a"},
		{"an includer that cannot be read through", map[string]string{"a.td": "gone.td b.td", "b.td": "c.td", "c.td": ""}, "b.td", "b.td: ."},
		{
			"the LLVM that a build names",
			map[string]string{
				"include/A/Ops.td":                "mlir/IR/OpBase.td",
				"build/" + cmakeCacheName:         "MLIR_DIR:PATH=$ROOT/.llvm/lib/cmake/mlir\n",
				".llvm/include/mlir/IR/OpBase.td": "",
			},
			"include/A/Ops.td", "include/A/Ops.td: include/A, .llvm/include",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			root := tree(t, c.files)
			var f Finder
			p := f.Find("tablegen", filepath.Join(root, c.open), nil)
			got := p.Inputs[0] + ": " + strings.Join(p.IncludeDirs, ", ")
			got = strings.NewReplacer(root+"/", "", root, ".").Replace(got)
			if got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestAFileJoinsTheTopFileThatComesToIncludeIt(t *testing.T) {
	root := tree(t, map[string]string{"top.td": ""})
	top := filepath.Join(root, "top.td")
	unsaved := filepath.Join(root, "new.td")
	var f Finder
	for text, want := range map[string]string{`// include "new.td"`: unsaved, `include "new.td"`: top} {
		if got := f.Find("tablegen", unsaved, map[string]string{top: text, unsaved: ""}).Inputs[0]; got != want {
			t.Errorf("with %s the top file is %s", text, got)
		}
	}
}

func FuzzIncludes(f *testing.F) {
	f.Add("/* include \"a\" */ code c = [{ #include \"b\" }]; // \"\ninclude\n\"c\" include \"d")
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range includesIn(text) {
			if !strings.Contains(text, `"`+name+`"`) {
				t.Errorf("it has no include %q", name)
			}
		}
	})
}

func TestIncludesInCommentsAndCodeDoNotCount(t *testing.T) {
	got := includesIn("/* include \"a\" */ code c = [{ include \"b\" }]; // \"\ninclude\n\"c\" string s = \"/*\"; include \"d\" include \"e")
	if !slices.Equal(got, []string{"c", "d"}) {
		t.Errorf("got %q", got)
	}
}

// wantNoErrors opens each file in an editor of its own, and checks the projects that are found, each once.
func wantNoErrors(t *testing.T, paths []string) {
	t.Helper()
	c := frontdtest.InProcess(tablegen.New())
	checked := map[string]bool{}
	var shared disk
	for _, path := range paths {
		f := Finder{disk: shared}
		p := f.Find("tablegen", RealPath(path), nil)
		shared = f.disk
		if checked[p.Key()] {
			continue
		}
		checked[p.Key()] = true
		result, err := c.Expand(t.Context(), &client.Request{Inputs: p.Inputs, IncludeDirs: p.IncludeDirs}, frontdv1.Format_FORMAT_NONE)
		if err != nil {
			t.Fatal(err)
		}
		if !result.OK {
			t.Errorf("%s is checked in %s, which has errors: %.300s", path, p.Key(), frontdtest.Describe(result))
		}
	}
	t.Logf("%d files are in %d projects", len(paths), len(checked))
}

func TestDebiansDialectsHaveNoFalseErrors(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	reference.Tool(t, reference.MLIRTblgen, "libmlir-22-dev")
	var paths []string
	for _, input := range reference.DebianTableGen() {
		if strings.HasPrefix(input.Name, "mlir/") {
			paths = append(paths, input.Path)
		}
	}
	wantNoErrors(t, paths)
}

func TestLLVMsSourcesHaveNoFalseErrors(t *testing.T) {
	root := os.Getenv(reference.LLVMVariable)
	if root == "" {
		t.Skip("set " + reference.LLVMVariable)
	}
	paths := slices.Concat(slices.Collect(maps.Values(listSources(root)))...)
	slices.Sort(paths)
	// LLVM 21 still has these parts of Hexagon, which nothing includes.
	orphans := []string{"HexagonIntrinsicsV5.td", "HexagonIntrinsicsV60.td", "HexagonMapAsm2IntrinV62.gen.td"}
	wantNoErrors(t, slices.DeleteFunc(paths, func(path string) bool { return slices.Contains(orphans, filepath.Base(path)) }))
}
