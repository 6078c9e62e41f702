package command

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/rtlil"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// memoryFiles are an Env's files that no real path leads to.
type memoryFiles struct {
	inputs  fstest.MapFS
	written map[string]string
}

func (m memoryFiles) NewRequest() *client.Request          { return &client.Request{Open: m.inputs.Open} }
func (m memoryFiles) ReadFile(path string) ([]byte, error) { return fs.ReadFile(m.inputs, path) }

func (m memoryFiles) Write(files ...outfile.File) error {
	for _, file := range files {
		var content strings.Builder
		if _, err := file.Content.WriteTo(&content); err != nil {
			return err
		}
		m.written[file.Path] = content.String()
	}
	return nil
}

var errRefused = errors.New("this Env refuses")

// memoryEnv prints both streams to output, and runs no program.
func memoryEnv(output io.Writer, written map[string]string) *env.Env {
	d := daemon.New(tablegen.New(), rtlil.New())
	inputs := fstest.MapFS{
		"a.td":     {Data: []byte(`include "b.td"`)},
		"inc/b.td": {Data: []byte("def b;")},
		"args":     {Data: []byte("a.td -I inc")},
		"action":   {Data: []byte("action --persistent_worker")},
	}
	return &env.Env{
		Stdin:        strings.NewReader("def typed;"),
		Stdout:       output,
		Stderr:       output,
		Files:        memoryFiles{inputs: inputs, written: written},
		Client:       client.New(client.Options{Daemon: client.Off, Fallback: d.InProcess()}),
		Explanations: func(bool) (io.Writer, error) { return nil, nil },
		Programs:     func() (env.Programs, error) { return env.Programs{}, errRefused },
		Daemon:       d,
	}
}

func TestEachEntryHasItsCommandsName(t *testing.T) {
	var names []string
	for _, c := range table() {
		if got := c.command(memoryEnv(io.Discard, nil)).Name(); got != c.name || slices.Contains(names, got) {
			t.Errorf("the entry %s builds %s, after %v", c.name, got, names)
		}
		names = append(names, c.name)
	}
	if size := len(wire.EncodeList(names)); size > wire.MaxListBytes {
		t.Errorf("the names take %d bytes, which is more than a relay reads", size)
	}
}

func TestCommandsUseOnlyTheirEnv(t *testing.T) {
	for _, c := range []struct {
		commandLine string
		status      int
		prints      string
		writes      []string
	}{
		{commandLine: "expand @args", prints: "def b {"},
		{commandLine: "tblgen", prints: "def typed {"},
		{commandLine: "tblgen @args -o out -d out.d", writes: []string{"out", "out.d"}},
		{commandLine: "compile @args --emit json -o out", writes: []string{"out"}},
		{commandLine: "tblgen a.td -o out", status: exit.Input, prints: "cannot find include file"},
		{commandLine: "expand table.td", status: exit.Input, prints: "cannot read table.td"},
		{commandLine: "tblgen @args --native tool", status: exit.Other, prints: errRefused.Error()},
		{commandLine: "query @args --jq .", status: exit.Other, prints: errRefused.Error()},
		{commandLine: "tblgen @args -gen-other", status: exit.Usage, prints: "name the tool that has it"},
		// The command that is built alone lacks this flag, so the wording shows that all were built.
		{commandLine: "expand @args --top t", status: exit.Usage, prints: "--top is for rtlil, not for tablegen"},
		{commandLine: "@action", status: exit.Usage, prints: `unknown command "action"`},
		{commandLine: "__complete expand --lang r", prints: "tablegen\nrtlil\n"},
	} {
		var output strings.Builder
		written := map[string]string{}
		e := memoryEnv(&output, written)
		status := exit.Report(&output, run(t.Context(), e, strings.Fields(c.commandLine)))
		if status != c.status || !strings.Contains(output.String(), c.prints) {
			t.Errorf("%s: status %d, %s", c.commandLine, status, &output)
		}
		if diff := cmp.Diff(c.writes, slices.Sorted(maps.Keys(written))); diff != "" {
			t.Errorf("%s wrote (-want +got):\n%s", c.commandLine, diff)
		}
	}
}

func TestOnlyRequestsRunAlone(t *testing.T) {
	for commandLine, want := range map[string]error{
		"expand @args":       nil,
		"tblgen @args":       nil,
		"expand":             errNotARequest,
		"tblgen a.td -help":  errNotARequest,
		"status --json":      errNotARequest,
		"action a.td":        errNotARequest,
		"no-such-thing a.td": errNotARequest,
	} {
		err := runRequest(t.Context(), memoryEnv(io.Discard, nil), strings.Fields(commandLine))
		if !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", commandLine, err, want)
		}
	}
}
