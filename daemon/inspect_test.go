package daemon_test

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// edited returns a request for a top file whose include ends in some text.
func edited(typed string) *client.Request {
	var part strings.Builder
	for i := range 200 {
		fmt.Fprintf(&part, "defm op%d : Pair<%d>;\n", i, i)
	}
	return frontdtest.Request(map[string]string{
		"top.td":  "class Op<int n> { int N = n; }\nmulticlass Pair<int n> { def a : Op<n>; def b : Op<n>; }\ninclude \"part.td\"\n",
		"part.td": part.String() + typed,
	}, "top.td")
}

func inspect(t *testing.T, c *client.Client, request *client.Request, question *frontdv1.EditorQuestion) *client.Result {
	t.Helper()
	result, err := c.Inspect(t.Context(), request, question)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAThousandEditsNeitherGrowTheDaemonNorDisplaceABuild(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	c := frontdtest.Daemon(t, tablegen.New())
	build := edited("")
	build.Explain = true
	frontdtest.Run(t, c, build, "records")

	// The caches rise and fall as checkpoints are renewed, so their peaks are compared.
	peakOfEdits := func(first, count int) (peak int64) {
		for i := first; i < first+count; i++ {
			typed := []string{"", "def x%d : Op<1>;", "def x%d : Op<", "def x%d : Unknown;"}[min(i, 1+i%3)]
			inspect(t, c, edited(strings.ReplaceAll(typed, "%d", fmt.Sprint(i))), &frontdv1.EditorQuestion{})
			state, err := c.Status(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			var bytes int64
			for _, cache := range state.GetCaches() {
				bytes += cache.GetBytes()
			}
			peak = max(peak, bytes)
		}
		return peak
	}
	settled := peakOfEdits(0, 200)
	if last := peakOfEdits(200, 1000); last > settled+settled/10 {
		t.Errorf("the caches grew from %d bytes to %d", settled, last)
	}

	if x := frontdtest.Run(t, c, build, "records").Explanation; x.GetOutput() != frontdv1.Origin_ORIGIN_MEMORY || len(x.GetParsed()) > 0 {
		t.Errorf("the build's output or its trees are gone: %v", x)
	}
	if x := frontdtest.Run(t, c, build, "json").Explanation; x.GetExpansion() != frontdv1.Origin_ORIGIN_MEMORY {
		t.Errorf("the build's expansion is gone: %v", x)
	}
}

func TestABuildGainsFromAnEditorsExpansion(t *testing.T) {
	c := frontdtest.Daemon(t, tablegen.New())
	request := edited("def x;")
	request.Explain = true
	inspect(t, c, request, &frontdv1.EditorQuestion{})
	if x := frontdtest.Run(t, c, request, "records").Explanation; x.GetExpansion() != frontdv1.Origin_ORIGIN_MEMORY {
		t.Errorf("got %v", x)
	}
}

func TestTheLastGoodExpansionIsOfOneEditor(t *testing.T) {
	c := frontdtest.Daemon(t, tablegen.New())
	inspect(t, c, edited("def secret#1;"), &frontdv1.EditorQuestion{Editor: "one"})
	inspect(t, c, edited(""), &frontdv1.EditorQuestion{Editor: "third"})
	for editor, want := range map[string]int{"one": 1, "another": 0} {
		question := &frontdv1.EditorQuestion{Kind: frontdv1.EditorQuestion_KIND_SEARCH, Search: "secret1", Editor: editor}
		var answer frontdv1.EditorAnswer
		if err := inspect(t, c, edited("def secret#1; def"), question).Decode(&answer); err != nil || len(answer.GetSymbols()) != want {
			t.Errorf("%s got %v, %v", editor, &answer, err)
		}
	}
}

func TestAnUnknownQuestionIsRefused(t *testing.T) {
	_, err := frontdtest.Daemon(t, tablegen.New()).Inspect(t.Context(), edited(""), &frontdv1.EditorQuestion{Kind: 99})
	if status.Code(err) != codes.InvalidArgument {
		t.Errorf("got %v", err)
	}
}
