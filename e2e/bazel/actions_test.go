//go:build linux

package bazel_test

import (
	"encoding/json"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// An action is one of frontd's, as `bazel aquery` describes it.
type action struct {
	target          string
	startup, args   []string // the command up to its parameter file, and the lines of that
	env             []string
	inputs, outputs []string // relative to the execution root
}

func isNative(arg string) bool { return strings.HasPrefix(arg, "--native=") }

func runsFrontd(command []string) bool { return len(command) > 2 && path.Base(command[0]) == "frontd" }

// An actionGraph is the part of aquery's answer that the tests read.
type actionGraph struct {
	Artifacts     []struct{ ID, PathFragmentID int }
	PathFragments []struct {
		ID, ParentID int
		Label        string
	}
	DepSetOfFiles []struct {
		ID                                     int
		DirectArtifactIDs, TransitiveDepSetIDs []int
	}
	Targets []struct {
		ID    int
		Label string
	}
	Actions []struct {
		TargetID                  int
		Arguments                 []string
		EnvironmentVariables      []struct{ Key, Value string }
		InputDepSetIDs, OutputIDs []int
	}
}

func (g *actionGraph) target(id int) string {
	for _, target := range g.Targets {
		if target.ID == id {
			return target.Label
		}
	}
	return ""
}

func (g *actionGraph) path(fragmentID int) string {
	for _, fragment := range g.PathFragments {
		if fragment.ID == fragmentID {
			return path.Join(g.path(fragment.ParentID), fragment.Label)
		}
	}
	return ""
}

func (g *actionGraph) files(artifactIDs, setIDs []int) []string {
	var paths []string
	for _, artifact := range g.Artifacts {
		if slices.Contains(artifactIDs, artifact.ID) {
			paths = append(paths, g.path(artifact.PathFragmentID))
		}
	}
	for _, set := range g.DepSetOfFiles {
		if slices.Contains(setIDs, set.ID) {
			paths = append(paths, g.files(set.DirectArtifactIDs, set.TransitiveDepSetIDs)...)
		}
	}
	return paths
}

// actions returns those of all the workspace's targets that run frontd, of which there must be some.
func (w workspace) actions(flags ...string) []action {
	w.Helper()
	var graph actionGraph
	answer := output(w.T, w.bazel(append([]string{"aquery", "--output=jsonproto", "//..."}, flags...)...))
	must(w.T, json.Unmarshal(answer, &graph))

	var all []action
	for _, a := range graph.Actions {
		if !runsFrontd(a.Arguments) {
			continue
		}
		startup := 2
		if strings.HasPrefix(a.Arguments[startup], "--daemon=") {
			startup++
		}
		own := action{
			target:  graph.target(a.TargetID),
			startup: slices.Clone(a.Arguments[:startup]),
			args:    a.Arguments[startup:],
			env:     []string{},
			inputs:  graph.files(nil, a.InputDepSetIDs),
			outputs: graph.files(a.OutputIDs, nil),
		}
		for _, variable := range a.EnvironmentVariables {
			own.env = append(own.env, variable.Key+"="+variable.Value)
		}
		all = append(all, own)
	}
	if len(all) == 0 {
		w.Fatal("no action runs frontd")
	}
	return all
}

func (w workspace) executionRoot() string {
	outputs, err := os.Readlink(w.path("bazel-out"))
	if err != nil { // nothing has been built since the example was opened
		return strings.TrimSpace(string(output(w.T, w.bazel("info", "execution_root"))))
	}
	return filepath.Dir(outputs)
}

// A spawn is an entry of Bazel's execution log.
type spawn struct {
	CommandArgs []string
	Runner      string
}

// rebuild has Bazel make the actions' outputs again, checks that each came from the runner, and returns their contents by path.
// Removing just those outputs spares the C++ compiler, which `bazel clean` would not.
func (w workspace) rebuild(actions []action, runner string, flags ...string) map[string]string {
	w.Helper()
	root := w.executionRoot()
	log := w.scratch + "/execution.json"
	args := append([]string{"build", "--execution_log_json_file=" + log, "//..."}, flags...)
	for _, a := range actions {
		args = append(args, a.target)
		for _, name := range a.outputs {
			must(w.T, os.RemoveAll(filepath.Join(root, name)))
		}
	}
	w.pass(args...)

	ran := 0
	for entries := json.NewDecoder(strings.NewReader(frontdtest.ReadFile(w, log))); entries.More(); {
		var s spawn
		must(w.T, entries.Decode(&s))
		if !runsFrontd(s.CommandArgs) {
			continue
		}
		ran++
		if !strings.HasSuffix(s.Runner, runner) {
			w.Errorf("the runner is %q and not %q for %v", s.Runner, runner, s.CommandArgs)
		}
	}
	if ran != len(actions) {
		w.Errorf("%d of frontd's %d actions ran", ran, len(actions))
	}

	contents := map[string]string{}
	for _, a := range actions {
		for _, name := range a.outputs {
			_, belowBin, _ := strings.Cut(name, "/bin/")
			contents[belowBin] = frontdtest.ReadFile(w, filepath.Join(root, name))
		}
	}
	return contents
}
