package target

import (
	"flag"
	"go/ast"
	"go/format"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite go_runtime.txt")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestStandaloneRuntimeIsFresh(t *testing.T) {
	want := prefixedRuntime(t)
	if *update {
		must(t, os.WriteFile("go_runtime.txt", []byte(want), 0o666))
	} else if runtimeCode != want {
		t.Error("go_runtime.txt is stale: run this test with -update")
	}
}

// prefixedRuntime joins the runtime's files, and renames all that they declare.
func prefixedRuntime(t *testing.T) string {
	paths, err := filepath.Glob("../../../../runtime/antlr/*.go")
	must(t, err)
	fileSet := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		if !strings.HasSuffix(path, "_test.go") {
			file, err := parser.ParseFile(fileSet, path, nil, parser.ParseComments)
			must(t, err)
			files = append(files, file)
		}
	}
	addPrefixes(t, fileSet, files)

	imports := map[string]bool{}
	var declarations strings.Builder
	head := regexp.MustCompile(`(?s)^.*?package antlr\n\nimport (\(.*?\)|".*?")\n`)
	for _, file := range files {
		for _, spec := range file.Imports {
			imports["\t"+spec.Path.Value+"\n"] = true
		}
		var text strings.Builder
		must(t, format.Node(&text, fileSet, file))
		declarations.WriteString(head.ReplaceAllString(text.String(), ""))
	}
	return "import (\n" + strings.Join(slices.Sorted(maps.Keys(imports)), "") + ")\n" + declarations.String()
}

// exportData opens what the compiler knows of a package of the standard library.
func exportData(path string) (io.ReadCloser, error) {
	file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
	if err != nil {
		return nil, err
	}
	return os.Open(strings.TrimSpace(string(file)))
}

func addPrefixes(t *testing.T, fileSet *token.FileSet, files []*ast.File) {
	config := types.Config{Importer: importer.ForCompiler(fileSet, "gc", exportData)}
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	pkg, err := config.Check("antlr", fileSet, files, info)
	must(t, err)

	objects := maps.Clone(info.Defs)
	maps.Copy(objects, info.Uses)
	for name, object := range objects {
		field, isVariable := object.(*types.Var)
		isEmbedded := isVariable && field.Embedded() && pkg.Scope().Lookup(field.Name()) != nil
		if object == nil || !isEmbedded && object.Parent() != pkg.Scope() || object.Pkg() != pkg {
			continue
		}
		if name.IsExported() {
			name.Name = runtimePrefix + name.Name
		} else {
			name.Name = strings.ToLower(runtimePrefix) + strings.ToUpper(name.Name[:1]) + name.Name[1:]
		}
	}
}

func TestUseOwnRuntime(t *testing.T) {
	const code = `var t *antlr.Token = x.antlr.y("antlr.Skip", antlr. EOF) // antlr.AST`
	const want = `var t *AntlrToken = x.antlr.y("antlr.Skip", AntlrEOF) // antlr.AST`
	if got := string(useOwnRuntime([]byte(code))); got != want {
		t.Errorf("got %s", got)
	}
}
