package native_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

var (
	dialects = flag.String("dialects", "Func", "the MLIR dialects to edit, with commas between them, or * for all")
	edits    = flag.Int("edits", 4, "how many random edits to make to each input")
)

// edit changes one of the files at random, and reports whether the records are sure to be the same.
func (p *project) edit(rng *rand.Rand, files []string, n int) (harmless bool) {
	file := files[rng.IntN(len(files))]
	text := p.read(file)
	// Each kind of edit goes before the first group of a match of its pattern.
	kinds := []struct {
		pattern, insertion string
		harmless           bool
	}{
		{`(?m)^(def|class) \w+ *[:<]`, "// A comment.\n\n", true},
		{`(?m)^def (\w+) *:`, "\n\t/* Layout. */ ", true},
		{`(?m)^(class) \w+ *[:<{]`, fmt.Sprintf("defvar unused%d = !add(%[1]d, 1);\n", n), true},
		{`(?m)^(class) \w+ *[:<{]`, fmt.Sprintf("def : Added%d;\n", n), false},
		{`(?m)^(class) \w+ *[:<{]`, fmt.Sprintf("def Added%d;\n", n), false},
		{`(?:summary =|SubtargetFeature<"[^"]*", *"\w*", *"\w*",)\s*"(.)`, "Edited ", false},
	}
	kind := kinds[rng.IntN(len(kinds))]
	if n == 0 {
		kind = kinds[0]
	}
	if strings.HasPrefix(kind.insertion, "def :") {
		kind.insertion = fmt.Sprintf("class Added%d;\n", n) + kind.insertion // which renumbers the anonymous defs after it
	}
	matches := slices.DeleteFunc(regexp.MustCompile(kind.pattern).FindAllStringSubmatchIndex(text, -1), func(match []int) bool {
		return strings.Count(text[:match[0]], "[{") > strings.Count(text[:match[0]], "}]")
	})
	if len(matches) == 0 {
		return true
	}
	at := matches[rng.IntN(len(matches))][2]
	p.write(file, text[:at]+kind.insertion+text[at:])
	return kind.harmless
}

// checkEdits compares each backend with the tool alone, before and after each edit of a file in a folder of the project.
func (p *project) checkEdits(tool, folder string, input []string, backends [][]string) {
	files, err := filepath.Glob(filepath.Join(p.dir, folder, "*.td"))
	p.must(err)
	for i := range files {
		files[i] = filepath.Join(folder, filepath.Base(files[i]))
	}
	rng := rand.New(rand.NewPCG(uint64(len(p.Name())), 0))
	harmless := false
	replayable := make([]bool, len(backends))
	for n := range *edits + 1 {
		if n > 0 {
			harmless = p.edit(rng, files, n-1)
		}
		for i, backend := range backends {
			want := ""
			if harmless && replayable[i] {
				want = replayed
			}
			args := slices.Concat(input, backend, []string{"-o", "out/o.inc", "-d", "out/o.d"})
			got := p.check(fmt.Sprint("after ", n, " edits"), want, tool, args...)
			replayable[i] = got["status"] == "0" && got["stderr"] == "" && backend[0] != "-gen-rewriters"
		}
	}
	p.Logf("%d of %d backends succeed in silence", len(slices.DeleteFunc(replayable, func(ok bool) bool { return !ok })), len(backends))
}

func TestMLIRDialects(t *testing.T) {
	tool := reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	var backends [][]string
	for name := range strings.FieldsSeq("op-decls op-defs op-doc dialect-decls enum-defs attrdef-defs op-interface-decls rewriters") {
		backends = append(backends, []string{"-gen-" + name})
	}
	for dialect := range strings.SplitSeq(*dialects, ",") {
		nested, _ := filepath.Glob(reference.DebianInclude + "/mlir/Dialect/" + dialect + "/*Ops.td")
		for _, path := range append(nested, frontdtest.Glob(t, reference.DebianInclude+"/mlir/Dialect/"+dialect+"/IR/*Ops.td")...) {
			input, _ := filepath.Rel(reference.DebianInclude, path)
			t.Run(filepath.Base(path), func(t *testing.T) {
				p := newProject(t)
				p.must(os.CopyFS(filepath.Join(p.dir, filepath.Dir(input)), os.DirFS(filepath.Dir(path))))
				p.checkEdits(tool, filepath.Dir(input), []string{"-I", reference.DebianInclude, input}, backends)
			})
		}
	}
}

// This takes several minutes for each edit.
func TestLLVM19Targets(t *testing.T) {
	root := os.Getenv(reference.LLVM19Variable)
	if root == "" {
		t.Skipf("set %s to a folder with the sources of LLVM 19's llvm/", reference.LLVM19Variable)
	}
	tool := reference.Tool(t, reference.Tblgen19, "llvm-19")
	for _, name := range []string{"X86", "RISCV"} {
		t.Run(name, func(t *testing.T) {
			p := newProject(t)
			target := reference.Target(root, name)
			p.must(os.CopyFS(filepath.Join(p.dir, name), os.DirFS(filepath.Dir(target.Path))))
			input := []string{"-I", target.IncludeDirs[0], "-I", name, name + "/" + name + ".td"}
			p.checkEdits(tool, name, input, reference.TargetBackends(name))
		})
	}
}
