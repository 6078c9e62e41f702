package bazel_test

import (
	"bufio"
	"debug/elf"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/remotecache"
)

// unpackRelease builds this machine's archive, checks it as a user would, and returns the folder that it unpacks to.
func (w *workspace) unpackRelease() string {
	dist := w.TempDir()
	script := `go run ./release -o "$0" -only linux_` + runtime.GOARCH + ` && cd "$0" && sha256sum --check SHA256SUMS && tar -xzf *.tar.gz`
	build := exec.Command("sh", "-c", script, dist)
	build.Dir = ".."
	if out, err := build.CombinedOutput(); err != nil {
		w.Fatalf("%v\n%s", err, out)
	}
	unpacked := filepath.Dir(frontdtest.Glob(w, dist+"/*/bin")[0])
	binary, err := elf.Open(unpacked + "/bin/frontd")
	w.must(err)
	if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		w.Error("the binary is not static")
	}
	w.must(binary.Close())
	said, err := exec.Command(unpacked+"/bin/frontd", "version").Output()
	w.must(err)
	w.wantIn(filepath.Base(unpacked), "frontd-"+strings.Fields(string(said))[1]+"-linux-")
	return unpacked
}

// useRelease makes a copy of an unpacked archive @frontd. It also makes packages of the examples that are workspaces of their own.
func (w *workspace) useRelease(unpacked string) {
	w.must(os.CopyFS(w.scratch+"/frontd", os.DirFS(unpacked)))
	checkout, err := filepath.Abs("..")
	w.must(err)
	w.replace("WORKSPACE", checkout, w.scratch+"/frontd")
	w.write(".bazelignore", "")
	nested, _ := filepath.Glob(w.dir + "/*/WORKSPACE")
	for _, path := range nested {
		name := filepath.Base(filepath.Dir(path))
		_, own, _ := strings.Cut(w.read(name+"/WORKSPACE"), "frontd_register_toolchains()\n")
		w.write("WORKSPACE", w.read("WORKSPACE")+strings.ReplaceAll(own, `"//:`, `"//`+name+":"))
		w.must(os.Remove(path))
	}
	// Bazel would download these to analyse a test.
	w.write("../coverage/WORKSPACE", "")
	w.write("../coverage/BUILD", `[filegroup(name = n, visibility = ["//visibility:public"]) for n in ["coverage_report_generator", "lcov_merger"]]`)
	w.write(".bazelrc", "build --override_repository=remote_coverage_tools="+w.scratch+"/coverage\n")
}

// A hostDaemon is the one that a worker host runs for all its actions.
type hostDaemon struct {
	*workspace
	binary, address string
}

func (w *workspace) serve(binary string) hostDaemon {
	cmd := exec.CommandContext(w.Context(), binary, "serve", "--listen", "127.0.0.1:0", "--log-format", "json", "--disk-bytes", "0")
	log, err := cmd.StderrPipe()
	w.must(err)
	w.must(cmd.Start())
	w.Cleanup(func() { _ = cmd.Wait() }) // it is killed
	var serving struct{ Address string }
	w.must(json.NewDecoder(bufio.NewReader(log)).Decode(&serving))
	return hostDaemon{w, binary, serving.Address}
}

// answered returns how many requests of each language the daemon has answered, and how many it has been sent.
func (d hostDaemon) answered() (languages map[string]struct{ Requests int }, sent int) {
	cmd := exec.Command(d.binary, "status", "--json")
	cmd.Env = []string{"FRONTD_DAEMON=" + d.address}
	out, err := cmd.Output()
	d.must(err)
	var status struct {
		Requests  int
		Languages map[string]struct{ Requests int }
	}
	d.must(json.Unmarshal(out, &status))
	return status.Languages, status.Requests
}

