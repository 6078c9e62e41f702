package client

import (
	"maps"
	"slices"
	"testing"
)

func TestTheNamesThatATextIncludes(t *testing.T) {
	for text, want := range map[string][]string{
		`include "a" include"../b"`:             {"../b", "a"},
		"include\r\n// why\r\t\"a\"":            {"a"},
		`include /* "x" /* nested */ "y" */"a"`: {"a"},
		`include "a\"\\\t\n\'"`:                 {"a\"\\\t\n'"},
		`def include_me { string s = "/x"; }`:   nil,
		"include \"open\n\"":                    nil,
		`include /* "x"`:                        nil,
		`include "a\`:                           nil,
	} {
		m := &mentions{names: map[string]bool{}}
		m.addIncludes(text)
		if got := slices.Sorted(maps.Keys(m.names)); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
