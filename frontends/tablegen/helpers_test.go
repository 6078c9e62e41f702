package tablegen_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func inProcess() *client.Client {
	return client.New(client.Options{Daemon: client.Off, Fallback: daemon.New(tablegen.New()).InProcess()})
}

// files holds the text of each file of a unit. The input is main.td.
type files map[string]string

func (f files) request() *client.Request {
	fsys := fstest.MapFS{}
	for name, text := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return &client.Request{Inputs: []string{"main.td"}, Open: fsys.Open}
}

func compile(t testing.TB, request *client.Request, emit string) *client.Result {
	t.Helper()
	result, err := inProcess().Compile(context.Background(), request, emit)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func outputOf(result *client.Result) string {
	if !result.OK {
		return ""
	}
	return string(result.Outputs[0].Bytes())
}

// describe returns the diagnostics without their notes, one to a line.
func describe(result *client.Result) string {
	var lines []string
	for _, d := range result.Diagnostics {
		lines = append(lines, fmt.Sprintf("%s:%d:%d: %s: %s", d.GetPath(), d.GetLine(), d.GetColumn(), severity(d), d.GetMessage()))
	}
	return strings.Join(lines, "\n")
}

func severity(d *frontdv1.Diagnostic) string {
	return strings.ToLower(strings.TrimPrefix(d.GetSeverity().String(), "SEVERITY_"))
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
		if severity(d) == "error" {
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
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, stdout, &stderr
	cmd.Env = []string{"LLVM_DISABLE_SYMBOLIZATION=1"}
	if err := cmd.Run(); cmd.ProcessState == nil {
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
