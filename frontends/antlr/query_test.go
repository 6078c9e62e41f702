package antlr_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

const lists = `class P extends Parser; options { k=2; }
list : OPEN (item)* CLOSE ;
item : {isName()}? NAME | list { count++; } | "nil" (NAME)? ;
class L extends Lexer;
NAME options { paraphrase="a name"; } : ('a'..'z')+ ;
OPEN : '(' ; CLOSE : ')' ;
SPACE : (' ' | '\n' { newline(); }) { $setType(Token.SKIP); } ;
`

func ask(t *testing.T, request *client.Request, selectors *frontdv1.AntlrSelectors) *client.Result {
	t.Helper()
	result, err := frontd.Query(t.Context(), request, selectors, frontdv1.Format_FORMAT_TEXT)
	must(t, err)
	return result
}

func input(text string) *frontdv1.Source {
	return &frontdv1.Source{Path: "input", Content: []byte(text)}
}

func TestQueries(t *testing.T) {
	for want, selectors := range map[string]*frontdv1.AntlrSelectors{
		`P.item
  FIRST  k==1: OPEN NAME "nil"
  FIRST  k==2: OPEN CLOSE NAME "nil" <end>
  FOLLOW k==1: OPEN CLOSE NAME "nil"
  FOLLOW k==2: OPEN CLOSE NAME "nil"
`: {Rule: "item"},
		"L.NAME\n  FIRST  k==1: 'a'..'z'\n": {Rule: "L.NAME", First: true},
		`vocabulary P
    4  OPEN
    5  CLOSE
    6  NAME "a name"
    7  LITERAL_nil "nil"
    8  SPACE
`: {Vocabulary: true},
		`g.g:3:53: P.item: nondeterminism between alts 1 and 2 of block upon k==1:NAME k==2:OPEN,CLOSE,NAME,"nil"` + "\n": {Conflicts: true},
		"1:1\tOPEN\t\"(\"\n2:2\t\"nil\"\t\"nil\"\n": {Parse: input("(\n nil")},
		"1:1\tNAME\t\"ab\"\n":                       {Parse: input("ab c"), Rule: "NAME"},
		`(list "(" (item a) (item (list "(" (item b) ")")) ")")
the rule ended before "c" at 1:9
passed over predicate at g.g:3:8 (2x): isName()
passed over action at g.g:3:32 (1x): count++;
`: {Parse: input("(a (b)) c"), Rule: "list"},
	} {
		result := ask(t, grammarRequest(lists), selectors)
		if diff := cmp.Diff(want, frontdtest.Output(result)); diff != "" {
			t.Errorf("%v:\n%s\n%s", selectors, diff, frontdtest.Describe(result))
		}
	}
}

func TestWrongQueries(t *testing.T) {
	for want, selectors := range map[string]*frontdv1.AntlrSelectors{
		"there is no rule lsit; did you mean 'list'?":           {Rule: "lsit"},
		"input:1:3: error: unexpected character '?'":            {Parse: input("a ?")},
		`input:2:1: error: expecting OPEN, found token "x"`:     {Parse: input("\nx"), Rule: "list"},
		"input:1:3: error: expecting CLOSE, found end of input": {Parse: input("(a"), Rule: "list"},
		"the input is nested too deeply: the limit is 20000":    {Parse: input(strings.Repeat("(", 1e5)), Rule: "list"},
	} {
		wantError(t, ask(t, grammarRequest(lists), selectors), want)
	}
}

func TestInterpretJava(t *testing.T) {
	dir := reference.Path(t, reference.AntlrExamples, "antlr-doc") + "/java/java/"
	selectors := &frontdv1.AntlrSelectors{Rule: "expression", Parse: input("/* sum */ a.b + 2 * (int) c; }")}
	result := ask(t, &client.Request{Inputs: []string{dir + "java.g"}}, selectors)
	got := frontdtest.Output(result)
	if !strings.HasPrefix(got, `(+ (. a b) (* 2 ("(" int c)))`) || !strings.Contains(got, "passed over action at java.g:") {
		t.Errorf("%s\n%s", got, frontdtest.Describe(result))
	}
}

func TestSyntaxMessage(t *testing.T) {
	const text = `header "h" {caf` + "\xe9" + `} options { language=Cpp; }
{pre} /** doc */ class T extends TreeParser("Base"); tokens { A="a"<AST=N>; } {members}
protected r![int a] returns [int b] throws x.E options { k=1; } {init} :! (A)=> {p}? #(l:. v=s[1]! ~A^ 'a'..'z') ("s" {act})*
; exception [l] catch [E e] {h}`
	var got frontdv1.AntlrFile
	result, err := frontd.Parse(t.Context(), grammarRequest(text), frontdv1.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, &got)
	frontdtest.WantMessage(t, got.GetGrammars()[0].GetRules()[0].GetSpan(), "line: 3 column: 1 end_line: 4 end_column: 32")
	frontdtest.WantMessage(t, &got, `files: "g.g" headers { name: "h" code: "café" } options { name: "language" value: "Cpp" }
		grammars {
			name: "T" extends: "TreeParser" superclass: "Base" doc: "/** doc */" preamble: "pre" members: "members"
			tokens { name: "A" literal: '"a"' options { name: "AST" value: "N" } }
			rules {
				name: "r" access: "protected" bang: true arguments: "int a" returns: "int b" throws: "x.E"
				block { options { name: "k" value: "1" } init_action: "init" alternatives {
					bang: true
					elements { syntactic_predicate { alternatives { elements { token: "A" } } } }
					elements { predicate: "p" }
					elements { tree {
						elements { wildcard: true label: "l" }
						elements { rule: "s" assign: "v" arguments: "1" suffix: "!" }
						elements { token: "A" not: true suffix: "^" }
						elements { range { first: "'a'" last: "'z'" } }
					} }
					elements { repeat: "*" subrule { alternatives { elements { string: '"s"' } elements { action: "act" } } } }
				} }
				exceptions { label: "l" handlers { parameter: "E e" code: "h" } }
			}
		}`, protocmp.IgnoreMessages(&frontdv1.Span{}))
}

func TestExpansionMessage(t *testing.T) {
	request := frontdtest.Request(map[string]string{
		"g.g": "class Q extends P; b : C ;", "PTokenTypes.txt": "P\nA=4\nB=9",
		"p.g": "class P extends Parser; options { k=2; } a : (A b)* A ; b : B ;",
	}, "g.g")
	request.Options = &frontdv1.AntlrOptions{Glib: []string{"p.g"}}
	var got frontdv1.AntlrExpansion
	result, err := frontd.Expand(t.Context(), request, frontdv1.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, &got)
	g := got.GetGrammars()[0]
	rules := g.GetRules()
	if len(rules) != 2 || got.GetFiles()[rules[1].GetSpan().GetFile()] != "p.g" || g.GetK() != 2 || g.GetExtends() != "Parser" {
		t.Errorf("Q does not have what it inherits: %v", g)
	}
	frontdtest.WantMessage(t, got.GetVocabularies()[0], `name: "Q"
		tokens { type: 4 name: "A" } tokens { type: 9 name: "B" } tokens { type: 10 name: "C" }`)
	frontdtest.WantMessage(t, g.GetDecisions()[0], `rule: "a"
		alternatives { lookahead { symbols: "A" } lookahead { symbols: "C" } }
		exit { lookahead { symbols: "A" } lookahead { symbols: "EOF" } }`, protocmp.IgnoreMessages(&frontdv1.Span{}))
}
