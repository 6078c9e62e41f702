package native_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/reference"
)

// checkOut moves the project to a new folder, with absolute paths for arguments as CMake gives them.
func (p *project) checkOut(dir string, files map[string]string) (args []string) {
	p.dir = dir
	for name, text := range files {
		p.write(name, text)
	}
	return []string{"-I" + dir + "/inc", "-I", reference.DebianInclude, dir + "/pond/main.td", "-o", dir + "/out/o", "-d", dir + "/out/d"}
}

func TestAnotherCheckoutHits(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	files := map[string]string{
		"pond/main.td": "include \"c.td\"\ninclude \"llvm/TableGen/SearchableTable.td\"\ndef a : C<1>;\n",
		"inc/c.td":     "class C<int unused>;\n", // the warning shows both paths
	}
	for _, backend := range []string{"--print-records", "--dump-json", "--gen-ctags"} {
		t.Run(backend, func(t *testing.T) {
			p := newProject(t)
			root := p.dir
			for i, name := range []string{"first", "a/much/longer/path", "first/again", "né"} {
				args := append(p.checkOut(filepath.Join(root, name), files), backend)
				want := replayed
				if i == 0 {
					want = ran
				}
				if got := p.check(name, want, tool, args...); !strings.Contains(got["stderr"], p.dir+"/inc/c.td:1") {
					t.Errorf("there is no path to put right: %v", got)
				}
			}
		})
	}
}

func TestADepfileIsSortedForItsPlace(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	p.write("main.td", "include \"x.td\"\ninclude \"y.td\"\n")
	want := ran
	for _, dirs := range [][2]string{{"a", "b"}, {"d", "c"}} {
		p.write(dirs[0]+"/x.td", "def x;\n")
		p.write(dirs[1]+"/y.td", "def y; // "+dirs[1]+"\n")
		p.check("in "+dirs[0], want, tool, "-I", p.dir+"/"+dirs[0], "-I", p.dir+"/"+dirs[1], "main.td", "-o", "out/o", "-d", "out/d")
		want = replayed
	}
}

func TestWhatCannotBeRelocatedStaysWhereItIs(t *testing.T) {
	for name, body := range map[string]string{
		"an include folder":       `echo "$1" >$out`,
		"the input's folder":      `dirname "$4" >$out`,
		"a macro made of a path":  `echo "$4" | tr a-z./- A-Z___ >$out`,
		"the end of a path":       `echo "${4#/*/*/*/}" >$out`,
		"a padded path":           `printf '%-300s|' "$4" >$out`,
		"a depfile of other form": `echo >$out; printf 'o: \\\n %s\n' "$4" >$8`,
	} {
		t.Run(name, func(t *testing.T) {
			p := newProject(t)
			tool := filepath.Join(p.dir, p.script(body))
			for _, dir := range []string{t.TempDir() + "/one", t.TempDir() + "/another"} {
				args := p.checkOut(dir, map[string]string{"pond/main.td": "def a;\n"})
				p.check("a new checkout", ran, tool, args...)
				p.check("again", replayed, tool, args...)
			}
		})
	}
}

func TestAPathThatASourceSpellsOutIsLeftAlone(t *testing.T) {
	tool := reference.Tool(t, reference.Tblgen, "llvm-22")
	p := newProject(t)
	files := map[string]string{"pond/main.td": `def a { string S = "` + p.dir + `/pond/main.td"; }`}
	for _, dir := range []string{p.dir, t.TempDir()} {
		p.check("a new checkout", ran, tool, p.checkOut(dir, files)...)
	}
}

// The documentation of a dialect in MLIR's own tree links to its file, and that of any other shows no path at all.
func TestDocumentationThatDependsOnItsPath(t *testing.T) {
	tool := reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	p := newProject(t)
	for _, step := range []struct{ dir, want string }{
		{"own", ran},
		{"a/mlir/include/mlir/Pond", ran},
		{"b/mlir/include/mlir/Lake", ran},
		{"c/mlir/include/mlir/Pond", replayed},
		{"other", replayed},
	} {
		p.write(step.dir+"/Ops.td", "include \"mlir/IR/OpBase.td\"\ndef D : Dialect { let name = \"d\"; }\ndef O : Op<D, \"o\">;\n")
		p.check(step.dir, step.want, tool, "-gen-dialect-doc", "-I", reference.DebianInclude, p.dir+"/"+step.dir+"/Ops.td")
	}
}
