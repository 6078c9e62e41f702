package daemon_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (s *server) wantDef(request *client.Request, name string) {
	s.Helper()
	if got := s.records(request); !strings.Contains(got, "def "+name+" {") || strings.Count(got, "def ") != 1 {
		s.Errorf("want only def %s, got:\n%s", name, got)
	}
}

func TestSameSizeEditUnderTheOldTimeIsSeen(t *testing.T) {
	s := serve(t)
	dir := s.write(t.TempDir(), "main.td", `include "inc.td"`, "inc.td", "def old;")
	request := &client.Request{Inputs: []string{dir + "/main.td"}, IncludeDirs: []string{dir}}
	s.wantDef(request, "old")

	info, err := os.Stat(dir + "/inc.td")
	s.must(err)
	s.write(dir, "inc.td", "def new;")
	s.must(os.Chtimes(dir+"/inc.td", info.ModTime(), info.ModTime()))
	s.wantDef(request, "new")
}

func TestFailedLookupsAreMadeAgain(t *testing.T) {
	s := serve(t)
	dir := s.write(t.TempDir(), "main.td", `include "inc.td"`)
	request := &client.Request{Inputs: []string{dir + "/main.td"}, IncludeDirs: []string{dir + "/first", dir + "/second"}}
	if s.compile(request, "records").OK {
		t.Fatal("there is no such include yet")
	}
	s.write(dir, "second/inc.td", "def shadowed;")
	s.wantDef(request, "shadowed")
	s.write(dir, "first/inc.td", "def shadowing;")
	s.wantDef(request, "shadowing")
	s.must(os.Remove(dir + "/first/inc.td"))
	s.wantDef(request, "shadowed")
}

func TestOptionsAndLimitsArePartOfTheKey(t *testing.T) {
	s := serve(t)
	dir := s.write(t.TempDir(), "main.td", "#ifdef A\ndef a;\n#else\ndef b { list<int> L = [1, 2]; }\n#endif")
	request := &client.Request{Inputs: []string{dir + "/main.td"}}
	s.wantDef(request, "b")
	request.Options = &frontdv1.TableGenOptions{Defines: []string{"A"}}
	s.wantDef(request, "a")
	request.Options = &frontdv1.TableGenOptions{Defines: []string{"B"}}
	s.wantDef(request, "b")
	if got := s.cache("trees").GetMisses(); got != 1 {
		t.Errorf("the file was parsed %d times", got)
	}
	request.Limits = &frontdv1.Limits{Elements: 1}
	if s.compile(request, "records").OK {
		t.Error("a hit got past the limit")
	}
}

func TestCheckoutsShareResultsUnderTheirOwnNames(t *testing.T) {
	s := serve(t)
	for _, top := range []string{"main.td", "main.td", "renamed.td"} {
		dir := s.write(t.TempDir(), top, "include \"inc.td\"\ndef a;", "include/inc.td", "class C<int unused>;")
		result := s.compile(&client.Request{Inputs: []string{dir + "/" + top}, IncludeDirs: []string{dir + "/include"}}, "json")
		warning := result.Diagnostics[0]
		if warning.GetPath() != dir+"/include/inc.td" || warning.GetNotes()[0].GetPath() != dir+"/"+top || result.Dependencies[0] != warning.GetPath() {
			t.Errorf("in %s, got %v and %v", dir, warning, result.Dependencies)
		}
		if got := string(result.Outputs[0].Bytes()); !strings.Contains(got, `"!locs":["`+top+`:2"]`) {
			t.Errorf("for %s, got %s", top, got)
		}
	}
	for name, misses := range map[string]int64{"trees": 2, "expansions": 1, "outputs": 2} {
		if got := s.cache(name); got.GetMisses() != misses || got.GetHits() == 0 || got.GetBytes() == 0 {
			t.Errorf("want %d misses, got %v", misses, got)
		}
	}
}

func TestCachesStayWithinTheirBudget(t *testing.T) {
	const budget = 2 << 20
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: budget}, tablegen.New())
	dir := t.TempDir()
	for i := range 40 {
		name := fmt.Sprint("d", i)
		s.write(dir, "main.td", fmt.Sprintf("def %s { string S = %q; }", name, strings.Repeat("x", 50_000)))
		s.wantDef(&client.Request{Inputs: []string{dir + "/main.td"}}, name)
	}
	var total int64
	for _, name := range []string{"trees", "expansions", "outputs"} {
		total += s.cache(name).GetBytes()
	}
	if total > budget || total == 0 {
		t.Errorf("the caches hold %d bytes", total)
	}
}
