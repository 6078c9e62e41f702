package tablegen_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"testing"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func inProcess() *client.Client { return frontdtest.InProcess(tablegen.New()) }

// files holds the text of each file of a unit. The input is main.td.
type files map[string]string

func (f files) request() *client.Request { return frontdtest.Request(f, "main.td") }

func compile(t testing.TB, request *client.Request, emit string) *client.Result {
	t.Helper()
	result, err := inProcess().Compile(context.Background(), request, emit)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// A verdict is what frontd and the reference must agree on besides the output: each
// warning's and dump's place, or for input that is refused the first error's.
type verdict struct {
	OK     bool
	Places []string // "file:line"
}

func verdictOf(result *client.Result) verdict {
	v := verdict{OK: result.OK}
	for _, d := range result.Diagnostics {
		place := fmt.Sprintf("%s:%d", d.GetPath(), d.GetLine())
		if frontdtest.Severity(d) == "error" {
			return verdict{Places: []string{place}}
		}
		v.Places = append(v.Places, place)
	}
	return v
}

var diagnosticLine = regexp.MustCompile(`(?m)^(?:(.+:\d+):\d+: )?(error|warning|note): `)

// errCrashed says that the reference crashed or hung, and so has no verdict.
var errCrashed = errors.New("the reference crashed or hung")

// runReference runs llvm-tblgen. The place of an error is "" where it gives none.
func runReference(tool, dir string, args []string, timeout time.Duration, stdout io.Writer) (verdict, string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Dir = dir
	cmd.Stdout = stdout
	cmd.Stderr = &stderr
	cmd.Env = []string{"LLVM_DISABLE_SYMBOLIZATION=1"}
	err := cmd.Run()
	if cmd.ProcessState == nil {
		return verdict{}, "", err
	}
	v := verdict{OK: true}
	for _, match := range diagnosticLine.FindAllStringSubmatch(stderr.String(), -1) {
		if match[2] == "error" {
			return verdict{Places: match[1:2]}, stderr.String(), nil
		}
		v.Places = append(v.Places, match[1])
	}
	if !cmd.ProcessState.Success() {
		return v, stderr.String(), errCrashed
	}
	return v, stderr.String(), nil
}
