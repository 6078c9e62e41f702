package learn_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/command/tblgen/learn"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A fake is a backend for an input with the classes A, B and C, D which derives from C, and a def of both A and B. It has no sample.
type fake func(input string) learn.Outcome

func (fake) Survey(_ context.Context, request *frontdv1.TableGenReadsRequest) (*frontdv1.TableGenSurvey, error) {
	survey := &frontdv1.TableGenSurvey{Probes: []*frontdv1.TableGenSurvey_Probe{
		{Classes: []string{"A"}},
		{Classes: []string{"B"}},
		{Classes: []string{"C"}},
		{Classes: []string{"C", "D"}},
		{Classes: []string{"A", "B"}, Mixture: true},
	}}
	isListed := func(class string) bool { return slices.Contains(request.GetListed(), class) }
	survey.Named = slices.DeleteFunc([]string{"A", "B", "C"}, isListed)
	return survey, nil
}

func (f fake) Try(_ context.Context, input []byte) (learn.Outcome, error) {
	return f(string(input)), nil
}

var truth = learn.Outcome{Output: []byte("the truth")}

// meeting returns a backend that does something else if there is a def with these parents. "@" stands for that def's name.
func meeting(parents string, status int, messages, output string) fake {
	def := regexp.MustCompile(`def (\w+)` + parents + `;`)
	return func(input string) learn.Outcome {
		match := def.FindStringSubmatch(input)
		if match == nil {
			return truth
		}
		name := strings.NewReplacer("@", match[1])
		return learn.Outcome{Status: status, Messages: []byte(name.Replace(messages)), Output: []byte(name.Replace(output))}
	}
}

func TestLessons(t *testing.T) {
	const missingField = "in.td:2:1: error: Record `@' does not have a field named `A'!\n"
	for _, c := range []struct {
		name    string
		backend fake
		listed  string
		runs    int
	}{
		{"nothing is listed", meeting(":Z", 1, "", ""), "", 1},
		{"an error names the probe", meeting(":B", 1, missingField, ""), "B", 2},
		{"the output names it", meeting(":B", 0, "", "enum { @ }"), "B", 2},
		{"an error names its class", meeting(":B", 1, "error: Multiple subclasses of B defined!\n", ""), "B", 2},
		{"it changes a count", meeting(":B", 0, "", "one more"), "B", 6},
		{"it crashes the tool", meeting(":B", -1, "", ""), "B", 6},
		{"it is of a class that the tool has no word for", meeting(":C,D", 1, missingField, ""), "C", 2},
		{"it is of two classes", meeting(":A,B", 1, missingField, ""), "A B", 2},
	} {
		student := &learn.Student{Backend: c.backend, Truth: truth}
		lesson, err := student.Learn(t.Context())
		if err != nil || strings.Join(lesson.Listed, " ") != c.listed || lesson.Numbered || student.InputRuns != c.runs {
			t.Errorf("%s: got %+v and %v after %d runs", c.name, lesson, err, student.InputRuns)
		}
	}
}

func TestABackendThatSeesTheNumbers(t *testing.T) {
	backend := fake(func(input string) learn.Outcome {
		if strings.Contains(input, "foreach") {
			return learn.Outcome{Output: []byte("another order")}
		}
		return truth
	})
	lesson, err := (&learn.Student{Backend: backend, Truth: truth}).Learn(t.Context())
	if err != nil || !lesson.Numbered || len(lesson.Listed) > 0 {
		t.Errorf("got %+v and %v", lesson, err)
	}
}

func TestDoubts(t *testing.T) {
	for name, backend := range map[string]fake{
		"it meets a def of no class": meeting("", 0, "", "@"),
		"it never tells the truth":   func(string) learn.Outcome { return learn.Outcome{} },
	} {
		if lesson, err := (&learn.Student{Backend: backend, Truth: truth}).Learn(t.Context()); !learn.IsDoubt(err) {
			t.Errorf("%s: got %+v and %v", name, lesson, err)
		}
	}
}

func TestAnonymousNamesInAnySpelling(t *testing.T) {
	for text, want := range map[string]bool{
		"MCK_anonymous_12":         true,
		"ANONYMOUS_3":              true,
		"getAnonymous7()":          true,
		"} // anonymous namespace": false,
		"anonymous_":               false,
	} {
		if got := (learn.Outcome{Output: []byte(text)}).NamesAnonymousDefs(); got != want {
			t.Errorf("%q: got %t", text, got)
		}
	}
}

func TestWords(t *testing.T) {
	var words learn.Words
	words.AddCode([]byte("\x01a library with no TableGen\x00"))
	words.AddCode([]byte("#!/bin/sh\nrun -class=Op"))
	if words.HasTableGen {
		t.Error("no file has TableGen yet")
	}
	words.AddCode([]byte("\x01PHI\x00does not have a field named\x00"))
	if got := string(words.Bytes()); got != "Op\nPHI\nbin\nclass\nnamed\nrun\nsh\n" || !words.HasTableGen {
		t.Errorf("got %q and %t", got, words.HasTableGen)
	}
}
