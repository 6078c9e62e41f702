package main

import (
	"go/parser"
	"go/token"
	"testing"
)

func TestUnrelatedStatements(t *testing.T) {
	for code, refused := range map[string]bool{
		"if err := f(); err != nil {}":                   false,
		"if v, ok := m[k]; ok {}":                        false,
		"if s.n++; s.n > 3 {}":                           false,
		"if a, b := f(), g(); a < b {}":                  false,
		"switch n := f(); { case a: ; case n > 0: }":     false,
		"switch v := f(); v.(type) {}":                   false,
		"if c.Close(); err != nil {}":                    true,
		"if n = f(); err != nil {}":                      true,
		"if s.n++; t.n > 3 {}":                           true,
		"if a, b = f(), g(); a {}":                       true,
		"if a {} else if n := f(); b { use(n) }":         true,
		"switch n := f(); { case a: use(n) }":            true,
		"go func() { if done <- true; err != nil {} }()": true,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p\nfunc _() { "+code+" }", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(unrelatedStatements(file)) > 0; got != refused {
			t.Errorf("%s: refused is %v, want %v", code, got, refused)
		}
	}
}
