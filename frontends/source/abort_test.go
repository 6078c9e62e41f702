package source_test

import (
	"errors"
	"io"
	"testing"
	"text/template"

	"github.com/frontd/frontd/frontends/source"
)

func TestCatchReturnsNilWithoutAnAbort(t *testing.T) {
	ran := false
	err := source.Catch(func() { ran = true })
	if err != nil || !ran {
		t.Errorf("got %v, and ran is %t", err, ran)
	}
}

func TestAbortEndsAtTheNearestCatch(t *testing.T) {
	diagnostic := &source.Diagnostic{Message: "bad line"}
	var inner error
	outer := source.Catch(func() {
		inner = source.Catch(func() {
			source.Abort(diagnostic)
			t.Error("the work went on")
		})
		source.Abort(source.ErrReported)
	})
	if !errors.Is(inner, diagnostic) || !errors.Is(outer, source.ErrReported) {
		t.Errorf("got %v inside and %v outside", inner, outer)
	}
}

func TestCatchPassesOtherPanicsOn(t *testing.T) {
	bug := errors.New("a bug")
	defer func() {
		if got, _ := recover().(error); !errors.Is(got, bug) {
			t.Errorf("recovered %v", got)
		}
	}()
	err := source.Catch(func() { panic(bug) })
	t.Errorf("Catch returned %v", err)
}

func TestAbortKeepsItsErrorThroughATemplate(t *testing.T) {
	functions := template.FuncMap{"stop": func() string {
		source.Abort(source.ErrReported)
		return ""
	}}
	parsed := template.Must(template.New("t").Funcs(functions).Parse("{{stop}}"))
	if err := parsed.Execute(io.Discard, nil); !errors.Is(err, source.ErrReported) {
		t.Errorf("got %v", err)
	}
}
