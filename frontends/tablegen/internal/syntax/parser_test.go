package syntax_test

import (
	"slices"
	"testing"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
)

func parse(text string) *syntax.Tree { return syntax.Parse(text, &source.Limits{}) }

func kinds(tree *syntax.Tree) (all []syntax.Kind) {
	for _, node := range tree.Nodes {
		all = append(all, node.Kind)
	}
	return all
}

// splice preprocesses a file, each of whose includes leads to a file with the text included.
func splice(text, included string, macros ...string) *syntax.Tree {
	find := func(string) (source.FileID, *syntax.Tree, error) { return 1, parse(included), nil }
	return syntax.Splice(parse(text), macros, find, &source.Limits{})
}

func TestEachNodeIsFollowedByItsDescendants(t *testing.T) {
	tree := parse("def a : C<1>;")
	want := []syntax.Kind{syntax.File, syntax.Def, syntax.Identifier, syntax.Parents, syntax.Instance, syntax.Int, syntax.Block}
	if !slices.Equal(kinds(tree), want) {
		t.Fatalf("got %v", kinds(tree))
	}
	for id, descendants := range []int{6, 5, 0, 2, 1, 0, 0} {
		if got := tree.Descendants(syntax.NodeID(id)); got != descendants {
			t.Errorf("node %d has %d descendants", id, got)
		}
	}
}

// literalNode is the value in "defvar v = ...;".
const literalNode = 3

func TestLiterals(t *testing.T) {
	for text, want := range map[string]int64{"0xfF": 255, "-7": -7, "+7": 7, "18446744073709551615": -1} {
		if got := parse("defvar v = " + text + ";").Int(literalNode); got != want {
			t.Errorf("%s is %d", text, got)
		}
	}
	for text, want := range map[string]string{`"a\t\\" "\"\n"`: "a\t\\\"\n", "[{ {} }]": " {} ", "0b010": "010", "8bit": "8bit"} {
		if got := parse("defvar v = " + text + ";").TextOf(literalNode); got != want {
			t.Errorf("%s is %q", text, got)
		}
	}
}

func TestWhatNeedsASplice(t *testing.T) {
	for text, want := range map[string]bool{
		"#ifdef A\ndef a;\n#else\ninclude \"b.td\"\n#endif": false,
		"def a {\n#ifdef A\nint x;\n#endif\n}":              false,
		"def\n#ifdef A\na\n#endif\n;":                       true,
		"#ifdef A\nnot TableGen\n#endif":                    true,
		"def a":                                             true,
	} {
		if got := parse(text).NeedsSplice; got != want {
			t.Errorf("%q gives %t", text, got)
		}
	}
}

func TestSpliceObeysDirectivesInsideAStatement(t *testing.T) {
	const text = "defvar v =\n#ifdef A\n1\n#else\ninclude \"two.td\"\n#endif\n;"
	if got := splice(text, "2", "A").Int(literalNode); got != 1 {
		t.Errorf("with A it is %d", got)
	}
	tree := splice(text, " 2")
	place := tree.Place(0, tree.Nodes[literalNode].Start)
	if tree.Int(literalNode) != 2 || place.File != 1 || place.Offset != 1 {
		t.Errorf("without A it is %d, at offset %d of file %d", tree.Int(literalNode), place.Offset, place.File)
	}
}

func TestSpliceGoesOnAfterASyntaxError(t *testing.T) {
	tree := splice("def a { int = 1; }\ndef fine;\ndef b : ;", "")
	var got []string
	for _, d := range tree.Diagnostics(source.Error) {
		got = append(got, d.Error())
	}
	want := []string{"1:13: expected a name after the type, found '='", "3:9: expected a parent's name, found ';'"}
	if !slices.Equal(got, want) || len(tree.Statements()) != 3 {
		t.Errorf("got %q in %d statements", got, len(tree.Statements()))
	}
}

func TestAShapeIgnoresOnlyPlaceAndLayout(t *testing.T) {
	lastShape := func(text string) syntax.Shape {
		statements := parse(text).Statements()
		return statements[len(statements)-1].Shape
	}
	original := lastShape("def a { int x = !add(1, 2); }")
	for text, same := range map[string]bool{
		"def before; def /* c */ a {\n  int x=!add(1,2);\n}": true,
		"let y = 1 in def a { int x = !add(1, 2); }":         true,
		"def b { int x = !add(1, 2); }":                      false,
		"def a { int x = !sub(1, 2); }":                      false,
		"def a { int x = !add(1, 3); }":                      false,
		"def a { field int x = !add(1, 2); }":                false,
	} {
		if got := lastShape(text) == original; got != same {
			t.Errorf("%q has the same shape: %t", text, got)
		}
	}
}
