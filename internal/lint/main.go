// Command lint holds the rule of plain code that golangci-lint has no check for: the header of an
// `if` or a `switch` may hold a statement only if the condition asks about what that statement assigns.
//
//	go run ./internal/lint [FOLDER...]
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	folders := os.Args[1:]
	if len(folders) == 0 {
		folders = []string{"."}
	}
	clean := true
	for _, folder := range folders {
		places, err := checkFolder(folder)
		if err != nil {
			log.Fatal(err)
		}
		for _, place := range places {
			fmt.Printf("%s: the condition does not ask about this statement: give it a line of its own\n", place)
			clean = false
		}
	}
	if !clean {
		os.Exit(1)
	}
}

// checkFolder returns the places that break the rule, in all the Go files under a folder that people wrote.
func checkFolder(folder string) ([]token.Position, error) {
	var places []token.Position
	files := token.NewFileSet()
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.Name() == "testdata" {
			return filepath.SkipDir
		}
		if entry.IsDir() || !strings.HasSuffix(path, ".go") {
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		if ast.IsGenerated(file) {
			return nil
		}
		for _, statement := range unrelatedStatements(file) {
			places = append(places, files.Position(statement.Pos()))
		}
		return nil
	})
	return places, err
}
