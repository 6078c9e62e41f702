package e2e

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

var allAntlrRecipes = flag.Bool("all-antlr-recipes", false, "also try the recipes for Make, autotools and Ant, which takes a minute")

// An antlrRecipe is a section of docs/antlr-builds.md, with the shell commands that a user would type.
type antlrRecipe struct {
	name, language       string
	everyTime            bool
	configure, make, run string
}

var antlrRecipes = []antlrRecipe{
	{name: "Ninja", language: "Cpp", everyTime: true, configure: "cmake -G Ninja -B build", make: "ninja -C build", run: "build/lists"},
	{name: "go generate", language: "Go", everyTime: true, configure: "true", make: "go generate && go build -o lists", run: "./lists"},
	{name: "Make", language: "Cpp", configure: "cmake -B build", make: "make -C build", run: "build/lists"},
	{
		name: "autotools", language: "Cpp",
		configure: "autoreconf -i && mkdir build && cd build && ../configure CXXFLAGS=-O0", make: "make -j2 -C build", run: "build/lists",
	},
	{name: "Ant", language: "Java", configure: "true", make: "ant", run: "java -cp classes:" + reference.AntlrJar + " Main"},
}

// antlrPrograms print the type that the parser's vocabulary gives NAME.
var antlrPrograms = map[string]map[string]string{
	"Cpp": {"main.cpp": `#include <cstdio>
		#include "Lists.hpp"
		int main() { std::printf("%d\n", ListsTokenTypes::NAME); }`},
	"Java": {"src/Main.java": `class Main { public static void main(String[] args) { System.out.println(ListsTokenTypes.NAME); } }`},
	"Go":   {"main.go": "package main\nfunc main() { println(Lists_NAME) }", "go.mod": "module lists\ngo 1.23\n"},
}

// recipeFiles returns the blocks of the page that start with a file's name in a comment.
func recipeFiles(t *testing.T) map[string]string {
	files := map[string]string{}
	block := regexp.MustCompile("(?s)```\\w+\n((?:#|//|<!--) ([\\w.]+)[^\n]*\n.*?)```")
	for _, m := range block.FindAllStringSubmatch(frontdtest.ReadFile(t, root+"/docs/antlr-builds.md"), -1) {
		files[m[2]] = m[1]
	}
	return files
}

func TestAntlrRecipes(t *testing.T) {
	needFrontd(t)
	if testing.Short() {
		t.Skip("it runs whole builds")
	}
	reference.Path(t, reference.AntlrHeaders, "libantlr-dev")
	reference.Tool(t, "cmake", "cmake")
	reference.Tool(t, "ninja", "ninja-build")
	for _, recipe := range antlrRecipes {
		t.Run(recipe.name, func(t *testing.T) {
			if !recipe.everyTime && !*allAntlrRecipes {
				t.Skip("pass -all-antlr-recipes, with make, automake and ant installed")
			}
			t.Parallel()
			recipe.try(t)
		})
	}
}

func (r antlrRecipe) try(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777); err != nil {
			t.Fatal(err)
		}
		frontdtest.WriteFile(t, filepath.Join(dir, name), text)
	}
	shell := func(script string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
		cmd.Dir = dir
		cmd.Env = append(os.Environ(), "FRONTD_DAEMON=off", "PATH="+dir+"/bin:"+os.Getenv("PATH"))
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", script, err, out)
		}
		return string(out)
	}

	top := "options { language = " + r.language + "; }\n"
	if r.language == "Go" {
		top = "header { package main }\n" + top
	}
	write("lexer.g", top+"class Words extends Lexer; NAME : 'n' ;")
	write("parser.g", top+"class Lists extends Parser; options { importVocab = Words; } list : (NAME)+ ;")
	for name, text := range recipeFiles(t) {
		write(name, text)
	}
	for name, text := range antlrPrograms[r.language] {
		write(name, text)
	}
	shell(`mkdir bin; for name in antlr runantlr; do ln -s "$(command -v frontd)" bin/$name; done`)
	shell(r.configure)
	shell(r.make)
	if got := shell(r.run); got != "4\n" {
		t.Fatalf("NAME is %s", got)
	}
	if again := shell(r.make); r.language == "Cpp" && (strings.Contains(again, "antlr.stamp") || strings.Contains(again, ".o")) {
		t.Errorf("with nothing changed, it builds again:\n%s", again)
	}

	// A new token of the lexer's must reach the parser in one build. Ant takes times within a second or two to be the same.
	write("lexer.g", top+"class Words extends Lexer; FIRST : 'f' ; NAME : 'n' ;")
	shell("rm -rf classes")
	shell(r.make)
	if got := shell(r.run); got != "5\n" {
		t.Errorf("after the edit NAME is %s", got)
	}
}
