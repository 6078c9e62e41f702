// Command example is a calculator that frontd has generated from calc.g.
//
//	go run ./runtime/antlr/example 'let x = 2; -(x + 1) * 4;'
package main

//go:generate go run github.com/frontd/frontd antlr calc.g

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/frontd/frontd/runtime/antlr"
)

func main() {
	log.SetFlags(0)
	if err := calculate(strings.Join(os.Args[1:], " ")); err != nil {
		log.Fatal(err)
	}
}

func calculate(program string) error {
	parser := NewCalcParser(NewCalcLexer(program))
	parser.OnError = func(*antlr.Error) {} // Err has them, so they need not be printed
	if err := errors.Join(parser.ParseProgram(), parser.Err()); err != nil {
		return err
	}
	fmt.Println(parser.AST)

	evaluator := NewEvaluator()
	evaluator.variables = map[string]float64{}
	for statement := parser.AST; statement != nil; statement = statement.NextSibling {
		value, err := evaluator.WalkStatement(statement)
		if err != nil {
			return err
		}
		fmt.Println(value)
	}
	return nil
}
