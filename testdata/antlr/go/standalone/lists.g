header {
package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing/iotest"
)

// The user's names do not clash with the runtime's.
type (
	Parser struct{}
	Token  struct{}
)

func quote(text string) string { return "[" + text + "]" }
}
options { language = "Go"; }

{
func parse(input io.Reader) {
	lexer := NewWordsFromReader(input)
	parser := NewLists(lexer)
	lexer.OnError = func(*antlr.Error) {}
	parser.OnError = lexer.OnError
	fmt.Println("returned:", parser.ParseAll())
	for child := range parser.AST.Children() {
		fmt.Println("child:", quote(child.Text), child.Column)
	}
	fmt.Println("recovered:", parser.Err())
}

func main() {
	parse(iotest.OneByteReader(strings.NewReader("-> \"é😀\xe9\"; <😀>;")))
	parse(strings.NewReader(`-> -x "a"; "b" "c" -> ; "d";`))
	parse(io.MultiReader(strings.NewReader("-> \"a"), iotest.ErrReader(errors.New("the disk is gone"))))
}
}
class Lists extends Parser;
options { importVocab = Words; buildAST = true; }

all  : ARROW^ (item)* EOF! ;
item : (STRING | SMILE) SEMI! ;
