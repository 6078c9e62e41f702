package antlr_test

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomantlr"
	"github.com/frontd/frontd/internal/testing/reference"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A page is what a strict parser finds in the body of a page of HTML.
type page struct {
	text  map[string]string // by the id of its section, or under "" outside one; without that of diagrams
	links []string
}

var knownElement = regexp.MustCompile(`^(body|main|nav|header|section|h1|h2|small|p|div|figure|pre|a|span|mark|svg|path|rect|text)$`)

func readPage(t *testing.T, html string) page {
	t.Helper()
	p := page{text: map[string]string{}}
	body := html[strings.Index(html, "<body>"):strings.Index(html, "</html>")]
	decoder := xml.NewDecoder(strings.NewReader(body))
	section := ""
	inDiagram := false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p
		}
		must(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			if !knownElement.MatchString(token.Name.Local) {
				t.Errorf("the page has the element %s", token.Name.Local)
			}
			inDiagram = inDiagram || token.Name.Local == "svg"
			for _, attribute := range token.Attr {
				switch attribute.Name.Local {
				case "id":
					section = attribute.Value
				case "href":
					p.links = append(p.links, attribute.Value)
				}
			}
		case xml.EndElement:
			inDiagram = inDiagram && token.Name.Local != "svg"
			if token.Name.Local == "section" {
				section = ""
			}
		case xml.CharData:
			if !inDiagram {
				p.text[section] += string(token)
			}
		}
	}
}

// readPages also checks that each link leads to a rule.
func readPages(t *testing.T, request *client.Request) map[string]page {
	t.Helper()
	pages := map[string]page{}
	for name, html := range outputs(t, compile(t, request, "html")) {
		pages[name] = readPage(t, html)
	}
	for name, p := range pages {
		for _, link := range p.links {
			file, rule, _ := strings.Cut(link, "#")
			if file == "" {
				file = name
			}
			if rule == "" || pages[file].text[rule] == "" {
				t.Errorf("%s: the link %s leads nowhere", name, link)
			}
		}
	}
	return pages
}

const described = `/** Statements. */ class P extends Parser;
/**
 * A statement,
 *   or two.
 */
stat[int n] returns [int v] { init(); }
	: "if"^ x:ID stat[1] ("else"! v=stat[2])? { action(); }
	| (call)=> call
	| {guard()}? ~(ID | "if")
	;
protected call : ID (ID)* DOT ;
class L extends Lexer;
ID : ('a'..'z')+ ;
DOT : '.' ;
A : 'a' ;
`

func TestPage(t *testing.T) {
	pages := readPages(t, grammarRequest(described))
	want := `
stat g.g:6
A statement,
  or two.

stat
    : "if"^ ID stat ("else"! stat)?
    | (call)=> call
    | {…}? ~(ID | "if")
    ;
Line 7: nondeterminism between alts 1 and 2 of block upon k==1:"else"
Used by stat.
`
	if diff := cmp.Diff(want, pages["P.html"].text["stat"]); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	for _, c := range []struct{ file, section, want string }{
		{"P.html", "", "There are conflicts in stat.\nStatements."},
		{"P.html", "call", "protected, g.g:11"},
		{"L.html", "ID", "between rules ID and A"},
		{"L.html", "A", "between rules ID and A"},
	} {
		if got := pages[c.file].text[c.section]; !strings.Contains(got, c.want) {
			t.Errorf("%s#%s lacks %q:\n%s", c.file, c.section, c.want, got)
		}
	}
	html := outputs(t, compile(t, grammarRequest(described), "html"))["P.html"]
	if strings.Count(html, `<rect class="frame conflict"`) != 1 || !strings.Contains(html, `<mark>(<span class="literal">&#34;else`) {
		t.Errorf("the subrule is not marked:\n%s", html)
	}
}

func TestPageKeepsTextAsText(t *testing.T) {
	const markup = `</pre></svg><script>alert('&amp;')</script><img src=x>`
	const text = "/** " + markup + " caf\xe9 \x00 */ class P extends Parser; /** " + markup + ` */ a : "` + markup + `" | "` + markup + `" ;`
	const file = `<b id="x">.g`
	p := readPages(t, frontdtest.Request(map[string]string{file: text}, file))["P.html"]
	// The rule has it in its comment, its two alternatives and its conflict.
	if strings.Count(p.text["a"], markup) != 4 || !strings.Contains(p.text[""], markup+" café \uFFFD") || !strings.Contains(p.text[""], file) {
		t.Errorf("got %q", p.text)
	}
}

func TestPagesOfRandomGrammars(t *testing.T) {
	accepted := 0
	for seed := range uint64(20) {
		request := grammarRequest(randomantlr.Grammar(seed, randomantlr.Options{}))
		if compile(t, request, "diagnostic").OK {
			accepted += len(readPages(t, request))
		}
	}
	if accepted < 30 {
		t.Errorf("there are only %d pages", accepted)
	}
}

func TestPagesOfJava(t *testing.T) {
	dir := reference.Path(t, reference.AntlrExamples, "antlr-doc") + "/java/java/"
	pages := readPages(t, &client.Request{Inputs: []string{dir + "java.tree.g", dir + "java.g"}})
	if got := pages["JavaRecognizer.html"].text["field"]; len(pages) != 3 || !strings.Contains(got, "Used by classBlock.") {
		t.Errorf("there are %d pages, and the rule field is %q", len(pages), got)
	}
}

func TestDescriptionsKeepToTheLimit(t *testing.T) {
	for _, emit := range []string{"html", "diagnostic"} {
		request := grammarRequest(chain(1000))
		request.Limits = &frontdv1.Limits{OutputBytes: 100_000}
		wantError(t, compile(t, request, emit), "--max-output-bytes")
	}
}

func TestListing(t *testing.T) {
	files := outputs(t, compile(t, grammarRequest(`options { language=Diagnostic; } `+described), ""))
	want := `Parser P, at g.g:1, with k=1

rule stat, at g.g:6
  FIRST  k==1: "if",ID,"else",DOT,A
  FOLLOW k==1: "else"
  decision at g.g:6:1
    alt 1: k==1:"if"
    alt 2: k==1:ID if its syntactic predicate matches
    alt 3: k==1:"else",DOT,A if {guard()}?
  decision at g.g:7:23
    alt 1: k==1:"else" (ambiguous)
    alt 2: k==1:"else" (ambiguous)
    conflict: nondeterminism between alts 1 and 2 of block upon k==1:"else"

rule call, at g.g:11
  FIRST  k==1: ID
  FOLLOW k==1: "else"
  decision at g.g:11:21
    alt 1: k==1:ID
    exit: k==1:DOT
`
	if diff := cmp.Diff(want, files["P.txt"]); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if !strings.Contains(files["L.txt"], "rule nextToken\n  decision at g.g:12:7\n    ID: k==1:'a'..'z' (ambiguous)\n    DOT: k==1:'.'\n") {
		t.Errorf("got:\n%s", files["L.txt"])
	}
}