// TestFarm builds every example with a release archive, and runs frontd's actions as remote workers would.
func TestFarm(t *testing.T) {
	w := newWorkspace(t)
	unpacked := w.unpackRelease()
	w.useRelease(unpacked)
	step := func(name string, do func(*workspace)) {
		t.Run(name, func(t *testing.T) { do(&workspace{t, w.bazel, w.dir, w.scratch}) })
	}
	const secret = "do-not-tell"
	actions := w.actions("--action_env=FRONTD_TOKEN="+secret, "--action_env=FRONTD_REMOTE_HEADER=key="+secret)
	var targets []string
	for i, a := range actions {
		targets = append(targets, a.target)
		if !slices.ContainsFunc(a.args, isNative) && strings.Contains(fmt.Sprint(a), secret) {
			t.Errorf("a secret is in the key of %v", a)
		}
		actions[i].env = []string{}
	}
	cache := (&remotecache.Server{}).Start(t)
	build := func(w *workspace) string {
		args := slices.DeleteFunc(w.buildArgs("sandboxed", "--remote_cache=grpc://"+cache), func(arg string) bool { return strings.HasPrefix(arg, "--action_env") })
		return w.mustRun(append(args, targets...)...)
	}
	if out := build(w); strings.Contains(out, "remote cache hit") {
		t.Fatalf("the cache was not empty:\n%s", out)
	}

	step("in an empty root", func(w *workspace) {
		for _, a := range actions {
			w.replay(a, false)
		}
	})

	step("through the host's daemon", func(w *workspace) {
		d := w.serve(unpacked + "/bin/frontd")
		for _, a := range w.actions("--@frontd//bazel:daemon=" + d.address) {
			w.replay(a, true)
		}
		languages, _ := d.answered()
		for language, usage := range languages {
			if usage.Requests == 0 {
				w.Errorf("no example in %s reached the daemon", language)
			}
		}
	})

	step("past a daemon of another build", func(w *workspace) {
		other := []byte(w.read("../frontd/bin/frontd"))
		other[strings.Index(string(other), "\x04\x00\x00\x00Go\x00\x00")+8] ^= 1 // in the linker's ID
		w.write("../other", string(other))
		d := w.serve(w.scratch + "/other")
		for _, a := range actions {
			a.env = []string{"FRONTD_DAEMON=" + d.address}
			w.replay(a, true)
		}
		languages, sent := d.answered()
		for language, usage := range languages {
			if usage.Requests > 0 || sent == 0 {
				w.Errorf("of %d requests, it answered %d in %s", sent, usage.Requests, language)
			}
		}
	})

	step("in a remote persistent worker", func(w *workspace) {
		twice := slices.Concat(actions, actions)
		twice[0].startup = slices.Concat(twice[0].startup, []string{"--daemon=embedded"})
		want := len(slices.DeleteFunc(slices.Clone(actions), func(a action) bool { return slices.ContainsFunc(a.args, isNative) }))
		if out := w.replayInWorker(twice); strings.Count(out, "output: from memory") < want {
			w.Errorf("the second round was not from memory:\n%s", out)
		}
	})

	step("each execution platform has its toolchain", func(w *workspace) {
		w.write("../mac", "")
		w.write("platforms/BUILD", `platform(name = "mac", constraint_values = ["@platforms//os:osx", "@platforms//cpu:aarch64"])`)
		w.replace("WORKSPACE", "frontd_register_toolchains()",
			fmt.Sprintf("frontd_register_toolchains(name = 'mac', binary = %q, platform = 'darwin_arm64')\nfrontd_register_toolchains()", w.scratch+"/mac"))
		for platforms, want := range map[string]string{"": "external/frontd/bin/frontd", "//platforms:mac": "external/mac/bin/frontd"} {
			args := w.buildArgs("sandboxed", "//blinky:all")
			args[0] = "aquery"
			w.wantIn(w.mustRun(append(args, "--extra_execution_platforms="+platforms)...), "(exec "+want)
		}
	})

	step("a second checkout hits the remote cache", func(w *workspace) {
		second := newWorkspace(w.T)
		second.useRelease(unpacked)
		out := build(second)
		if !regexp.MustCompile(`processes: \d+ remote cache hit(, \d+ internal)?\.`).MatchString(out) {
			w.Errorf("not every action was a hit:\n%s", out)
		}
	})
}
